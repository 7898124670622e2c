"""A view of a table through which a reader takes its cells."""

from typing import Any, Protocol

from calc.records.figures import Figure
from extractors.layout.model import Table
from extractors.orders.document import Document
from extractors.structure.view import View
from extractors.text.numbers import Number


class _Printed(Protocol):
    @property
    def value(self) -> float: ...
    @property
    def decimals(self) -> int: ...
    @property
    def unit(self) -> str: ...


class TableView(View):
    def __init__(self, document: Document, table: Table, turned: bool = False) -> None:
        super().__init__(table, turned)
        self.document = document

    @classmethod
    def both_ways(cls, document: Document, table: Table) -> tuple["TableView", "TableView"]:
        return cls(document, table), cls(document, table, turned=True)

    def number(self, row: int, column: int) -> Number | None:
        """A value that no other reader has taken."""
        return None if self.document.taken(*self.place(row, column)) else self.printed(row, column)

    def add(self, row: int, column: int, quantity: str, **fields: Any) -> Figure:
        return self.document.add_cell(*self.place(row, column), quantity, **fields)

    def add_part(
        self, row: int, column: int, number: _Printed, quantity: str, **fields: Any
    ) -> Figure:
        """A figure for a number that stands within a label."""
        raw = f"{number.value:.{number.decimals}f}"
        read = {"value": number.value, "decimals": number.decimals, "unit": number.unit}
        return self.add(row, column, quantity, raw=raw, **read, **fields)
