"""Where a ruled table's rules mislead: they meet the page's border, or leave the header out."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from calc.records.figures import Box
from extractors.layout.cells import CAPTION, is_number, is_value, make_cell
from extractors.layout.columns import phrases_of
from extractors.layout.geometry import Token, is_level, lines_of, merged, union
from extractors.layout.model import Cell

_SMALLEST_BORDER = 480, 690  # points, either way up
_EDGE = 6.0  # points; a border may be double
_TALLEST_SUBHEADING = 30.0
_MOST_HEADER_LINES = 4


def without_page_border(grid: Sequence[Box]) -> list[Box] | None:
    """Keeps of a border only what closes a table's sides. None if the rules have no border."""
    left, top, right, bottom = union(grid)
    short, long = sorted((right - left, bottom - top))
    if short < _SMALLEST_BORDER[0] or long < _SMALLEST_BORDER[1]:
        return None
    uprights = [rule for rule in grid if not is_level(rule)]
    sides = [r for r in uprights if min(r[0] - left, right - r[0]) < _EDGE]
    inner = [r for r in uprights if r not in sides]
    if not inner or min(r[1] for r in inner) < top + 20 or max(r[3] for r in inner) > bottom - 20:
        return None
    levels = [r for r in grid if is_level(r) and top + _EDGE < r[1] < bottom - _EDGE]
    return [*levels, *inner, *(part for r in sides for part in _closing(r[0], levels, inner))]


def _closing(x: float, levels: Sequence[Box], inner: Sequence[Box]) -> Iterator[Box]:
    meeting = sorted({rule[1] for rule in levels if rule[0] - 2 <= x <= rule[2] + 2})
    for top, bottom in pairwise(meeting):
        parted = any(rule[1] < top + 2 and rule[3] > bottom - 2 for rule in inner)
        if parted or bottom - top < _TALLEST_SUBHEADING:
            yield x, top, x, bottom


def header_above(
    rows: list[list[Cell]], words: Sequence[Token]
) -> tuple[list[list[Cell]], list[Token]]:
    """Rows for the headings that stand over the rules, and their words. All in one frame."""
    box = union(cell.box for row in rows for cell in row if cell.box)
    columns = [
        next(((c.box[0], c.box[2]) for c in column if c.box and c.across == 1), (0.0, 0.0))
        for column in zip(*rows, strict=True)
    ]
    near = (w for w in words if 0 < box[1] - w.base < 7 * w.size and box[0] < w.middle < box[2])
    header: list[list[Cell]] = []
    taken, floor = list[Token](), box[1]
    for line in reversed(lines_of(near)[-_MOST_HEADER_LINES:]):
        phrases = list(map(merged, phrases_of(line)))
        years = len(phrases) > 1 and all(is_value(phrase.text) for phrase in phrases[-2:])
        if (
            floor - line[0].base > 1.3 * line[0].size
            or not (len(phrases) > 2 or years)
            or CAPTION.match(phrases[0].text + " ")
            or any(is_number(p.text) and "." in p.text.rstrip(".") for p in phrases)
            or not (row := _in_columns(phrases, columns))
        ):
            break
        header.insert(0, row)
        taken, floor = taken + line, line[0].box[1]
    return header, taken


def _in_columns(
    phrases: Sequence[Token], columns: Sequence[tuple[float, float]]
) -> list[Cell] | None:
    """None unless each phrase has columns of its own."""
    row, free = [Cell("")] * len(columns), 0
    for phrase in phrases:
        slack = 0.3 * phrase.size
        over = [
            at
            for at, (left, right) in enumerate(columns)
            if min(right, phrase.right) - max(left, phrase.left) > slack
        ]
        if not over or over[0] < free:
            return None
        box = columns[over[0]][0], phrase.box[1], columns[over[-1]][1], phrase.box[3]
        row[over[0]], free = make_cell([phrase], box, over[-1] - over[0] + 1), over[-1] + 1
    return row
