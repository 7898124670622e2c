"""A fact, and the terms by which a reader says which fact a figure may state."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from calc.records import units
from calc.records.figures import Figure, Stage
from calc.records.record import record

# Names in `Figure.terms`.
HEAD = "fact_head"
LICENSEE = "licensee"  # only in an order for several
CATEGORY = "category"
# "loose" if the label says more than its head, "payable" if it says that it is final, and "stated"
# if it counts only failing a table on its head, as a sentence's does.
FIT = "fit"

ALL = "all"  # the licensee of an order's total over several
OTHER = "other"  # the head of a line that fits none
MONEY = "Rs crore"
UNITS = (MONEY, "MU", "%", "Rs/kWh", "Rs crore/MW")
_BY_DIMENSION = {units.dimension(unit): unit for unit in UNITS}


class Head(NamedTuple):
    name: str
    meaning: str
    unit: str
    parent: str = ""  # the head that it is added into
    sign: int = 1  # with which it is added there


class Key(NamedTuple):
    licensee: str
    period: str
    stage: Stage
    head: str
    category: str = ""


@record
class Fact:
    key: Key
    value: float  # in `unit`, with the head's sign: a deficit and other income are positive
    unit: str
    figure: Figure  # the printing that it is taken from
    printings: tuple[Figure, ...] = ()  # the other figures that are known to state it
    # For a line of the summary: the total that it is added into there, and with which sign.
    part_of: str = ""
    sign: int = 1

    @property
    def rounding(self) -> float:
        """Half of the last printed digit, in `unit`."""
        return rounding_of(self.figure)


def unit_of(figure: Figure) -> str:
    """The unit in which facts hold such a figure."""
    return _BY_DIMENSION.get(units.dimension(figure.unit), figure.unit)


def value_of(figure: Figure) -> float:
    """The printed value in the unit of facts."""
    return round((figure.value or 0.0) * _factor(figure), 10)


def rounding_of(figure: Figure) -> float:
    return 0.5 * 10.0**-figure.decimals * _factor(figure)


def _factor(figure: Figure) -> float:
    return units.scale(figure.unit) / units.scale(unit_of(figure))


def alike(first: Figure, second: Figure) -> bool:
    """Whether two figures may be one amount, whatever their signs, units and decimals."""
    apart = abs(abs(value_of(first)) - abs(value_of(second)))
    return apart <= 2.0001 * max(rounding_of(first), rounding_of(second))


def spelt_alike(category: str) -> str:
    """Without the case and punctuation in which two printings of a category may differ."""
    return " ".join(re.findall(r"\w+", category.casefold()))


def fact_of(key: Key, figure: Figure, printings: Iterable[Figure] = ()) -> Fact:
    """A fact whose value is the figure's, as it is signed in print."""
    others = tuple(each for each in printings if each is not figure)
    return Fact(key, value_of(figure), unit_of(figure), figure, others)
