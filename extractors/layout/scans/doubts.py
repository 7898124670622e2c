"""Doubts that a cell's neighbours raise: OCR drops or invents a point with full confidence."""

import re
from collections.abc import Sequence
from dataclasses import replace

from extractors.layout.model import Cell, Table
from extractors.text.numbers import Number, parse_number

# What a speck beside a number reads as: a minus that stands apart, or a point with no 0.
_SPECK = re.compile(r"^[-–−]\s|^\.|^0\d")


def with_doubts(table: Table) -> Table:
    numbers = [[parse_number(cell.text) for cell in row] for row in table.rows]
    columns = list(zip(*numbers, strict=True))

    def judged(cell: Cell, row: int, column: int) -> Cell:
        number = numbers[row][column]
        if number and (
            _SPECK.search(cell.text) or _point_lost(number, numbers[row], columns[column])
        ):
            return cell._replace(doubtful=True)
        return cell

    rows = tuple(
        tuple(judged(cell, row, column) for column, cell in enumerate(cells))
        for row, cells in enumerate(table.rows)
    )
    return replace(table, rows=rows)


def _point_lost(
    number: Number, row: Sequence[Number | None], column: Sequence[Number | None]
) -> bool:
    """A whole number among decimals."""
    if number.decimals or abs(number.value) < 100:
        return False
    across, down = _pointed(number, row), _pointed(number, column)
    if across and down:
        return True
    # With only a row or a column to go by, it must also be of their size once it has their point.
    others = across or down
    return all(abs(number.value) > 3 * abs(other.value) for other in others) and any(
        0.3 * abs(other.value) < abs(number.value) / 10**other.decimals < 3 * abs(other.value)
        for other in others
    )


def _pointed(number: Number, run: Sequence[Number | None]) -> list[Number]:
    """The other numbers that have decimals, if nearly all have."""
    others = [other for other in run if other and other is not number]
    pointed = [other for other in others if other.decimals]
    return pointed if len(pointed) >= max(2, 0.8 * len(others)) else []
