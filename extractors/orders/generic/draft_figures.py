"""Numbers that have been found, while their meaning and their case may still be revised."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from calc.records import units
from calc.records.figures import Place
from calc.records.qualifiers import Basis, Doubt, Qualifiers
from extractors.layout.model import Block, Table
from extractors.orders.document import Document


@dataclass(slots=True, eq=False)
class Draft:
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
    # These become the figure's `Qualifiers`.
    doubt: Doubt = ""
    base_case: str = ""
    row: str = ""
    basis: Basis = ""
    tax: str = ""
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

    def agrees(self, other: "Draft") -> bool:
        if self.value is None or other.value is None:
            return False
        reach = max(self.half_digit, other.half_digit)
        return abs(self.base - other.base) <= reach * (0.01 if units.is_count(self.unit) else 1.001)

    def move_to(self, case: str, base_case: str) -> None:
        """To a case without an annexure, whose tariff is set from another's."""
        self.cases, self.base_case, self.doubt = (case,), base_case, ""

    def near(self, value: float, share: float = 0.002) -> bool:
        """Whether it could be this value, worked out from other rounded figures."""
        slack = 2 * self.half_digit + share * abs(value)
        return self.value is not None and abs(self.base - value) <= slack


def grouped(drafts: Iterable[Draft]) -> defaultdict[str, list[Draft]]:
    groups = defaultdict(list)
    for draft in drafts:
        groups[draft.quantity].append(draft)
    return groups


def first_value(drafts: Iterable[Draft], quantity: str, otherwise: float) -> float:
    return next((f.base for f in drafts if f.quantity == quantity and f.value), otherwise)


def record(document: Document, draft: Draft, every_case: tuple[str, ...]) -> None:
    is_for_some = len(draft.cases) > 1 and set(draft.cases) != set(every_case)
    qualifiers = Qualifiers(
        doubt=draft.doubt,
        cases=draft.cases if is_for_some else (),
        base_case=draft.base_case,
        row=draft.row,
        basis=draft.basis,
        tax=draft.tax,
    )
    add = document.add_cell if isinstance(draft.block, Table) else document.add_span
    add(
        draft.block,  # type: ignore[arg-type]
        *draft.at,
        draft.quantity,
        value=None if draft.value is None else float(draft.value),
        decimals=draft.decimals,
        unit=draft.unit,
        case=draft.cases[0] if len(draft.cases) == 1 else "",
        year=draft.year,
        label=draft.label[:200],
        place=draft.place,
        qualifiers=qualifiers,
        damage=draft.damage,
    )
