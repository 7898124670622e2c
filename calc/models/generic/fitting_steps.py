"""The parts of the model in the order that they are settled, each with the rows that show it."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Step(NamedTuple):
    inputs: tuple[str, ...]
    conventions: Mapping[str, tuple[Any, ...]]
    witnesses: tuple[str, ...]


def _step(inputs: str, witnesses: str, **conventions: tuple[Any, ...]) -> Step:
    return Step(tuple(inputs.split()), conventions, tuple(witnesses.split()))


_WEIGHTINGS = ("by_factor", "by_energy")
STEPS = (
    _step(
        "capacity hours capacity_factor auxiliary_share degradation first_year_capacity_factor "
        "stabilising_capacity_factor stabilised_capacity_factor",
        "gross_generation auxiliary_consumption net_generation",
    ),
    _step(
        "capital_cost grant debt_share loan_years moratorium_years loan_rate",
        "net_capital_cost debt equity opening_loan repayment closing_loan loan_interest",
        repayment=("equal", "depreciation"),
        interest_on=("mean_balance", "opening_balance"),
    ),
    _step(
        "capital_cost depreciation_rate depreciation_years depreciation_limit",
        "depreciation later_depreciation_rate",
        depreciation=("stated_rate", "debt_over_tenure"),
    ),
    _step(
        "loan_years",
        "opening_loan repayment closing_loan loan_interest",
        repayment=("equal", "depreciation"),
        interest_on=("mean_balance", "opening_balance"),
    ),
    _step(
        "post_tax_roe mat_rate corporate_tax_rate mat_years early_roe later_roe",
        "early_roe later_roe return_on_equity income_tax discount_rate",
    ),
    _step("first_year_om om_escalation", "om"),
    _step(
        "heat_rate calorific_value specific_fuel_consumption fuel_price variable_charge "
        "fuel_escalation",
        "variable_charge fuel_cost unit_fuel_cost",
    ),
    _step("discount_rate", "discount_factor"),
    _step(
        "working_capital_rate om_months spares_share receivable_months receivable_days "
        "fuel_stock_months",
        "om_working_capital spares fuel_stock receivables working_capital working_capital_interest",
        receivables_on=("yearly_cost", "levelised_tariff"),
        days_a_year=(365, 360),
    ),
    # Energy is often printed too coarsely to tell 8760 hours from 8766, or only gross.
    _step(
        "hours auxiliary_share",
        "gross_generation net_generation fuel_cost unit_fixed_cost unit_cost",
    ),
    _step(
        "",
        "fixed_charge levelised_variable_charge levelised_tariff levelised_om",
        levelising=_WEIGHTINGS,
    ),
    _step(
        "book_depreciation_rate tax_depreciation_rate additional_depreciation",
        "book_depreciation tax_depreciation tax_benefit unit_tax_benefit depreciation_benefit "
        "tax_depreciation_share benefit_generation benefit_factor",
        benefit_first_year=("full", "half", "mid_year"),
        second_addition_on=("cost", "written_down_value"),
        benefit_levelising=_WEIGHTINGS,
    ),
)
