"""Parts a cell that is merged only because a stretch of rule is missing."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from extractors.layout.cells import is_number, is_value, runs_on
from extractors.layout.geometry import Line, Token, lines_of, merged


class Span(NamedTuple):
    row: int
    column: int
    down: int = 1
    across: int = 1


Held = dict[Span, list[Token]]  # the words in each cell


def slot_of(edges: Sequence[float], at: float) -> int:
    return bisect_right(edges, at, 1, len(edges) - 1) - 1


def ends_apart(line: Line) -> bool:
    """Whether a line of one cell ends in a number that stands well clear of what is before it."""
    if len(line) < 2:
        return False
    before, after = line[-2:]
    gap = after.left - before.right
    return (
        gap > 0.45 * after.size
        and is_number(after.text)
        and (gap > 2.5 * after.size or is_number(before.text))
        and before.text not in ("₹", "Rs.", "Rs", "-", "`")
    )


def parted_across(held: Held, xs: list[float], turn: int) -> Held:
    """Puts the text of a stretch with no upright rules into the columns of the rest."""
    result: Held = {}
    for span, words in held.items():
        if span.across == 1 or any(word.turn != turn for word in words):
            result[span] = words
            continue
        inner, lines = range(span.column + 1, span.column + span.across), lines_of(words)
        numbers = any(map(ends_apart, lines))
        cuts = [column for column in inner if numbers or _keeps_clear(lines, xs[column])]
        edges = [span.column, *cuts, inner.stop]
        for word in words:
            at = bisect_right(cuts, slot_of(xs, word.middle))
            part = span._replace(column=edges[at], across=edges[at + 1] - edges[at])
            result.setdefault(part, []).append(word)
    return result


def _keeps_clear(lines: Sequence[Line], x: float) -> bool:
    """Whether the text leaves room at `x` for a rule that is not there."""
    gaps = [
        (after.left - before.right) / after.size
        for line in lines
        for before, after in pairwise(line)
        if before.middle < x < after.middle
    ]
    if not gaps or any(word.left < x < word.right for line in lines for word in line):
        return False
    return min(gaps) > (1.5 if len(gaps) == 1 else 0.4)


def parted_down(held: Held, xs: list[float], ys: list[float], turn: int) -> Held:
    """Gives each row its own lines of a cell that has no level rule where the others have one."""
    result: Held = {}
    for span, words in held.items():
        if span.down == 1 or len(words) == 1 or any(word.turn != turn for word in words):
            result[span] = words
            continue
        rows: dict[int, list[Line]] = {}
        for line in lines_of(words):
            rows.setdefault(slot_of(ys, line[0].centre(turn)[1]), []).append(line)
        width = xs[span.column + span.across] - xs[span.column]
        if len(rows) > 1 and _belong_to_rows(rows, span, held, width):
            for row, lines in rows.items():
                result[span._replace(row=row, down=1)] = [word for line in lines for word in line]
        else:
            result[span] = words
    return result


def _belong_to_rows(rows: dict[int, list[Line]], span: Span, held: Held, width: float) -> bool:
    """Lines level with their rows' text: amounts, or labels of rows that would have none."""
    beside = {
        row: [w for s, ws in held.items() if s != span and 0 <= row - s.row < s.down for w in ws]
        for row in rows
    }
    for row, lines in rows.items():
        if not any(abs(w.base - ln[0].base) < 0.35 * w.size for w in beside[row] for ln in lines):
            return False
    later = [merged(line).text for lines in list(rows.values())[1:] for line in lines]
    amounts = (len(rows) > 2 or any(map(_is_amount, later))) and all(map(is_value, later))
    for (_, above), (row, below) in pairwise(rows.items()):
        last, first = merged(above[-1]), below[0][0]
        if not is_value(last.text) and runs_on(last.text, merged(below[0]).text):
            return False
        wrapped = last.right - last.left + first.right - first.left + 1.5 * first.size > width
        labelled = any(len(word.text) > 3 and word.text.isalpha() for word in beside[row])
        if not amounts and (wrapped or labelled):
            return False
    return amounts or any(_is_amount(word.text) for row in list(rows)[1:] for word in beside[row])


def _is_amount(text: str) -> bool:
    return is_number(text) and ("." in text.rstrip(".") or "," in text)
