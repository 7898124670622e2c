"""Lays an appraisal's cases into the sheet.

A variation shares every cell that its changed inputs do not reach, so an error in the base case
is found once, and what the variation prints is traced back to it.
"""

from collections.abc import Mapping, Sequence
from math import inf, isnan

from calc.formulas.expr import Call, Const, Expr, Key, Ref, ref
from calc.formulas.graph import inputs_first
from calc.formulas.judge import Judgement
from calc.formulas.sheet import Node, Sheet, Variant
from calc.models.appraisal.conventions import fits
from calc.models.appraisal.methods import OTHER_METHOD, assumed, method_of
from calc.models.appraisal.rounding import allow_for_wording, has_no_rounding
from calc.models.appraisal.scenarios import LIFE_EXTENSION, Scenario
from calc.models.cost_plus import quantities as cost_plus
from calc.models.cost_plus.solve import TARIFF
from calc.models.finance.currency import main_currency, shown_units
from calc.models.finance.model import LIFE, defaults, formulas
from calc.models.finance.quantities import QUANTITIES
from calc.records.case import Conventions
from calc.records.figures import Figure

_DEFAULTS = "appraisal defaults"  # the scope of the usual values, which all cases share
_TARIFFS = (TARIFF, Ref("break_even_tariff"))
_LATER_DEPRECIATION = (Ref("later_depreciation"), Ref("later_depreciation_rate"))
Cells = dict[Ref, Ref]  # a name in the model, and the cell that holds it for one case


def _placed(formula: Expr, cells: Mapping[Ref, Ref]) -> Expr:
    if isinstance(formula, Call):
        return Call(formula.function, tuple(_placed(part, cells) for part in formula.arguments))
    return cells.get(formula, formula) if isinstance(formula, Ref) else formula


