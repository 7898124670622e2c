"""What the official history gives for a quoted benchmark, under each reading of the quotation."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from calc.formulas.expr import Expr, Key, mean, ref, weighted_mean
from calc.formulas.sheet import Sheet
from calc.models.context import Context
from calc.models.rates.schema import MEAN
from calc.records import benchmarks
from calc.records.benchmarks import BASE_RATE, BEGAN, EBLR, MCLR, MCLRS, REPO
from calc.records.figures import Figure
from calc.records.periods import Period
from calc.records.series import Indices, Observation

WITH_A_SPREAD = 0.01  # a quotation this far above the benchmark may be a rate built on it
CONTROL_PERIOD_YEARS = 5
# Both allow for the few days that a bank takes to announce a new rate.
A_MONTH, A_QUARTER = timedelta(days=35), timedelta(days=100)
DAY = timedelta(days=1)


class Official(NamedTuple):
    """The mean of some official rates; `days` weights them."""

    rates: tuple[Observation, ...]
    days: tuple[int, ...] = ()
    spread: float = 0.0  # where the EBLR is rebuilt from the repo rate
    doubt: str = ""

    @property
    def value(self) -> float:
        return fmean([rate.value for rate in self.rates], self.days or None) / 100 + self.spread

    def formula(self, sheet: Sheet) -> Expr:
        refs = [sheet.official(rate, "%") for rate in self.rates]
        if self.spread:
            key, source = Key(EBLR, "spread"), "SBI's spread since October 2019"
            if key not in sheet:
                sheet.constant(key, self.spread, "%", source, label="EBLR's spread over repo")
            return refs[0] + ref(key)
        if len(refs) == 1:
            return refs[0]
        return weighted_mean(refs, self.days) if self.days else mean(refs)


class Method(NamedTuple):
    text: str  # completes "It follows from ..."
    find: Callable[[Indices, str, Period], Official | None]


def on_day(indices: Indices, series: str, day: date) -> Official | None:
    """The rate in force. Where we lack the EBLR, it is rebuilt from the repo rate."""
    if rate := indices.in_force(series, day):
        return Official((rate,))
    if series != EBLR or day < BEGAN[EBLR] or not (repo := indices.in_force(REPO, day)):
        return None
    lag = A_QUARTER if day <= benchmarks.EBLR_QUARTERLY_UNTIL else A_MONTH
    before, doubt = indices.in_force(REPO, day - lag), ""
    if before is None or before.value != repo.value:
        doubt = f"we lack the SBI EBLR on {day}, and the repo rate that it follows had just changed"
    return Official((repo,), spread=benchmarks.EBLR_SPREAD, doubt=doubt)


def _on_days(indices: Indices, series: str, days: Iterable[date]) -> Official | None:
    rates = [indices.in_force(series, day) for day in days]
    return Official(tuple(rate for rate in rates if rate)) if all(rates) else None


def _by_days(indices: Indices, series: str, period: Period) -> Official | None:
    held = benchmarks.spells(indices, series, *period)
    return Official(tuple(r for r, _ in held), tuple(d for _, d in held)) if held else None


def _month_ends(indices: Indices, series: str, period: Period) -> Official | None:
    """Each month's own review; asking for the month's last day could pass the end of the series."""
    days = []
    for first, last in period.each_month():
        reviews = indices.between(series, first, min(last, period.last))
        days.append(reviews[-1].date if reviews else first)
    return _on_days(indices, series, days)


def _monthly_periods(indices: Indices, series: str, period: Period) -> Official | None:
    """Samples the middle of each month from the first day on, clear of the review dates."""
    count = period.length_in_months
    month = period.days * DAY / count
    return _on_days(indices, series, (period.first + (month / 2 + month * n) for n in range(count)))


def _each_rate(indices: Indices, series: str, period: Period) -> Official | None:
    """A scraped page repeats a month's review under a later date; that is no new notice."""
    found = _by_days(indices, series, period)
    if found is None:
        return None
    notices = groupby(found.rates, lambda rate: (rate.date.replace(day=1), rate.value))
    return Official(tuple(next(same) for _, same in notices))


AT_START = Method("the rate in force on the first day", lambda i, s, p: on_day(i, s, p.first))
AT_END = Method("the rate in force on the last day", lambda i, s, p: on_day(i, s, p.last))
DAY_BEFORE = Method("the rate in force up to that day", lambda i, s, p: on_day(i, s, p.first - DAY))
BY_DAYS = Method("the rates weighted by their days in force", _by_days)
EACH_RATE = Method("the plain mean of the rates notified", _each_rate)
MONTHLY_PERIODS = Method("the plain mean of the monthly periods", _monthly_periods)
MONTH_ENDS = Method("the rate set in each month", _month_ends)
MONTH_STARTS = Method(
    "the rate in force on the 1st of each month", lambda i, s, p: _on_days(i, s, p.months())
)


def methods(text: str, period: Period, window: str) -> tuple[Method, ...]:
    """The readings of a quotation for this period, the usual one first."""
    if period.days == 1:
        return AT_START, DAY_BEFORE
    by_month = len(text.partition("/")[0]) != len("2024-04-01")
    if window:
        monthly = (MONTH_ENDS, MONTH_STARTS) if by_month else (MONTHLY_PERIODS, MONTH_ENDS)
        if window == "day_weighted":
            return BY_DAYS, *monthly
        return *monthly, BY_DAYS, EACH_RATE
    if text.upper().startswith("FY"):
        return AT_START, BY_DAYS, MONTH_ENDS
    return (MONTH_ENDS, MONTH_STARTS, BY_DAYS) if by_month else (AT_START, BY_DAYS, AT_END)


class Meaning(NamedTuple):
    """The series that a benchmark's name may stand for, the likeliest first."""

    series: tuple[str, ...]
    certain: bool  # that it is the first


def meaning(context: Context, terms: Mapping[str, str], day: date) -> Meaning:
    name = terms.get("benchmark", "")
    if not name and (norm := context.norms.get("benchmark")):
        return Meaning((str(norm.value),), False)
    if name == "mclr":
        return Meaning(tuple(dict.fromkeys((MCLR, *MCLRS))), True)
    if name != "base_rate":
        return Meaning((name,) if "/" in name else (), True)
    norm = context.norms.get("base_rate_means")
    defined = terms.get("means") or (str(norm.value) if norm else "")
    defined = MCLR if defined == "mclr" else defined
    options = dict.fromkeys((defined, BASE_RATE, MCLR, EBLR))
    alive = tuple(s for s in options if s and BEGAN.get(s, day) <= day) or (BASE_RATE,)
    return Meaning(alive, len(alive) == 1 or defined == alive[0])


def name_of(series: str) -> str:
    return benchmarks.NAMES.get(series, series or "benchmark rate")


def as_notified(figure: Figure) -> Figure:
    """Rates are notified to two decimals, so "9%" is 9.00%. Only a mean may be rounded further."""
    exact = figure.unit == "%" and figure.quantity != MEAN and "window" not in figure.terms
    return replace(figure, decimals=2) if exact and figure.decimals < 2 else figure
