"""A year's actual inflation against the order's own table, where we lack the official series."""

from collections.abc import Iterator
from dataclasses import replace

from calc.evidence import citing
from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import repeat
from calc.models.cost_plus.current import NotHeld, yearly_growth
from calc.models.escalation.schema import ACTUAL, weight_of
from calc.records.figures import Figure
from calc.records.periods import first_year
from calc.records.prices import year_name
from calc.records.questions import Question
from calc.relations.models.distribution.rows import Worked

_SAME_RATE, _CHANCE = 8.0, 0.7
_INDICES = ("cpi", "wpi")
_FORMULA = slot(0) * (slot(1) / slot(2) - 1) + slot(3) * (slot(4) / slot(5) - 1)


def relate(order: Order) -> Iterator[Relation]:
    rates = [f for f in order.figures if (f.quantity == ACTUAL or ACTUAL in f.terms) and f.value]
    rates = [f for f in rates if f.party == "commission" and f.period.startswith("FY ")]
    for period in dict.fromkeys(figure.period for figure in rates):
        own, *others = sorted((f for f in rates if f.period == period), key=lambda f: bool(f.row))
        year = first_year(period)
        inputs = [figure for index in _INDICES for figure in _printed(order, index, year)]
        if len(inputs) == 6 and not _is_held(order, year):
            order.questions += _asked(Worked(own, _FORMULA, inputs))
            yield from (repeat(each, own, _SAME_RATE) for each in others if each.value == own.value)


def _asked(case: Worked) -> list[Question]:
    """The table may be of other months than the year's, so it is only asked."""
    exact = [replace(f, decimals=6) if f.unit == "%" else f for f in case.inputs]
    if case._replace(inputs=exact).fits:
        return []
    own, expected = case.result, 100 * case.value
    text = (
        f"The actual inflation in {own.period} is printed as {citing.amount(own)}, but the indices"
        f" {citing.within(case.inputs[1])} give {citing.amount(own, expected)} at their weights."
    )
    return [Question(own, "mismatch", text, "", expected, None, tuple(case.inputs), _CHANCE)]


def _printed(order: Order, index: str, year: int) -> list[Figure]:
    """An index's weight, and its levels in the year and the one before, if each is printed once."""
    weights = [f for f in order.figures if f.quantity == weight_of(index) and f.unit == "%"]
    levels = [
        [
            f
            for f in order.figures
            if f.row and index in f.row.words and not f.unit and f.period == name
        ]
        for name in map(year_name, (year, year - 1))
    ]
    found = [weights[:1], *levels]
    return [each[0] for each in found] if all(len(each) == 1 for each in found) else []


def _is_held(order: Order, year: int) -> bool:
    try:
        for index in ("wpi", "cpi_iw"):
            yearly_growth(order.indices, index, year, monthly=False)
    except NotHeld:
        return False
    return True
