"""A model's rates on the official series, at the dates that the true-up will take them."""

from collections.abc import Iterable
from datetime import date, timedelta
from statistics import fmean
from typing import NamedTuple

from calc.models.cost_plus.current import NotHeld, yearly_growth
from calc.models.distribution.model import Model, Rule
from calc.models.distribution.named_rates import INFLATION
from calc.models.rates.official import on_day
from calc.records import benchmarks, prices, units
from calc.records.series import Indices

_INDICES_DUE = timedelta(days=30)  # March's values are out by the end of April


class Official(NamedTuple):
    value: float | None  # as a fraction; None if the order's rate has to stay
    as_of: date | None
    note: str


def current_rates(
    model: Model, lines: Iterable[int], indices: Indices, as_of: date | None = None
) -> dict[int, Official]:
    """For those of the lines that follow a series. With `as_of`, only what was known by then."""
    rules = {at: rule for at in sorted(lines) if (rule := model.lines[at].rule)}
    found = {rule: official(rule, indices, as_of) for rule in set(rules.values())}
    return {at: found[rule] for at, rule in rules.items()}


def changes(rates: dict[int, Official]) -> dict[int, float]:
    return {at: rate.value for at, rate in rates.items() if rate.value is not None}


def notes(rates: dict[int, Official]) -> list[str]:
    found = dict.fromkeys(rate.note for rate in rates.values())
    return list(found) or ["No rate of this requirement was seen to follow an official series."]


def official(rule: Rule, indices: Indices, as_of: date | None = None) -> Official:
    if rule.series == INFLATION:
        return _inflation(rule, indices, as_of)
    name, april = benchmarks.NAMES[rule.series], date(rule.year, 4, 1)
    own = on_day(indices, rule.series, april) if as_of is None or april <= as_of else None
    if own and not own.doubt:
        note = f"The {name} on {april} was {units.show(own.value, '%')}."
        return Official(own.value + rule.spread, april, note)
    held = indices.between(rule.series, date.min, as_of) if as_of else [indices.latest(rule.series)]
    # A rate from long before the year is older news than the order itself had.
    if held and (last := held[-1]) and april.replace(year=rule.year - 1) <= last.date < april:
        shown = units.show(last.value / 100, "%")
        note = (
            f"An estimate: the {name} on {april} is not known, so {shown} of {last.date} stands in."
        )
        return Official(last.value / 100 + rule.spread, last.date, note)
    return Official(None, None, f"The order's rate stays: we lack the {name} on {april}.")


def _inflation(rule: Rule, indices: Indices, as_of: date | None) -> Official:
    years, end = range(rule.year - rule.years + 1, rule.year + 1), date(rule.year + 1, 3, 31)
    span = " to ".join(dict.fromkeys(map(prices.year_name, (years[0], years[-1]))))
    if as_of and as_of < end + _INDICES_DUE:
        return Official(
            None, None, f"The order's inflation stays: that of {span} was not yet known."
        )
    value = 0.0
    try:
        for index, weight in (("wpi", rule.wpi_weight), ("cpi_iw", 1 - rule.wpi_weight)):
            growths = [yearly_growth(indices, index, year, monthly=False) for year in years]
            kept = [growth for growth in growths if growth >= 0 or not rule.without_falls]
            value += weight * fmean(kept or [0.0])
    except NotHeld as lack:
        return Official(None, None, f"The order's inflation stays: we lack {lack}.")
    value = round(value, 4)  # orders go on with it as they print it, to two decimals
    return Official(value, end, f"Weighted inflation of {span} was {units.show(value, '%')}.")
