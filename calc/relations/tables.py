"""Tables, put together again from their figures' coordinates, to be read along either axis."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from calc.figures import Figure, Line
from calc.relations.evidence import surprise
from calc.relations.working import half_digit, value_of
from calc.units import dimension


@dataclass(slots=True, eq=False)
class Strip:
    """A row or a column. It has an entry for each lane, that is, each strip that crosses it."""

    line: Line
    position: int  # among the strips of its axis
    cells: list[Figure | None]
    values: list[float]  # 0 for a blank; NaN for a broken number
    halves: list[float]
    is_ratio: bool = False  # its values do not add up with amounts
    is_per_cent: bool = False
    measure: str = ""  # "money" or "energy", if all its cells say so
    is_borrowed: bool = False  # from other lanes, so that a blank is no zero
    has_merged_cells: bool = False
    _probes: list[int] | None = None
    is_total: bool = field(init=False)
    is_deduction: bool = field(init=False)

    def __post_init__(self) -> None:
        self.is_total = "total" in self.line.words
        self.is_deduction = "less" in self.line.roles or "reduction" in self.line.roles

    def says(self, role: str) -> bool:
        return role in self.line.roles

    @property
    def probes(self) -> list[int]:
        """The lanes in which a fit would say most. There are two, so that no slip hides it."""
        if self._probes is None:
            lanes = {value: lane for lane, value in enumerate(self.values) if abs(value) > 0}
            rank = {lane: surprise(value, 2 * self.halves[lane]) for value, lane in lanes.items()}
            self._probes = sorted(rank, key=rank.__getitem__, reverse=True)[:2]
        return self._probes

    def taken_from(self, lanes: Sequence[int | None]) -> "Strip":
        """With each lane's entry from another lane, such as the year before."""
        return Strip(
            self.line,
            self.position,
            [None if lane is None else self.cells[lane] for lane in lanes],
            [0.0 if lane is None else self.values[lane] for lane in lanes],
            [0.0 if lane is None else self.halves[lane] for lane in lanes],
            self.is_ratio,
            self.is_per_cent,
            is_borrowed=True,
            has_merged_cells=self.has_merged_cells,
        )


@dataclass(eq=False)
class Axis:
    name: Literal["row", "column"]
    strips: list[Strip]
    lanes: list[Strip]
    # The strips that follow from others, and from which. A later source leaves them alone.
    worked: dict[Strip, Sequence[Strip]] = field(default_factory=dict)

    @cached_property
    def earlier_lanes(self) -> list[int | None]:
        """For each lane, the same one a year before; failing periods, the lane before it."""
        periods = [_period(lane) for lane in self.lanes]
        if len(set(periods) - {""}) < 2:
            return [None, *range(len(self.lanes) - 1)]
        keys = [
            (int(period[3:7]), lane.line.words, _stage(lane)) if period else None
            for period, lane in zip(periods, self.lanes, strict=True)
        ]
        places = {key: at for at, key in enumerate(keys) if key}
        last_of_year = {key[:2]: at for at, key in enumerate(keys) if key}
        return [
            key and places.get((key[0] - 1, *key[1:]), last_of_year.get((key[0] - 1, key[1])))
            for key in keys
        ]


@dataclass(slots=True, eq=False)
class Table:
    rows: Axis
    columns: Axis


def _period(strip: Strip) -> str:
    periods = {cell.period for cell in strip.cells if cell}
    return period if len(periods) == 1 and (period := periods.pop()).startswith("FY ") else ""


def _stage(strip: Strip) -> str:
    return next((cell.stage for cell in strip.cells if cell), "")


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
        alike[tuple(strip.line.label for strip in table.columns.strips)].append(table)
    axes = [table.rows for table in tables]
    for headings, group in alike.items():
        if len(headings) > 2 and all(headings) and any(len(t.rows.strips) < 3 for t in group):
            axes.append(_joined([table.columns for table in group]))
        else:
            axes += [table.columns for table in group]
    return axes


def _joined(axes: Sequence[Axis]) -> Axis:
    strips = [
        replace(
            parts[0],
            cells=[cell for part in parts for cell in part.cells],
            values=[value for part in parts for value in part.values],
            halves=[half for part in parts for half in part.halves],
            has_merged_cells=any(part.has_merged_cells for part in parts),
        )
        for parts in zip(*(axis.strips for axis in axes), strict=True)
    ]
    return Axis("column", strips, [lane for axis in axes for lane in axis.lanes])


def _table(cells: list[tuple[Line, Line, Figure]]) -> Table:
    across = {row.at: row for row, _, _ in cells}
    down = {column.at: column for _, column, _ in cells}
    rows, columns = _strips(across, len(down)), _strips(down, len(across))
    for row_line, column_line, figure in cells:
        row, column = rows[row_line.at], columns[column_line.at]
        row.cells[column.position] = column.cells[row.position] = figure
        row.values[column.position] = column.values[row.position] = value_of(figure)
        row.halves[column.position] = column.halves[row.position] = half_digit(figure)
        if figure.span != (1, 1):
            row.has_merged_cells = column.has_merged_cells = True
    for strip in (*rows.values(), *columns.values()):
        units = [cell.unit for cell in strip.cells if cell]
        strip.is_per_cent = 2 * units.count("%") > len(units)
        measures = set(map(dimension, set(units)))
        strip.measure = measures.pop() or "" if len(measures) == 1 else ""
        strip.is_ratio = strip.is_per_cent or strip.says("ratio") or all("/" in u for u in units)
    by_row, by_column = list(rows.values()), list(columns.values())
    return Table(Axis("row", by_row, by_column), Axis("column", by_column, by_row))


def _strips(lines: dict[int, Line], lanes: int) -> dict[int, Strip]:
    return {
        at: Strip(lines[at], position, [None] * lanes, [0.0] * lanes, [0.0] * lanes)
        for position, at in enumerate(sorted(lines))
    }
