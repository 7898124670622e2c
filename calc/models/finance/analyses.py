"""The questions that can be asked of a project, and the quantities that answer each.

Whatever a project lacks the inputs for is left out, except the first result.
"""

from typing import Literal, NamedTuple

AnalysisName = Literal["tariff", "cost-benefit", "returns", "loan", "lcoe"]


class Analysis(NamedTuple):
    results: tuple[str, ...]  # what a sweep shows
    details: tuple[str, ...]
    schedule: tuple[str, ...]


def _analysis(*lists: str) -> Analysis:
    return Analysis(*(tuple(names.split()) for names in lists))


ANALYSES: dict[AnalysisName, Analysis] = {
    "tariff": _analysis(
        "levelised_tariff approved_tariff net_tariff",
        """depreciation_benefit fixed_charge variable_charge levelised_variable_charge
        levelised_om levelised_depreciation levelised_loan_interest
        levelised_working_capital_interest levelised_return_on_equity levelised_income_tax
        levelised_decommissioning saleable_energy loan_rate discount_rate""",
        """net_generation om depreciation loan_interest working_capital_interest return_on_equity
        income_tax decommissioning fixed_cost fuel_cost unit_fixed_cost unit_cost
        discount_factor""",
    ),
    "cost-benefit": _analysis(
        "npv irr benefit_cost_ratio break_even_tariff",
        "tariff present_revenue present_cost discount_rate",
        """capital_spend om fuel_cost decommissioning working_capital_investment salvage outflow
        revenue net_benefit discounted_net_benefit""",
    ),
    "returns": _analysis(
        "project_irr equity_irr project_npv",
        "tariff saleable_energy debt_share debt equity loan_payment",
        "revenue om fuel_cost decommissioning operating_surplus debt_service equity_cash_flow",
    ),
    "loan": _analysis(
        "loan_payment gain_from_loan",
        """debt annuity_factor monthly_instalment bank_instalment discount_rate recovery_factor
        present_repayments""",
        "annuity_interest annuity_principal annuity_balance",
    ),
    "lcoe": _analysis(
        "lcoe lcoe_with_incentives incentives_cost peak_tariff",
        "capital_charge discount_rate budget",
        """net_generation om fuel_cost repayment loan_interest capital_service annual_cost
        unit_annual_cost year_end_factor""",
    ),
}
