"""The quantities that project finance adds to those of the cost-plus model."""

from calc.models.cost_plus import quantities as cost_plus
from calc.models.cost_plus.quantities import LAKH, PRICE, Quantity

_Q = Quantity

_INCENTIVES = {
    "viability_gap_funding": _Q("viability gap funding", "%"),
    "interest_subsidy": _Q("interest subsidy", "%"),
    "generation_incentive": _Q("generation incentive", PRICE),
    "tax_credit": _Q("production tax credit", PRICE),
    "carbon_price": _Q("carbon credit", "Rs/t"),
}


def _of_incentive(name: str, level: Quantity) -> dict[str, Quantity]:
    bought = f"{level.label} that the budget buys"
    return {
        name: level,
        f"{name}_cost": _Q(f"present cost of the {level.label}", LAKH),
        f"lcoe_with_{name}": _Q(f"LCOE with the {level.label}", PRICE),
        f"budget_{name}": _Q(bought, level.unit),
        f"budget_{name}_cost": _Q(f"present cost of the {bought}", LAKH),
        f"lcoe_with_budget_{name}": _Q(f"LCOE with the {bought}", PRICE),
    }


SINGLE: dict[str, Quantity] = {
    **cost_plus.SINGLE,
    "levelised_income_tax": _Q("levelised income tax", PRICE),
    "levelised_decommissioning": _Q("levelised decommissioning cost", PRICE),
    "tariff": _Q("tariff received", PRICE),
    "saleable_energy": _Q("net saleable energy", "MU"),
    "salvage_share": _Q("salvage value as a share of cost", "%"),
    "present_cost": _Q("present value of costs", LAKH),
    "present_sales": _Q("discounted sales", "MU"),
    "present_revenue": _Q("present value of revenue", LAKH),
    "npv": _Q("net present value", LAKH),
    "benefit_cost_ratio": _Q("benefit-cost ratio", ""),
    "irr": _Q("internal rate of return", "%"),
    "break_even_tariff": _Q("break-even tariff", PRICE),
    "project_npv": _Q("net present value on the day of investment", LAKH),
    "project_irr": _Q("project IRR", "%"),
    "equity_irr": _Q("equity IRR", "%"),
    "annuity_factor": _Q("annuity factor of the loan", ""),
    "loan_payment": _Q("annual loan payment", LAKH),
    "monthly_instalment": _Q("monthly instalment (a twelfth of the annual payment)", "Rs"),
    "monthly_annuity_factor": _Q("monthly annuity factor", ""),
    "bank_instalment": _Q("monthly instalment with interest reckoned monthly", "Rs"),
    "recovery_factor": _Q("capital recovery factor at the discount rate", ""),
    "present_repayments": _Q("present value of the loan payments", LAKH),
    "gain_from_loan": _Q("gain from borrowing instead of paying cash", LAKH),
    "equity_return": _Q("yearly post-tax return on equity", LAKH),
    "life_recovery_factor": _Q("capital recovery factor over the useful life", ""),
    "lcoe": _Q("levelised cost of electricity", PRICE),
    "capital_charge": _Q("part of the LCOE that pays for debt and equity", PRICE),
    "present_loan": _Q("present value of the loan balances", LAKH),
    "levelised_loan": _Q("levelised loan balance", PRICE),
    "present_energy": _Q("discounted generation", "MU"),
    "present_credited_energy": _Q("discounted generation in the years of the tax credit", "MU"),
    "credited_share": _Q("discounted share of the life that has the tax credit", "%"),
    "tax_credit_years": _Q("years of the production tax credit", "years"),
    "emission_factor": _Q("CO2 avoided", "t/MWh"),
    "budget_share": _Q("budget as a share of project cost", "%"),
    "budget": _Q("budget for incentives", LAKH),
    **{k: q for name, level in _INCENTIVES.items() for k, q in _of_incentive(name, level).items()},
    "budget_loan_rate": _Q("loan rate after the subsidy that the budget buys", "%"),
    "incentives_cost": _Q("present cost of the incentives", LAKH),
    "lcoe_with_incentives": _Q("LCOE with the incentives", PRICE),
    "peak_hours": _Q("peak hours of delivery a day", "hours"),
    "off_peak_hours": _Q("off-peak hours of delivery a day", "hours"),
    "off_peak_tariff": _Q("off-peak tariff", PRICE),
    "peak_tariff": _Q("break-even peak tariff", PRICE),
}

YEARLY: dict[str, Quantity] = {
    **cost_plus.YEARLY,
    "construction_share": _Q("share of the cost spent", "%"),
    "capital_spend": _Q("capital spent", LAKH),
    "working_capital_investment": _Q("investment in working capital", LAKH),
    "salvage": _Q("salvage value", LAKH),
    "outflow": _Q("total outflow", LAKH),
    "revenue": _Q("revenue", LAKH),
    "net_benefit": _Q("net benefit", LAKH),
    "discounted_net_benefit": _Q("discounted net benefit", LAKH),
    "operating_surplus": _Q("project cash flow", LAKH),
    "debt_service": _Q("loan payment", LAKH),
    "equity_cash_flow": _Q("cash flow to equity", LAKH),
    "annuity_interest": _Q("interest in the loan payment", LAKH),
    "annuity_principal": _Q("principal in the loan payment", LAKH),
    "annuity_balance": _Q("loan left", LAKH),
    "year_end_factor": _Q("year-end discount factor", ""),
    "capital_service": _Q("return on equity, principal and interest", LAKH),
    "annual_cost": _Q("annual cost", LAKH),
    "unit_annual_cost": _Q("annual cost per kWh", PRICE),
}

QUANTITIES = SINGLE | YEARLY
