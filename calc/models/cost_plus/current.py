"""A case under its own order's rules, on later index data.

`Case.rules` says how the order took an input from the official series. The kinds of rule:

    monthly_mean   series, months            the plain mean of the last monthly rates
    day_weighted   series, months            the mean by days in force; over a year if no months
    first_of_april series                    the rate in force on the latest 1 April
    latest         series                    the rate in force on the last day known
    inflation      wpi_weight, cpi_weight, efficiency_factor, years, growth, cpi
                   weighted inflation of the last whole financial years; `growth` is "monthly"
                   (the mean of month-on-same-month growth) or "yearly" (of the yearly means)
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from statistics import fmean
from typing import NamedTuple

from calc.models.cost_plus.quantities import QUANTITIES
from calc.models.cost_plus.solve import levelised_tariff
from calc.records import benchmarks, prices, units
from calc.records.case import Case
from calc.records.series import Indices

Terms = Mapping[str, str | float]

# An order for the coming year takes the running year as its "previous year" once it is this old.
_NEARLY_A_YEAR = timedelta(days=275)
_A_YEAR = timedelta(days=364)


class Current(NamedTuple):
    case: Case
    tariff: float  # levelised, in Rs/kWh
    as_of: date | None  # how far the least recent series used reaches; None if none was used
    note: str


class _Input(NamedTuple):
    value: float
    as_of: date
    source: str


class NotHeld(Exception):
    """Its text completes "we lack ..."."""


def current_tariff(case: Case, indices: Indices, as_of: date | None = None) -> Current:
    """An input whose series we do not hold keeps the order's value, and the note says so."""
    inputs, days, notes = dict(case.inputs), [], []
    for name, rule in sorted(case.rules.items()):
        label = QUANTITIES[name].label if name in QUANTITIES else name
        try:
            if rule.kind not in _RULES:
                raise NotHeld(f"a rule of the kind '{rule.kind}'")
            found = _RULES[rule.kind](indices, rule.terms, as_of)
        except NotHeld as lack:
            notes.append(f"The {label} stays as in the order: we lack {lack}.")
            continue
        inputs[name] = found.value
        days.append(found.as_of)
        notes.append(f"The {label} is {units.show(found.value, '%', 5)}: {found.source}.")
    updated = replace(case, inputs=inputs)
    note = " ".join(notes) or "No input of this case follows an official series."
    return Current(updated, levelised_tariff(updated), min(days, default=None), note)


def _last_day(indices: Indices, series: str, as_of: date | None) -> tuple[date, str]:
    """The last day for which the rate is known, and a warning if that is before `as_of`."""
    name = benchmarks.NAMES.get(series, series)
    latest, known = indices.latest(series), indices.known_until(series)
    if latest is None or known is None:
        raise NotHeld(f"the {name}")
    if as_of is None:
        return latest.date, ""
    if as_of <= known:
        return as_of, ""
    return known, f"; our {name} ends on {known}, before {as_of}"


def _monthly_mean(indices: Indices, terms: Terms, as_of: date | None) -> _Input:
    series, count = str(terms["series"]), max(1, int(terms.get("months", 6)))
    name = benchmarks.NAMES.get(series, series)
    last, warning = _last_day(indices, series, as_of)
    if "/mclr/" in series:  # reviewed every month, on a day that has moved over the years
        by_month = {r.date.replace(day=1): r for r in indices.between(series, date.min, last)}
        rates = list(by_month.values())[-count:]
        first, last = (rates[0].date, rates[-1].date) if rates else (last, last)
        if first < prices.add_months(last, 1 - count):
            warning += "; our history has a gap between them"
    else:
        days = [prices.add_months(last, -n).replace(day=min(last.day, 28)) for n in range(count)]
        rates = [rate for day in [last, *days[1:]] if (rate := indices.in_force(series, day))]
        first = days[-1]
    if len(rates) < count:
        raise NotHeld(f"{count} months of the {name} up to {last}")
    source = f"the mean of {count} monthly values of the {name}, {first} to {last}{warning}"
    return _Input(fmean(rate.value for rate in rates) / 100, last, source)


