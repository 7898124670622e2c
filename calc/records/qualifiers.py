"""What the words around a figure say of its part in a tariff model."""

from typing import Literal, NamedTuple

# What its reader is unsure of: what it stands for, its unit, or the cases that it is for.
Doubt = Literal["", "label", "unit", "scope"]
# The formula that the order names for a discount rate or a pre-tax return.
Basis = Literal["", "pre-tax", "post-tax", "unstated"]
BETWEEN_CASES = " + "  # where several are written as one


class Qualifiers(NamedTuple):
    doubt: Doubt = ""
    cases: tuple[str, ...] = ()  # where it holds for several cases, but not for all
    base_case: str = ""  # whose tariff this case's is set from
    varies: str = ""  # the case of which this one prints only the differences
    row: str = ""  # names a further row, where a schedule prints a quantity more than once
    basis: Basis = ""
    tax: str = ""  # the tax rate of which it is a part, or the whole
    up_to: float | None = None  # the author gives a bracket, from the value to this
    conventions: tuple[tuple[str, str], ...] = ()  # fields of `Conventions` that the words settle


NONE = Qualifiers()
