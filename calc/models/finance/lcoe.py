"""The levelised cost of electricity, and what incentives do to it.

Unlike the cost-plus tariff, the yearly cost holds the loan's principal in place of depreciation,
has no tax, and is discounted from the end of year 1. Incentives are taken off that cost and leave
working capital alone, so each is linear in its level and a budget needs no iteration.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from calc.formulas.expr import Const, Expr, Ref, minimum, total, until
from calc.models.cost_plus.formulas import Shape
from calc.models.finance.functions import recovery_factor

R = Ref
Formulas = dict[Ref, Expr]


class Incentive(NamedTuple):
    """Both formulas are for a level of 1."""

    present_cost: Expr
    saving: Expr | None  # on the LCOE; None where it is the level itself
    most: Expr | None = None


_CARBON = R("emission_factor") / 1000  # tonnes a kWh
INCENTIVES = {
    "viability_gap_funding": Incentive(R("net_capital_cost"), R("capital_charge"), Const(1.0)),
    "interest_subsidy": Incentive(R("present_loan"), R("levelised_loan"), R("loan_rate")),
    "generation_incentive": Incentive(R("present_energy") * 10, None),
    "tax_credit": Incentive(R("present_credited_energy") * 10, R("credited_share")),
    "carbon_price": Incentive(R("present_energy") * 10 * _CARBON, _CARBON),
}


def lcoe(base: Mapping[Ref, Expr], shape: Shape) -> Formulas:
    years = range(1, shape.life + 1)
    rate, unpaid = R("working_capital_rate"), R("receivable_months") / 12
    if "receivable_days" in shape.has:
        unpaid = R("receivable_days") / shape.conventions.days_a_year

    def rows(year: int, *names: str) -> list[Expr]:
        return [R(name, year) for name in names if R(name, year) in base]

    def present(yearly: Callable[[int], Expr]) -> Expr:
        return total(yearly(t) * R("year_end_factor", t) for t in years)

    def levelised(amount: Callable[[int], Expr]) -> Expr:
        per_kwh = present(lambda t: amount(t) / R("net_generation", t))
        return R("life_recovery_factor") * per_kwh / 10

    def balance(t: int) -> Expr:
        if shape.conventions.interest_on == "opening_balance":
            return R("opening_loan", t)
        return (R("opening_loan", t) + R("closing_loan", t)) / 2

    def credited(t: int, amount: Expr | float) -> Expr:
        return until(t, R("tax_credit_years"), amount, 0.0)

    m: Formulas = {R("equity_return"): R("equity") * R("post_tax_roe")}
    for t in years:
        m[R("year_end_factor", t)] = 1 / (1 + R("discount_rate")) ** t
        service = rows(t, "repayment", "loan_interest")
        m[R("capital_service", t)] = total([R("equity_return"), *service])
        stocks = total(rows(t, "om_working_capital", "spares", "fuel_stock"))
        running = rows(t, "om", "fuel_cost", "decommissioning")
        # As in the cost-plus model, receivables are a share of a cost that includes their interest.
        before = total([*running, R("capital_service", t), rate * stocks])
        m[R("annual_cost", t)] = before / (1 - rate * unpaid)
        m[R("unit_annual_cost", t)] = R("annual_cost", t) / R("net_generation", t) / 10

    m[R("life_recovery_factor")] = recovery_factor(R("discount_rate"), R("useful_life"))
    m[R("lcoe")] = R("life_recovery_factor") * present(lambda t: R("unit_annual_cost", t))
    m[R("capital_charge")] = levelised(lambda t: R("capital_service", t))
    m[R("present_loan")] = present(balance)
    m[R("levelised_loan")] = levelised(balance)
    m[R("present_energy")] = present(lambda t: R("net_generation", t))
    m[R("present_credited_energy")] = present(lambda t: credited(t, R("net_generation", t)))
    m[R("credited_share")] = R("life_recovery_factor") * present(lambda t: credited(t, 1.0))
    return m


def _saving(name: str, level: Expr) -> Expr:
    saving = INCENTIVES[name].saving
    return level if saving is None else level * saving


def incentives(given: frozenset[str]) -> Formulas:
    """Each incentive alone, at its level and at the most that the budget buys; then all given."""
    m: Formulas = {R("budget"): R("budget_share") * R("project_cost")}
    for name, incentive in INCENTIVES.items():
        bought = R(f"budget_{name}")
        m[R(f"{name}_cost")] = R(name) * incentive.present_cost
        m[R(f"lcoe_with_{name}")] = R("lcoe") - _saving(name, R(name))
        most = R("budget") / incentive.present_cost
        m[bought] = most if incentive.most is None else minimum(most, incentive.most)
        m[R(f"budget_{name}_cost")] = bought * incentive.present_cost
        m[R(f"lcoe_with_budget_{name}")] = R("lcoe") - _saving(name, bought)
    m[R("budget_loan_rate")] = R("loan_rate") - R("budget_interest_subsidy")

    def together(name: str, alone: Expr) -> Expr:
        # A capital grant shrinks the loan whose interest is subsidised.
        shrunk = name == "interest_subsidy" and "viability_gap_funding" in given
        return alone * (1 - R("viability_gap_funding")) if shrunk else alone

    names = [name for name in INCENTIVES if name in given]
    if names:
        m[R("incentives_cost")] = total(together(n, R(f"{n}_cost")) for n in names)
        savings = total(together(n, _saving(n, R(n))) for n in names)
        m[R("lcoe_with_incentives")] = R("lcoe") - savings

    cost = R("lcoe_with_incentives" if names else "lcoe")
    hours = R("peak_hours") + R("off_peak_hours")
    off_peak = R("off_peak_tariff") * R("off_peak_hours")
    m[R("peak_tariff")] = (cost * hours - off_peak) / R("peak_hours")
    return m
