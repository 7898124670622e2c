"""The inputs of a project, and the values that they can take. All in base units."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

LONGEST_LIFE = 100


class Limits(NamedTuple):
    low: float
    high: float
    whole: bool = False
    open_low: bool = False  # the end itself is impossible
    open_high: bool = False

    def hold(self, value: Any) -> Any:
        """For a float or an array."""
        above = value > self.low if self.open_low else value >= self.low
        below = value < self.high if self.open_high or self.high == inf else value <= self.high
        return above & below & (value % 1 == 0) if self.whole else above & below


_NAMES = {
    Limits(0, inf, open_low=True): """capacity design_energy capital_cost base_capital_cost
        project_cost heat_rate calorific_value""",
    Limits(0, inf): """grant land_cost resettlement_cost debt base_om first_year_om fixed_om
        variable_om base_fuel_price fuel_price variable_charge adder tariff lcoe budget
        generation_incentive tax_credit carbon_price off_peak_tariff""",
    Limits(0, 1): """debt_share benchmark_rate loan_spread working_capital_spread loan_rate
        working_capital_rate post_tax_roe early_roe later_roe discount_rate depreciation_limit
        depreciation_rate later_depreciation_rate om_share spares_share book_depreciation_rate
        tax_depreciation_rate additional_depreciation salvage_share budget_share
        viability_gap_funding interest_subsidy construction_share""",
    Limits(0, 1, open_low=True): """capacity_factor first_year_capacity_factor
        stabilising_capacity_factor stabilised_capacity_factor""",
    Limits(0, 1, open_high=True): """degradation auxiliary_share free_power_share mat_rate
        corporate_tax_rate""",
    Limits(-0.5, 1): "om_escalation fuel_escalation fuel_price_step capital_cost_index",
    Limits(-1, 10, open_low=True): "cost_overrun",
    Limits(0, 5): "decommissioning_share",
    Limits(0, 5, open_low=True): "emission_factor",
    Limits(1, LONGEST_LIFE, whole=True): "useful_life loan_years depreciation_years",
    Limits(0, LONGEST_LIFE, whole=True): "moratorium_years mat_years tax_credit_years",
    Limits(0, 11): "om_months receivable_months fuel_stock_months",
    Limits(0, 330): "receivable_days",
    Limits(0, 8784, open_low=True): "hours",
    Limits(0, 24, open_low=True): "peak_hours",
    Limits(0, 24): "off_peak_hours",
}
INPUTS = {name: limits for limits, names in _NAMES.items() for name in names.split()}


class Relation(NamedTuple):
    names: tuple[str, ...]
    holds: Callable[..., Any]
    otherwise: str


def _at_most(name: str, limit: str, otherwise: str) -> Relation:
    return Relation((name, limit), lambda a, b: a <= b * (1 + 1e-9), otherwise)


RELATIONS = (
    _at_most("loan_years", "useful_life", "the loan would outlast the plant"),
    _at_most("depreciation_years", "useful_life", "depreciation would outlast the plant"),
    _at_most("grant", "capital_cost", "the grant would be more than the cost"),
    _at_most("debt", "net_capital_cost", "the loan would be more than the cost"),
    _at_most("land_cost", "project_cost", "the land would cost more than the project"),
    _at_most("resettlement_cost", "project_cost", "it would cost more than the project"),
    _at_most("interest_subsidy", "loan_rate", "the subsidy would be more than the interest"),
    Relation(
        ("moratorium_years", "loan_years"), lambda a, b: a < b, "no year is left for repayment"
    ),
    Relation(
        ("depreciation_rate", "depreciation_years", "depreciation_limit"),
        lambda rate, years, limit: (rate - 5e-5) * years <= limit,  # 7.5% is printed for 7.495%
        "depreciation would run past its limit",
    ),
    Relation(
        ("design_energy", "capacity"),
        lambda energy, capacity: energy <= capacity * 8.784,
        "the plant cannot make that much in a year",
    ),
    Relation(("peak_hours", "off_peak_hours"), lambda a, b: a + b <= 24, "a day has only 24 hours"),
)
