"""The official price indices: their bases, and the links that join one base to the next."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from calc.records.series import Indices, Observation


@dataclass(frozen=True, slots=True)
class Base:
    name: str
    series: tuple[str, ...]  # several: their plain mean
    first: date  # the first month published in this base
    last: date = date.max
    link: float | None = None  # a value in this base x link = the value in the base before
    decimals: int = 1  # to which it is published


def _wpi(base: str, *codes: int) -> tuple[str, ...]:
    return tuple(f"wpi/{base}/{code}" for code in codes)


_2004 = date(2005, 4, 1), date(2017, 3, 1)
_2011 = date(2012, 4, 1), date(2026, 4, 1)
_IRON_AND_STEEL = range(1310010100, 1310010501, 100)

# Oldest first. The headline links do not hold for single commodities, so those have none.
BASES: dict[str, tuple[Base, ...]] = {
    "wpi": (
        Base("2004-05", _wpi("2004-05", 1000000000), *_2004),
        Base("2011-12", _wpi("2011-12", 1000000000), *_2011, link=1.561),
        Base("2022-23", _wpi("2022-23", 1000000000), date(2023, 4, 1), link=1.53),
    ),
    "cpi_iw": (
        Base("2001", ("cpi_iw/2001",), date(2006, 1, 1), date(2020, 8, 1), decimals=0),
        Base("2016", ("cpi_iw/2016",), date(2020, 9, 1), link=2.88),
    ),
    "cpi": (
        Base("2012", ("cpi/2012",), date(2011, 1, 1), date(2025, 12, 1)),
        Base("2024", ("cpi/2024",), date(2025, 1, 1)),
    ),
    "steel": (
        Base("2004-05", _wpi("2004-05", *_IRON_AND_STEEL), *_2004),
        Base("2011-12", _wpi("2011-12", 1314040000), *_2011),
    ),
    "electrical": (
        Base("2004-05", _wpi("2004-05", 1311070000), *_2004),
        Base("2011-12", _wpi("2011-12", 1317000000), *_2011),
    ),
}
NAMES = {
    "wpi": "WPI",
    "cpi_iw": "CPI-IW",
    "cpi": "CPI",
    "steel": "steel index",
    "electrical": "electrical machinery index",
}


class Price(NamedTuple):
    """One month of an index in some base: the mean of `observations`, times `link`."""

    observations: tuple[Observation, ...]
    link: float = 1.0

    @property
    def value(self) -> float:
        return self.link * sum(found.value for found in self.observations) / len(self.observations)


def add_months(month: date, count: int) -> date:
    """The 1st of the month that lies `count` months on."""
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def months_of(financial_year: int) -> list[date]:
    return [add_months(date(financial_year, 4, 1), step) for step in range(12)]


def financial_year_of(day: date) -> int:
    return day.year - (day.month < 4)


def year_name(financial_year: int) -> str:
    return f"FY {financial_year}-{(financial_year + 1) % 100:02d}"


def price(indices: Indices, index: str, base: Base, month: date) -> Price | None:
    """A month's value in `base`. Only a month outside that base's life is linked from another."""
    bases, link = BASES[index], 1.0
    at = bases.index(base)
    while month > bases[at].last and at + 1 < len(bases) and (step := bases[at + 1].link):
        at, link = at + 1, link * step
    while month < bases[at].first and at > 0 and (step := bases[at].link):
        at, link = at - 1, link / step
    found = [indices.at(series, month) for series in bases[at].series]
    held = tuple(each for each in found if each)
    return Price(held, link) if len(held) == len(found) else None
