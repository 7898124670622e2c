"""The header of a table that has no rules round its cells."""

from collections.abc import Sequence
from itertools import pairwise

from calc.records.figures import Box
from extractors.layout.cells import CAPTION, is_value, runs_on
from extractors.layout.columns import Column, Phrase, find_columns, spanned, text_line_of
from extractors.layout.geometry import Token, merged
from extractors.layout.rows import TextLine

Lines = Sequence[list[Phrase]]
_MOST_LINES = 16  # headings centred in their cells interleave


def _whole(line: list[Phrase]) -> Token:
    return merged([token for phrase in line for token in phrase])


def header_start(lines: Lines, above: range, columns: list[Column], rules: list[float]) -> int:
    """The header's first line, among the lines `above` the first values."""
    kept = above.stop
    stub = False  # whether the first column's heading has been passed
    for index in reversed(above[-_MOST_LINES:]):
        line, below = _whole(lines[index]), _whole(lines[index + 1])
        step = (below.base - line.base) / line.size
        ruled = any(line.base < y < below.base for y in rules)
        cells = text_line_of(lines[index], columns).cells
        reach = 2.3 if kept < above.stop else 6 if ruled else 3.2
        if step > reach or (ruled and stub) or _outside(line, cells, below, columns):
            break
        boxed = any(0 < line.base - y < 1.7 * line.size for y in rules)
        if len(cells) > 1:
            stub = stub or 0 in cells
            kept = index
        elif boxed or (kept == index + 1 and not ruled and _belongs(line, step, below, columns)):
            kept = index
    return kept


def _outside(line: Token, cells: dict[int, Token], below: Token, columns: list[Column]) -> bool:
    """A caption, a title or prose."""
    if CAPTION.match(line.text) or line.size > 1.15 * below.size + 0.5:
        return True
    for token in cells.values():
        over = spanned(token, columns)
        if len(over) > 1 and (token.text.count(" ") > 7 or (len(cells) == 1 and over[0] == 0)):
            return True
    if len(cells) > 1:
        return False
    leads_in = line.text.endswith((":", ":-")) and (" " in line.text or 0 in cells)
    return leads_in or line.left < columns[0][0] - 3 * line.size


def _belongs(line: Token, step: float, below: Token, columns: list[Column]) -> bool:
    """Whether a lone phrase is a heading's first line, or the heading of several columns."""
    if line.left < columns[0][1]:
        return step < 0.9 or (step < 1.4 and runs_on(line.text, below.text))
    if line.text.startswith("("):  # the table's unit
        return step < 0.9
    centred = abs(line.middle - (columns[0][0] + columns[-1][1]) / 2) < line.size
    return step < 1.4 or (step < 1.9 and not centred)


def header_end(lines: Lines, header: range, columns: list[Column], rules: list[float]) -> int:
    """Past the header's last line: what follows may begin the first row's label."""
    ruled = [
        index + 1
        for index in header
        if any(_whole(lines[index]).base < y < _whole(lines[index + 1]).base for y in rules)
    ]
    if ruled:
        return ruled[-1]
    end = header.stop
    first_value = min(
        (c for c, t in text_line_of(lines[end], columns).cells.items() if c and is_value(t.text)),
        default=1,
    )
    while end > header.start:
        line, below = _whole(lines[end - 1]), _whole(lines[end])
        cells = text_line_of(lines[end - 1], columns).cells
        before = _whole(lines[end - 2]).base if end - 1 > header.start else None
        hangs = before is not None and line.base - before < below.base - line.base - 0.1 * line.size
        if max(cells) >= first_value or len(cells) > 2 or hangs:
            break
        end -= 1
    return end


def headed_columns(header: Lines, columns: list[Column]) -> tuple[list[Column], list[Column]]:
    """The body's columns, with any that have only a heading; and where their headings stand.

    A centred heading may miss the figures at the right of its column, but their order is the same.
    """
    found = find_columns(header)
    if len(found) == len(columns) - 1 and found[0][0] > columns[0][1]:
        found = [columns[0], *found]
    if len(found) == len(columns) and _in_step(found, columns):
        return columns, found
    loose = [(a, b) for a, b in found if not any(a < right and left < b for left, right in columns)]
    if len(found) - len(loose) >= len(columns) - 1 and len(found) > len(columns):
        columns = sorted(columns + loose)
    return columns, columns


def _in_step(headings: list[Column], columns: list[Column]) -> bool:
    """No heading stands over the middle of a neighbour's figures, or spans a gutter."""
    if any(
        one[0] < a[1] and b[0] < one[1]
        for one, (a, b) in zip(headings, pairwise(columns), strict=False)
    ):
        return False
    return all(
        sum(one) / 2 < after[0] and before[1] < sum(other) / 2
        for (before, after), (one, other) in zip(pairwise(headings), pairwise(columns), strict=True)
    )


def header_rows(text_lines: Sequence[TextLine], levels: Sequence[Box]) -> list[list[TextLine]]:
    """The lines of a header are one row, except where a heading covers several columns."""
    rows: list[list[TextLine]] = []
    for text_line in text_lines:
        if not rows or _parts_rows(rows[-1], text_line, levels):
            rows.append([])
        rows[-1].append(text_line)
    return rows


def _parts_rows(row: list[TextLine], text_line: TextLine, levels: Sequence[Box]) -> bool:
    if any(row[-1].base < rule[1] < text_line.base - 0.5 * text_line.size for rule in levels):
        return True
    if text_line.base - row[-1].base > 1.6 * text_line.size:
        return True
    for column, token in text_line.cells.items():
        over = next((s.cells[column] for s in reversed(row) if column in s.cells), None)
        if over and token.base - over.base > 1.45 * token.size:
            return True
        # The lines of one heading share an edge or their middle.
        if over and column and len(text_line.cells) > len(row[-1].cells) and _askew(over, token):
            return True
    return any(
        sum(t.left < over.right and over.left < t.right for t in text_line.cells.values()) > 1
        for above in row
        for over in above.cells.values()
    )


def _askew(one: Token, other: Token) -> bool:
    misses = one.left - other.left, one.right - other.right, one.middle - other.middle
    return min(map(abs, misses)) > 1.2 * one.size


def group_headings(row: Sequence[TextLine], columns: list[Column]) -> dict[int, range]:
    """The columns that each heading of an upper row is centred over, by the column it is in."""
    tokens = {column: token for text_line in row for column, token in text_line.cells.items()}
    groups, stop = {}, len(columns)
    for before, column in reversed(list(pairwise([0, *sorted(set(tokens) - {0})]))):
        token = tokens[column]
        misses = {
            start: abs((columns[start][0] + columns[stop - 1][1]) / 2 - token.middle)
            for start in range(before + 1, column + 1)
        }
        start = min(misses, key=misses.__getitem__)
        if misses[start] < 1.2 * token.size:
            groups[column] = range(start, stop)
        stop = start if column in groups else column
    return groups
