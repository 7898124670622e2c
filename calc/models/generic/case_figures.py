"""Sorts a generic order's figures by the case that they bear on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import isclose

from calc.formulas.ranges import Range
from calc.formulas.sheet import Printing
from calc.models.generic.quantities import QUANTITIES, UNLABELLED
from calc.records import units
from calc.records.figures import Figure
from calc.records.qualifiers import BETWEEN_CASES

RowName = tuple[str, str]  # quantity, and which of its rows where it is printed twice
SHORTEST_LIFE = 10  # a schedule of fewer years is an extract
_SIGNS_OF_A_MODEL = ("capital_cost", "capacity_factor", "useful_life", "debt_share", "loan_years")
_FUEL = ("heat_rate", "variable_charge", "fuel_price", "levelised_variable_charge")
_OF_FUEL = ("calorific_value", "specific_fuel_consumption", "fuel_escalation", "fuel_stock_months")
_WITHOUT_FUEL = {"total_cost": "fixed_cost", "unit_cost": "unit_fixed_cost"}


@dataclass(slots=True)
class CaseFigures:
    """A case's single figures by quantity, its annexure's `own` and those `said` in the body."""

    name: str
    own: dict[str, list[Figure]] = field(default_factory=lambda: defaultdict(list))
    said: dict[str, list[Figure]] = field(default_factory=lambda: defaultdict(list))
    rows: dict[RowName, dict[int, Figure]] = field(default_factory=lambda: defaultdict(dict))
    capacity: float = 1.0
    has_fuel: bool = False
    unlabelled: set[RowName] = field(default_factory=set)  # rows that only their numbers name

    @property
    def last_year(self) -> int:
        return max((year for cells in self.rows.values() for year in cells), default=0)

    def annexure(self) -> Iterator[Figure]:
        return (figure for some in self.own.values() for figure in some)

    def printed(self, quantity: str) -> list[Figure]:
        """The annexure's readable figures first, then the rest of the order's."""
        found = (*self.own.get(quantity, ()), *self.said.get(quantity, ()))
        return [figure for figure in found if figure.value is not None]

    def stated(self, quantity: str) -> Figure | None:
        """The first figure that is beyond doubt, where it is printed to the most digits."""
        sound = [figure for figure in self.printed(quantity) if is_sound(figure)]
        same = [figure for figure in sound if self.same(figure, sound[0])]
        return min(same, key=lambda figure: self.printing(figure).half_digit, default=None)

    def same(self, a: Figure, b: Figure) -> bool:
        one, other = self.printing(a), self.printing(b)
        if units.is_count(a.unit):
            return isclose(one.value, other.value)
        return Range(one.value).meets(*other.ends) or Range(other.value).meets(*one.ends)

    def row(self, quantity: str) -> dict[int, Figure]:
        return self.rows.get((quantity, ""), {})

    def first_cell(self, name: RowName) -> Figure:
        return next(iter(self.rows[name].values()))

    def has_row(self, *quantities: str) -> bool:
        return any(quantity in quantities for quantity, _ in self.rows)

    def printing(self, figure: Figure) -> Printing:
        """Models are mostly for 1 MW; for another size, sums and sums per MW differ."""
        wanted = QUANTITIES[figure.quantity].unit if figure.quantity in QUANTITIES else figure.unit
        scale = units.scale(figure.unit or wanted)
        kinds = units.dimension(figure.unit), units.dimension(wanted)
        if kinds == ("money", "money per capacity"):
            scale /= self.capacity
        elif kinds == ("money per capacity", "money"):
            scale *= self.capacity
        return Printing(figure, scale)

    def value(self, figure: Figure) -> float:
        return self.printing(figure).value

    def promote_second_rows(self) -> bool:
        """A second row of a quantity is its first, once the first has proved something else."""
        orphans = [n for n in self.rows if n[0] != UNLABELLED and (n[0], "") not in self.rows]
        for name in orphans:
            self.rename_row(name, name[0], self.first_cell(name).unit)
        return bool(orphans)

    def rename_row(self, name: RowName, quantity: str, unit: str) -> None:
        cells = self.rows.pop(name)
        renamed = quantity, f"{name[0]} {name[1]}" if (quantity, "") in self.rows else ""
        if name[0] == UNLABELLED or name in self.unlabelled:
            self.unlabelled.add(renamed)
        self.rows[renamed] = {
            year: replace(figure, quantity=quantity, unit=unit) for year, figure in cells.items()
        }


def is_sound(figure: Figure) -> bool:
    """Read cleanly, and surely meant for the cases that it is given to."""
    return figure.value is not None and not figure.damage and not figure.qualifiers.doubt


def cases_of(figures: Sequence[Figure]) -> list[CaseFigures]:
    """The cases that have a model: a schedule, or the assumptions for one."""
    signs: dict[str, set[str]] = defaultdict(set)
    # The cases are listed in the order of their annexures.
    for figure in sorted(figures, key=lambda each: each.place not in ("assumptions", "schedule")):
        if figure.case and (figure.year or figure.quantity in _SIGNS_OF_A_MODEL):
            signs[figure.case].add(figure.quantity)
    cases = {name: CaseFigures(name) for name, found in signs.items() if len(found) >= 2}
    for figure in figures:
        for case in _bearing_on(figure, cases):
            if figure.year:
                case.rows[figure.quantity, figure.qualifiers.row][figure.year] = figure
            elif figure.case and figure.place in ("assumptions", "schedule"):
                case.own[figure.quantity].append(figure)
            elif figure.quantity != UNLABELLED:
                case.said[figure.quantity].append(figure)
    for case in cases.values():
        sizes = [figure for figure in case.printed("capacity") if not figure.damage]
        case.capacity = (case.value(sizes[-1]) if sizes else 0) or 1.0
        sure = [f for name in _FUEL for f in case.printed(name) if not f.qualifiers.doubt]
        case.has_fuel = any(f.case for f in sure) or case.has_row("fuel_cost", "unit_fuel_cost")
        if not case.has_fuel:
            _drop_fuel(case)
    return list(cases.values())


def _drop_fuel(case: CaseFigures) -> None:
    """With no fuel, the total cost is the fixed cost."""
    for name in [name for name in case.rows if name[0] in _WITHOUT_FUEL]:
        case.rename_row(name, _WITHOUT_FUEL[name[0]], case.first_cell(name).unit)
    for held in (case.own, case.said):
        charges = held.pop("fixed_charge", [])
        held["levelised_tariff"] += [replace(f, quantity="levelised_tariff") for f in charges]
        for quantity in (*_FUEL, *_OF_FUEL):
            held.pop(quantity, None)


def _bearing_on(figure: Figure, cases: dict[str, CaseFigures]) -> Iterable[CaseFigures]:
    listed = (figure.case,) if figure.case else figure.qualifiers.cases
    if not listed:
        return () if figure.year else cases.values()
    # A case's own name may have the separator in it.
    whole = BETWEEN_CASES.join(listed)
    names = [whole] if whole in cases else whole.split(BETWEEN_CASES)
    return [cases[name] for name in names if name in cases]
