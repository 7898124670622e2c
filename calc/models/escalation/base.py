"""Tells which series and base a table quotes. Orders mislabel them, so the values decide."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from calc.models.rates.cells import dated, fits
from calc.records import prices
from calc.records.figures import Figure
from calc.records.periods import Period
from calc.records.prices import Base
from calc.records.series import Indices

SAME_BASE = 0.04  # bases lie much further apart than this
_ROUNDED_MEANS = 0.001  # how far off a growth may be if the yearly means had one decimal


def choose_base(
    indices: Indices, index: str, levels: Sequence[Figure], growths: Sequence[Figure]
) -> tuple[str, Base]:
    figures = dated(figure for figure in (*levels, *growths) if figure.value)
    terms = {key: value for _, figure in figures for key, value in figure.terms.items()}
    last = max((period.last.replace(day=1) for period, _ in figures), default=None)

    def score(option: tuple[str, Base]) -> tuple[float, ...]:
        series, base = option
        fitting = close = 0
        for period, figure in figures:
            now = official_mean(indices, series, base, period)
            if now and figure.quantity.endswith("_index"):
                fitting += fits(unpadded(figure), now)
                close += share_off(figure, now) < SAME_BASE
            elif now and (then := official_mean(indices, series, base, period.years_before(1))):
                fitting += growth_fits(figure, period, now / then - 1)
        stated = terms.get("base") == base.name, terms.get("series", "cpi_iw") == series
        return fitting, close, *stated, bool(last and base.first <= last <= base.last)

    names = ("cpi_iw", "cpi") if index == "cpi" else (index,)
    return max(((name, base) for name in names for base in prices.BASES[name]), key=score)


def official_mean(indices: Indices, series: str, base: Base, period: Period) -> float | None:
    found = [prices.price(indices, series, base, month) for month in period.months()]
    return fmean(each.value for each in found if each) if all(found) else None


def unpadded(figure: Figure) -> Figure:
    """299.90 may be 299.9 in a column that shows two decimals."""
    digits = f"{figure.value or 0:.{figure.decimals}f}".partition(".")[2]
    return replace(figure, decimals=len(digits.rstrip("0")))


def share_off(figure: Figure, value: float) -> float:
    return abs((figure.value or 0) / value - 1)


def growth_fits(figure: Figure, period: Period, growth: float) -> bool:
    """Good enough to tell one reading from another; the verdict is far stricter."""
    return fits(figure, growth, 0.0 if period.is_month else _ROUNDED_MEANS)
