"""The energy balance, and the cost of energy at its price."""

import re
from collections.abc import Iterator
from itertools import product

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Axis, Row
from calc.facts.fact import ALL, LICENSEE
from calc.models.distribution import formulas
from calc.relations.models.distribution.rows import (
    BY_REGULATION,
    USUAL,
    Worked,
    across,
    along,
    best,
    both_ways,
    first_cell,
    head,
    is_borne_out,
    measure,
    price_factor,
    weighed,
)

A, B = slot(0), slot(1)
_STATES_PRODUCT = re.compile(r"[*×]|\bx\b")  # a label's own formula has been checked already
_NEAREST = 4  # rows before a cost, among which its energy and its price stand
_TENFOLD = 0.01  # how near to ten times its value a cost is, if it is that
_SAME_WORKING = 0.3  # further out than this, a lone result is of some other working


def relate(order: Order) -> Iterator[Relation]:
    for axis in both_ways(order):
        for at, row in enumerate(axis.rows):
            if measure(row) == "energy" and at > 1:
                yield from _after_loss(axis, row, *axis.rows[at - 2 : at])
            elif measure(row) == "money" and not _STATES_PRODUCT.search(" ".join(row.line.texts)):
                yield from _at_its_price(order, row, axis.rows[max(0, at - _NEAREST) : at])


def _after_loss(axis: Axis, row: Row, energy: Row, rate: Row) -> list[Relation]:
    """Energy, a loss in per cent, and then the energy lost or the energy at the other end."""
    ours, theirs = first_cell(row), first_cell(energy)
    if not (rate.is_per_cent and _is_loss(rate) and ours and theirs and ours.unit == theirs.unit):
        return []
    if _is_loss(row):
        ways = [formulas.energy_lost(A, B), A * B]
    else:
        ways = [formulas.energy_input(A, B), A * (1 - B)]
    # A total's loss is an average, which is worked from its energy.
    options = [[c for c in along(way, row, energy, rate) if not _is_total(c, row)] for way in ways]
    cases = best(options)
    if not is_borne_out(cases):
        # With no column to show the way round, only plain sales can be grossed up.
        cases = options[0] if head(energy) == "energy_sold" and head(rate) == "loss" else []
        cases = cases if len(cases) == 1 and cases[0].is_within(_SAME_WORKING) else []
    return weighed(cases, BY_REGULATION, "the energy and its loss", (axis.name, ours.id))


def _is_loss(row: Row) -> bool:
    return any(word.startswith("loss") for word in row.line.words)


def _at_its_price(order: Order, cost: Row, before: list[Row]) -> list[Relation]:
    energies = [row for row in before if measure(row) == "energy"]
    prices = [row for row in before if measure(row) == "price"]
    cases = best(_priced(cost, *pair) for pair in product(energies, prices))
    # One source has no other to bear it out, and is held only to the price just before its cost.
    is_lone = len(cases) == 1 and len(before) == 2 == len(energies + prices) and not cost.is_total
    if not (is_borne_out(cases) or (is_lone and head(cost) == "total_cost")):
        return []
    # Several that are a little out are billed by the time of day, or have a rebate.
    if sum(not case.fits for case in cases) > 1:
        cases = [case for case in cases if case.fits or not case.is_within(_SAME_WORKING)]
    relations = weighed(cases, USUAL, "the energy at its rate", id(cost))
    dearest = max((case.inputs[1].value or 0.0 for case in cases if case.fits), default=0.0)
    for case, relation in zip(cases, relations, strict=True):
        times = (case.result.value or 0.0) / case.value
        # A rate that is like the others would have to be many times the dearest of them.
        if (
            abs(times / 10 - 1) < _TENFOLD
            and (case.inputs[1].value or 0.0) * times > 3 * dearest > 0
        ):
            order.overruled.add(case.result.id)
            relation.wrong_method, relation.cleared = "a misplaced decimal point", case.inputs[1:]
    return relations


def _priced(cost: Row, energy: Row, price: Row) -> list[Worked]:
    """A total's rate is an average, which is worked from its cost."""
    cases = [
        Worked(own, formulas.energy_cost(A, B, price_factor(units, rate, own)), [units, rate])
        for own, units, rate in across(cost, energy, price)
        if units.value and rate.value
    ]
    return [case for case in cases if not _is_total(case, cost)]


def _is_total(case: Worked, row: Row) -> bool:
    """Whether its column is the total of the others."""
    own = case.result
    if own.row != row.line:
        return bool(own.row and "total" in own.row.roles)
    is_all = own.terms.get(LICENSEE) == ALL and len(row.cells) > 2
    return is_all or bool(own.column and {"total", "all_together"}.intersection(own.column.roles))
