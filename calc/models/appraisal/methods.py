"""How sure we are of an appraisal's method, which no regulation fixes."""

from calc.formulas.expr import Ref
from calc.formulas.sheet import Method
from calc.models.appraisal.scenarios import Scenario

OTHER_METHOD = "the author may follow a method other than those that we know"
_SURE = 9.0  # log odds of about eight thousand to one
_USUAL = Method(_SURE, _SURE, OTHER_METHOD)
_UNREAD = Method(0.0, _SURE, "the document has an input whose meaning we could not read")
_NEARLY_ALL = 0.99  # the yearly amounts of construction are rounded
_ON_SALES = ("saleable_energy", "break_even_tariff")
# Results whose method only a printed row can confirm.
_CONFIRMED_BY = {
    "levelised_tariff": "loan_interest",
    "npv": "discounted_net_benefit",
    "irr": "net_benefit",
    "benefit_cost_ratio": "net_benefit",
    "break_even_tariff": "net_benefit",
}


def method_of(scenario: Scenario) -> Method:
    return _UNREAD if scenario.has_unread else _USUAL


def assumed(key: Ref, scenario: Scenario, sales_fit: bool) -> str:
    """What a result rests on that the document does not show; "" if nothing."""
    if (row := _CONFIRMED_BY.get(key.quantity)) and not scenario.family_prints(row):
        return OTHER_METHOD
    # An input that the author used may stand in words or in a row that we did not read.
    inputs = scenario.inputs
    deducted = {Ref("auxiliary_share"), Ref("free_power_share")} <= inputs.keys()
    if key.quantity in _ON_SALES and not (deducted or sales_fit or Ref("variable_om") in inputs):
        return "sales may be net of auxiliary use or free power that we did not find"
    spent = sum(value for other, value in inputs.items() if other.quantity == "capital_spend")
    cost = inputs.get(Ref("project_cost"), spent)
    if _CONFIRMED_BY.get(key.quantity, "").endswith("net_benefit") and spent < _NEARLY_ALL * cost:
        return "the years of construction that we read do not add up to the project cost"
    return ""
