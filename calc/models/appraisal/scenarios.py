"""Sorts an appraisal's figures into cases, and tells what each assumes from what it works out."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import isfinite, nan

from calc.formulas.expr import Ref
from calc.formulas.graph import inputs_first
from calc.models.finance.currency import currency, kind, main_currency
from calc.models.finance.limits import INPUTS, LONGEST_LIFE
from calc.models.finance.model import LIFE, Form, defaults, form_of, plan
from calc.models.finance.quantities import QUANTITIES, SINGLE, YEARLY
from calc.records import units
from calc.records.case import Conventions
from calc.records.figures import Figure

LIFE_EXTENSION = "life_extension"  # years that a variation adds to the life
UNREAD = "unread_input"  # an assumption or a column whose meaning we do not know
# A user may override these, but in a document they are results.
_RESULTS = ("lcoe", "early_roe", "later_roe", "later_depreciation_rate")
# Assumed, unless the document prints what they are made of. Earlier ones go into later ones.
_OFTEN_ASSUMED = (
    "capital_cost", "project_cost", "loan_rate", "working_capital_rate", "base_om",
    "first_year_om", "first_year_capacity_factor", "fuel_price", "variable_charge", "debt",
    "budget",
)  # fmt: skip


@dataclass(slots=True)
class Scenario:
    name: str
    parent: "Scenario | None"
    is_variation: bool
    printed: dict[Ref, list[Figure]] = field(default_factory=dict)
    unusable: list[Figure] = field(default_factory=list)  # for their unit or year
    stated: set[Ref] = field(default_factory=set)  # its own inputs
    inputs: dict[Ref, float] = field(default_factory=dict)  # with its parents'; NaN if unreadable
    extension: Figure | None = None
    has_unread: bool = False

    @property
    def results(self) -> tuple[Ref, ...]:
        return tuple(key for key in self.printed if key not in self.stated)

    @property
    def with_defaults(self) -> dict[Ref, float]:
        return self.inputs | defaults(self.inputs)

    def form(self, conventions: Conventions) -> Form:
        life = self.inputs.get(LIFE, 0.0)
        usable = life.is_integer() and 1 <= life <= LONGEST_LIFE
        return form_of({**self.inputs, LIFE: life if usable else 0}, conventions)

    @property
    def ancestors(self) -> "list[Scenario]":
        return [self.parent, *self.parent.ancestors] if self.parent else []

    def family_prints(self, quantity: str) -> bool:
        return any(k.quantity == quantity for each in (self, *self.ancestors) for k in each.printed)


def base_value(figure: Figure) -> float:
    return nan if figure.value is None else figure.value * units.scale(figure.unit)


def scenarios_of(figures: Sequence[Figure]) -> list[Scenario]:
    """Parents first, from the scenario of the whole document on."""
    by_case: dict[str, list[Figure]] = defaultdict(list, {"": []})
    for figure in figures:
        if figure.quantity in QUANTITIES or figure.quantity in (LIFE_EXTENSION, UNREAD):
            by_case[figure.case].append(figure)
    varies = {
        name: next((v for f in own if (v := f.qualifiers.varies) and v in by_case), "")
        for name, own in by_case.items()
    }
    money = main_currency(figure.unit for figure in figures)
    made: dict[str, Scenario] = {}
    for name in inputs_first(by_case, lambda name: [varies[name]] if name else []):
        parent = made.get(varies[name], made.get(""))
        made[name] = Scenario(name, parent, bool(parent and parent.name))
        _sort(made[name], by_case[name], money)
        _find_inputs(made[name])
    return list(made.values())


def _sort(scenario: Scenario, figures: Sequence[Figure], money: str) -> None:
    if scenario.parent:
        scenario.inputs.update(scenario.parent.inputs)
        scenario.has_unread = scenario.parent.has_unread
    for figure in figures:
        if figure.quantity == UNREAD:
            scenario.has_unread = True
        elif figure.quantity == LIFE_EXTENSION:
            scenario.extension = figure
            scenario.inputs[LIFE] = scenario.inputs.get(LIFE, nan) + base_value(figure)
        elif _is_usable(figure, money):
            scenario.printed.setdefault(Ref(figure.quantity, figure.year), []).append(figure)
        else:
            scenario.unusable.append(figure)
            if figure.year is None and _is_input(Ref(figure.quantity)):
                scenario.inputs[Ref(figure.quantity)] = nan


def _is_usable(figure: Figure, money: str) -> bool:
    if figure.year is None:
        placed = figure.quantity in SINGLE
    else:
        placed = figure.quantity in YEARLY and 0 < abs(figure.year) <= LONGEST_LIFE
    measured = kind(figure.unit) == kind(QUANTITIES[figure.quantity].unit)
    return placed and measured and currency(figure.unit) in ("", money)


def _is_input(key: Ref) -> bool:
    if key.year:
        return key.year < 0 and key.quantity in ("capital_spend", "construction_share")
    return key.quantity in INPUTS and key.quantity not in _RESULTS


def _find_inputs(scenario: Scenario) -> None:
    def state(key: Ref) -> None:
        readable = [f for f in scenario.printed[key] if f.value is not None]
        scenario.stated.add(key)
        scenario.inputs[key] = base_value(readable[0]) if readable else nan

    for key, figures in scenario.printed.items():
        worked_out = key.quantity == "discount_rate" and any(
            "cost_of_debt" in dict(figure.qualifiers.conventions) for figure in figures
        )
        if _is_input(key) and key.quantity not in _OFTEN_ASSUMED and not worked_out:
            state(key)
    for key in filter(scenario.printed.__contains__, map(Ref, _OFTEN_ASSUMED)):
        given = frozenset(k for k, v in scenario.inputs.items() if k != key and isfinite(v))
        way = plan(scenario.form(Conventions()), given, (key,))
        if way.missing or (scenario.is_variation and way.used.isdisjoint(scenario.stated)):
            state(key)
        else:
            scenario.inputs.pop(key, None)
