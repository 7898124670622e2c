"""The report as a workbook: the findings, and the tariff models as live formulas."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import islice

import xlsxwriter

from flows.summary import not_among
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.finding import Finding, numbered
from tariffaudit.report.coverage import Coverage, Headline, coverage, overall
from tariffaudit.report.models import Model, models
from tariffaudit.report.tables import finding_tables
from tariffaudit.report.workbook import audit_sheets, model_sheets, requirement_sheets
from tariffaudit.report.workbook.cells import Book
from tariffaudit.report.workbook.charge_sheets import AssetSheet, write_charges
from tariffaudit.report.workbook.requirement_sheets import REQUIREMENT
from tariffaudit.report.workbook.table_sheet import write_tables
from tariffaudit.terminal.text import counted
from warehouse.files import now
from warehouse.read import Record, Warehouse

MOST_MODELS = 100  # each is some 1,500 formulas
Progress = Callable[[str], None]


def workbook(
    warehouse: Warehouse,
    document: str | None,
    progress: Progress,
    left_out: Sequence[str] = (),
    *,
    with_reasons: bool = False,
) -> bytes:
    """Of one document, or of all but those left out."""

    def select(columns: str, view: str, order: str = "") -> list[Record]:
        ours = f"document = coalesce(?, document) AND {not_among(left_out)}"
        rows = warehouse.records(f"SELECT {columns} FROM {view} WHERE {ours} {order}", document)
        for row in rows:
            if row.get("review") == "dismissed" and not with_reasons:
                row["review_note"] = ""
        return rows

    documents, case_count = select("*", "documents"), len(select("document", "cases"))
    coverages, solved = _gather(warehouse, documents, progress)
    headline = coverages[document].headline if document else overall(warehouse, left_out)[0]
    evidence, roots = cache(partial(Evidence, warehouse)), select("*", "discrepancies")
    findings = [
        Finding(evidence(root["document"]), root, n) for root, n in numbered(roots, evidence)
    ]
    case_count += len(select("document", "assets"))
    assets = list(islice(_assets(warehouse, documents, len(solved) + 1), MOST_MODELS - len(solved)))
    model = warehouse.requirement(document) if document else None
    about = list(_about(documents[0] if document else None, headline))
    if model:
        about.append((REQUIREMENT, requirement_sheets.ABOUT))
    elif not document and select("document", "requirements"):
        about.append((REQUIREMENT, "Name a licensee's order to have its requirement rebuilt."))
    if case_count or not model:
        about += _about_models(solved, assets, case_count)

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as file:
        book = Book(file)
        title = words.title(documents[0]) if document else counted(len(documents), "document")
        if model:
            requirement_sheets.write(book, model, title)
        audit_sheets.write_summary(book.sheet("Summary"), title, about)
        if_none = f"{headline.text}. {headline.caveat}"
        audit_sheets.write_findings(book.sheet("Findings"), findings, if_none)
        if tables := finding_tables(findings):
            write_tables(book.sheet("Tables"), tables, named=not document)
        audit_sheets.write_coverage(book.sheet("Coverage"), coverages)
        _write_models(book, solved, progress)
        if assets:
            write_charges(book.sheet("Charges"), assets)
        for asset in assets:
            asset.write(book.sheet(asset.name))
        if document:
            order = "ORDER BY page, line, case_name, quantity, year, check_id"
            checks = select(audit_sheets.CHECK_FIELDS, "checks", order)
            audit_sheets.write_checks(book.sheet("Checks"), checks)
    return out.getvalue()


def _gather(
    warehouse: Warehouse, documents: list[Record], progress: Progress
) -> tuple[dict[str, Coverage], list[Model]]:
    coverages: dict[str, Coverage] = {}
    solved: list[Model] = []
    for number, row in enumerate(documents, 1):
        progress(f"Reading document {number} of {len(documents)}")
        evidence = Evidence(warehouse, row["document"])
        coverages[evidence.name] = coverage(evidence)
        if len(solved) < MOST_MODELS:
            solved += models(evidence)
    return coverages, solved[:MOST_MODELS]


def _assets(warehouse: Warehouse, documents: list[Record], first: int) -> Iterator[AssetSheet]:
    found = ((row["document"], a) for row in documents for a in warehouse.assets(row["document"]))
    return (AssetSheet(number, *each) for number, each in enumerate(found, first))


def _write_models(book: Book, solved: list[Model], progress: Progress) -> None:
    if cases := model_sheets.place(solved):
        model_sheets.write_tariffs(book.sheet("Tariffs"), cases)
        model_sheets.write_assumptions(book.sheet(model_sheets.ASSUMPTIONS), cases)
    for number, case in enumerate(cases, 1):
        progress(f"Writing model {number} of {len(cases)}")
        model_sheets.write_model(book.sheet(case.sheet_name), case)


def _about(document: Record | None, headline: Headline) -> Iterator[tuple[str, str]]:
    yield "Result", f"{headline.text}. {headline.caveat}"
    if document:
        yield (
            "Document",
            "; ".join(
                filter(
                    None, (document["commission"], words.citation(document), document["document"])
                )
            ),
        )
        yield "SHA-256", document["sha256"]
    yield "Made", f"{now():%Y-%m-%d %H:%M} UTC, by tariff-audit"
    yield "", ""
    yield (
        "Findings",
        "The discrepancies that no other one accounts for, largest first. A difference is the "
        "printed figure less the right one. An effect is what that does to the amounts or the "
        "tariff finally approved: 0 if nothing, and empty if it is not known.",
    )
    yield "Tables", "Any tables in which findings lie, as printed, with the findings marked."
    yield "Coverage", "What was not checked, and why."


def _about_models(
    solved: list[Model], assets: list[AssetSheet], cases: int
) -> Iterator[tuple[str, str]]:
    if not cases:
        yield "Models", "None: no tariff model was set out fully enough to be rebuilt."
        return
    if solved:
        yield (
            "Models",
            "A numbered sheet rebuilds each case's levelised tariff with live formulas. Change a "
            "blue cell on Assumptions, and Tariffs shows the result. The inputs are those that the "
            "audit holds to be right, so an error in the order is not carried over. Useful life "
            "and the conventions are structural, and can't be changed. Verdicts do not "
            "recalculate.",
        )
    if assets:
        yield (
            "Charges",
            "A numbered sheet rebuilds each asset's annual fixed charges with live formulas. "
            "Change a blue cell on it, and Charges shows the result. An error that the audit has "
            "pinned is not carried over. Verdicts do not recalculate.",
        )
    if (shown := len(solved) + len(assets)) < cases:
        yield (
            "",
            f"Only the first {shown} of {cases:,} cases are here: name a document for its own.",
        )
