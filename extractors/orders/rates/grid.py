"""A table seen either way round, so that one reader serves periods down and periods across."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from calc.figures import Figure
from extractors.layout.model import Table
from extractors.orders.document import Document
from extractors.orders.rates.wording import Span
from extractors.text.numbers import Number, parse_number

_YEAR = re.compile(r"(?:19|20)\d\d")
_SERIAL = re.compile(r"\(?(?:\d{1,2}|[a-z]|[ivx]{1,4})[.)]?", re.I)


@dataclass(frozen=True)
class Grid:
    document: Document
    table: Table
    turned: bool = False

    @classmethod
    def both_ways(cls, document: Document, table: Table) -> tuple["Grid", "Grid"]:
        return cls(document, table), cls(document, table, turned=True)

    @cached_property
    def rows(self) -> list[list[str]]:
        texts = self.table.texts()
        return [list(column) for column in zip(*texts, strict=True)] if self.turned else texts

    @property
    def columns(self) -> range:
        return range(len(self.rows[0]) if self.rows else 0)

    def number(self, row: int, column: int) -> Number | None:
        """A value that no other reader has taken. A bare year is none."""
        text = self.rows[row][column]
        if self.document.taken(self.table, *self._place(row, column)):
            return None
        return self.printed(row, column) if text else None

    def printed(self, row: int, column: int) -> Number | None:
        text = self.rows[row][column]
        return None if _YEAR.fullmatch(text) else parse_number(text)

    def has_values(self, row: int) -> bool:
        """Column numbers in a heading are no values."""
        numbers = (number for column in self.columns if (number := self.printed(row, column)))
        return any(number.decimals or number.percent or number.value > 99 for number in numbers)

    def label(self, row: int) -> str:
        """The words of a row, without its serial number and its values."""
        cells = (text for text in self.rows[row] if text and not _SERIAL.fullmatch(text))
        return " ".join(t for t in cells if _YEAR.fullmatch(t) or not parse_number(t))

    def heading(self, column: int, first_row: int, spread: bool = False) -> str:
        """The words above `first_row`. With `spread`, a heading covers the blanks after it."""
        parts = []
        for row in self.rows[:first_row]:
            text = row[column]
            if spread and not text:
                text = next((left for left in reversed(row[1:column]) if left), "")
            if _YEAR.fullmatch(text) or not (_SERIAL.fullmatch(text) or parse_number(text)):
                parts.append(text)
        return " ".join(filter(None, parts))

    def add(self, row: int, column: int, quantity: str, **fields: Any) -> Figure:
        return self.document.add_cell(self.table, *self._place(row, column), quantity, **fields)

    def add_part(self, row: int, column: int, number: Span, quantity: str, **fields: Any) -> Figure:
        """A figure for a number that stands within a label."""
        raw = f"{number.value:.{number.decimals}f}"
        read = {"value": number.value, "decimals": number.decimals, "unit": number.unit}
        return self.add(row, column, quantity, raw=raw, **read, **fields)

    def widest(self, row: int) -> int:
        """The column that holds a row's label."""
        return max(self.columns, key=lambda column: len(self.rows[row][column]))

    def _place(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.turned else (row, column)
