"""Invented lending rates under SBI's series names. They are not SBI's: keep them apart."""

from datetime import date, timedelta
from functools import cache
from random import Random
from typing import NamedTuple

from calc.records.series import IndexValue

MCLR, BASE_RATE, EBLR = "sbi/mclr/1y", "sbi/base_rate", "sbi/eblr"
# The level about which each wanders in basis points, the months between reviews, and their day.
_WALKS = {MCLR: (830, 1, 15), BASE_RATE: (920, 3, 10), EBLR: (860, 4, 1)}
_FIRST_YEAR, _MONTHS = 2016, 120


class Period(NamedTuple):
    start: date
    end: date  # included
    rate: float  # a fraction

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1


@cache
def index_values() -> tuple[IndexValue, ...]:
    values = []
    for series, (level, step, day) in _WALKS.items():
        rng, points = Random(series), level
        for month in range(0, _MONTHS, step):
            pull = 5 * round((level - points) / 80)
            points += pull + rng.choice((-20, -15, -10, -5, 0, 0, 5, 10, 15, 20))
            since = date(_FIRST_YEAR + month // 12, month % 12 + 1, day)
            values.append(IndexValue(series, since, points / 100))
    return tuple(values)


def index_csv() -> str:
    rows = (f"{v.series},{v.date.isoformat()},{v.value:.2f}\n" for v in index_values())
    return "series,date,value\n" + "".join(rows)


def periods(series: str, start: date, end: date) -> list[Period]:
    """The rates in force from `start` to `end`, one period a review."""
    values = [value for value in index_values() if value.series == series]
    ends = [value.date - timedelta(days=1) for value in values[1:]] + [date.max]
    return [
        Period(max(value.date, start), min(last, end), value.value / 100)
        for value, last in zip(values, ends, strict=True)
        if value.date <= end and last >= start
    ]
