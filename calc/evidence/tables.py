"""Tables, put together again from their figures' coordinates.

Each is read twice: upright, and transposed, when its printed columns are its rows. So a rule is
written once, for rows, and finds a total on the right as it finds one at the foot.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from calc.evidence.working import half_digit, value_of
from calc.records.figures import Figure, Line
from calc.records.periods import first_year
from calc.records.units import dimension
from calc.scoring.evidence import surprise

_USUAL_ROWS = 100  # the most in the tables on which the priors were set


@dataclass(slots=True, eq=False)
class Row:
    """A row of a table, upright or transposed, with an entry for each column."""

    line: Line
    position: int  # among the rows of its axis
    cells: list[Figure | None]
    values: list[float]  # 0 for a blank; NaN for a broken number
    halves: list[float]
    is_ratio: bool = False  # its values do not add up with amounts
    is_per_cent: bool = False
    measure: str = ""  # "money" or "energy", if all its cells say so
    is_borrowed: bool = False  # from other columns, so that a blank is no zero
    has_merged_cells: bool = False
    _telling: list[int] | None = None
    is_total: bool = field(init=False)
    is_deduction: bool = field(init=False)

    def __post_init__(self) -> None:
        self.is_total = "total" in self.line.words
        self.is_deduction = "less" in self.line.roles or "reduction" in self.line.roles

    def says(self, role: str) -> bool:
        return role in self.line.roles

    @property
    def period(self) -> str:
        """The financial year that all its cells are of, if there is one."""
        periods = {cell.period for cell in self.cells if cell}
        return period if len(periods) == 1 and (period := periods.pop()).startswith("FY ") else ""

    @property
    def telling_columns(self) -> list[int]:
        """The columns in which a fit would say most. There are two, so that no slip hides it."""
        if self._telling is None:
            columns = {value: column for column, value in enumerate(self.values) if abs(value) > 0}
            rank = {
                column: surprise(value, 2 * self.halves[column])
                for value, column in columns.items()
            }
            self._telling = sorted(rank, key=rank.__getitem__, reverse=True)[:2]
        return self._telling

    def taken_from(self, columns: Sequence[int | None]) -> "Row":
        """A copy that has each column's entry from another column, such as the year before."""
        return Row(
            self.line,
            self.position,
            [None if column is None else self.cells[column] for column in columns],
            [0.0 if column is None else self.values[column] for column in columns],
            [0.0 if column is None else self.halves[column] for column in columns],
            self.is_ratio,
            self.is_per_cent,
            is_borrowed=True,
            has_merged_cells=self.has_merged_cells,
        )


@dataclass(eq=False)
class Axis:
    """A table as it is read one way."""

    name: Literal["row", "column"]  # what its rows are on the page
    rows: list[Row]
    columns: list[Row]  # the rows of the other axis
    # The rows that follow from others, and from which. A later source leaves them alone.
    worked: dict[Row, Sequence[Row]] = field(default_factory=dict)

    @property
    def search_cost(self) -> float:
        """The evidence that a pattern loses for each row that was picked from so many."""
        return math.log(max(len(self.rows) / _USUAL_ROWS, 1))

    @cached_property
    def earlier_columns(self) -> list[int | None]:
        """For each column, the same one a year before; failing periods, the column before it."""
        periods = [column.period for column in self.columns]
        if len(set(periods) - {""}) < 2:
            return [None, *range(len(self.columns) - 1)]
        keys = [
            (first_year(period), column.line.words, _stage(column)) if period else None
            for period, column in zip(periods, self.columns, strict=True)
        ]
        places = {key: at for at, key in enumerate(keys) if key}
        last_of_year = {key[:2]: at for at, key in enumerate(keys) if key}
        return [
            key and places.get((key[0] - 1, *key[1:]), last_of_year.get((key[0] - 1, key[1])))
            for key in keys
        ]


@dataclass(slots=True, eq=False)
class Table:
    upright: Axis
    transposed: Axis


def _stage(row: Row) -> str:
    return next((cell.stage for cell in row.cells if cell), "")


def tables_of(figures: Iterable[Figure]) -> list[Table]:
    cells: dict[int, list[tuple[Line, Line, Figure]]] = defaultdict(list)
    for figure in figures:
        if figure.row and figure.column:
            cells[figure.row.table].append((figure.row, figure.column, figure))
    return [_table(cells[number]) for number in sorted(cells)]


def axes_of(tables: Sequence[Table]) -> list[Axis]:
    """A table of a row or two, such as one asset's, is read with those that have its headings."""
    alike: dict[tuple[str, ...], list[Table]] = defaultdict(list)
    for table in tables:
        alike[tuple(row.line.label for row in table.transposed.rows)].append(table)
    axes = [table.upright for table in tables]
    for headings, group in alike.items():
        if len(headings) > 2 and all(headings) and any(len(t.upright.rows) < 3 for t in group):
            axes.append(_joined([table.transposed for table in group]))
        else:
            axes += [table.transposed for table in group]
    return axes


def _joined(axes: Sequence[Axis]) -> Axis:
    rows = [
        replace(
            parts[0],
            cells=[cell for part in parts for cell in part.cells],
            values=[value for part in parts for value in part.values],
            halves=[half for part in parts for half in part.halves],
            has_merged_cells=any(part.has_merged_cells for part in parts),
        )
        for parts in zip(*(axis.rows for axis in axes), strict=True)
    ]
    return Axis("column", rows, [column for axis in axes for column in axis.columns])


def _table(cells: list[tuple[Line, Line, Figure]]) -> Table:
    across = {row.at: row for row, _, _ in cells}
    down = {column.at: column for _, column, _ in cells}
    rows, columns = _rows(across, len(down)), _rows(down, len(across))
    for row_line, column_line, figure in cells:
        row, column = rows[row_line.at], columns[column_line.at]
        row.cells[column.position] = column.cells[row.position] = figure
        row.values[column.position] = column.values[row.position] = value_of(figure)
        row.halves[column.position] = column.halves[row.position] = half_digit(figure)
        if figure.span != (1, 1):
            row.has_merged_cells = column.has_merged_cells = True
    for row in (*rows.values(), *columns.values()):
        units = [cell.unit for cell in row.cells if cell]
        row.is_per_cent = 2 * units.count("%") > len(units)
        measures = set(map(dimension, set(units)))
        row.measure = measures.pop() or "" if len(measures) == 1 else ""
        row.is_ratio = row.is_per_cent or row.says("ratio") or all("/" in u for u in units)
    by_row, by_column = list(rows.values()), list(columns.values())
    return Table(Axis("row", by_row, by_column), Axis("column", by_column, by_row))


def _rows(lines: dict[int, Line], columns: int) -> dict[int, Row]:
    return {
        at: Row(lines[at], position, [None] * columns, [0.0] * columns, [0.0] * columns)
        for position, at in enumerate(sorted(lines))
    }
