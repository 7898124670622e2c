"""Numbers that have been found, while their meaning and their case may still be revised."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from calc import units
from calc.audit.generic.usual import CASE_SEPARATOR, is_count
from calc.figures import Place
from extractors.layout.model import Block, Table
from extractors.orders.document import Document


@dataclass(slots=True, eq=False)
class Find:
    quantity: str
    block: Block
    at: tuple[int, int]  # a table's row and column, or a paragraph's start and end
    value: float | None
    decimals: int
    unit: str
    label: str
    place: Place
    cases: tuple[str, ...] = ()
    year: int | None = None
    terms: dict[str, str] = field(default_factory=dict)
    damage: str = ""
    named: bool = False  # the words around it say which cases it is for
    unsure: bool = False  # its sentence may be read in more than one way
    aside: bool = False  # it may be someone's proposal, or an earlier year's norm

    @property
    def base(self) -> float:
        return (self.value or 0.0) * units.scale(self.unit)

    @property
    def half_digit(self) -> float:
        return 0.5 * 10.0**-self.decimals * units.scale(self.unit)

    def agrees(self, other: "Find") -> bool:
        if self.value is None or other.value is None:
            return False
        reach = max(self.half_digit, other.half_digit)
        return abs(self.base - other.base) <= reach * (0.01 if is_count(self.unit) else 1.001)

    def near(self, value: float, share: float = 0.002) -> bool:
        """Whether it could be this value, worked out from other rounded figures."""
        slack = 2 * self.half_digit + share * abs(value)
        return self.value is not None and abs(self.base - value) <= slack


def grouped(finds: Iterable[Find]) -> defaultdict[str, list[Find]]:
    groups = defaultdict(list)
    for find in finds:
        groups[find.quantity].append(find)
    return groups


def first_value(finds: Iterable[Find], quantity: str, otherwise: float) -> float:
    return next((f.base for f in finds if f.quantity == quantity and f.value), otherwise)


def record(document: Document, find: Find, every_case: tuple[str, ...]) -> None:
    terms = dict(find.terms)
    if len(find.cases) > 1 and set(find.cases) != set(every_case):
        terms["cases"] = CASE_SEPARATOR.join(find.cases)
    add = document.add_cell if isinstance(find.block, Table) else document.add_span
    add(
        find.block,  # type: ignore[arg-type]
        *find.at,
        find.quantity,
        value=None if find.value is None else float(find.value),
        decimals=find.decimals,
        unit=find.unit,
        case=find.cases[0] if len(find.cases) == 1 else "",
        year=find.year,
        label=find.label[:200],
        place=find.place,
        terms=terms,
        damage=find.damage,
    )