def _day_weighted(indices: Indices, terms: Terms, as_of: date | None) -> _Input:
    series = str(terms["series"])
    name = benchmarks.NAMES.get(series, series)
    last, warning = _last_day(indices, series, as_of)
    april = date(prices.financial_year_of(last), 4, 1)
    first = april if last - april >= _NEARLY_A_YEAR else last - _A_YEAR
    if "months" in terms:
        first = prices.add_months(last, -int(terms["months"])) + timedelta(days=last.day)
    held = benchmarks.spells(indices, series, first, last)
    if held is None:
        raise NotHeld(f"the {name} from {first} to {last}")
    source = f"the {name} weighted by days, {first} to {last}{warning}"
    return _Input(benchmarks.day_weighted(held) / 100, last, source)


def _first_of_april(indices: Indices, terms: Terms, as_of: date | None) -> _Input:
    series = str(terms["series"])
    name = benchmarks.NAMES.get(series, series)
    last, warning = _last_day(indices, series, as_of or indices.known_until(series))
    april = date(prices.financial_year_of(last), 4, 1)
    rate = indices.in_force(series, april)
    if rate is None:
        raise NotHeld(f"the {name} on {april}")
    return _Input(rate.value / 100, april, f"the {name} on {april}{warning}")


def _latest(indices: Indices, terms: Terms, as_of: date | None) -> _Input:
    series = str(terms["series"])
    name = benchmarks.NAMES.get(series, series)
    last, warning = _last_day(indices, series, as_of)
    rate = indices.in_force(series, last)
    if rate is None:
        raise NotHeld(f"the {name} on {last}")
    return _Input(rate.value / 100, last, f"the {name} on {last}{warning}")


def _inflation(indices: Indices, terms: Terms, as_of: date | None) -> _Input:
    given = {"wpi": "wpi_weight", str(terms.get("cpi", "cpi_iw")): "cpi_weight"}
    weights = {index: share for index, key in given.items() if (share := float(terms.get(key, 0)))}
    count, monthly = max(1, int(terms.get("years", 1))), terms.get("growth") == "monthly"
    names = " and ".join(prices.NAMES[index] for index in weights)
    newest = min((_last_month(indices, index) for index in weights), default=date.min)
    # March's values are out by the end of April.
    due = prices.financial_year_of(as_of - timedelta(days=30)) - 1 if as_of else None
    last = prices.financial_year_of(prices.add_months(newest, 1)) - 1
    last = last if due is None else min(last, due)
    years = range(last - count + 1, last + 1)
    value = -float(terms.get("efficiency_factor", 0))
    for index, weight in weights.items():
        value += weight * fmean(yearly_growth(indices, index, year, monthly) for year in years)
    span = " to ".join(dict.fromkeys(map(prices.year_name, (years[0], last))))
    warning = f"; our data ends in {newest:%B %Y}" if due and last < due else ""
    return _Input(value, date(last + 1, 3, 31), f"weighted {names} inflation of {span}{warning}")


def _last_month(indices: Indices, index: str) -> date:
    held = [last.date for base in prices.BASES[index] if (last := indices.latest(base.series[0]))]
    if not held:
        raise NotHeld(f"the {prices.NAMES[index]}")
    return max(held)


def yearly_growth(indices: Indices, index: str, year: int, monthly: bool) -> float:
    """In one base where one holds both years, since a link is only an approximation."""
    months = prices.months_of(year - 1) + prices.months_of(year)
    bases = sorted(
        prices.BASES[index], key=lambda base: not base.first <= months[0] < months[-1] <= base.last
    )
    for base in bases:
        values = [p.value for month in months if (p := prices.price(indices, index, base, month))]
        if len(values) == len(months):
            before, after = values[:12], values[12:]
            if monthly:
                return fmean(new / old for old, new in zip(before, after, strict=True)) - 1
            return fmean(after) / fmean(before) - 1
    raise NotHeld(
        f"the {prices.NAMES[index]} for all of {prices.year_name(year)} and the year before"
    )


_RULES: dict[str, Callable[[Indices, Terms, date | None], _Input]] = {
    "monthly_mean": _monthly_mean,
    "day_weighted": _day_weighted,
    "first_of_april": _first_of_april,
    "latest": _latest,
    "inflation": _inflation,
}
