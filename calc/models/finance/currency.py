"""A project is shown in the units in which it was given. Currencies are never converted."""

from collections import Counter
from collections.abc import Iterable

from calc.models.cost_plus.quantities import LAKH, PER_MW, PRICE
from calc.records import units

_ALIKE = {"gas price": "fuel price", "gas calorific value": "calorific value", "": "ratio"}
_DOLLARS = {LAKH: "US$ million", PER_MW: "US$/MW", PRICE: "US$/MWh", "Rs": "US$", "Rs/t": "US$/t"}


def kind(unit: str) -> str:
    """What a unit measures, in whichever currency. "" for a unit that we do not know."""
    if unit and unit not in units.UNITS:
        return ""
    dimension = units.dimension(unit).removeprefix("dollar ")
    return _ALIKE.get(dimension, dimension)


def currency(unit: str) -> str:
    """Either "US$", "Rs" (with the ngultrum, which is at par), or "" for a unit without money."""
    if unit.startswith("US$"):
        return "US$"
    return "Rs" if unit.startswith(("Rs", "Nu", "paise")) else ""


def main_currency(used: Iterable[str]) -> str:
    counts = Counter(filter(None, map(currency, used)))
    return max(counts, key=counts.__getitem__, default="Rs")


def shown_units(used: Iterable[str]) -> dict[str, str]:
    """What to show in place of each of the model's own units."""
    used = list(used)
    money = main_currency(used)
    shown = dict(_DOLLARS) if money == "US$" else {}
    if any(unit.startswith("Nu") for unit in used):
        shown = {LAKH: "Nu million", PER_MW: "Nu million/MW", PRICE: "Nu/kWh"} | shown
    amounts = Counter(unit for unit in used if kind(unit) == "money" and currency(unit) == money)
    if amounts:
        shown[LAKH] = max(amounts, key=amounts.__getitem__)
    return shown
