"""What the official history gives for a quoted benchmark, under each reading of the quotation."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from calc.formulas.expr import Expr, Key, mean, ref, weighted_mean
from calc.formulas.sheet import Sheet
from calc.models.context import Context
from calc.models.rates.schema import MEAN
from calc.records import benchmarks, units
from calc.records.benchmarks import BANK_RATE, BASE_RATE, EBLR, MCLR, REPO
from calc.records.figures import Figure
from calc.records.periods import Period
from calc.records.prices import add_months
from calc.records.series import Indices, Observation

WITH_A_SPREAD = 0.01  # a quotation this far above the benchmark may be a rate built on it
CONTROL_PERIOD_DAYS = 5 * 366
_BEGAN = {BASE_RATE: date(2010, 7, 1), EBLR: date(2019, 10, 1)}
_MCLR_BEGAN = date(2016, 4, 1)
_DAY = timedelta(days=1)
_EBLR_SPREAD = 0.0265  # over the repo rate, since the EBLR began
# SBI followed the repo rate once a quarter at first, and within a month from 2022.
_EBLR_QUARTERLY_UNTIL = date(2021, 12, 31)


@dataclass(frozen=True, slots=True)
class Official:
    """The mean of some official rates; `days` weights them."""

    rates: tuple[Observation, ...]
    days: tuple[int, ...] = ()
    spread: float = 0.0  # where the EBLR is rebuilt from the repo rate
    doubt: str = ""

    @property
    def value(self) -> float:
        days = self.days or (1,) * len(self.rates)
        total = sum(rate.value * count for rate, count in zip(self.rates, days, strict=True))
        return total / sum(days) / 100 + self.spread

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
    if rate := indices.in_force(series, day):
        return Official((rate,))
    return _eblr_from_repo(indices, day) if series == EBLR and day >= _BEGAN[EBLR] else None


def _eblr_from_repo(indices: Indices, day: date) -> Official | None:
    repo = indices.in_force(REPO, day)
    if repo is None:
        return None
    lag = timedelta(days=100 if day <= _EBLR_QUARTERLY_UNTIL else 35)
    before = indices.in_force(REPO, day - lag)
    doubt = ""
    if before is None or before.value != repo.value:
        doubt = f"we lack the SBI EBLR on {day}, and the repo rate that it follows had just changed"
    return Official((repo,), spread=_EBLR_SPREAD, doubt=doubt)


def _by_days(indices: Indices, series: str, period: Period) -> Official | None:
    held = benchmarks.spells(indices, series, *period)
    return Official(tuple(r for r, _ in held), tuple(d for _, d in held)) if held else None


def _month_ends(indices: Indices, series: str, period: Period) -> Official | None:
    """Each month's own review; asking for the month's last day could pass the end of the series."""
    rates = []
    for month in period.months():
        reviews = indices.between(series, month, min(add_months(month, 1) - _DAY, period.last))
        rates.append(reviews[-1] if reviews else indices.in_force(series, month))
    return Official(tuple(r for r in rates if r)) if all(rates) else None


def _month_starts(indices: Indices, series: str, period: Period) -> Official | None:
    rates = [indices.in_force(series, month) for month in period.months()]
    return Official(tuple(r for r in rates if r)) if all(rates) else None


def _monthly_periods(indices: Indices, series: str, period: Period) -> Official | None:
    """A sample from the middle of each month after the first day, clear of the review dates."""
    count = max(1, round(period.days / 30.44))
    days = (period.first + timedelta(days=round(30.44 * n) + 14) for n in range(count))
    rates = [indices.in_force(series, min(day, period.last)) for day in days]
    return Official(tuple(r for r in rates if r)) if all(rates) else None


def _each_rate(indices: Indices, series: str, period: Period) -> Official | None:
    """A scraped page repeats a month's review under a later date; that is no new notice."""
    found = _by_days(indices, series, period)
    if found is None:
        return None
    notices = groupby(found.rates, lambda rate: (rate.date.replace(day=1), rate.value))
    return Official(tuple(next(same) for _, same in notices))


MONTHLY_PERIODS = Method("the plain mean of the monthly periods", _monthly_periods)
EACH_RATE = Method("the plain mean of the rates notified", _each_rate)
AT_START = Method("the rate in force on the first day", lambda i, s, p: on_day(i, s, p.first))
AT_END = Method("the rate in force on the last day", lambda i, s, p: on_day(i, s, p.last))
DAY_BEFORE = Method(
    "the rate in force up to that day", lambda i, s, p: on_day(i, s, p.first - _DAY)
)
BY_DAYS = Method("the rates weighted by their days in force", _by_days)
MONTH_ENDS = Method("the rate set in each month", _month_ends)
MONTH_STARTS = Method("the rate in force on the 1st of each month", _month_starts)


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
        return Meaning((MCLR, *other_tenors(MCLR)), True)
    if name != "base_rate":
        return Meaning((name,) if "/" in name else (), True)
    norm = context.norms.get("base_rate_means")
    defined = terms.get("means") or (str(norm.value) if norm else "")
    defined = MCLR if defined == "mclr" else defined
    options = dict.fromkeys((defined, BASE_RATE, MCLR, EBLR))
    alive = tuple(s for s in options if s and _BEGAN.get(s, _MCLR_BEGAN) <= day) or (BASE_RATE,)
    return Meaning(alive, len(alive) == 1 or defined == alive[0])


def name_of(series: str) -> str:
    return benchmarks.NAMES.get(series, series or "benchmark rate")


def other_tenors(series: str) -> Iterator[str]:
    if "/mclr/" in series:
        yield from (other for t in benchmarks.TENORS if (other := f"sbi/mclr/{t}") != series)


def mistaken_for(series: str) -> list[str]:
    """The rates that an author may have quoted under this one's name."""
    kin = (BANK_RATE, REPO) if series.startswith("rbi/") else (MCLR, EBLR)
    return [other for other in dict.fromkeys((*other_tenors(series), *kin)) if other != series]


def fits(figure: Figure, value: float | None) -> bool:
    """Whether a value in base units rounds to the printed figure."""
    if figure.value is None or value is None:
        return False
    half_digit = 0.5001 * 10.0 ** -as_notified(figure).decimals
    return abs(value / units.scale(figure.unit) - figure.value) <= half_digit


def as_notified(figure: Figure) -> Figure:
    """Rates are notified to two decimals, so "9%" is 9.00%. Only a mean may be rounded further."""
    exact = figure.unit == "%" and figure.quantity != MEAN and "window" not in figure.terms
    return replace(figure, decimals=2) if exact and figure.decimals < 2 else figure
