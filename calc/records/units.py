"""Units that orders print, and their size in the base units of all formulas.

The base units are Rs lakh, MU (million kWh), MW, Rs/kWh, Rs/t, years and plain fractions.
"""

from typing import NamedTuple


class Unit(NamedTuple):
    dimension: str
    scale: float


_MONEY = {"Rs": 1e-5, "Rs thousand": 1e-2, "Rs lakh": 1.0, "Rs million": 10.0, "Rs crore": 100.0}

UNITS: dict[str, Unit] = {
    "%": Unit("ratio", 0.01),
    "bps": Unit("ratio", 1e-4),
    "fraction": Unit("ratio", 1.0),
    **{name: Unit("money", scale) for name, scale in _MONEY.items()},
    **{f"{name}/MW": Unit("money per capacity", scale) for name, scale in _MONEY.items()},
    "Rs/kW": Unit("money per capacity", 0.01),
    "Rs/W": Unit("money per capacity", 10.0),
    "Rs/kWh": Unit("price", 1.0),
    "paise/kWh": Unit("price", 0.01),
    "Rs/MWh": Unit("price", 1e-3),
    "MU": Unit("energy", 1.0),
    "GWh": Unit("energy", 1.0),
    "lakh kWh": Unit("energy", 0.1),
    "MWh": Unit("energy", 1e-3),
    "kWh": Unit("energy", 1e-6),
    "MW": Unit("capacity", 1.0),
    "kW": Unit("capacity", 1e-3),
    "years": Unit("years", 1.0),
    "months": Unit("months", 1.0),
    "days": Unit("days", 1.0),
    "hours": Unit("hours", 1.0),
    "Rs/t": Unit("fuel price", 1.0),
    "Rs/kg": Unit("fuel price", 1000.0),
    "kcal/kWh": Unit("heat rate", 1.0),
    "kcal/kg": Unit("calorific value", 1.0),
    "kg/kWh": Unit("fuel use", 1.0),
    # Gas is sold by volume; a standard cubic metre then stands where the formulas have a kg.
    "Rs/sm3": Unit("gas price", 1000.0),
    "kcal/sm3": Unit("gas calorific value", 1.0),
    "t/MWh": Unit("emission factor", 1.0),
    # Bhutan's ngultrum is pegged to the rupee at par.
    "Nu million": Unit("money", 10.0),
    "Nu million/MW": Unit("money per capacity", 10.0),
    "Nu/kWh": Unit("price", 1.0),
    # Dollars are never converted: a case in dollars is worked in lakhs of dollars.
    "US$": Unit("dollar money", 1e-5),
    "US$ million": Unit("dollar money", 10.0),
    "US$/MW": Unit("dollar money per capacity", 1e-5),
    "US$/kW": Unit("dollar money per capacity", 0.01),
    "US$ million/MW": Unit("dollar money per capacity", 10.0),
    "US$/kWh": Unit("dollar price", 1.0),
    "US$/MWh": Unit("dollar price", 1e-3),
    "US$/t": Unit("dollar fuel price", 1.0),
}


def scale(unit: str) -> float:
    """Base units in one `unit`. A unit that we do not know is its own base."""
    known = UNITS.get(unit)
    return known.scale if known else 1.0


def dimension(unit: str) -> str:
    known = UNITS.get(unit)
    return known.dimension if known else ""


def in_rupees(value: float, unit: str) -> float | None:
    """None if it is not a sum of money."""
    return value * scale(unit) * 1e5 if dimension(unit) == "money" else None


_BASES = {
    "money": "{} lakh",
    "money per capacity": "{} lakh/MW",
    "price": "{}/kWh",
    "fuel price": "{}/t",
    "gas price": "{} per 1000 sm3",
    "energy": "MU",
    "capacity": "MW",
}


def base(unit: str) -> str:
    """The unit in which formulas hold such a value. A ratio reads rightly in any."""
    name = _BASES.get(dimension(unit).removeprefix("dollar "))
    if name is None or scale(unit) == 1:
        return unit
    return name.format(next((each for each in ("US$", "Nu") if unit.startswith(each)), "Rs"))


def is_count(unit: str) -> bool:
    """Periods are never rounded: one month is not 1.5."""
    return unit in ("years", "months", "days", "hours")


def with_unit(number: str, unit: str) -> str:
    if unit == "%":
        return f"{number}%"
    if number == "1" and is_count(unit):
        return f"1 {unit.removesuffix('s')}"
    return number if unit in ("", "fraction") else f"{number} {unit}"


def right_decimals(value: float, printed: int, unit: str) -> int:
    """To how many decimals a figure's right value is given: as a rule, those that are printed.

    >>> right_decimals(199.395, 2, "Rs lakh"), right_decimals(13.92, 0, "Rs lakh")
    (2, 2)
    >>> right_decimals(8.65, 1, "%"), right_decimals(8.6512, 1, "%")
    (2, 1)
    """
    # A small sum that is printed whole may have lost its decimal point.
    if not printed and unit.startswith("Rs") and abs(value) < 100 and abs(value) % 1 > 0.1:
        return 2
    # A rate of exactly 8.65% is not 8.7%.
    exact = (n for n in range(printed, 3) if abs(value - round(value, n)) < 1e-9)
    return next(exact, printed) if unit == "%" else printed


def show(value: float, unit: str, digits: int = 6) -> str:
    """A value in base units, written in `unit`."""
    shown = round(value / scale(unit), 10) + 0.0
    text = f"{shown:.2f}" if abs(shown) >= 10 ** (digits - 2) else f"{shown:.{digits}g}"
    return with_unit(text.removesuffix(".00"), unit)
