"""Checks a generic tariff order: the cost-plus model for each case, with every printed figure."""

from dataclasses import dataclass
from functools import partial

from calc.formulas.belief import Belief
from calc.formulas.expr import Key
from calc.formulas.judge import Judgement, judge
from calc.formulas.mismatches import mismatches
from calc.formulas.sheet import Sheet
from calc.models.context import Context
from calc.models.cost_plus.audited import AuditedCase, UnsolvedCase
from calc.models.cost_plus.formulas import Shape
from calc.models.generic import quick_run
from calc.models.generic.case_figures import CaseFigures, cases_of
from calc.models.generic.case_sheet import add_case
from calc.models.generic.close_conventions import (
    best_conventions,
    may_turn_on_a_convention,
    mismatches_in,
)
from calc.models.generic.fitting import fit
from calc.models.generic.methods import STATED_RATE, method_of
from calc.models.generic.norms import add_taxes
from calc.models.generic.refitting import Refit
from calc.models.generic.restated import add_rows_without_a_model, bind_restated
from calc.models.generic.row_recognition import has_fuel, recognise, without_fuel
from calc.models.generic.setup import Setup
from calc.models.generic.stored_case import stored_case, unsolved
from calc.models.generic.usual_ranges import UNLABELLED
from calc.records.figures import Figure, Gap

_LONGEST_LIFE = 100
_ROUNDS = 4  # a row that is recognised may show what the next one is


@dataclass(slots=True)
class _Case:
    given: CaseFigures
    setup: Setup
    with_fuel: bool
    order_wide: dict[str, float]
    shape: Shape | None = None
    refit: Refit | None = None
    rivals_tried: bool = False


def build(context: Context) -> None:
    if context.reading.identity.kind == "paper":
        return
    bound = {p.figure.id for node in context.sheet.nodes.values() for p in node.printings}
    figures = [figure for figure in context.reading.figures if figure.id not in bound]
    found = cases_of(figures)
    if not found:
        return
    add_taxes(context.sheet, figures)
    order_wide = _order_wide(context.sheet)
    cases = [case for one in found if (case := _settled(one, order_wide, context))]
    order = _Order(context.sheet, figures, cases)
    order.lay_out()
    context.refits.append(order.refit)
    context.cases += [partial(_stored, case) for case in cases]


class _Order:
    def __init__(self, sheet: Sheet, figures: list[Figure], cases: list[_Case]) -> None:
        self.sheet, self.figures, self.cases = sheet, figures, cases
        self.before = dict(sheet.nodes)

    def lay_out(self) -> None:
        self.sheet.nodes = dict(self.before)
        laid = []
        for case in self.cases:
            given, setup = case.given, case.setup
            case.shape = add_case(self.sheet, given, setup, case.with_fuel, case.order_wide)
            case.refit = Refit(given, setup)
            printed = quick_run.printed_values(given)
            laid.append((given, quick_run.run(setup.inputs, setup.conventions, printed).computed))
        bind_restated(self.sheet, laid)
        add_rows_without_a_model(self.sheet, self.figures, {one.name for one, _ in laid})
        cases = {case.given.name: case for case in self.cases}
        for key, node in self.sheet.nodes.items():
            if node.printings and (own := cases.get(key.scope)):
                node.method = method_of(node, own.given, own.setup)
            elif key in (Key("", "loan_rate"), Key("", "working_capital_rate")):
                node.method = STATED_RATE

    def refit(self, judgement: Judgement) -> bool:
        if sum(self._changes_convention(case, judgement) for case in self.cases):
            self.lay_out()
            return True
        found = mismatches(judgement)
        return bool(sum(case.refit(judgement, found) for case in self.cases if case.refit))

    def _changes_convention(self, case: _Case, judgement: Judgement) -> bool:
        name = case.given.name
        near = [
            item.node.key
            for item in mismatches_in(name, judgement)
            if item.is_near() or item.node.key.year == 1
            if may_turn_on_a_convention(item.node.key.quantity, case.given)
        ]
        # A summary is not part of the working, and a lone tariff is no evidence of a convention.
        worked = any(key.year or key.quantity == "later_depreciation_rate" for key in near)
        if case.rivals_tried or not worked:
            return False
        case.rivals_tried = True

        def count_mismatches(setup: Setup) -> int:
            scratch = Sheet()
            scratch.nodes = dict(self.before)
            add_case(scratch, case.given, setup, case.with_fuel, case.order_wide)
            return len(mismatches_in(name, judge(scratch)))

        before, case.setup = case.setup, best_conventions(case.setup, count_mismatches)
        return case.setup is not before


def _stored(case: _Case, judgement: Judgement) -> AuditedCase | UnsolvedCase | None:
    return stored_case(case.given, case.setup, case.shape, judgement) if case.shape else None


def _order_wide(sheet: Sheet) -> dict[str, float]:
    """The rates of the body of the order, as its author had them."""
    keys = [key for key in sheet.nodes if key == Key("", key.quantity)]
    beliefs = judge(sheet, keys).beliefs
    return {key.quantity: b.typed for key in keys if isinstance(b := beliefs.get(key), Belief)}


def _settled(given: CaseFigures, order_wide: dict[str, float], context: Context) -> _Case | None:
    with_fuel = has_fuel(given)
    if not with_fuel:
        without_fuel(given)
    for _ in range(_ROUNDS):
        setup = fit(given, order_wide, context.norms)
        if not 2 <= setup.inputs.get("useful_life", 0) <= _LONGEST_LIFE:
            figures = [figure for some in given.own.values() for figure in some]
            context.gaps.append(_gap(given, "its useful life, and so its tariff", figures))
            context.cases.append(lambda _: unsolved(given, "we could not read its useful life"))
            return None
        size, given.capacity = given.capacity, setup.inputs.get("capacity") or 1.0
        if not recognise(given, setup) and size == given.capacity:
            break
    for (quantity, _), cells in given.rows.items():
        if quantity == UNLABELLED:
            context.gaps.append(_gap(given, "a row of its schedule", list(cells.values())))
    return _Case(given, setup, with_fuel, order_wide)


def _gap(given: CaseFigures, what: str, figures: list[Figure]) -> Gap:
    page, line = (figures[0].page, figures[0].line) if figures else (None, None)
    return Gap(page, "not understood", f"{given.name}: we could not make out {what}", line)
