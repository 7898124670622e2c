"""Mends a sentence or a table's row that a page break has cut in two."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import takewhile

from extractors.layout.cells import CAPTION, is_number, runs_on
from extractors.layout.continued import with_same_columns
from extractors.layout.geometry import union
from extractors.layout.model import Block, Cell, Paragraph, Table, Words
from extractors.layout.prose import NUMBERED, ends_sentence

_SHORTEST_SENTENCE = 60  # characters; anything shorter with no full stop is a heading


def mend_page_breaks(blocks: Iterable[Block]) -> list[Block]:
    result: list[Block] = []
    for block in blocks:
        last = result[-1] if result else None
        if not last or not last.page or block.page != last.page + 1 or block.method != last.method:
            result.append(block)
        elif isinstance(last, Paragraph) and isinstance(block, Paragraph) and _cut(last, block):
            result[-1] = _joined(last, block)
        elif isinstance(last, Table) and isinstance(block, Table):
            result[-1:] = [
                table for table in _mended(*with_same_columns(last, block)) if table.rows
            ]
        else:
            result.append(block)
    return result


def mend_fold(left: list[Block], right: list[Block]) -> list[Block]:
    """The blocks of a sheet of two pages. What runs from one page to the other becomes one."""
    if not left or not right:
        return left + right
    last, first = left[-1], right[0]
    middle: Sequence[Block] = last, first
    if isinstance(last, Paragraph) and isinstance(first, Paragraph) and _cut(last, first):
        middle = [replace(_joined(last, first), overleaf=None)]
    elif isinstance(last, Table) and isinstance(first, Table):
        middle = _as_one(*_mended(*with_same_columns(last, first)))
    return [*left[:-1], *middle, *right[1:]]


def _as_one(first: Table, second: Table) -> list[Table]:
    """One table if the second has the same columns, under the same header or none."""
    if not first.rows or not second.rows or len(first.rows[0]) != len(second.rows[0]):
        return [table for table in (first, second) if table.rows]
    header = _repeated_rows(first, second)
    if not header and not _has_numbers(second.rows[0]):
        return [first, second]
    rows = first.rows + second.rows[header:]
    return [replace(first, rows=rows, box=union(filter(None, (first.box, second.box))))]


def _repeated_rows(first: Table, second: Table) -> int:
    """How many rows of the first table's header the second repeats."""
    pairs = zip(first.texts(), second.texts()[:-1], strict=False)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))


def _cut(first: Paragraph, second: Paragraph) -> bool:
    if ends_sentence(first.text) or CAPTION.match(second.text) or NUMBERED.match(second.text):
        return False
    if len(first.text) < _SHORTEST_SENTENCE:
        return second.text[0].islower()
    wordy = sum(word.islower() for word in first.text.split()[-12:]) >= 5
    whole = ends_sentence(second.text) or len(second.text) > 2 * _SHORTEST_SENTENCE
    return runs_on(first.text[-80:], second.text) or (wordy and whole)


def _joined(first: Paragraph, second: Paragraph) -> Paragraph:
    offset = len(first.text) + 1
    words = Words.joined([(0, Words.of(first.words)), (offset, Words.of(second.words))])
    return replace(first, text=f"{first.text} {second.text}", words=words, overleaf=offset)


def _mended(first: Table, second: Table) -> tuple[Table, Table]:
    """The half of a cut row that has only words joins the half that has the numbers."""
    if len(first.rows[0]) != len(second.rows[0]) or first.row_lines:
        return first, second
    at = min(_repeated_rows(first, second), len(first.rows) - 1)
    upper, lower = first.rows[-1], second.rows[at]
    pairs = [(a.text, b.text) for a, b in zip(upper, lower, strict=True) if a.text and b.text]
    if not at and _is_a_cut_header(first, lower):
        rows = (*first.rows[:-1], _row(upper, lower, upper))
        return replace(first, rows=rows), replace(second, rows=second.rows[1:])
    if _has_numbers(upper) == _has_numbers(lower) or not any(cell.text for cell in upper):
        return first, second
    words_only = lower if _has_numbers(upper) else upper
    header = sum(bool(cell.text) for cell in words_only) > max(1, len(upper) / 2)
    if header or not all(runs_on(*pair) and not is_number(pair[1]) for pair in pairs):
        return first, second
    before, after = second.rows[:at], second.rows[at + 1 :]
    if words_only is lower:
        rows = (*first.rows[:-1], _row(upper, lower, upper))
        return replace(first, rows=rows), replace(second, rows=before + after)
    rows = (*before, _row(upper, lower, lower), *after)
    return replace(first, rows=first.rows[:-1]), replace(second, rows=rows)


def _is_a_cut_header(first: Table, lower: Sequence[Cell]) -> bool:
    """The last lines of the longest headings, where a page ends in the header's only row."""
    upper = first.rows[0]
    if len(first.rows) > 1 or _has_numbers(upper) or _has_numbers(lower):
        return False
    filled = [a.text for a, b in zip(upper, lower, strict=True) if b.text]
    merged = any(cell.across > 1 for cell in (*upper, *lower))
    return not merged and not lower[0].text and all(" " in text for text in filled)


def _has_numbers(row: Sequence[Cell]) -> bool:
    return any(is_number(cell.text) for cell in row[1:])


def _row(upper: Sequence[Cell], lower: Sequence[Cell], kept: Sequence[Cell]) -> tuple[Cell, ...]:
    return tuple(
        cell._replace(
            text=f"{a.text} {b.text}".strip(),
            doubtful=a.doubtful or b.doubtful,
            mark=a.mark or b.mark,
        )
        for a, b, cell in zip(upper, lower, kept, strict=True)
    )
