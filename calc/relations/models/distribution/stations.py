"""Each station's cost in the summary of power purchase, against the tables of its parts."""

from collections.abc import Iterator
from itertools import product

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import agreement, may_go_together
from calc.evidence.tables import Row
from calc.records.figures import Figure
from calc.relations.models.distribution.rows import (
    BY_REGULATION,
    Worked,
    best,
    by_item,
    columns_named,
    first_cell,
    is_borne_out,
    measure,
    weighed,
)

_BASIS = "the fixed cost and the energy cost approved for it"
_PARTS = ("fixed cost", "energy cost")


def relate(order: Order) -> Iterator[Relation]:
    totals, fixed, varying = (
        [column for column in columns_named(order, name) if measure(column) == "money"]
        for name in ("total_cost", "fixed_cost", "energy_cost")
    )
    for total in totals:
        pairs = product(_before(total, fixed), _before(total, varying))
        cases = best(_sums(total, *pair) for pair in pairs)
        if is_borne_out(cases):
            for relation in weighed(cases, BY_REGULATION, _BASIS, cases[0].result.id):
                relation.wrong_method = _part_left_out(relation.result, list(relation.inputs))
                yield relation


def _before(total: Row, columns: list[Row]) -> list[Row]:
    """A total beside its parts is a plain sum, which the general sources find."""
    own = first_cell(total)
    return [
        column
        for column in columns
        if column.line.table < total.line.table and own and (theirs := first_cell(column))
        if may_go_together(own, theirs) and own.unit == theirs.unit
    ]


def _sums(total: Row, fixed: Row, varying: Row) -> list[Worked]:
    first, second = by_item(fixed), by_item(varying)
    return [
        Worked(cell, slot(0) + slot(1), [first[item], second[item]])
        for item, cell in by_item(total).items()
        if item in first and item in second
    ]


def _part_left_out(total: Figure, parts: list[Figure]) -> str:
    for kept, lost, name in zip(parts, reversed(parts), reversed(_PARTS), strict=True):
        if agreement(total, kept) and lost.value:
            return f"leaving out its {name}"
    return ""
