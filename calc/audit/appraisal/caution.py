"""Where a mismatch may be our ignorance of the author's method, and so accuses nobody.

No regulation binds an appraisal. A lone wrong cell in a row that we otherwise reproduce is the
author's slip; a whole row that we miss may follow a method that we do not know.
"""

from collections import Counter
from collections.abc import Mapping

from calc import units
from calc.audit.appraisal.conventions import fits
from calc.audit.appraisal.scenarios import Scenario
from calc.cost_plus import quantities as cost_plus
from calc.cost_plus.case import Conventions
from calc.cost_plus.solve import TARIFF
from calc.engine.expr import Ref
from calc.engine.sheet import Node
from calc.finance.currency import kind
from calc.finance.model import solve

_METHOD = "the author may follow a method other than those that we know"
_UNREAD = "the document has an input whose meaning we could not read"
# Rows that vary with the method, and the first year in which they do.
_BY_METHOD = {
    "loan_interest": 2, "depreciation": 2, "return_on_equity": 2, "income_tax": 1,
    "receivables": 1, "working_capital_interest": 1, "discounted_unit_cost": 1,
    "fixed_cost": 1, "unit_fixed_cost": 1, "working_capital_investment": 1, "salvage": 1,
    "revenue": 1, "outflow": 1, "net_benefit": 1, "discount_factor": -100,
    "discounted_net_benefit": -100,
}  # fmt: skip
_ON_SALES = ("saleable_energy", "break_even_tariff")
# Results whose method only a printed row can confirm.
_CONFIRMED_BY = {
    "levelised_tariff": "loan_interest",
    "npv": "discounted_net_benefit",
    "irr": "net_benefit",
    "benefit_cost_ratio": "net_benefit",
    "break_even_tariff": "net_benefit",
}


def guesses(
    scenario: Scenario, conventions: Conventions, of_parent: Mapping[Ref, str]
) -> dict[Ref, str]:
    """For each result that we cannot be sure of, the reason."""
    # Where the base case's printed rows stood in for ours, a variation has nothing to stand in.
    rows = {key: why for key, why in of_parent.items() if key.year and scenario.is_variation}
    tariff_unsure = any(key.quantity in cost_plus.YEARLY for key in rows)
    balance: Counter[str] = Counter()
    if scenario.has_unread or any(key.year for key in scenario.results):
        for key, fit in fits(scenario, conventions):
            balance[key.quantity] += 1 if fit else -1
    found = dict(rows)
    for key in scenario.results:
        missed = balance[key.quantity] <= 0
        row = _CONFIRMED_BY.get(key.quantity)
        by_method = key.year and key.year >= _BY_METHOD.get(key.quantity, 1000)
        if rows and (tariff_unsure or key != TARIFF):
            found[key] = _METHOD
        elif scenario.has_unread and missed:
            found[key] = _UNREAD
        elif (row and not scenario.family_prints(row)) or (by_method and missed):
            found[key] = _METHOD
        elif lack := _seems_lacking(key, scenario, sales_fit=balance["revenue"] > 0):
            found[key] = lack
    return found


def _seems_lacking(key: Ref, scenario: Scenario, sales_fit: bool) -> str:
    """An input that the author used may stand in words or in a row that we did not read."""
    inputs = scenario.inputs
    deducted = {Ref("auxiliary_share"), Ref("free_power_share")} <= inputs.keys()
    if key.quantity in _ON_SALES and not (deducted or sales_fit or Ref("variable_om") in inputs):
        return "sales may be net of auxiliary use or free power that we did not find"
    spent = sum(value for other, value in inputs.items() if other.quantity == "capital_spend")
    cost = inputs.get(Ref("project_cost"), spent)
    if _CONFIRMED_BY.get(key.quantity, "").endswith("net_benefit") and spent < 0.99 * cost:
        return "the years of construction that we read do not add up to the project cost"
    return ""


def has_no_rounding(node: Node) -> bool:
    """An author chooses rates and terms; a cost or an output with decimals has been rounded."""
    figure = node.printings[0].figure
    if kind(figure.unit) in ("money", "energy"):
        return figure.decimals == 0
    return node.key.quantity != "tariff" or figure.decimals <= 2


def allow_for_wording(node: Node, key: Ref, scenario: Scenario, conventions: Conventions) -> None:
    """Prose gives 17,810 for 17,812, and "between 20.3 and 20.4" for an IRR found by trial."""
    for figure in scenario.printed[key]:
        if figure.value is None or figure.place != "prose":
            continue
        scale = units.scale(figure.unit)
        if figure.decimals == 0 and abs(figure.value) >= 1000 and figure.value % 10 == 0:
            node.leeway = 5 * scale
        if (upper := figure.qualifiers.up_to) is not None:
            values = solve(scenario.form(conventions), scenario.with_defaults, (key,)).values
            if key in values and figure.value <= values[key] / scale <= upper:
                node.leeway = (upper - figure.value) * scale
                node.adjustment = f"solving exactly; the author stops at a bracket up to {upper:g}"
