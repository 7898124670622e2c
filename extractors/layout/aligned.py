"""Tables with few rules or none, found from values that stand under one another."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from calc.records.figures import Box
from extractors.layout.cells import CAPTION, cell_lines, is_number, is_value, make_cell, runs_on
from extractors.layout.columns import (
    Column,
    Phrase,
    find_columns,
    phrases_of,
    spanned,
    text_line_of,
    with_columns_between,
)
from extractors.layout.geometry import Line, Token, is_level, merged, union
from extractors.layout.headers import (
    Lines,
    group_headings,
    headed_columns,
    header_end,
    header_rows,
    header_start,
)
from extractors.layout.model import Cell
from extractors.layout.rows import TextLine, group_rows
from extractors.text.dates import is_year

_MOST_LINES_BETWEEN = 4  # wrapped labels and sub-headings, between two lines of values

_COUNT = re.compile(r"\(?([0-9]{1,2})\)?")


class Found(NamedTuple):
    lines: range
    rows: list[list[Cell]]
    bases: list[float]  # of each row's first line


class _Text(NamedTuple):
    """A printed line."""

    phrases: list[Phrase]
    whole: Token
    values: list[Token]  # other than at its start, where a paragraph has its number


def aligned_tables(
    lines: Sequence[Line], rules: Sequence[Box] = (), wholes: Sequence[Token] = ()
) -> list[Found]:
    """`wholes` are the lines merged, if the caller has them."""
    uprights = [rule for rule in rules if not is_level(rule)]
    levels = [rule for rule in rules if is_level(rule)]
    texts = list(map(partial(_text, uprights), lines, wholes or map(merged, lines)))
    phrased = [text.phrases for text in texts]
    tables: list[Found] = []
    for body in _bodies(texts):
        floor = tables[-1].lines.stop if tables else 0
        if body[0] >= floor and (table := _table(texts, phrased, body, floor, levels)):
            tables.append(table)
    orphan = _orphan_header(texts, tables[-1].lines.stop if tables else 0, levels)
    return [*tables, orphan] if orphan else tables


def _orphan_header(texts: Sequence[_Text], floor: int, levels: Sequence[Box]) -> Found | None:
    """Bold headings at the foot of a page, whose rows are overleaf."""
    last = range(max(floor, len(texts) - 5), len(texts))
    start = next((i for i in last if texts[i].whole.bold and len(texts[i].phrases) > 1), None)
    if (
        start is None
        or texts[-1].whole.base - texts[start].whole.base > 12 * texts[start].whole.size
    ):
        return None

    def joins(upper: int) -> bool:
        one, other = texts[upper].whole, texts[upper + 1].whole
        return one.bold and other.bold and other.base - one.base < 1.7 * one.size

    stop = start + 1
    while start > floor and joins(start - 1):
        start -= 1
    while stop < len(texts) and joins(stop - 1):
        stop += 1
    lines = [text.phrases for text in texts[start:stop]]
    columns = find_columns(lines)
    wordy = any(len(phrase) > 6 for line in lines for phrase in line)
    if len(columns) < 3 or len(texts) - stop > 1 or start < 5 or wordy:
        return None
    head = header_rows([text_line_of(line, columns) for line in lines], levels)
    return Found(range(start, stop), _header_cells(head, columns), [row[0].base for row in head])


def _text(uprights: Sequence[Box], line: Line, whole: Token) -> _Text:
    phrases = phrases_of(line, uprights)
    values = [token for token in map(merged, phrases[1:]) if is_value(token.text)]
    return _Text(phrases, whole, [] if values and _justified(line) else values)


def _justified(line: Line) -> bool:
    """Prose stretched to the margin: mostly words, nearly all the same distance apart."""
    words = [token for token in line if not is_value(token.text)]
    if (
        len(line) < 5
        or len(words) < 0.5 * len(line)
        or not any(token.text.islower() for token in words)
    ):
        return False
    gaps = [after.left - before.right for before, after in pairwise(line[1:])]
    return max(gaps) - min(gaps) < 0.12 * line[0].size


def _bodies(texts: Sequence[_Text]) -> Iterator[list[int]]:
    """Runs of lines whose values line up."""
    body: list[int] = []
    for index, text in enumerate(texts):
        if not text.values:
            continue
        if body and not _follows(texts, body, index):
            yield body
            body = []
        body.append(index)
    if body:
        yield body


def _follows(texts: Sequence[_Text], body: list[int], index: int) -> bool:
    last, text = body[-1], texts[index]
    if index - last - 1 > _MOST_LINES_BETWEEN:
        return False
    steps = [b.whole.base - a.whole.base for a, b in pairwise(texts[last : index + 1])]
    earlier = [
        b.whole.base - a.whole.base for a, b in pairwise(texts[max(body[0], last - 7) : last + 1])
    ]
    if max(steps) > max(3.2 * text.whole.size, 1.3 * max(earlier, default=3.5 * text.whole.size)):
        return False
    above = [merged(phrase) for at in body[-6:] for phrase in texts[at].phrases[1:]]
    values = [value for at in body[-6:] for value in texts[at].values]
    between = texts[last + 1 : index]
    if any(_interrupts(line, values) for line in between) or _introduces_a_table(between):
        return False
    if max(steps) > 1.4 * max(earlier, default=max(steps)):
        new_header = any(len(line.phrases) > 2 for line in between)
        if new_header or _other_shape(texts[last], text):
            return False
    under = sum(any(_overlap(value, other) for other in above) for value in text.values)
    headed = len(body) == 1 and len(text.phrases) >= len(texts[last].phrases) > 2
    return headed or under >= 0.5 * min(len(text.values), len(texts[last].values))


def _introduces_a_table(between: Sequence[_Text]) -> bool:
    """A sentence, however short of the values it stops, with a line of headings under it."""
    return any(
        above.whole.text.endswith((".", ":"))
        and above.whole.text.count(" ") >= 5
        and len(below.phrases) > 2
        for above, below in pairwise(between)
    )


def _other_shape(above: _Text, below: _Text) -> bool:
    """After a gap: other columns, or a new row of years."""
    years = len(below.values) > 1 and _names_columns(below)
    return years or not 0.5 < len(below.phrases) / len(above.phrases) < 2


def _interrupts(text: _Text, values: Sequence[Token]) -> bool:
    """A caption, or prose that runs on through the columns of values."""
    if CAPTION.match(text.whole.text):
        return True
    widest = merged(max(text.phrases, key=len))
    last = max(value.left for value in values)
    first = min(value.left for value in values)
    long = widest.text.count(" ") >= 5 or text.whole.text.endswith((":", "."))
    reach = first if text.whole.text.endswith((":", ".")) else (first + last) / 2
    return long and widest.left < first and widest.right > reach


def _overlap(one: Token, other: Token) -> bool:
    return one.left < other.right + 0.3 * one.size and other.left < one.right + 0.3 * one.size


def _table(
    texts: Sequence[_Text], lines: Lines, body: list[int], floor: int, levels: Sequence[Box]
) -> Found | None:
    # A first line of years is a header, which need not line up with the figures under it.
    founders = body[1:] if len(body) > 2 and _names_columns(texts[body[0]]) else body
    columns = find_columns([texts[index].phrases for index in founders])
    if len(columns) < 2:
        return None
    between = [lines[at] for at in range(founders[0], founders[-1]) if not texts[at].values]
    columns = with_columns_between(columns, between)
    left, right = columns[0][0], columns[-1][1]
    rules = [r[1] for r in levels if min(r[2], right) - max(r[0], left) > 0.7 * (right - left)]
    start = header_start(lines, range(floor, body[0]), columns, rules)
    stop = _bottom(texts, body, columns, rules)
    if not _convincing([texts[index] for index in body], texts[start : body[0]]):
        return None
    end = header_end(lines, range(start, founders[0]), columns, rules)
    columns, headings = headed_columns(lines[start:end], columns)
    head = header_rows([text_line_of(line, headings) for line in lines[start:end]], levels)
    rest = group_rows([text_line_of(line, columns) for line in lines[end:stop]], rules)
    rows = _header_cells(head, headings) + [_cells(row, columns) for row in rest]
    return Found(range(start, stop), rows, [row[0].base for row in head + rest])


def _names_columns(text: _Text) -> bool:
    """Whether its values are years, or number the columns."""
    labels = [value.text for value in text.values]
    if all(is_year(label) for label in labels):
        return True
    counts = [int(found[1]) for label in labels if (found := _COUNT.fullmatch(label))]
    return len(counts) == len(labels) > 2 and all(b == a + 1 for a, b in pairwise(counts))


def _convincing(body: Sequence[_Text], header: Sequence[_Text]) -> bool:
    """Two lines of prose can have numbers under one another, but not set well apart."""
    apart = [
        any(b[0].left - a[-1].right > 0.9 * b[0].size for a, b in pairwise(text.phrases))
        or len(text.values) > 2
        for text in body
    ]
    if len(body) > 1:
        return sum(apart) >= max(2, len(body) / 2)
    phrases, values = body[0].phrases, body[0].values
    headed = len(find_columns([text.phrases for text in header])) >= max(len(phrases) - 1, 3)
    numbers = sum(is_number(value.text) for value in values)
    spread = all(b[0].left - a[-1].right > 0.9 * b[0].size for a, b in pairwise(phrases))
    labelled = len(phrases[0][0].text) > 2 and phrases[0][0].text[0].isalpha()
    alone = numbers > 2 or (numbers > 0 and len(phrases) > 2 and spread and labelled)
    return apart[0] and (headed or alone)


def _bottom(
    texts: Sequence[_Text], body: list[int], columns: list[Column], rules: list[float]
) -> int:
    """Takes in the rest of the last row's label, and last rows that have words for values."""
    last, stop = body[-1], body[-1] + 1
    steps = [texts[b].whole.base - texts[a].whole.base for a, b in pairwise(body) if b == a + 1]
    close = max(0.9, 0.88 * min(steps, default=0) / texts[last].whole.size)
    while stop < len(texts) and stop - last <= _MOST_LINES_BETWEEN:
        above, text = texts[stop - 1], texts[stop]
        step = (text.whole.base - above.whole.base) / above.whole.size
        parts = [merged(phrase) for phrase in text.phrases]
        if step > 2.2 or text.values or any(len(spanned(p, columns)) != 1 for p in parts):
            break
        if len(parts) < max(2, len(columns) - 1):
            ruled = any(above.whole.base < y < text.whole.base for y in rules)
            closed = any(0 < y - text.whole.base < text.whole.size for y in rules)
            unlabelled = above.whole.left > parts[-1].right
            wraps = (
                step < close
                or closed
                or unlabelled
                or runs_on(merged(above.phrases[0]).text, parts[0].text)
            )
            if ruled or step > 1.45 or not wraps:
                break
        stop += 1
    return stop


def _header_cells(head: Sequence[list[TextLine]], columns: list[Column]) -> list[list[Cell]]:
    """A heading over several columns goes in the first of them, as in a ruled table."""
    rows = [_cells(row, columns) for row in head]
    for row, cells in zip(head[:-1], rows, strict=False):
        for column, group in group_headings(row, columns).items():
            cell, cells[column] = cells[column], Cell("")
            cells[group.start] = cell._replace(across=len(group))
    return rows


def _cells(row: Sequence[TextLine], columns: list[Column]) -> list[Cell]:
    cells = []
    for column in range(len(columns)):
        tokens = [text_line.cells[column] for text_line in row if column in text_line.cells]
        box = union(token.box for token in tokens) if tokens else None
        over = [index for token in tokens for index in spanned(token, columns)]
        free = [
            i for i in over if i > column and not any(i in text_line.cells for text_line in row)
        ]
        cells.append(make_cell(cell_lines(tokens), box, 1 + len(set(free))))
    return cells
