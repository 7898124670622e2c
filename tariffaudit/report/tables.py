"""The tables in which findings lie, each whole, even if it runs over several pages."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tariffaudit.explain import words
from tariffaudit.explain.finding import Finding
from warehouse.read import Record

MOST_TABLES = 200
_MOST_ROWS = 150  # of a longer one, the rows near its findings


class Mark(NamedTuple):
    kind: str  # "wrong", "doubt" or "carried"
    finding: Finding
    right: float | None = None


class TableRow(NamedTuple):
    label: str
    cells: dict[int, Record]  # by column; none in a sub-heading


class FindingTable(NamedTuple):
    document: str
    where: str
    caption: str
    columns: dict[int, str]  # their headings
    rows: list[TableRow]
    marks: dict[str, Mark]  # by figure id
    findings: list[Finding]


def finding_tables(findings: Iterable[Finding]) -> list[FindingTable]:
    """In the order of the findings. A dismissed one brings no table."""
    marks: dict[tuple[str, int], dict[str, Mark]] = defaultdict(dict)
    standing = [finding for finding in findings if not finding.dismissed]
    for finding in standing:
        for figure, mark in _marks(finding):
            if figure["row_heading"]:
                table = marks[finding.evidence.name, figure["row_heading"]["table"]]
                if mark.kind == "wrong" or figure["figure_id"] not in table:
                    table[figure["figure_id"]] = mark
    tables = [item for item in marks.items() if any(m.kind != "carried" for m in item[1].values())]
    return [_table(number, marked) for (_, number), marked in tables[:MOST_TABLES]]


def _marks(finding: Finding) -> Iterator[tuple[Record, Mark]]:
    if finding.pinned:
        yield finding.figure, Mark("wrong", finding, finding.should_be)
    else:
        for figure in (finding.figure, *(each.figure for each in finding.suspects)):
            yield figure, Mark("doubt", finding)
    for figure, would_be in finding.carried:
        yield figure, Mark("carried", finding, would_be)


def _table(number: int, marks: dict[str, Mark]) -> FindingTable:
    findings = list({mark.finding.id: mark.finding for mark in marks.values()}.values())
    evidence = findings[0].evidence
    figures = evidence.where("CAST(row_heading ->> 'table' AS INTEGER) = ?", number)
    cells: dict[int, dict[int, Record]] = defaultdict(dict)
    for figure in figures:
        cells[figure["row_heading"]["at"]][figure["column_heading"]["at"]] = figure
    if len(cells) > _MOST_ROWS:
        own = [f["row_heading"]["at"] for f in figures if f["figure_id"] in marks]
        near = sorted(cells, key=lambda at: min(abs(at - each) for each in own))
        cells = {at: cells[at] for at in near[:_MOST_ROWS]}
    rows, section = [], ""
    for _, row in sorted(cells.items()):
        heading = next(iter(row.values()))["row_heading"]
        if heading["section"] not in (section, ""):
            rows.append(TableRow(heading["section"], {}))
        section = heading["section"]
        rows.append(TableRow(" ".join(heading["texts"]), row))
    columns = {f["column_heading"]["at"]: " ".join(f["column_heading"]["texts"]) for f in figures}
    first = min(figures, key=lambda figure: figure["row_heading"]["at"])
    if first["page"]:
        where = ", ".join(filter(None, (first["paragraph"], words.place(*figures))))
    else:
        where = f"from {words.cited(first)}"
    shared = {figure["unit"] for figure in figures} - {"", "%"}
    caption = first["caption"]
    if len(shared) == 1 and (unit := shared.pop()).split()[-1].casefold() not in caption.casefold():
        caption = f"{caption} ({unit})".lstrip()
    columns = dict(sorted(columns.items()))
    return FindingTable(
        evidence.name, words.capital(where), caption, columns, rows, marks, findings
    )
