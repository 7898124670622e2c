"""The sheets that say what was found, and what was not checked."""

from collections.abc import Mapping, Sequence

from tariffaudit.explain import words
from tariffaudit.explain.finding import Finding
from tariffaudit.report.coverage import Coverage
from tariffaudit.report.workbook.cells import Column, Sheet
from warehouse.read import Record

_RUPEES = "+#,##0;-#,##0;0"
_CHECK_COLUMNS = {
    "check_id": Column("Check", 15),
    "document": Column("Document", 26),
    "case_name": Column("Case", 20),
    "quantity": Column("Quantity", 24),
    "year": Column("Year", 9),
    "period": Column("Period", 11),
    "page": Column("Page", 8),
    "line": Column("Line", 9),
    "paragraph": Column("Paragraph", 13),
    "label": Column("Heading", 34),
    "published": Column("Printed", 11),
    "recomputed": Column("Recomputed", 16, "0.0000"),
    "unit": Column("Unit", 11),
    "verdict": Column("Verdict", 14),
    "caused_by": Column("Follows from", 16),
    "difference_rupees": Column("Difference (Rs)", 15, _RUPEES),
    "effect_rupees": Column("Effect (Rs)", 15, _RUPEES),
    "tariff_impact": Column("Effect (Rs/kWh)", 13, "+0.0000;-0.0000;0"),
    "rupees_per_mw_year": Column("Rs a year for each MW", 13, _RUPEES),
    "explanation": Column("Explanation", 70),
    "party": Column("Whose figure", 14),
    "review": Column("Review", 13),
    "reviewer": Column("Reviewer", 14),
    "reviewed_at": Column("Reviewed", 14),
    "review_note": Column("Reviewer's note", 36),
}
_OWN_COLUMNS = {
    "number": Column("No.", 6),
    "pinned": Column("Pinned", 9),
    "explanation": Column("Explanation", 52),
    "recomputed": Column("Recomputed", 14, "0.00##"),
}
_FINDING_COLUMNS = {
    name: (_CHECK_COLUMNS | _OWN_COLUMNS)[name]
    for name in (
        "number", "document", "page", "line", "paragraph", "case_name", "explanation", "published",
        "recomputed", "unit", "pinned", "difference_rupees", "effect_rupees", "tariff_impact",
        "rupees_per_mw_year", "review", "reviewer", "reviewed_at", "review_note", "check_id",
    )
}  # fmt: skip
_ALWAYS = (
    "number",
    "explanation",
    "published",
    "recomputed",
    "difference_rupees",
    "effect_rupees",
    "review",
)
CHECK_FIELDS = ", ".join(_CHECK_COLUMNS)


def write_checks(sheet: Sheet, checks: Sequence[Record]) -> None:
    sheet.table(
        list(_CHECK_COLUMNS.values()),
        ([check[name] for name in _CHECK_COLUMNS] for check in checks),
    )
    sheet.print_across(sum(column.width for column in _CHECK_COLUMNS.values()))


def write_findings(sheet: Sheet, findings: Sequence[Finding], if_none: str) -> None:
    """Columns that are empty throughout are left out, and the rest then fit a printed page."""
    rows = [_finding_row(finding) for finding in findings]
    one_document = len({row["document"] for row in rows}) == 1
    columns = {
        name: column._replace(style="wrap")
        for name, column in _FINDING_COLUMNS.items()
        if name in _ALWAYS or any(row[name] not in (None, "") for row in rows)
        if name != "document" or not one_document
    }
    sheet.table(list(columns.values()), ([row[name] for name in columns] for row in rows))
    printed = list(columns.values())[: list(columns).index("review") + 1]
    sheet.print_across(sum(column.width for column in printed))
    sheet.worksheet.print_area(0, 0, max(len(rows), 2), len(printed) - 1)
    if not findings:
        sheet.put(2, 0, if_none, "note")


def _finding_row(finding: Finding) -> Record:
    figure, worth = finding.figure, finding.worth
    right = None if finding.should_be is None else round(finding.should_be, finding.decimals)
    could_be = "; or ".join(map(str, finding.suspects))
    return finding.check | {
        "number": finding.number,
        "page": figure["page"],
        "line": None if figure["page"] or "!" in figure["paragraph"] else figure["line"],
        "paragraph": figure["paragraph"],
        "explanation": " ".join([finding.statement, *finding.reasons])
        + (f" The slip could be {could_be}." if could_be else ""),
        "published": figure["value"],
        "recomputed": right,
        "unit": figure["unit"],
        "pinned": "yes" if finding.pinned else "no",
        "difference_rupees": finding.difference,
        "effect_rupees": worth.effect.rupees,
        "tariff_impact": worth.tariff_impact,
        "rupees_per_mw_year": worth.rupees_per_mw_year if worth.moves_the_tariff else None,
    }


def write_coverage(sheet: Sheet, coverages: Mapping[str, Coverage]) -> None:
    columns = [
        Column("Document", 32, style="wrap"),
        Column("Kind", 16),
        Column("Figures", 12, "#,##0"),
        Column("Where", 22, style="wrap"),
        Column("What was checked, or why not", 70, style="wrap"),
    ]
    rows: list[Sequence[object]] = []
    for name, coverage in coverages.items():
        said = f"{coverage.headline.text}. {coverage.headline.caveat}"
        rows.append((name, "checked", coverage.counts["figures_checked"], "", said))
        rows += [(name, *omission) for omission in coverage.omissions]
    sheet.table(columns, rows)


def write_summary(sheet: Sheet, title: str, entries: Sequence[tuple[str, str]]) -> None:
    sheet.worksheet.hide_gridlines(2)
    sheet.widths((16, 110))
    sheet.put(0, 0, "Audit", "title")
    sheet.put(0, 1, title, "long title")
    for row, (heading, text) in enumerate([*entries, ("", ""), *words.MEANINGS.items()], 2):
        sheet.put(row, 0, heading, "bold")
        sheet.put(row, 1, text, "wrap")
