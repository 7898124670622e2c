"""A judged case as plain inputs, for what-if, the workbook and the latest indices."""

from dataclasses import replace
from math import isclose

from calc.formulas.expr import Key
from calc.formulas.judge import Judgement
from calc.models.cost_plus.audited import AuditedCase, UnsolvedCase
from calc.models.cost_plus.formulas import Shape, formulas
from calc.models.cost_plus.quantities import QUANTITIES
from calc.models.cost_plus.solve import MissingInputs, levelised_tariff
from calc.models.generic.case_figures import CaseFigures
from calc.models.generic.setup import Setup
from calc.records.case import Case
from calc.records.checks import PASSING

_WITHIN = 0.004  # Rs/kWh
_SPREADS = {"loan_rate": "loan_spread", "working_capital_rate": "working_capital_spread"}
# The model can derive these, but an order may have set them otherwise.
_SETTABLE = (
    "capital_cost", "first_year_om", "fuel_price", "variable_charge", "post_tax_roe", "early_roe",
    "later_roe", "later_depreciation_rate", "discount_rate",
)  # fmt: skip


def stored_case(
    given: CaseFigures, setup: Setup, shape: Shape, judgement: Judgement
) -> AuditedCase | UnsolvedCase:
    """A model is kept only if, at the order's own date, it gives the audited tariff."""
    key = Key(given.name, "levelised_tariff")
    case, published = _plain_case(given, setup, shape, judgement), published_tariff(given)
    audited = judgement.value(key) or 0.0
    # The tariff may have been explained by the first year's fuel, which the fit did not choose.
    two_part = replace(case, conventions=replace(case.conventions, fuel_in_tariff="first_year"))
    try:
        solved = [(each, levelised_tariff(each)) for each in (case, two_part)]
    except MissingInputs as lack:
        labels = (QUANTITIES[name].label for name in lack.names)
        return unsolved(given, f"we could not read its {', '.join(labels)}")
    except ArithmeticError:
        return unsolved(given, "its assumptions give no result")
    case, tariff = min(solved, key=lambda pair: abs(pair[1] - audited))
    if not isclose(tariff, audited, abs_tol=_WITHIN):
        return unsolved(given, "its assumptions alone do not give the tariff of its schedule")
    printings = [item for item in judgement.judged if item.node.key == key]
    is_settled = any(item.check.verdict in (*PASSING, "discrepancy") for item in printings)
    if not is_settled and any(item.check.verdict == "unchecked" for item in printings):
        return unsolved(given, "our model does not give the printed tariff, and we cannot say why")
    return AuditedCase(case, published, tariff)


def unsolved(given: CaseFigures, cause: str) -> UnsolvedCase:
    return UnsolvedCase(given.name, published_tariff(given), f"No tariff is given: {cause}.")


def published_tariff(given: CaseFigures) -> float | None:
    printed = [figure for figure in given.printed("levelised_tariff") if not figure.damage]
    finest = min(printed, key=lambda figure: given.printing(figure).half_digit, default=None)
    return given.value(finest) if finest else None


def _plain_case(given: CaseFigures, setup: Setup, shape: Shape, judgement: Judgement) -> Case:
    name, nodes = given.name, judgement.sheet.nodes
    model = {key.quantity: formula for key, formula in formulas(shape).items() if not key.year}
    # Periods are built into the audit's formulas, so it never works them out.
    inputs = {name: value for name, value in setup.inputs.items() if name not in model}
    for quantity in (*setup.sources, *_SETTABLE):
        key = Key(name, quantity)
        value = judgement.value(key)
        by_model = quantity in model and judgement.formulas.get(key) is model[quantity]
        if value is not None and not (by_model and _follows(judgement, key, value)):
            inputs[quantity] = value

    benchmark = judgement.value(Key("", "benchmark_rate"))
    for rate, spread in _SPREADS.items():
        margin = judgement.value(Key("", spread))
        if benchmark and margin is not None and isclose(benchmark + margin, inputs.get(rate, 0)):
            inputs |= {"benchmark_rate": benchmark, spread: margin}
            del inputs[rate]
    rules = {q: node.rule for q in inputs if (node := nodes.get(Key("", q))) and node.rule}
    return Case(name, inputs, setup.conventions, rules)


def _follows(judgement: Judgement, key: Key, value: float) -> bool:
    """Whether a value is its formula's, and not a printed figure that had to stand in."""
    try:
        own = judgement.formulas[key].evaluate(lambda found: judgement.value(found.key(key.scope)))
    except (TypeError, ArithmeticError):
        return False
    return isclose(own, value)
