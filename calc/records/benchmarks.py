"""SBI's lending benchmarks and RBI's policy rates over a span of time."""

from datetime import date, timedelta

from calc.records.series import Indices, Observation

BASE_RATE, MCLR, EBLR = "sbi/base_rate", "sbi/mclr/1y", "sbi/eblr"
BANK_RATE, REPO = "rbi/bank_rate", "rbi/repo_rate"
TENORS = {
    "on": "overnight",
    "1m": "one-month",
    "3m": "three-month",
    "6m": "six-month",
    "1y": "one-year",
    "2y": "two-year",
    "3y": "three-year",
}
NAMES = {
    BASE_RATE: "SBI base rate",
    EBLR: "SBI EBLR",
    BANK_RATE: "RBI bank rate",
    REPO: "RBI repo rate",
    **{f"sbi/mclr/{tenor}": f"SBI {name} MCLR" for tenor, name in TENORS.items()},
}
MCLRS = tuple(f"sbi/mclr/{tenor}" for tenor in TENORS)
# The day from which RBI had banks price new loans on each benchmark.
BEGAN = {
    BASE_RATE: date(2010, 7, 1),
    **dict.fromkeys(MCLRS, date(2016, 4, 1)),
    EBLR: date(2019, 10, 1),
}
# SBI sets the EBLR this far above the repo rate, as KSERC's orders bear out. It reset it once a
# quarter until the day below, and since then within a month of RBI's change.
EBLR_SPREAD = 0.0265
EBLR_QUARTERLY_UNTIL = date(2021, 12, 31)


def spells(
    indices: Indices, series: str, first: date, last: date
) -> list[tuple[Observation, int]] | None:
    """Each rate in force from `first` to `last`, with its days; None if our history has a hole."""
    opening = indices.in_force(series, first)
    if opening is None or last < first:
        return None
    rates = [opening, *indices.between(series, first + timedelta(days=1), last)]
    starts = [first, *(rate.date for rate in rates[1:]), last + timedelta(days=1)]
    if any(indices.in_force(series, day - timedelta(days=1)) is None for day in starts[1:]):
        return None
    return [(rate, (starts[i + 1] - starts[i]).days) for i, rate in enumerate(rates)]


def day_weighted(held: list[tuple[Observation, int]]) -> float:
    return sum(rate.value * days for rate, days in held) / sum(days for _, days in held)
