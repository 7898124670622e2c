"""The figures file: what a document prints, as a CSV that an auditor can write by hand.

    regulator,MERC
    date,2016-04-01
    quantity,value,unit,case,year,page
    capital_cost,605.28,Rs lakh/MW,Small hydro,,31
    om,22.18 23.45 ? 26.21,Rs lakh,Small hydro,1..4,52

The lines above the header identify the document. Below it comes a line for each figure, or for
a run of years. docs/figures-file.md describes every column.
"""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from calc.records.figures import Collector, Figure, Gap, Identity, Reading
from extractors.errors import Refused
from extractors.figures_file import fields
from extractors.tabular.grid import Grid, Row, suggestion
from extractors.tabular.read import read_grids
from extractors.text.decoding import keyword

COLUMNS = (
    *("quantity", "value", "unit", "case", "year", "period", "page", "line", "place", "party"),
    *("method", "damage", "group", "terms", "raw", "decimals"),
    *("entity", "stage", "paragraph", "label", "context"),
)
_KNOWN_COLUMNS = (*COLUMNS, "note")
_ALIASES = {"case_name": "case", "years": "year", "values": "value", "units": "unit"}
_ALIASES |= {"notes": "note", "comment": "note", "comments": "note", "remarks": "note"}
_TARIFFS = ("levelised_", "fixed_charge", "approved_tariff")
_ABOUT = ("regulator", "case_number", "date", "stage", "kind", "licensee", "period")
_PLACE = (
    "label",
    "entity",
    "stage",
    "caption",
    "topic",
    "row",
    "column",
    "span",
    "mention",
    "footnote",
)
_IDENTITY = (*_ABOUT, "pages", "gap")


def read_figures_file(data: bytes, name: str) -> Reading | None:
    """None if it is not a figures file; raises Refused for one that has a mistake."""
    grids = [grid for grid in read_grids(data, name) if grid.form != "html"]
    found = [(grid, index) for grid in grids if (index := _header_index(grid)) is not None]
    if not found:
        return None
    if len(found) > 1:
        raise Refused(name, "more than one sheet holds figures; keep one document to a file")
    grid, index = found[0]
    if grid.form == "xls":  # its number formats are out of our reach: 12.5% would be 0.125
        raise Refused(name, "save a figures file as .xlsx or CSV")
    figures = _figures(grid, index)
    return _preamble(grid, grid.rows[:index], figures)


def write_figures_file(reading: Reading) -> str:
    """All that the audit needs of a reading, in its order, without boxes."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    about = {key: getattr(reading.identity, key) for key in _ABOUT}
    about["pages"] = reading.pages
    writer.writerows((key, fields.quoted(value)) for key, value in about.items() if value)
    for gap in reading.gaps:
        writer.writerow(["gap", *map(fields.quoted, (gap.page, gap.kind, gap.detail, gap.line))])
    lines = [fields.write_run(run) for run in _runs(_without_schedules_places(reading.figures))]
    used = [key for key in COLUMNS if key in COLUMNS[:2] or any(line[key] for line in lines)]
    writer.writerow(used)
    writer.writerows([line[key] for key in used] for line in lines)
    return out.getvalue()


def _without_schedules_places(figures: Sequence[Figure]) -> Iterator[Figure]:
    """A schedule's cells are known by quantity and year alone, and so go on one line."""
    schedules = {figure.row.table for figure in figures if figure.row and figure.year is not None}
    for figure in figures:
        if figure.year is not None or (figure.row and figure.row.table in schedules):
            bare = Figure("", "", None)
            figure = replace(figure, **{name: getattr(bare, name) for name in _PLACE})
        yield figure


def _runs(figures: Iterable[Figure]) -> Iterator[list[Figure]]:
    """Neighbours that differ only in their value and in following year on year."""
    run: list[Figure] = []
    for figure in figures:
        if run and not _continues(run[-1], figure):
            yield run
            run = []
        run.append(figure)
    if run:
        yield run


