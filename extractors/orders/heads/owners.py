"""Which of an order's several licensees each cell of a table is of."""

import re
from collections.abc import Sequence

from calc.facts.fact import ALL
from calc.records.figures import Figure
from extractors.orders.document import Document
from extractors.structure.sections import Section


def title_of(figure: Figure) -> str:
    """The caption without the sentence that leads in to it."""
    return re.split("Table|TABLE", figure.caption)[-1]


def is_of_others(figure: Figure, document: Document, several: re.Pattern[str]) -> bool:
    """Whether an order for one licensee here adds up all those of its state."""
    if len(document.licensees.names) != 1:
        return False
    title, section = title_of(figure), _section_of(figure, document)
    headings = (section.heading, *section.trail) if "consolidated" in title.casefold() else ()
    return any(map(several.search, (title, *headings))) and not document.licensees.named(title)


def licensees_of(cells: Sequence[Figure], document: Document) -> dict[str, str]:
    """By the figure's id. A row that lacks a name among rows that have one is left out."""
    licensees = document.licensees
    rows = {f.row.at: (*f.row.texts[:2], f.row.section) for f in cells if f.row}
    columns = {f.column.at: f.column.texts for f in cells if f.column}
    by_row = dict(zip(rows, licensees.along(list(rows.values())), strict=True))
    by_column = dict(zip(columns, licensees.along(list(columns.values())), strict=True))
    rows_are_named = len(set(by_row.values()) - {"", ALL}) > 1
    otherwise = "" if rows_are_named else _of_table(cells[0], document)
    found = {
        f.id: by_column[f.column.at] or (by_row[f.row.at] if rows_are_named else otherwise)
        for f in cells
        if f.row and f.column
    }
    return {name: licensee for name, licensee in found.items() if licensee}


def _of_table(figure: Figure, document: Document) -> str:
    """By its caption, or by the nearest heading above it. A table that names none is of all."""
    section = _section_of(figure, document)
    texts = (title_of(figure), section.heading, *reversed(section.trail))
    return next(filter(None, map(document.licensees.named, texts)), ALL)


def _section_of(figure: Figure, document: Document) -> Section:
    assert figure.row
    structure = document.structure
    grid = next(grid for grid in structure.grids if grid.number == figure.row.table)
    return structure.section_of(grid.rows[0].table)
