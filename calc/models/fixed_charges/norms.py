"""The norms of fixed charges that a rulebook may give for each year."""

from collections.abc import Iterator, Mapping
from itertools import count, takewhile
from typing import NamedTuple

from calc.facts.fixed_charges.quantities import LAKH
from calc.records.rulebook import Norm, yearly_key

_VOLTAGES = {"765kv": "765 kV", "400kv": "400 kV", "220kv": "220 kV", "132kv": "132 kV"}
_CONDUCTORS = {"hexa": "six", "quad": "four", "twin": "two or three", "single": "single"}

# What each O&M norm is paid for.
OM_ITEMS = {
    **{f"om_bay_{key}": f"a {kv} bay" for key, kv in _VOLTAGES.items()},
    **{f"om_transformer_{key}": f"an MVA of {kv} transformer" for key, kv in _VOLTAGES.items()},
    "om_transformer": "an MVA of transformer or an MVAr of reactor",
    **{
        f"om_{circuits}_circuit_{key}": f"a km of {circuits}-circuit line with {words} conductors"
        for circuits in ("single", "double", "multi")
        for key, words in _CONDUCTORS.items()
    },
    "om_hvdc_back_to_back": "an MW of back-to-back HVDC",
    "om_hvdc_gazuwaka": "an MW at Gazuwaka",
    "om_hvdc_bipole": "an MW of HVDC bipole",
    "om_statcom": "a STATCOM, as a share of its cost",
}
UNITS = dict.fromkeys(OM_ITEMS, LAKH) | {"om_months": "months", "receivable_days": "days"}
UNITS |= dict.fromkeys(("debt_share", "depreciation_limit", "working_capital_spread"), "%")
UNITS |= dict.fromkeys(("spares_share", "coal_spares_share", "gas_spares_share"), "%")
UNITS |= dict.fromkeys(("om_statcom", "gis_share", "hill_addition", "base_rate_spread"), "%")
UNITS |= {"receivable_months": "months", "storage_loss": "kcal/kg"}
# The workings whose formulas a rulebook may give a clause for.
CLAUSES = ("funding", "equity", "loan", "depreciation", "working_capital", "energy_charge")


def clause_key(working: str, year: int) -> str:
    return yearly_key(f"clause_{working}", year)


class Constant(NamedTuple):
    """An exact value that the order need not print."""

    value: float
    source: str


class Norms:
    def __init__(self, norms: Mapping[str, Norm]) -> None:
        self._norms = norms

    def get(self, name: str, year: int) -> Constant | None:
        norm = self._norms.get(yearly_key(name, year))
        return Constant(float(norm.value), norm.clause) if norm else None

    def clause(self, working: str, year: int) -> str:
        norm = self._norms.get(clause_key(working, year))
        return str(norm.value) if norm else "the regulations"

    def tariff_period(self, norm: str, year: int) -> range:
        """The years around this one in which one regulation gives the norm."""
        own = self.get(norm, year)

        def same(years: Iterator[int]) -> list[int]:
            return list(takewhile(lambda y: self.get(norm, y) == own, years))

        return range(same(count(year, -1))[-1], same(count(year))[-1] + 1) if own else range(0)
