"""Finds the tables that are typed in Word as paragraphs, with tabs between their columns."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, takewhile
from typing import NamedTuple

from extractors.layout.cells import is_number, is_value
from extractors.layout.model import Block, Cell, Paragraph, Table
from extractors.text.numbers import footnote_mark

_LONGEST_LABEL = 120  # A longer text after a tab is a numbered paragraph.
_Texts = list[str]


class TabbedLine(NamedTuple):
    paragraph: Paragraph
    typed: str  # with its tabs

    @property
    def parts(self) -> _Texts:
        return [" ".join(part.split()) for part in self.typed.split("\t")]

    @property
    def filled(self) -> _Texts:
        return list(filter(None, self.parts))

    @property
    def values(self) -> _Texts:
        """The values at the end of the line. A row of years has none: it is a header."""
        found = list(takewhile(is_value, reversed(self.filled)))[::-1]
        return found if any(map(is_number, found)) else []


def tabbed_tables(items: Iterable[Block | TabbedLine]) -> Iterator[Block]:
    """The blocks, with each run of tabbed lines as a table if its columns are beyond doubt."""
    for are_rows, group in groupby(items, _may_be_row):
        run = list(group)
        lines = [item for item in run if isinstance(item, TabbedLine)]
        if are_rows and (rows := _columns(lines)):
            yield _table(lines, rows)
        else:
            yield from (item.paragraph if isinstance(item, TabbedLine) else item for item in run)


def _may_be_row(item: Block | TabbedLine) -> bool:
    if not isinstance(item, TabbedLine):
        return False
    is_sentence = (
        not item.values and item.typed.rstrip().endswith((".", ":")) and len(item.typed) > 60
    )
    return not is_sentence and max(map(len, item.parts)) <= _LONGEST_LABEL


def _columns(lines: Sequence[TabbedLine]) -> list[_Texts]:
    """The texts of each row, or nothing if the lines are no table."""
    body = [line for line in lines if line.values]
    counts = {len(line.values) for line in body}
    # One column of whole numbers may be a list of contents.
    has_amounts = any(not value.isdigit() for line in body for value in line.values)
    if len(body) < 2 or not (has_amounts or max(counts) > 1):
        return []
    # A typist presses Tab as often as it takes, so the number of tabs says little.
    if len(counts) == 1:
        count = counts.pop()
        return [_from_right(line, count) for line in lines]
    # Where some cells are blank, only one tab to a column tells which.
    width = max(len(line.filled) for line in body)
    is_regular = {len(line.parts) for line in body} in ({width}, {width + 1})
    return [line.parts for line in lines] if is_regular else []


def _from_right(line: TabbedLine, count: int) -> _Texts:
    """A label and `count` values or headings. A line with fewer is a sub-heading."""
    texts = line.filled
    if len(texts) < count or (len(texts) == 1 and not line.values):
        return [" ".join(texts)]
    return [" ".join(texts[:-count]), *texts[-count:]]


def _table(lines: Sequence[TabbedLine], rows: Sequence[_Texts]) -> Table:
    width = max(map(len, rows))
    cells = tuple(
        tuple(
            Cell(text, mark=footnote_mark(text), address=line.paragraph.address)
            for text in [*row, *[""] * (width - len(row))]
        )
        for line, row in zip(lines, rows, strict=True)
    )
    numbers = tuple(line.paragraph.line or 0 for line in lines)
    return Table(None, cells, line=numbers[0], row_lines=numbers)
