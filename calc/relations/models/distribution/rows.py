"""Rows by their names and units, and one formula weighed along them."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.tables import Axis, Row
from calc.evidence.working import Working, half_digit, holds, value_of
from calc.formulas.expr import Expr
from calc.records import units
from calc.records.figures import Figure
from calc.scoring.evidence import Prior, surprise, together, weigh

BY_REGULATION, USUAL = Prior(9.5, 9.0), Prior(7.5, 7.5)


class Worked(NamedTuple):
    """One figure, and the formula that should give it."""

    result: Figure
    formula: Expr
    inputs: Sequence[Figure]

    @property
    def fits(self) -> bool:
        return holds(self.result, self.formula, self.inputs)

    @property
    def value(self) -> float:
        return Working(self.formula, len(self.inputs)).value([value_of(f) for f in self.inputs])

    def is_within(self, share: float) -> bool:
        return abs(self.value - value_of(self.result)) <= share * abs(self.value)


def head(row: Row) -> str:
    """The vocabulary's name for a row, or for a column if the table is read on its side."""
    cell = first_cell(row)
    return cell.terms.get("head" if cell.row == row.line else "column_head", "") if cell else ""


def first_cell(row: Row) -> Figure | None:
    return next(filter(None, row.cells), None)


def measure(row: Row) -> str:
    """What its first cell measures: "money", "energy", "price", "ratio", or nothing known."""
    cell = first_cell(row)
    return units.dimension(cell.unit) if cell else ""


def last(rows: Sequence[Row], *heads: str) -> Row | None:
    return next((row for row in reversed(rows) if head(row) in heads), None)


def both_ways(order: Order) -> Iterator[Axis]:
    for table in order.tables:
        yield from (table.upright, table.transposed)


def across(*rows: Row) -> Iterator[Sequence[Figure]]:
    """The cells of each column in which all these rows have a number that we can trust."""
    for cells in zip(*(row.cells for row in rows), strict=True):
        found = [cell for cell in cells if cell and cell.value is not None and cell.span == (1, 1)]
        if len(found) == len(rows):
            yield found


def along(formula: Expr, result: Row, *inputs: Row) -> list[Worked]:
    return [Worked(own, formula, rest) for own, *rest in across(result, *inputs)]


def telling_fits(cases: Iterable[Worked]) -> int:
    """Nil fits any product, and so says nothing."""
    return sum(bool(case.result.value) and case.fits for case in cases)


def is_borne_out(cases: Sequence[Worked]) -> bool:
    """Whether most of them fit. A rule that mostly fails is not this table's."""
    return telling_fits(cases) > sum(not case.fits for case in cases)


def best(options: Iterable[list[Worked]]) -> list[Worked]:
    """The first way to work a row, of those that fit most of it."""
    return max(options, key=telling_fits, default=[])


def weighed(
    cases: Sequence[Worked], prior: Prior, basis: str, family: Hashable = None
) -> list[Relation]:
    """A relation for each case, weighed by how the others fit and never by its own fit."""
    fits = [
        surprise(value_of(case.result), 2 * half_digit(case.result)) if case.fits else None
        for case in cases
    ]
    relations = []
    for at, case in enumerate(cases):
        others = fits[:at] + fits[at + 1 :]
        witnesses = [fit for fit in others if fit]
        evidence = weigh(prior, together(witnesses), len(witnesses), others.count(None))
        relations.append(Relation("model", *case, evidence, basis, family))
    return relations


def item_of(figure: Figure) -> tuple[str, ...]:
    """The station, category or head that its row is about, however it is numbered."""
    return figure.row.words if figure.row and "total" not in figure.row.roles else ()


def by_item(column: Row) -> dict[tuple[str, ...], Figure]:
    """A column's cells by their rows' words, without those whose words come twice."""
    found: dict[tuple[str, ...], list[Figure]] = {}
    for cell in column.cells:
        if cell and cell.value is not None and item_of(cell):
            found.setdefault(item_of(cell), []).append(cell)
    return {item: cells[0] for item, cells in found.items() if len(cells) == 1}


def columns_named(order: Order, *heads: str) -> list[Row]:
    return [c for table in order.tables for c in table.transposed.rows if head(c) in heads]


def price_factor(energy: Figure, price: Figure, money: Figure) -> float:
    """A million units at a rupee each are ten lakh rupees."""
    return 10 * units.scale(energy.unit) * units.scale(price.unit) / units.scale(money.unit)
