"""A judged case as plain inputs, for what-if, the workbook and the latest indices."""

from dataclasses import replace
from math import isclose

from calc.formulas.expr import Key
from calc.formulas.judge import Judgement
from calc.models.cost_plus.audited import AuditedCase, UnsolvedCase
from calc.models.cost_plus.formulas import formulas
from calc.models.cost_plus.quantities import QUANTITIES
from calc.models.cost_plus.solve import MissingInputs, levelised_tariff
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


def stored_case(setup: Setup, judgement: Judgement) -> AuditedCase | UnsolvedCase:
    """A model is kept only if, at the order's own date, it gives the audited tariff."""
    given = setup.given
    printed = [given.printing(f) for f in given.printed("levelised_tariff") if not f.damage]
    published = min(printed, key=lambda each: each.half_digit).value if printed else None

    def unsolved(cause: str) -> UnsolvedCase:
        return UnsolvedCase(given.name, published, f"No tariff is given: {cause}.")

    if not setup.life:
        return unsolved("we could not read its useful life")
    key, case = Key(given.name, "levelised_tariff"), _plain_case(setup, judgement)
    audited = judgement.value(key) or 0.0
    # The tariff may have been explained by the first year's fuel, which the fit did not choose.
    two_part = replace(case, conventions=replace(case.conventions, fuel_in_tariff="first_year"))
    try:
        solved = [(each, levelised_tariff(each)) for each in (case, two_part)]
    except MissingInputs as lack:
        labels = (QUANTITIES[name].label for name in lack.names)
        return unsolved(f"we could not read its {', '.join(labels)}")
    except ArithmeticError:
        return unsolved("its assumptions give no result")
    case, tariff = min(solved, key=lambda pair: abs(pair[1] - audited))
    if not isclose(tariff, audited, abs_tol=_WITHIN):
        return unsolved("its assumptions alone do not give the tariff of its schedule")
    verdicts = {item.check.verdict for item in judgement.judged if item.node.key == key}
    if "unchecked" in verdicts and verdicts.isdisjoint((*PASSING, "discrepancy")):
        return unsolved("our model does not give the printed tariff, and we cannot say why")
    return AuditedCase(case, published, tariff)


def _plain_case(setup: Setup, judgement: Judgement) -> Case:
    name, nodes = setup.given.name, judgement.sheet.nodes
    model = {key.quantity: f for key, f in formulas(setup.audited_shape).items() if not key.year}
    # Periods are built into the audit's formulas, so it never works them out.
    inputs = {name: value for name, value in setup.inputs.items() if name not in model}
    for quantity in (*setup.sources, *_SETTABLE):
        key = Key(name, quantity)
        value = judgement.value(key)
        by_model = quantity in model and judgement.formulas.get(key) == model[quantity]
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
