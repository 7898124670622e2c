"""The days that a figure's `period` covers."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from calc.records.prices import add_months, year_name

_MEAN_MONTH_DAYS = 365.25 / 12


class Period(NamedTuple):
    first: date
    last: date

    @classmethod
    def of_months(cls, first: date, count: int) -> "Period":
        return cls(first.replace(day=1), add_months(first, count) - timedelta(days=1))

    @classmethod
    def of_month(cls, day: date) -> "Period":
        return cls.of_months(day, 1)

    @classmethod
    def of_year(cls, first: date) -> "Period":
        """The twelve months that begin with this day's."""
        return cls.of_months(first, 12)

    @property
    def name(self) -> str:
        """Of a period of whole months."""
        count = len(self.months())
        if count == 12 and self.first.month in (1, 4):
            return year_name(self.first.year) if self.first.month == 4 else str(self.first.year)
        return " to ".join(f"{day:%B %Y}" for day in self[: min(count, 2)])

    def shifted(self, months: int) -> "Period":
        return Period.of_months(add_months(self.first, months), len(self.months()))

    def years_before(self, count: int) -> "Period":
        return self.shifted(-12 * count)

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def is_month(self) -> bool:
        """Whether it lasts a month at most."""
        return self.days <= 31

    @property
    def length_in_months(self) -> int:
        """To the nearest month, and at least one: 15 May to 14 July is two."""
        return max(1, round(self.days / _MEAN_MONTH_DAYS))

    def months(self) -> list[date]:
        count = (self.last.year - self.first.year) * 12 + self.last.month - self.first.month + 1
        return [add_months(self.first, step) for step in range(count)]

    def each_month(self) -> list["Period"]:
        return [Period.of_month(month) for month in self.months()]

    def each_year(self) -> list["Period"]:
        """The years that it is made of; none unless it is a whole number of them."""
        months = self.months()
        return [] if len(months) % 12 else [Period.of_year(month) for month in months[::12]]


def parse_period(text: str) -> Period | None:
    """ "2024-04-01", "2015-06", "2014", "FY 2019-20", or two of them joined by a slash."""
    ends = [_single(part.strip()) for part in text.split("/")]
    if len(ends) > 2 or not ends[0] or not ends[-1] or ends[-1].last < ends[0].first:
        return None
    return Period(ends[0].first, ends[-1].last)


def first_year(period: str) -> int:
    """2019 for "FY 2019-20", and for a run of financial years that begins with it."""
    return int(period.removeprefix("FY ")[:4])


def _single(text: str) -> Period | None:
    found = re.fullmatch(r"(FY ?)?((?:19|20)\d\d)(?:-(\d\d))?(?:-(\d\d))?", text, re.ASCII | re.I)
    if not found:
        return None
    financial, year, month, day = found.groups()
    try:
        if day:
            return Period(only := date(int(year), int(month), int(day)), only)
        if financial:
            first, length = date(int(year) - (month is None), 4, 1), 12
        else:
            first, length = date(int(year), int(month or 1), 1), 1 if month else 12
    except ValueError:
        return None
    return Period.of_months(first, length)
