"""A table seen either way round, so that one reader serves periods down and periods across.

It is of one printed part: tables of indices often follow one another under the same headings, and
only the line between them says that the next is of another series.
"""

from functools import cached_property

from extractors.layout.model import Table
from extractors.structure.cells import SERIAL
from extractors.text.dates import is_calendar_year
from extractors.text.numbers import Number, parse_number


class View:
    """Its rows include the header: once a table is turned, the reader must say where that ends."""

    def __init__(self, table: Table, turned: bool = False) -> None:
        self.table, self.turned = table, turned

    @cached_property
    def rows(self) -> list[list[str]]:
        texts = self.table.texts()
        return [list(column) for column in zip(*texts, strict=True)] if self.turned else texts

    @property
    def columns(self) -> range:
        return range(len(self.rows[0]) if self.rows else 0)

    def place(self, row: int, column: int) -> tuple[Table, int, int]:
        """The printed table, row and column of a cell."""
        return (self.table, column, row) if self.turned else (self.table, row, column)

    def printed(self, row: int, column: int) -> Number | None:
        """A cell's number. A bare year is none."""
        text = self.rows[row][column]
        return None if is_calendar_year(text) else parse_number(text)

    def has_values(self, row: int) -> bool:
        """Column numbers in a heading are no values."""
        numbers = (number for column in self.columns if (number := self.printed(row, column)))
        return any(number.decimals or number.percent or number.value > 99 for number in numbers)

    def label(self, row: int) -> str:
        """The words of a row, without its serial number and its values."""
        return " ".join(filter(_is_words, self.rows[row]))

    def heading(self, column: int, first_row: int, spread: bool = False) -> str:
        """The words above `first_row`. With `spread`, a heading covers the blanks after it."""
        parts = []
        for row in self.rows[:first_row]:
            text = row[column]
            if spread and not text:
                text = next((left for left in reversed(row[1:column]) if left), "")
            parts.append(text)
        return " ".join(filter(_is_words, parts))

    def widest(self, row: int) -> int:
        """The column that holds a row's label."""
        return max(self.columns, key=lambda column: len(self.rows[row][column]))


def _is_words(text: str) -> bool:
    return is_calendar_year(text) or not (not text or SERIAL.fullmatch(text) or parse_number(text))
