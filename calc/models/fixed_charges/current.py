"""An asset's charges at the MCLR of each year's own 1 April, as the true-up will allow them."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from calc.formulas.expr import Ref
from calc.models.fixed_charges.asset import Asset
from calc.records import units
from calc.records.benchmarks import MCLR
from calc.records.series import Indices


class YearsRate(NamedTuple):
    mclr: float | None  # as a fraction; None if the order's rate has to stay
    as_of: date | None
    note: str


def at_rates(asset: Asset, rates: Mapping[int, YearsRate]) -> Asset:
    known = {year: rate.mclr for year, rate in rates.items() if rate.mclr is not None}
    changes = {Ref("benchmark_rate", year): mclr for year, mclr in known.items()}
    return asset.given(changes, "SBI's one-year MCLR on the year's 1 April, or the latest")


def years_rate(asset: Asset, indices: Indices, year: int, as_of: date | None = None) -> YearsRate:
    """The MCLR for one of an asset's years. With `as_of`, only what was known that day counts."""
    if Ref("working_capital_spread", year) not in asset.inputs:
        return YearsRate(None, None, "The order's rate stays: no rulebook ties it to the MCLR.")
    april = date(year, 4, 1)
    if (as_of is None or april <= as_of) and (own := indices.in_force(MCLR, april)):
        return YearsRate(own.value / 100, april, f"The MCLR on {april} was {_shown(own.value)}.")
    held = indices.between(MCLR, date.min, as_of) if as_of else [indices.latest(MCLR)]
    if held and (last := held[-1]) and last.date < april:
        note = f"An estimate: the MCLR of {april} is not known, so that of {last.date} stands in"
        return YearsRate(last.value / 100, last.date, f"{note} ({_shown(last.value)}).")
    return YearsRate(None, None, f"The order's rate stays: we lack the MCLR on {april}.")


def _shown(per_cent: float) -> str:
    return units.show(per_cent / 100, "%")
