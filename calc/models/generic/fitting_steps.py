"""The parts of the model in the order that they are settled, each with the rows that show it."""

from typing import NamedTuple


class Step(NamedTuple):
    choices: list[str]  # the names of inputs and of conventions
    witnesses: list[str]


def _step(choices: str, witnesses: str) -> Step:
    return Step(choices.split(), witnesses.split())


_LOAN = "opening_loan repayment closing_loan loan_interest"
STEPS = (
    _step(
        "capacity hours capacity_factor auxiliary_share degradation first_year_capacity_factor "
        "stabilising_capacity_factor stabilised_capacity_factor",
        "gross_generation auxiliary_consumption net_generation",
    ),
    _step(
        "capital_cost grant debt_share loan_years moratorium_years loan_rate repayment interest_on",
        f"net_capital_cost debt equity {_LOAN}",
    ),
    _step(
        "capital_cost depreciation_rate depreciation_years depreciation_limit depreciation",
        "depreciation later_depreciation_rate",
    ),
    _step("loan_years repayment interest_on", _LOAN),  # repayments may follow the depreciation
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
        "fuel_stock_months receivables_on days_a_year",
        "om_working_capital spares fuel_stock receivables working_capital working_capital_interest",
    ),
    # Their own rows are often printed too coarsely to tell 4.67% from 70/15, or 8760 from 8766.
    _step("depreciation", "depreciation loan_interest fixed_cost total_cost"),
    _step(
        "hours auxiliary_share",
        "gross_generation net_generation fuel_cost unit_fixed_cost unit_cost",
    ),
    _step("levelising", "fixed_charge levelised_variable_charge levelised_tariff levelised_om"),
    _step(
        "book_depreciation_rate tax_depreciation_rate additional_depreciation "
        "benefit_first_year second_addition_on benefit_levelising",
        "book_depreciation tax_depreciation tax_benefit unit_tax_benefit depreciation_benefit "
        "tax_depreciation_share benefit_generation benefit_factor",
    ),
)
