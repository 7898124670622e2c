"""A judged case as plain inputs, for what-if, the workbook and the latest indices."""

from math import isclose

from calc.audit.generic.case_figures import CaseFigures
from calc.audit.generic.setup import Setup
from calc.checks import AuditedCase
from calc.cost_plus.case import Case
from calc.cost_plus.formulas import Shape, formulas
from calc.cost_plus.solve import MissingInputs, levelised_tariff
from calc.engine.expr import Key
from calc.engine.judge import Judgement

_SPREADS = {"loan_rate": "loan_spread", "working_capital_rate": "working_capital_spread"}
# The model can derive these, but an order may have set them otherwise.
_SETTABLE = (
    "capital_cost", "first_year_om", "fuel_price", "variable_charge", "post_tax_roe", "early_roe",
    "later_roe", "later_depreciation_rate", "discount_rate",
)  # fmt: skip


def stored_case(
    given: CaseFigures, setup: Setup, shape: Shape, judgement: Judgement
) -> AuditedCase | None:
    """None where the model does not give the audited tariff, as when a row is unchecked."""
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
    case = Case(name, inputs, setup.conventions, rules)

    try:
        tariff = levelised_tariff(case)
    except (MissingInputs, ArithmeticError):
        return None
    parts = (
        ("fixed_charge", "levelised_variable_charge") if shape.has_fuel else ("levelised_tariff",)
    )
    if not isclose(tariff, sum(judgement.value(Key(name, q)) or 0 for q in parts), abs_tol=0.004):
        return None
    printed = [figure for figure in given.printed("levelised_tariff") if not figure.damage]
    finest = max(printed, key=lambda figure: -given.printing(figure).half_digit, default=None)
    return AuditedCase(case, given.value(finest) if finest else None, tariff)


def _follows(judgement: Judgement, key: Key, value: float) -> bool:
    """Whether a value is its formula's, and not a printed figure that had to stand in."""
    try:
        own = judgement.formulas[key].evaluate(lambda found: judgement.value(found.key(key.scope)))
    except (TypeError, ArithmeticError):
        return False
    return isclose(own, value)
