"""The rate of interest on working capital that Regulation 34(3) gives for a year."""

from datetime import date
from typing import NamedTuple

from calc.engine.expr import Ref
from calc.fixed_charges.current import MCLR
from calc.fixed_charges.ledger import Ledger
from calc.fixed_charges.quantities import RATE
from calc.fixed_charges.workings import size
from calc.prices import financial_year_of
from calc.relations.order import Order

_SAME_WITHIN = 1e-7


class OfficialRate(NamedTuple):
    april: date
    mclr: float | None  # None if we lack it
    spread: float
    is_usual: bool = True


def official_rate(ledger: Ledger, year: int, order: Order) -> OfficialRate | None:
    """A true-up takes each year's own 1 April. Until then the first year's stands, though some
    orders move on to a later one that is known by their date."""
    spread, period = (
        ledger.norms.get("working_capital_spread", year),
        ledger.norms.tariff_period(year),
    )
    if not spread:
        return None
    made = financial_year_of(order.identity.date) if order.identity.date else year
    is_true_up = made > period[-1]
    usual = year if is_true_up else max(ledger.years[0], period[0])
    others = (
        []
        if is_true_up and ledger.stage == "allowed"
        else range(min(year, made), period[0] - 1, -1)
    )
    rates = []
    for each in dict.fromkeys([usual, *others]):
        found = order.indices.in_force(MCLR, april := date(each, 4, 1))
        rates.append(
            OfficialRate(april, found.value / 100 if found else None, spread.value, each == usual)
        )
    printed = sum(map(size, ledger.printed(Ref(RATE, year))))
    for rate in rates if printed else ():
        if rate.mclr is not None and abs(rate.mclr + rate.spread - printed) < _SAME_WITHIN:
            return rate
    return next((rate for rate in rates if rate.mclr is None and printed), rates[0])
