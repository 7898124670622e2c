"""Tables whose cells are drawn with rules. pdfplumber finds the cells."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from calc.records.figures import Box
from extractors.layout.cells import cell_lines, is_number, make_cell
from extractors.layout.geometry import Line, Token, is_level, lines_of, union
from extractors.layout.model import Cell
from extractors.layout.rows import TextLine, group_rows
from extractors.layout.rules import join_rules
from extractors.layout.spans import Held, Span, ends_apart, parted_across, parted_down, slot_of

_REACH = 2.0  # points by which a rule may stop short of the one it meets
_MOST_CROSSINGS = 12_000  # beyond it, graph paper
_SLIVER = 2.5  # type sizes
_COVERED = Cell("")
Rows = list[list[Cell]]


def find_grids(rules: Sequence[Box]) -> Iterator[list[Box]]:
    """Sets of rules that meet, smallest first, so that a table comes before a frame round it."""
    level = sorted((rule for rule in rules if is_level(rule)), key=lambda rule: rule[1])
    heights = [rule[1] for rule in level]
    group_of: dict[Box, list[Box]] = {}
    for upright in (rule for rule in rules if not is_level(rule)):
        group = group_of[upright] = [upright]
        first, last = bisect_left(heights, upright[1] - _REACH), upright[3] + _REACH
        for rule in level[first : bisect_right(heights, last)]:
            if rule[0] - _REACH <= upright[0] <= rule[2] + _REACH:
                other = group_of.setdefault(rule, [rule])
                if other is not group:
                    group, other = sorted((group, other), key=len, reverse=True)
                    group += other
                    group_of |= dict.fromkeys(other, group)
    groups = {id(group): group for group in group_of.values() if len(group) > 2}
    yield from sorted(groups.values(), key=lambda group: union(group)[3] - union(group)[1])


def ruled_rows(rules: Sequence[Box], words: Sequence[Token], turn: int) -> Rows | None:
    """None when the rules do not part the columns. `rules` are in the frame of `turn`."""
    size = sorted(word.size for word in words)[len(words) // 2]
    rules, xs, ys = _closed(rules, min(0.62 * size, 4.5))
    if len(xs) < 3 or len(ys) < 2 or len(xs) * len(ys) > _MOST_CROSSINGS:
        return None
    owners = _owners(rules, xs, ys)
    held: Held = {}
    for word in words:
        x, y = word.centre(turn)
        slot = slot_of(ys, y), slot_of(xs, x)
        held.setdefault(owners.get(slot) or Span(*slot), []).append(word)
    empty = set(owners.values()) - set(held)
    held = parted_down(parted_across(held, xs, turn), xs, ys, turn)
    lines = {span: lines_of(words) for span, words in held.items() if len(words) > 1}
    if _lacks_column_rules(held, lines):
        return None
    by_row: list[Held] = [{} for _ in ys[1:]]
    for span in sorted({*empty, *held}):
        texts = held.get(span, [])
        if span in lines:
            texts = cell_lines(texts, xs[span.column + span.across] - xs[span.column], lines[span])
        by_row[span.row][span] = texts
    rows = [row for found in by_row for row in _rows(found, xs, ys, turn)]
    for column in reversed(range(len(xs) - 1)):
        if xs[column + 1] - xs[column] < _SLIVER * size:
            _drop_if_sliver(rows, column)
    return rows


def _drop_if_sliver(rows: Rows, column: int) -> None:
    """A rule that stands a little to one side in some rows makes no column."""
    over = [
        c.across
        for row in rows
        for at, c in enumerate(row)
        if 0 <= column - at < c.across and c.box
    ]
    if min(over, default=1) == 1:
        return
    for row in rows:
        for at, cell in enumerate(row[: column + 1]):
            if cell.box and at + cell.across > column:
                row[at] = cell._replace(across=cell.across - 1)
        del row[column + 1 if row[column].box else column]


def _closed(rules: Sequence[Box], snap: float) -> tuple[list[Box], list[float], list[float]]:
    """Adds the outer rules that are missing, and makes a double rule single."""
    left, top, right, bottom = union(rules)
    level = [*filter(is_level, rules), (left, top, right, top), (left, bottom, right, bottom)]
    upright = [rule for rule in rules if not is_level(rule)]
    upright += [(left, top, left, bottom), (right, top, right, bottom)]
    x_of, y_of = _snapped([r[0] for r in upright], snap), _snapped([r[1] for r in level], snap)
    closed = [(r[0] - snap, y_of[r[1]], r[2] + snap, y_of[r[1]]) for r in level]
    closed += [(x_of[r[0]], r[1] - snap, x_of[r[0]], r[3] + snap) for r in upright]
    return closed, sorted(set(x_of.values())), sorted(set(y_of.values()))


def _snapped(values: list[float], snap: float) -> dict[float, float]:
    result: dict[float, float] = {}
    first = None
    for value in sorted(values):
        if first is None or value - first > snap:
            first = value
        result[value] = first
    return result


def _cells(rules: list[Box], xs: list[float], ys: list[float]) -> Iterator[Box]:
    """No cell crosses a rule of full width, so the slow search goes band by band."""
    level, upright = [r for r in rules if r[1] == r[3]], [r for r in rules if r[1] != r[3]]
    whole = join_rules(level, snap=0, gap=0, shortest=0)
    full = {rule[1] for rule in whole if rule[0] <= xs[0] and rule[2] >= xs[-1]}
    upright = join_rules(upright, snap=0, gap=0, shortest=0)
    for first, last in pairwise(row for row, y in enumerate(ys) if y in full):
        top, bottom = ys[first], ys[last]
        if last > first + 1:
            inner = [rule for rule in whole + upright if rule[1] < bottom + 1 and rule[3] > top - 1]
            yield from _merged_cells(inner, ys[first : last + 1])
        else:
            walls = [
                rule[0] for rule in upright if rule[1] <= top + 0.5 and rule[3] >= bottom - 0.5
            ]
            yield from ((left, top, right, bottom) for left, right in pairwise(walls))


def _merged_cells(rules: list[Box], ys: list[float]) -> list[Box]:
    from pdfplumber.table import edges_to_intersections, intersections_to_cells

    edges: list[dict[str, Any]] = [
        {"x0": x0, "top": top, "x1": x1, "bottom": bottom, "width": x1 - x0, "height": bottom - top}
        | {"doctop": top, "orientation": "h" if top == bottom else "v"}
        for x0, top, x1, bottom in rules
    ]
    crossings = edges_to_intersections(edges, 0.5, 0.5)
    return intersections_to_cells({at: met for at, met in crossings.items() if at[1] in ys})


def _owners(rules: list[Box], xs: list[float], ys: list[float]) -> dict[tuple[int, int], Span]:
    """The cell that covers each slot of the grid."""
    column_at = {x: index for index, x in enumerate(xs)}
    row_at = {y: index for index, y in enumerate(ys)}
    spans = [
        Span(
            row_at[top], column_at[x0], row_at[bottom] - row_at[top], column_at[x1] - column_at[x0]
        )
        for x0, top, x1, bottom in sorted(_cells(rules, xs, ys))
    ]
    owners: dict[tuple[int, int], Span] = {}
    for span in sorted(spans, key=lambda span: span.down * span.across):
        if span.down == span.across == 1:
            owners[span.row, span.column] = span
            continue
        slots = [
            (span.row + down, span.column + across)
            for down in range(span.down)
            for across in range(span.across)
        ]
        if not any(slot in owners for slot in slots):
            owners |= dict.fromkeys(slots, span)
    return owners


def _lacks_column_rules(held: Held, lines: dict[Span, list[Line]]) -> bool:
    """`lines` are those of the cells that have several words."""
    crowded = Counter(s.column for s, own in lines.items() for line in own if ends_apart(line))
    return any(
        count >= max(2, 0.4 * sum(len(lines.get(s) or held[s]) for s in held if s.column == column))
        for column, count in crowded.items()
    )


def _rows(found: Held, xs: list[float], ys: list[float], turn: int) -> Rows:
    """One ruled row, or several where numbers are stacked in it."""
    if not found:
        return []
    stacked = [
        span for span, lines in found.items() if len(lines) > 1 and _stacked(span, lines, turn)
    ]
    parts = _unstacked(found, turn) if stacked else [found]
    row = next(iter(found)).row
    cuts = [min(t.box[1] for lines in part.values() for t in lines) for part in parts[1:]]
    rows = []
    for part, (top, bottom) in zip(parts, pairwise([ys[row], *cuts, ys[row + 1]]), strict=True):
        cells = [_COVERED] * (len(xs) - 1)
        for (_, column, down, across), lines in part.items():
            box = xs[column], top, xs[column + across], bottom if down == 1 else ys[row + down]
            cells[column] = make_cell(lines, box, across, down)
        rows.append(cells)
    return rows


def _stacked(span: Span, lines: Sequence[Token], turn: int) -> bool:
    numbers = sum(
        line.turn == turn and (is_number(line.text) or line.text in ("-", "–")) for line in lines
    )
    return span.down == 1 and numbers >= max(2, 0.5 * len(lines))


def _unstacked(found: Held, turn: int) -> list[Held]:
    free = {
        span.column: span
        for span, lines in found.items()
        if span.down == 1 and all(line.turn == turn for line in lines)
    }
    column_of = {line: column for column, span in free.items() for line in found[span]}
    text_lines = [
        TextLine({column_of[token]: token for token in line}) for line in lines_of(column_of)
    ]
    parts: list[Held] = []
    for row in group_rows(text_lines):
        parts.append({})
        for text_line in row:
            for column, token in text_line.cells.items():
                parts[-1].setdefault(free[column], []).append(token)
    parts[0] |= {span: lines for span, lines in found.items() if free.get(span.column) != span}
    return parts
