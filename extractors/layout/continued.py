"""Gives both parts of a table that a page break has cut the same columns.

A column that is empty or merged on one of the pages leaves no trace there.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from calc.records.figures import Box
from extractors.layout.cells import CAPTION
from extractors.layout.columns import Column
from extractors.layout.model import Cell, Table

_NEAR = 3.0  # points


def with_same_columns(first: Table, second: Table) -> tuple[Table, Table]:
    """Unchanged where the columns of the one are not among those of the other."""
    ours, theirs = len(first.rows[0]), len(second.rows[0])
    if ours == theirs or any(CAPTION.match(cell.text) for cell in second.rows[0]):
        return first, second
    narrow, wide = (second, first) if theirs < ours else (first, second)
    places = _by_headings(narrow, wide) or _by_position(narrow, wide)
    if not places:
        return first, second
    rows = tuple(_spread(row, places, len(wide.rows[0])) for row in narrow.rows)
    widened = replace(narrow, rows=rows)
    return (first, widened) if narrow is second else (widened, second)


def _by_headings(narrow: Table, wide: Table) -> list[range] | None:
    """Where the header is repeated."""
    ours, theirs = ([cell.text for cell in table.rows[0]] for table in (narrow, wide))
    if len(ours) < 3 or not all(text and theirs.count(text) == 1 for text in ours):
        return None
    return _in_order([range(theirs.index(text), theirs.index(text) + 1) for text in ours])


def _by_position(narrow: Table, wide: Table) -> list[range] | None:
    ours, theirs = _columns(narrow), _columns(wide)
    if not ours or not theirs:
        return None
    # Facing pages have different margins, and a narrower table may be centred anew.
    shifts = [0.0, theirs[-1][1] - ours[-1][1]] if len(ours) > 2 else [0.0]
    for shift in shifts:
        places = [_place((left + shift, right + shift), theirs) for left, right in ours]
        if sum(len(place) == 1 for place in places) > len(places) / 2 and _in_order(places):
            return places
    return None


def _in_order(places: list[range]) -> list[range] | None:
    return places if all(places) and all(a.stop <= b.start for a, b in pairwise(places)) else None


def _place(column: Column, others: Sequence[Column]) -> range:
    """The columns of the other part that this one stands for."""
    left, right = column
    over = [i for i, (a, b) in enumerate(others) if min(b, right) - max(a, left) > _NEAR]
    if not over:
        return range(0)
    start, end = others[over[0]][0], others[over[-1]][1]
    misses = abs(start - left), abs(end - right), abs(start + end - left - right) / 2
    # Without rules a column is only as wide as its text, and keeps one edge or its middle.
    miss = min(misses) if len(over) == 1 else max(misses)
    return range(over[0], over[-1] + 1) if miss < _NEAR else range(0)


def _columns(table: Table) -> list[Column] | None:
    """Along the rows, whichever way the table is printed."""
    boxes = [
        [cell.box for cell in column if cell.box and cell.across == 1]
        for column in zip(*table.rows, strict=True)
    ]
    if len(boxes) < 2 or not all(boxes):
        return None
    first, last = _middle(boxes[0]), _middle(boxes[-1])
    xs = [(min(b[0] for b in column), max(b[2] for b in column)) for column in boxes]
    axis = 0 if xs[0][1] < xs[-1][0] + _NEAR or xs[-1][1] < xs[0][0] + _NEAR else 1
    spans = [(min(b[axis] for b in column), max(b[axis + 2] for b in column)) for column in boxes]
    return spans if first[axis] < last[axis] else [(-end, -start) for start, end in spans]


def _middle(boxes: Sequence[Box]) -> tuple[float, float]:
    left, top, right, bottom = boxes[0]
    return (left + right) / 2, (top + bottom) / 2


def _spread(row: Sequence[Cell], places: Sequence[range], width: int) -> tuple[Cell, ...]:
    cells = [Cell("")] * width
    for at, cell in enumerate(row):
        if cell.text or cell.box:
            last = places[min(at + cell.across, len(row)) - 1]
            cells[places[at].start] = cell._replace(across=last.stop - places[at].start)
    return tuple(cells)