class ScenarioSheet:
    def __init__(self, sheet: Sheet, conventions: Conventions, figures: Sequence[Figure]) -> None:
        self.sheet, self.conventions = sheet, conventions
        self._units = shown_units(figure.unit for figure in figures)
        self._in_rupees = main_currency(figure.unit for figure in figures) == "Rs"
        self._inputs: dict[str, Cells] = {}
        self._cells: dict[str, Cells] = {}
        self._variations: list[Scenario] = []
        self._shared: dict[tuple[Ref, Expr], Ref] = {}

    def add(self, scenario: Scenario) -> None:
        """Its parent must have been added."""
        scope = f"appraisal: {scenario.name}"
        self._inputs[scenario.name] = self._state_inputs(scenario, scope)
        cells = self._cells[scenario.name] = dict(self._inputs[scenario.name])
        self._derive(scenario, scope, scenario.results, cells)
        if TARIFF in scenario.results and scenario.parent:
            self._step_from_parent(scenario, scenario.parent, scope)
            self._suspect_depreciation(scenario, scenario.parent, scope)

        if scenario.is_variation:
            self._variations.append(scenario)
        sales_fit = self._sales_fit(scenario)
        for key in scenario.results:
            node = self._node(scenario, key)
            node.guess, node.method = assumed(key, scenario, sales_fit), method_of(scenario)
            for figure in scenario.printed[key]:
                self.sheet.bind(node.key, figure)
            allow_for_wording(node, key, scenario, self.conventions)
            if key in _TARIFFS and self._in_rupees:
                sales, capacity = Ref("net_generation", 1), Ref("capacity")
                self._derive(scenario, scope, (sales, capacity), cells)
                node.tariff_energy = cells[sales] / cells[capacity]
        for figure in scenario.unusable:
            own = Key(scope, figure.id)
            label = QUANTITIES[figure.quantity].label
            self.sheet.unknown(own, "a unit and a year that fit it", figure.unit, label=label)
            self.sheet.bind(own, figure)

    def refit(self, _: Judgement) -> bool:
        """Where a case's printed rows stand in for ours, its variations have none to stand in."""
        changed = False
        for scenario in self._variations:
            printed = ((each, key) for each in scenario.ancestors for key in each.results)
            rows = {k.quantity for each, k in printed if k.year and self._node(each, k).guess}
            for key in scenario.results if rows else ():
                node = self._node(scenario, key)
                if not node.guess and (key != TARIFF or not rows.isdisjoint(cost_plus.YEARLY)):
                    node.guess, changed = OTHER_METHOD, True
        return changed

    def _node(self, scenario: Scenario, key: Ref) -> Node:
        return self.sheet.nodes[self._cells[scenario.name][key].key("")]

    def _sales_fit(self, scenario: Scenario) -> bool:
        if all(key.quantity != "revenue" for key in scenario.results):
            return False
        sales = [fit for key, fit in fits(scenario, self.conventions) if key.quantity == "revenue"]
        return 2 * sum(sales) > len(sales)

    def _state_inputs(self, scenario: Scenario, scope: str) -> Cells:
        inherited = self._inputs[scenario.parent.name] if scenario.parent else {}
        cells = {key: cell for key, cell in inherited.items() if key in scenario.inputs}
        for key in filter(scenario.stated.__contains__, scenario.printed):
            first, *others = scenario.printed[key]
            own = Key(scope, key.quantity, key.year)
            cells[key] = self.sheet.state(own, first, label=QUANTITIES[key.quantity].label)
            self.sheet.nodes[own].exact = has_no_rounding(self.sheet.nodes[own])
            for figure in others:
                self.sheet.bind(own, figure)
        if scenario.extension and LIFE in cells and LIFE not in scenario.stated:
            more = self.sheet.state(Key(scope, LIFE_EXTENSION), scenario.extension, exact=True)
            cells[LIFE] = self._cell(scope, LIFE, cells[LIFE] + more)
        for key, value in scenario.inputs.items():
            if isnan(value) and key not in scenario.stated:
                cells[key] = self._lacking(scope, key)
        return cells

    def _derive(self, scenario: Scenario, scope: str, wanted: Sequence[Ref], cells: Cells) -> None:
        model, usual = formulas(scenario.form(self.conventions)), defaults(scenario.inputs)

        def needs(key: Ref) -> tuple[Ref, ...]:
            is_given = key in cells or key in usual
            return model[key].refs() if key in model and not is_given else ()

        for key in inputs_first(wanted, needs):
            if key in cells:
                continue
            if key in usual:
                cells[key] = self._usual(key, usual[key])
            elif key in model:
                cells[key] = self._cell(scope, key, _placed(model[key], cells))
            else:
                cells[key] = self._lacking(scope, key)

    def _add(self, scope: str, key: Ref, formula: Expr | None, **options: object) -> Ref:
        own, known = key.key(scope), QUANTITIES[key.quantity]
        if own not in self.sheet:
            unit = self._units.get(known.unit, known.unit)
            self.sheet.derive(own, formula, unit, label=known.label, **options)
        return ref(own)

    def _cell(self, scope: str, key: Ref, formula: Expr) -> Ref:
        if (key, formula) not in self._shared:
            self._shared[key, formula] = self._add(scope, key, formula)
        return self._shared[key, formula]

    def _lacking(self, scope: str, key: Ref) -> Ref:
        label = QUANTITIES[key.quantity].label
        missing = f"a model that has {label} in year {key.year}" if key.year else f"the {label}"
        return self._add(scope, key, None, missing=missing)

    def _usual(self, key: Ref, value: float) -> Ref:
        # A cost that the author never mentions is no guess of ours.
        guess = f"the document does not give the {QUANTITIES[key.quantity].label}" if value else ""
        return self._add(_DEFAULTS, key, Const(value), source="usual practice", guess=guess)

    def _step_from_parent(self, scenario: Scenario, parent: Scenario, scope: str) -> None:
        """A variation of a variation inherits that one's error, and adds its own change."""
        if not (parent.is_variation and TARIFF in parent.results):
            return
        old, new = self._node(parent, TARIFF), self._node(scenario, TARIFF)
        if old.formula is None or new.formula is None or new.key.scope != scope:
            return
        change = self.sheet.derive(
            Key(scope, "tariff_change"),
            new.formula - old.formula,
            new.unit,
            label=f"change from the tariff of the case '{parent.name}'",
        )
        new.formula = ref(old.key) + change

    def _suspect_depreciation(self, scenario: Scenario, parent: Scenario, scope: str) -> None:
        """Rows dragged down for a longer life keep the old yearly depreciation."""
        if not scenario.inputs.get(LIFE, 0) > parent.inputs.get(LIFE, inf):
            return
        old = self._cells[parent.name]
        cells = self._inputs[scenario.name] | {k: old[k] for k in _LATER_DEPRECIATION if k in old}
        self._derive(scenario, f"{scope}, depreciation unchanged", (TARIFF,), cells)
        text = "keeping the yearly depreciation of the shorter life, which runs past the limit"
        self._node(scenario, TARIFF).hypotheses = lambda: [Variant(text, cells[TARIFF])]
