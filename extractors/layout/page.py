"""Arranges the words and rules of one page into tables and lines of prose."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from calc.records.figures import Box, Method
from extractors.layout.aligned import aligned_tables
from extractors.layout.cells import is_number
from extractors.layout.columns import phrases_of
from extractors.layout.geometry import (
    ASCENT,
    DESCENT,
    Line,
    Token,
    lines_of,
    merged,
    turn_box,
    union,
)
from extractors.layout.model import Cell, Table, Words
from extractors.layout.ruled import find_grids, ruled_rows
from extractors.layout.surroundings import header_above, without_page_border

Place = Callable[[Box], Box]  # from the straightened picture of a scan back to its page


class ProseLine(NamedTuple):
    whole: Token
    first_word: float  # its width
    words: Words


class Page(NamedTuple):
    number: int
    items: list[Table | ProseLine]  # in reading order
    height: float = 0.0
    method: Method = "text"
    scanned: bool = False  # and not yet read by our OCR
    pictured: bool = False
    fold: int = 0  # on a sheet of two pages, the first item of the second
    left_out: tuple[str, ...] = ()  # what of it was not read, and why


class _Placed(NamedTuple):
    turn: int
    box: Box  # in its own frame
    content: Table | ProseLine


def arrange(
    number: int,
    words: Sequence[Token],
    rules: Sequence[Box],
    method: Method = "text",
    *,
    find_tables: bool = True,
    place: Place | None = None,
) -> list[Table | ProseLine]:
    tables: list[tuple[int, list[list[Cell]]]] = []
    if find_tables:
        tables, words, rules = _ruled(words, rules)
    placed: list[_Placed] = []
    for turn in sorted({word.turn for word in words}):
        lines = lines_of([word for word in words if word.turn == turn])
        wholes, turned = list(map(merged, lines)), [turn_box(rule, turn) for rule in rules]
        found = aligned_tables(lines, turned, wholes) if find_tables else []
        tables += [(turn, table.rows) for table in found]
        taken = {index for table in found for index in table.lines}
        for index, (line, whole) in enumerate(zip(lines, wholes, strict=True)):
            if index not in taken:
                prose = ProseLine(whole, line[0].right - line[0].left, _words(line, place))
                placed.append(_Placed(turn, whole.box, prose))
    for turn, rows in tables:
        box = union(cell.box for row in rows for cell in row if cell.box)
        if turn or place:
            rows = [[_on_page(cell, turn, place) for cell in row] for row in rows]
        cells = tuple(map(tuple, rows))
        table = Table(number, cells, method, _placed(box, turn, place))
        placed.append(_Placed(turn, box, table))
    return _in_reading_order(placed)


def _ruled(
    words: Sequence[Token], rules: Sequence[Box]
) -> tuple[list[tuple[int, list[list[Cell]]]], Sequence[Token], list[Box]]:
    """The ruled tables with their turns, and the words and rules that are left."""
    tables = []
    used: set[Box] = set()
    centres: list[tuple[float, float]] = []
    for grid in _grids(rules):
        box = left, top, right, bottom = union(grid)
        centres = centres or [word.centre() for word in words]
        within = [top <= y <= bottom and left <= x <= right for x, y in centres]
        inside = list(compress(words, within))
        if len(inside) < 2:
            continue
        turn = _main_turn(inside)
        rows = ruled_rows([turn_box(rule, turn) for rule in grid], inside, turn)
        if not rows or sum(bool(cell.text) for row in rows for cell in row) < 2:
            continue
        if not _heads_open_rows(rows, turn_box(box, turn), [w for w in words if w.turn == turn]):
            tables.append((turn, rows))
            outside = [not held for held in within]
            words, centres = list(compress(words, outside)), list(compress(centres, outside))
            used.update(grid)
    for turn, rows in tables:
        header, taken = header_above(rows, [word for word in words if word.turn == turn])
        if header:
            rows[:0], words = header, [word for word in words if word not in taken]
    return tables, words, [rule for rule in rules if rule not in used]


def _grids(rules: Sequence[Box]) -> Iterator[list[Box]]:
    for grid in find_grids(rules):
        inner = without_page_border(grid)
        yield from [grid] if inner is None else find_grids(inner)


def _heads_open_rows(rows: list[list[Cell]], box: Box, words: Sequence[Token]) -> bool:
    """Whether only a table's header is ruled, with its figures in the open below."""
    if len(rows) > 3 or any(is_number(c.text) and "." in c.text for row in rows for c in row):
        return False
    below = lines_of(w for w in words if 0 < w.base - box[3] < 4 * w.size)[:2]
    return any(
        len(phrases) > 1 and is_number(merged(phrases[-1]).text) and "." in phrases[-1][-1].text
        for phrases in map(phrases_of, below)
    )


def _main_turn(words: Sequence[Token]) -> int:
    """Headings may be set sideways in an upright table, so numbers count for more."""
    if not any(word.turn for word in words):
        return 0
    turns: Counter[int] = Counter()
    for word in words:
        turns[word.turn] += 5 if word.text[-1].isdigit() else 1
    return turns.most_common(1)[0][0]


def _placed(box: Box, turn: int, place: Place | None) -> Box:
    return place(turn_box(box, -turn)) if place else turn_box(box, -turn)


def _on_page(cell: Cell, turn: int, place: Place | None) -> Cell:
    return cell._replace(box=_placed(cell.box, turn, place)) if cell.box else cell


def _words(line: Line, place: Place | None) -> Words:
    flat, start = list[float](), 0
    for text, left, right, base, size, turn, _, doubtful, _ in line:
        end, top, bottom = start + len(text), base - ASCENT * size, base + DESCENT * size
        if turn or place:
            left, top, right, bottom = _placed((left, top, right, bottom), turn, place)
        flat += start, end, left, top, right, bottom, doubtful
        start = end + 1
    return Words.of_fields(flat)


def _in_reading_order(placed: list[_Placed]) -> list[Table | ProseLine]:
    """From the top; what is printed sideways stays together, where its top edge comes."""
    tops = {
        turn: min(turn_box(item.box, -turn)[1] for item in placed if item.turn == turn)
        for turn in {item.turn for item in placed} - {0}
    }
    placed.sort(key=lambda item: (tops.get(item.turn, item.box[1]), item.turn, item.box[1]))
    for at in range(1, len(placed)):
        if _is_left_of(placed[at], placed[at - 1]):
            placed[at - 1], placed[at] = placed[at], placed[at - 1]
    return [item.content for item in placed]


def _is_left_of(one: _Placed, other: _Placed) -> bool:
    """Of two tables side by side, the right one may begin a little higher."""
    tables = isinstance(one.content, Table) and isinstance(other.content, Table)
    level = one.turn == other.turn and one.box[1] < (other.box[1] + other.box[3]) / 2
    return tables and level and one.box[2] < other.box[0]
