"""Groups lines of text into a table's rows where no rule divides them."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from extractors.layout.cells import is_value, runs_on
from extractors.layout.geometry import Token


class TextLine(NamedTuple):
    """One printed line of a table, by column."""

    cells: dict[int, Token]

    @property
    def base(self) -> float:
        return max(token.base for token in self.cells.values())

    @property
    def size(self) -> float:
        return max(token.size for token in self.cells.values())

    @property
    def valued(self) -> bool:
        return any(column and is_value(token.text) for column, token in self.cells.items())


def group_rows(text_lines: Sequence[TextLine], rules: Sequence[float] = ()) -> list[list[TextLine]]:
    """A row has one line of values, and the other lines of its wrapped labels."""
    if not text_lines:
        return []
    pairs = list(pairwise(text_lines))
    ruled = [
        any(a.base - 0.3 * a.size < y < b.base - 0.3 * b.size for y in rules) for a, b in pairs
    ]
    fully_ruled = sum(ruled) >= max(2, sum(text_line.valued for text_line in text_lines) - 1)
    pitch = _row_pitch(text_lines)
    joins = [
        not rule and (fully_ruled or _continues(above, below, pitch))
        for (above, below), rule in zip(pairs, ruled, strict=True)
    ]
    rows = [[text_lines[0]]]
    for text_line, join in zip(text_lines[1:], joins, strict=True):
        if join:
            rows[-1].append(text_line)
        else:
            rows.append([text_line])
    rows = [part for row in rows for part in _one_value_line(row)]
    return _with_wrapped_labels(rows, text_lines, rules)


def _with_wrapped_labels(
    rows: list[list[TextLine]], text_lines: Sequence[TextLine], rules: Sequence[float]
) -> list[list[TextLine]]:
    """In Title Case, only a full line shows that a label goes on. It must fit one row alone."""
    margins: dict[int, float] = {}
    for column, token in (item for text_line in text_lines for item in text_line.cells.items()):
        margins[column] = max(margins.get(column, token.right), token.right)
    chains = [[rows[0]]]
    for above, below in pairwise(rows):
        both = all(any(text_line.valued for text_line in row) for row in (above, below))
        ruled = any(above[-1].base < y < below[0].base for y in rules)
        if both or ruled or not _is_full(above[-1], below[0], margins):
            chains.append([])
        chains[-1].append(below)
    result = []
    for chain in chains:
        whole = [text_line for row in chain for text_line in row]
        result += [whole] if sum(text_line.valued for text_line in whole) == 1 else chain
    return result


def _is_full(above: TextLine, below: TextLine, margins: dict[int, float]) -> bool:
    """Whether the first word of `below` had no room on the line above."""
    shared = above.cells.keys() & below.cells.keys()
    if len(shared) != 1 or below.base - above.base > 1.35 * above.size:
        return False
    column = shared.pop()
    one, other = above.cells[column], below.cells[column]
    if one.bold != other.bold or abs(one.left - other.left) > 1 or one.text.endswith((":", ")")):
        return False
    word = (other.right - other.left) * (len(other.text.partition(" ")[0]) + 1) / len(other.text)
    return one.text.count(" ") > 1 and one.right + word > margins[column]


def _row_pitch(text_lines: Sequence[TextLine]) -> float:
    pairs = list(pairwise(text_lines))
    plain = [b.base - a.base for a, b in pairs if a.valued and b.valued]
    return median(plain) if plain else max((b.base - a.base for a, b in pairs), default=0.0)


def _continues(above: TextLine, below: TextLine, pitch: float) -> bool:
    step = below.base - above.base
    if step > 1.6 * above.size:
        return False
    if step < 0.88 * pitch or step < 0.9 * above.size:
        return True
    if above.valued and below.valued:
        return False
    shared = [
        (above.cells[column], token)
        for column, token in below.cells.items()
        if column in above.cells and not is_value(token.text)
    ]
    if not shared:  # values on a line of their own, below their label or in the middle of it
        return above.valued != below.valued and not above.cells.keys() & below.cells.keys()
    return all(a.bold == b.bold and runs_on(a.text, b.text) for a, b in shared)


def _one_value_line(row: list[TextLine]) -> list[list[TextLine]]:
    """Cuts a group that has two values in one column, at the widest step between them."""
    seen: dict[int, int] = {}
    for index, text_line in enumerate(row):
        columns = [column for column, token in text_line.cells.items() if is_value(token.text)]
        clash = max((seen[column] for column in columns if column in seen), default=None)
        if clash is not None:
            cut = max(range(clash + 1, index + 1), key=lambda at: _break_strength(row, at))
            return [row[:cut], *_one_value_line(row[cut:])]
        seen |= dict.fromkeys(columns, index)
    return [row]


def _break_strength(row: Sequence[TextLine], at: int) -> tuple[int, bool, int]:
    above, below = row[at - 1], row[at]
    texts = [(above.cells[c].text, t.text) for c, t in below.cells.items() if c in above.cells]
    return round(below.base - above.base), not any(runs_on(*pair) for pair in texts), at
