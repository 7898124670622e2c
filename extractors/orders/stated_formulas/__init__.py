"""Reads the formulas that a table states about itself, and those that its columns prove."""

from collections import Counter

from extractors.orders.amounts.grid import Grid, grids
from extractors.orders.document import Document
from extractors.orders.stated_formulas.axes import Axis, Words, axes
from extractors.orders.stated_formulas.binding import stated_relation
from extractors.orders.stated_formulas.doubts import add_doubts
from extractors.orders.stated_formulas.figures import FigureMaker
from extractors.orders.stated_formulas.firmness import is_firm
from extractors.orders.stated_formulas.relation import Relation
from extractors.orders.stated_formulas.standard import with_standard


def read(document: Document) -> None:
    words, maker = Words(document.vocabulary), FigureMaker(document)
    seen: Counter[str] = Counter()
    for grid in grids(document.layout.blocks):
        first = grid.rows[0].table
        place = f"p{first.page}" if first.page else f"line {first.line}"
        seen[place] += 1
        # A generic order's schedules are for the tariff model, or else a gap to be reported.
        infer = document.identity.kind != "generic" and not _mostly_taken(document, grid)
        maker.mark_per_cents(grid)
        relations = [found for axis in axes(grid, words) for found in _relations(axis, infer)]
        maker.add(relations, f"{place}.{seen[place]}")


def _mostly_taken(document: Document, grid: Grid) -> bool:
    """A schedule that an earlier reader has understood needs no guesses of ours."""
    if not any(id(row.table) in document.understood for row in grid.rows):
        return False
    cells = [(row, c) for row in grid.rows for c in grid.value_columns if row.numbers[c]]
    return 2 * sum(document.taken(row.table, row.at, c) for row, c in cells) > len(cells)


def _relations(axis: Axis, infer: bool) -> list[Relation]:
    stated = {
        line.index: relation
        for line in axis.lines
        if line.formulas and line.has_values and (relation := stated_relation(axis, line))
    }
    relations = list((with_standard(axis, stated) if infer else stated).values())
    for relation in relations:
        relation.firm = is_firm(relation)
        add_doubts(relation)
    return relations
