"""Is the tariff enough? Financial cost-benefit, returns with and without debt, loan against cash.

`base` holds the cost-plus formulas, whose rows these build on. Construction years are numbered
back from -1, and there is no year 0: year -1 is one year before year 1.
"""

from collections.abc import Mapping

from calc.formulas.expr import Expr, Ref, total, until
from calc.models.cost_plus.formulas import levelised
from calc.models.finance.functions import rate_of_return, recovery_factor

R = Ref
Formulas = dict[Ref, Expr]


def _running_costs(base: Mapping[Ref, Expr], year: int) -> list[Expr]:
    rows = (R(name, year) for name in ("om", "fuel_cost", "decommissioning"))
    return [row for row in rows if row in base]


def tariff_parts(base: Mapping[Ref, Expr], years: range, weighting: str) -> Formulas:
    """With the five parts that regulators print, these add up to the tariff."""
    return {
        R(f"levelised_{name}"): levelised(
            [R(name, t) / R("net_generation", t) / 10 for t in years], weighting
        )
        for name in ("income_tax", "decommissioning")
        if R(name, 1) in base
    }


def sales(base: Mapping[Ref, Expr], years: range) -> Formulas:
    approved = R("approved_tariff")
    return {
        R("tariff"): approved if approved in base else R("levelised_tariff"),
        R("saleable_energy"): R("net_generation", 1),
        **{R("revenue", t): R("tariff") * R("net_generation", t) * 10 for t in years},
    }


def cost_benefit(base: Mapping[Ref, Expr], years: range, building: range) -> Formulas:
    """Present values stand at year 1, to which the years of construction are compounded."""
    m: Formulas = {R("salvage_share"): 1 - R("depreciation_limit")}
    m[R("salvage", years[-1])] = R("salvage_share") * R("net_capital_cost")
    for t in building:
        m[R("capital_spend", t)] = R("net_capital_cost") * R("construction_share", t)
        m[R("discount_factor", t)] = (1 + R("discount_rate")) ** -t
        m[R("outflow", t)] = R("capital_spend", t)
        m[R("net_benefit", t)] = -R("outflow", t)
    for t in years:
        held = R("working_capital", t)
        m[R("working_capital_investment", t)] = (
            held - R("working_capital", t - 1) if t > 1 else held
        )
        spent = total([*_running_costs(base, t), R("working_capital_investment", t)])
        m[R("outflow", t)] = spent - R("salvage", t) if t == years[-1] else spent
        m[R("net_benefit", t)] = R("revenue", t) - R("outflow", t)
    both = [*building, *years]
    for t in both:
        m[R("discounted_net_benefit", t)] = R("net_benefit", t) * R("discount_factor", t)

    m[R("present_cost")] = total(R("outflow", t) * R("discount_factor", t) for t in both)
    m[R("present_sales")] = total(R("net_generation", t) * R("discount_factor", t) for t in years)
    m[R("present_revenue")] = R("tariff") * R("present_sales") * 10
    m[R("npv")] = total(R("discounted_net_benefit", t) for t in both)
    m[R("benefit_cost_ratio")] = R("present_revenue") / R("present_cost")
    m[R("irr")] = rate_of_return(R("net_benefit", t) for t in both)
    m[R("break_even_tariff")] = R("present_cost") / R("present_sales") / 10
    return m


def returns(base: Mapping[Ref, Expr], years: range) -> Formulas:
    """Before tax, with the whole cost paid a year before the first year's earnings."""
    m: Formulas = {
        R("operating_surplus", -1): -R("net_capital_cost"),
        R("equity_cash_flow", -1): -R("equity"),
    }
    for t in years:
        m[R("operating_surplus", t)] = R("revenue", t) - total(_running_costs(base, t))
        m[R("debt_service", t)] = until(t, R("loan_years"), R("loan_payment"), 0.0)
        m[R("equity_cash_flow", t)] = R("operating_surplus", t) - R("debt_service", t)
    later = (R("operating_surplus", t) * R("year_end_factor", t) for t in years)
    m[R("project_npv")] = total([R("operating_surplus", -1), *later])
    m[R("project_irr")] = rate_of_return(R("operating_surplus", t) for t in (-1, *years))
    m[R("equity_irr")] = rate_of_return(R("equity_cash_flow", t) for t in (-1, *years))
    return m


def loan(years: range) -> Formulas:
    """An annuity loan, and whether it beats paying cash at the borrower's discount rate."""
    m: Formulas = {
        R("annuity_factor"): recovery_factor(R("loan_rate"), R("loan_years")),
        R("loan_payment"): R("debt") * R("annuity_factor"),
        R("monthly_instalment"): R("loan_payment") / 12,
        R("monthly_annuity_factor"): recovery_factor(R("loan_rate") / 12, R("loan_years") * 12),
        R("bank_instalment"): R("debt") * R("monthly_annuity_factor"),
        R("recovery_factor"): recovery_factor(R("discount_rate"), R("loan_years")),
        R("present_repayments"): R("loan_payment") / R("recovery_factor"),
        R("gain_from_loan"): R("debt") - R("present_repayments"),
    }
    for t in years:
        owed = R("annuity_balance", t - 1) if t > 1 else R("debt")
        m[R("annuity_interest", t)] = owed * R("loan_rate")
        m[R("annuity_principal", t)] = R("loan_payment") - R("annuity_interest", t)
        m[R("annuity_balance", t)] = owed - R("annuity_principal", t)
    return m
