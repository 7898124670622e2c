"""Finds the titles, tables and notes on a sheet, which is one grid for all of them."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from extractors.layout.cells import CAPTION, is_number
from extractors.layout.filings.sheets import UNWORKED, Sheet
from extractors.layout.model import Block, Cell, Paragraph, Table
from extractors.text.dates import is_calendar_year
from extractors.text.numbers import footnote_mark

_MOST_BLANK_ROWS = 2  # inside a table
_UNIT = re.compile(r"(?i)\(.*\)|(?:all |amounts? |figures |in )*(?:rs\b|₹|inr\b).{0,20}")
_NO_NUMBER = ("-", UNWORKED)


class _Row(NamedTuple):
    at: int
    texts: dict[int, str]  # by column, from the left

    @property
    def amounts(self) -> set[int]:
        """The columns with a number or a dash, other than a serial number or a row of years."""
        found = {c: t for c, t in list(self.texts.items())[1:] if is_number(t) or t in _NO_NUMBER}
        if len(self.texts) == 1 and is_number(*self.texts.values()):
            return set(self.texts)
        years = len(found) > 1 and all(map(is_calendar_year, found.values()))
        return set() if years else set(found)

    @property
    def is_line(self) -> bool:
        """A title, a note or a sub-heading: one text, perhaps with the unit beside it."""
        first, *rest = self.texts.values()
        return not self.amounts and (not rest or (len(first) > 20 and all(map(_is_unit, rest))))


def _is_unit(text: str) -> bool:
    return _UNIT.fullmatch(text) is not None


def sheet_blocks(sheet: Sheet) -> Iterator[Block]:
    slots = sorted(sheet.texts)
    rows = [
        _Row(at, {column: sheet.texts[at, column] for _, column in row})
        for at, row in groupby(slots, lambda slot: slot[0])
    ]
    # The name is often a table's only title, and it keeps two sheets' tables apart.
    yield Paragraph(None, sheet.name, line=1, address=address(sheet, *slots[0]))
    yield from _blocks(sheet, rows)


def _blocks(sheet: Sheet, rows: list[_Row]) -> Iterator[Block]:
    if (cut := _gutter(sheet, rows)) is not None:
        for side in _sides(rows, cut):
            yield from _blocks(sheet, side)
        return
    parts = list(_stacked(sheet, rows))
    for part in parts:
        if all(row.is_line for row in part):
            yield from (_paragraph(sheet, row) for row in part)
        elif len(parts) > 1:
            yield from _blocks(sheet, part)
        else:
            yield from (_table(sheet, side) for side in _sides(part, _margin(sheet, part)))


def _sides(rows: Sequence[_Row], cut: int) -> Iterator[list[_Row]]:
    for right in (False, True):
        side = [_Row(at, {c: t for c, t in row.items() if (c >= cut) == right}) for at, row in rows]
        if kept := [row for row in side if row.texts]:
            yield kept


def _reach(sheet: Sheet, at: int, column: int) -> int:
    """Past the last column that a cell covers."""
    return sheet.merged.get((at, column), (at, column))[1] + 1


def _gutter(sheet: Sheet, rows: Sequence[_Row]) -> int | None:
    """The first column of a table that stands beside another, with labels of its own."""
    reach: dict[int, int] = {}
    for row in rows:
        for column in row.texts:
            reach[column] = max(reach.get(column, 0), _reach(sheet, row.at, column))
    covered = 0
    for before, column in pairwise(sorted(reach)):
        covered = max(covered, reach[before])
        if column > covered and [*map(_is_labelled, _sides(rows, column))] == [True, True]:
            return column
    return None


def _is_labelled(rows: Sequence[_Row]) -> bool:
    labelled = [
        any(text[0].isalpha() for column, text in row.texts.items() if column < max(amounts))
        for row in rows
        if (amounts := row.amounts)
    ]
    return sum(labelled) >= max(2, len(labelled) / 2)


def _stacked(sheet: Sheet, rows: Sequence[_Row]) -> Iterator[list[_Row]]:
    """Tables, and the runs of lines between them. A line within a table is a sub-heading."""
    table: list[_Row] = []
    lines: list[_Row] = []
    numeric: set[int] = set()
    for row in rows:
        if row.is_line:
            lines.append(row)
            continue
        if not table or _starts_anew(table, numeric, lines, row):
            over = 0  # headings over some of the columns, such as a year
            while over < len(lines) and _heads(sheet, lines[-1 - over], row, over + 1):
                over += 1
            yield from filter(None, (table, lines[: len(lines) - over]))
            table, lines, numeric = [], lines[len(lines) - over :], set()
        table += [*lines, row]
        lines = []
        numeric |= row.amounts
    yield from filter(None, (table, lines))


def _heads(sheet: Sheet, line: _Row, header: _Row, above: int) -> bool:
    column, text = next(iter(line.texts.items()))
    merged = _reach(sheet, line.at, column) > column + 1
    beside = column > min(header.texts) + (len(header.texts) > 3 and len(text) > 40)
    return line.at == header.at - above and merged and beside and not _is_unit(text)


def _starts_anew(table: list[_Row], numeric: set[int], lines: list[_Row], row: _Row) -> bool:
    blank = max(b.at - a.at - 1 for a, b in pairwise([table[-1], *lines, row]))
    texts = [text for line in lines for text in line.texts.values()]
    if blank > _MOST_BLANK_ROWS or any(map(CAPTION.match, texts)):
        return True
    if not numeric:
        return bool(blank and not row.amounts)
    if row.amounts:
        rough_work = min(row.texts) > min(numeric) and len(row.texts) < 3
        return bool(blank and (rough_work or not row.amounts & numeric))
    over_numbers = len(numeric & row.texts.keys())
    repeated = [*row.texts.values()][:2] == [*table[0].texts.values()][:2]
    headings = over_numbers >= min(2, len(numeric))
    return bool(repeated or (headings and (blank or lines)))


def _margin(sheet: Sheet, rows: Sequence[_Row]) -> int:
    """Past the last column with a heading, if little stands beyond it: that is rough work."""
    body = next((at for at, row in enumerate(rows) if row.amounts), 0)
    end = max(max(row.texts) for row in rows) + 1
    headed = max((_reach(sheet, r.at, c) for r in rows[:body] for c in r.texts), default=end)
    within = sum(min(row.amounts, default=end) < headed for row in rows)
    beyond = sum(max(row.texts) >= headed for row in rows)
    return headed if beyond < 0.7 * within else end


def _table(sheet: Sheet, rows: Sequence[_Row]) -> Table:
    """Without the rows and columns that are empty."""
    columns = sorted({column for row in rows for column in row.texts})

    def cell(index: int, place: int) -> Cell:
        at, column = rows[index].at, columns[place]
        if not (text := rows[index].texts.get(column, "")):
            return Cell("")
        across = down = 1
        if last := sheet.merged.get((at, column)):
            across = sum(other <= last[1] for other in columns[place:])
            down = sum(other.at <= last[0] for other in rows[index : index + last[0] - at + 1])
        where = address(sheet, at, column)
        return Cell(text, None, text == UNWORKED, across, down, footnote_mark(text), where)

    cells = tuple(tuple(cell(r, c) for c in range(len(columns))) for r in range(len(rows)))
    lines = tuple(row.at + 1 for row in rows)
    return Table(None, cells, line=lines[0], row_lines=lines)


def _paragraph(sheet: Sheet, row: _Row) -> Paragraph:
    where = address(sheet, row.at, min(row.texts))
    return Paragraph(None, " ".join(row.texts.values()), line=row.at + 1, address=where)


def address(sheet: Sheet, row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        column, letters = column // 26 - 1, chr(ord("A") + column % 26) + letters
    return f"{sheet.name}!{letters}{row + 1}"
