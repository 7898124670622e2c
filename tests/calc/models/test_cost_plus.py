"""Fuel in the cost-plus model, against the gasifier case of CERC's order 05/SM/2024."""

import pytest

from calc.formulas.expr import Ref
from calc.models.cost_plus.solve import solve
from calc.records.case import Case, Conventions

GASIFIER = {
    "capacity": 1, "hours": 8766, "capacity_factor": 0.85, "auxiliary_share": 0.1,
    "useful_life": 25, "capital_cost": 677, "debt_share": 0.7, "loan_rate": 0.1065,
    "loan_years": 15, "post_tax_roe": 0.14, "mat_rate": 0.17472, "corporate_tax_rate": 0.34944,
    "mat_years": 20, "depreciation_years": 15, "depreciation_limit": 0.9, "first_year_om": 72.25,
    "om_escalation": 0.0525, "om_months": 1, "spares_share": 0.15, "receivable_months": 1.5,
    "working_capital_rate": 0.119, "fuel_stock_months": 4, "fuel_price": 4260,
    "specific_fuel_consumption": 1.25, "fuel_escalation": 0.03446,
}  # fmt: skip


@pytest.mark.parametrize(("fuel", "tariff"), [("first_year", 9.47), ("levelised", 11.46)])
def test_fuel_that_is_burnt_by_weight_enters_the_tariff_either_way(fuel, tariff):
    conventions = Conventions(depreciation="debt_over_tenure", fuel_in_tariff=fuel)
    values = solve(Case("Gasifier", GASIFIER, conventions))
    found = [values[Ref(name)] for name in ("variable_charge", "fixed_charge", "levelised_tariff")]
    assert found == pytest.approx([5.92, 3.56, tariff], abs=0.006)
