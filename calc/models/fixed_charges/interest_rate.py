"""The rate of interest on working capital that the regulations give for a year."""

from datetime import date
from typing import NamedTuple

from calc.evidence.order import Order
from calc.facts.fixed_charges.quantities import RATE
from calc.facts.fixed_charges.workings import size
from calc.formulas.expr import Ref
from calc.models.fixed_charges.ledger import Ledger
from calc.records.benchmarks import BASE_RATE, MCLR
from calc.records.prices import financial_year_of

_SAME_WITHIN = 1e-7


class Benchmark(NamedTuple):
    """A rate of SBI's that the interest follows, and the model's lines for it and its spread."""

    series: str
    name: str
    line: str
    spread: str
    is_reset: bool  # for each year, by the true-up


_BENCHMARKS = (
    Benchmark(MCLR, "SBI's one-year MCLR", "benchmark_rate", "working_capital_spread", True),
    Benchmark(BASE_RATE, "SBI's base rate", "base_rate", "base_rate_spread", False),
)


class OfficialRate(NamedTuple):
    benchmark: Benchmark
    april: date
    value: float | None  # of the benchmark; None if we lack it
    spread: float
    is_usual: bool = True

    @property
    def source(self) -> str:
        return f"{self.benchmark.name} on {self.april}"


def official_rate(ledger: Ledger, year: int, order: Order) -> OfficialRate | None:
    """The usual rate, unless the order prints another that it may use."""
    rates = permitted_rates(ledger, year, order)
    printed = sum(map(size, ledger.printed(Ref(RATE, year))))
    for rate in rates if printed else ():
        if rate.value is not None and abs(rate.value + rate.spread - printed) < _SAME_WITHIN:
            return rate
    lacking = (rate for rate in rates if rate.value is None and printed)
    return next(lacking, rates[0] if rates else None)


def permitted_rates(ledger: Ledger, year: int, order: Order) -> list[OfficialRate]:
    """The usual one first.

    From 2019, a true-up takes each year's own 1 April. Otherwise the first year's stands, though
    some orders move on to a later one that is known by their date.
    """
    spreads = ((each, ledger.norms.get(each.spread, year)) for each in _BENCHMARKS)
    benchmark, spread = next(((b, spread) for b, spread in spreads if spread), (None, None))
    if not benchmark or not spread:
        return []
    period = ledger.norms.tariff_period(benchmark.spread, year)
    made = financial_year_of(order.identity.date) if order.identity.date else year
    is_reset = benchmark.is_reset and made > period[-1]
    aprils = [year if is_reset else max(ledger.years[0], period[0])]
    if not is_reset or ledger.stage != "allowed":
        aprils += range(min(year, made), period[0] - 1, -1)
    rates = []
    for each in dict.fromkeys(aprils):
        found = order.indices.in_force(benchmark.series, april := date(each, 4, 1))
        value = found.value / 100 if found else None
        rates.append(OfficialRate(benchmark, april, value, spread.value, each == aprils[0]))
    return rates
