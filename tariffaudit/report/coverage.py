"""What was checked in a document and what was not, so that silence is not read as approval."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flows.summary import not_among
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.report.pages import page_counts, page_state
from tariffaudit.terminal.text import counted
from warehouse.read import Record, Warehouse

_MOST_PLACES = 40  # runs of pages or lines, for one reason


class Headline(NamedTuple):
    tone: str  # "findings", "warning" or "clear"
    text: str
    caveat: str
    left_out: str = ""  # the short of the caveat


class Omission(NamedTuple):
    kind: str
    figures: int | None
    where: str
    why: str


@dataclass(frozen=True, slots=True)
class Coverage:
    counts: Record  # a row of the coverage view
    headline: Headline
    omissions: list[Omission]
    pages: dict[int, str]


def coverage(evidence: Evidence) -> Coverage:
    counts = evidence.select("*", "coverage")[0]
    gaps = evidence.select("*", "gaps", "AND kind <> 'scanned' ORDER BY page, line, position")
    checks = evidence.select("verdict, is_root, reason, page, line, review", "checks")
    dismissed = sum(check["is_root"] and check["review"] == "dismissed" for check in checks)
    on_page = page_counts(evidence)
    return Coverage(
        counts,
        headline(counts, evidence.document["failure"], dismissed),
        _omissions(counts, gaps, checks) + _without_a_model(evidence),
        {page: page_state(on_page[page]) for page in range(1, (counts["pages"] or 0) + 1)},
    )


def headline(counts: Record, failure: str, dismissed: int) -> Headline:
    if failure:
        why = f"The audit broke off: {failure}."
        return Headline("warning", "Not audited", why, why)
    left = _left_out(counts)
    if not counts["figures_checked"]:
        why = left or "We found no calculation that we know how to redo."
        caveat = f"That does not mean that it is right. {why}"
        return Headline("warning", "Nothing was checked", caveat, caveat)
    checked = f"{counted(counts['figures_checked'], 'figure')} checked"
    caveat = f"{left} Figures that were not checked may be right or wrong.".lstrip()
    if dismissed:
        caveat = f"Not counted: {counted(dismissed, 'finding')} dismissed on review. {caveat}"
    if found := counts["root_discrepancies"] - dismissed:
        return Headline("findings", f"{counted(found, 'finding')} in {checked}", caveat, left)
    text = f"No {'open ' if dismissed else ''}finding in {checked}"
    return Headline("warning" if left or dismissed else "clear", text, caveat, left)


def overall(warehouse: Warehouse, left_out: Sequence[str] = ()) -> tuple[Headline, list[Record]]:
    """The headline of all documents, and a row for each with its own."""
    documents = warehouse.records(
        "SELECT c.*, d.regulator, d.case_number, d.date, d.stage, d.failure, d.is_reference,"
        " d.title, d.received_at, coalesce(dismissed, 0) AS dismissed,"
        " coalesce(confirmed, 0) AS confirmed FROM coverage c JOIN documents d USING (document)"
        " LEFT JOIN (SELECT document, count(*) FILTER (review = 'dismissed') AS dismissed,"
        " count(*) FILTER (review IN ('confirmed', 'flagged')) AS confirmed"
        " FROM discrepancies GROUP BY document)"
        f" USING (document) WHERE {not_among(left_out)}"
        " ORDER BY c.root_discrepancies DESC, document"
    )
    for row in documents:
        row["headline"] = headline(row, row["failure"], row["dismissed"])
    return _overall(documents), documents


def _overall(documents: list[Record]) -> Headline:
    if not documents:
        return Headline("warning", "No orders yet", "Nothing has been audited.")
    summed = ("figures_checked", "root_discrepancies", "gaps", "unreadable", "unchecked")
    totals: Record = {name: sum(row[name] for row in documents) for name in summed}
    totals |= {
        name: sum(row[name] or 0 for row in documents) for name in ("amounts", "amounts_tied")
    }
    totals["unread_pages"] = [page for row in documents for page in row["unread_pages"]]
    tone, text, caveat, _ = headline(totals, "", sum(row["dismissed"] for row in documents))
    if silent := sum(not row["figures_checked"] for row in documents):
        caveat = f"In {counted(silent, 'document')} nothing was checked. {caveat}"
    return Headline("warning" if silent and tone == "clear" else tone, text, caveat)


def _left_out(counts: Record) -> str:
    parts = [
        f"{counted(number, noun)} {what}"
        for number, noun, what in (
            (len(counts["unread_pages"]), "scanned page", "not read"),
            (counts["gaps"], "place", "not understood"),
            (counts["unreadable"], "figure", "unreadable"),
            (counts["unchecked"], "figure", "unchecked"),
            (
                (counts["amounts"] or 0) - (counts["amounts_tied"] or 0),
                "amount",
                "tied to no other",
            ),
        )
        if number
    ]
    return f"Left out: {', '.join(parts)}." if parts else ""


def _omissions(counts: Record, gaps: list[Record], checks: list[Record]) -> list[Omission]:
    found = []
    if counts["unread_pages"]:
        why = "They have no text layer, and OCR has not read them."
        found.append(
            Omission(
                "scanned", None, words.spans(counts["unread_pages"], "page", _MOST_PLACES), why
            )
        )
    places, figures = defaultdict(list), defaultdict(list)
    for gap in gaps:
        places[gap["kind"], gap["detail"]].append(gap)
    for check in checks:
        if check["verdict"] in words.UNDECIDED:
            figures[check["verdict"], check["reason"]].append(check)
    found += [
        Omission(kind, None, words.place(*rows, most=_MOST_PLACES), why)
        for (kind, why), rows in places.items()
    ]
    return found + [
        Omission(verdict, len(rows), words.place(*rows, most=_MOST_PLACES), words.capital(why))
        for (verdict, why), rows in sorted(figures.items(), key=lambda item: -len(item[1]))
    ]


def _without_a_model(evidence: Evidence) -> list[Omission]:
    """Cases with a schedule and a tariff that have no chart, and no sheet in the workbook."""
    modelled = {row["case_name"] for row in evidence.select("case_name", "cases")}
    rows = evidence.select(
        "case_name, min(page) FILTER (year = 1) AS page, min(line) FILTER (year = 1) AS line",
        "verdicts",
        "GROUP BY case_name HAVING count(year) > 0 AND bool_or(quantity = 'levelised_tariff')"
        " ORDER BY page, line, case_name",
    )
    why = "we could not rebuild its tariff from its assumptions alone, so it has no model here"
    return [
        Omission("no model", None, words.place(row), f"{row['case_name']}: {why}")
        for row in rows
        if row["case_name"] and row["case_name"] not in modelled
    ]