def _continues(last: Figure, figure: Figure) -> bool:
    if last.year is None or figure.year != last.year + 1:
        return False
    shared = [key for key in COLUMNS if key not in ("value", "year", "raw", "decimals", "context")]
    shared.append("qualifiers")
    alike = all(getattr(last, key) == getattr(figure, key) for key in shared)
    return alike and fields.shows_its_decimals(last) and fields.shows_its_decimals(figure)


def _header(row: Row) -> list[str]:
    return [_ALIASES.get(word, word) for word in map(keyword, row.cells)]


def _header_index(grid: Grid) -> int | None:
    prose = 0
    for index, row in enumerate(grid.rows):
        header = _header(row)
        # A bill of materials too has a quantity and a value, but few of our other headings.
        if "quantity" in header or "value" in header:
            ours = sum(bool(get_close_matches(x, _KNOWN_COLUMNS, cutoff=0.8)) for x in header)
            if ours >= max(2 if "quantity" in header else 4, 0.6 * sum(map(bool, header))):
                return index
        prose += not _is_comment(row) and not set(header) & set(_IDENTITY)
        if prose > 15:
            break
    return None


def _is_comment(row: Row) -> bool:
    return next(filter(None, row.cells)).startswith("#")


def _figures(grid: Grid, index: int) -> tuple[Figure, ...]:
    heading, collector = grid.rows[index], Collector()
    header = _header(heading)
    for word, written in zip(header, heading.cells, strict=True):
        if word and word not in _KNOWN_COLUMNS:
            hint = suggestion(word, _KNOWN_COLUMNS)
            raise grid.refuse(heading, f"unknown column {written[:40]!r}; {hint}")
        if word and header.count(word) > 1:
            raise grid.refuse(heading, f"the column {word} is there twice")
    for word in ("quantity", "value"):
        if word not in header:
            raise grid.refuse(heading, f"it has no {word} column")
    cases: dict[str, str] = {}
    for row in grid.rows[index + 1 :]:
        if _is_comment(row) or _header(row) == header:
            continue
        if any(cell and not heading.at(at) for at, cell in enumerate(row.cells)):
            cause = "a cell has no heading; put quotes round a number or text that holds a comma"
            raise grid.refuse(row, cause)
        try:
            for figure in fields.read_run(dict(zip(header, row.cells, strict=False))):
                if figure["method"] == "entered":  # "wind" and "Wind" are one case
                    figure["case"] = cases.setdefault(figure["case"].casefold(), figure["case"])
                collector.add(**figure)
        except ValueError as error:
            raise grid.refuse(row, str(error)) from None
    return tuple(collector.figures)


def _preamble(grid: Grid, rows: list[Row], figures: tuple[Figure, ...]) -> Reading:
    about: dict[str, Any] = {}
    gaps = []
    for row in rows:
        first = next(at for at, cell in enumerate(row.cells) if cell)
        label, _, rest = row.cells[first].partition(":")
        key, cells = keyword(label), [*filter(None, [rest.strip()]), *row.cells[first + 1 :]]
        if _is_comment(row) or not any(cells):
            continue
        try:
            if key == "gap":
                gaps.append(_gap(*map(fields.unquoted, [*cells, "", "", ""][:4])))
            elif key in about:
                raise ValueError(f"the {key} is given twice")
            elif key in _IDENTITY:
                about[key] = fields.read_identity(key, ", ".join(filter(None, cells)))
            elif get_close_matches(key, set(_IDENTITY) - {"period"}, cutoff=0.75):
                raise ValueError(f"unknown entry {label[:40]!r}; {suggestion(key, _IDENTITY)}")
        except ValueError as error:
            raise grid.refuse(row, str(error)) from None
    if not figures and not gaps and "kind" not in about:
        raise Refused(grid.name, "it has the headings of a figures file, but no figures")
    pages = about.pop("pages", None)
    identity = Identity(**about)
    if "kind" not in about and any(f.quantity.startswith(_TARIFFS) for f in figures):
        identity = replace(identity, kind="generic")
    return Reading(identity, figures, pages, tuple(gaps))


def _gap(page: str, kind: str, detail: str, line: str) -> Gap:
    return Gap(fields.whole_number("page", page), kind, detail, fields.whole_number("line", line))
