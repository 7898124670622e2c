"""One amount as a person types it into a field or an option."""

import re
from typing import NamedTuple

from calc.records import units
from extractors.text.numbers import parse_number
from extractors.text.units import unit_of

_TYPED = re.compile(
    r"(?P<minus>[-−]\s*)?(?P<rupees>(?:rs|inr|₹)\.?\s*)?(?P<number>[-−(]?[\d.,]*\d\)?)"
    r"(?:/-)?\s*(?P<unit>[^\d\s][^\d]*)?",
    re.IGNORECASE,
)


class Typed(NamedTuple):
    value: float
    decimals: int
    unit: str  # empty if none is given; "Rs" alone does not say whether lakhs or crores are meant

    def in_unit(self, unit: str) -> float | None:
        """None if it is another kind of quantity. With no unit of its own, it is in that one."""
        if self.unit in ("", unit) or (self.unit == "Rs" and unit.startswith("Rs")):
            return self.value
        if not units.dimension(unit) or units.dimension(unit) != units.dimension(self.unit):
            return None
        return round(self.value * units.scale(self.unit) / units.scale(unit), 10)


def typed_amount(text: str) -> Typed | None:
    """None if the text is anything more, or less.

    >>> typed_amount("Rs. 2,030.32"), typed_amount("2030.32 crore")
    (Typed(value=2030.32, decimals=2, unit='Rs'), Typed(value=2030.32, decimals=2, unit='Rs crore'))
    >>> typed_amount("12 apples")
    """
    found = _TYPED.fullmatch(text.strip())
    if not found:
        number = parse_number(text.strip())
        return number and Typed(number.value, number.decimals, "")
    number, after = parse_number(found["number"]), found["unit"] or ""
    as_money = unit_of(f"rs {after}")
    unit = as_money if found["rupees"] else after and (unit_of(after) or as_money)
    if number is None or (after and (not unit or (unit == "Rs" and not unit_of(after)))):
        return None
    return Typed(-number.value if found["minus"] else number.value, number.decimals, unit)
