"""The quantities of the cost-plus model, with the label and unit in which each is shown."""

from math import inf
from typing import NamedTuple


class Quantity(NamedTuple):
    label: str
    unit: str
    is_norm: bool = False  # a regulation fixes it exactly, so it has no rounding
    # Our own wide bounds for a renewable plant in India, in base units. They tell apart two
    # meanings of one label and give a bare number its unit, but never decide a verdict.
    usual: tuple[float, float] = (-inf, inf)


_Q = Quantity
LAKH, PER_MW, PRICE = "Rs lakh", "Rs lakh/MW", "Rs/kWh"

# One value a case. Those without a formula are inputs.
SINGLE: dict[str, Quantity] = {
    "capacity": _Q("installed capacity", "MW", True, usual=(0.001, 2000)),
    "hours": _Q("hours in a year", "hours", True, usual=(8700, 8800)),
    "capacity_factor": _Q("capacity utilisation factor", "%", True, usual=(0.1, 0.95)),
    "first_year_capacity_factor": _Q("first-year load factor", "%", True, usual=(0.1, 0.95)),
    "stabilising_capacity_factor": _Q(
        "load factor during stabilisation", "%", True, usual=(0.3, 0.95)
    ),
    "stabilised_capacity_factor": _Q(
        "first-year load factor after stabilisation", "%", True, usual=(0.3, 0.95)
    ),
    "design_energy": _Q("design energy", "MU"),
    "degradation": _Q("yearly degradation", "%", True, usual=(0, 0.02)),
    "auxiliary_share": _Q("auxiliary consumption", "%", True, usual=(0, 0.2)),
    "free_power_share": _Q("free power", "%", True),
    "useful_life": _Q("useful life", "years", True, usual=(10, 60)),
    "base_capital_cost": _Q("base-year capital cost", PER_MW, usual=(150, 5000)),
    "capital_cost_index": _Q("capital cost index", "%", usual=(-0.2, 0.2)),
    "capital_cost": _Q("capital cost", PER_MW, usual=(150, 5000)),
    "project_cost": _Q("project cost", LAKH),
    "cost_overrun": _Q("cost overrun", "%", True),
    "completed_cost": _Q("project cost with the overrun", LAKH),
    "decommissioning_share": _Q("decommissioning as a share of project cost", "%", True),
    "grant": _Q("grant", PER_MW, usual=(0, 5000)),
    "land_cost": _Q("land cost", LAKH),
    "resettlement_cost": _Q("resettlement cost", LAKH),
    "net_capital_cost": _Q("capital cost net of grant", LAKH, usual=(0, 5000)),
    "debt_share": _Q("debt share", "%", True, usual=(0.5, 0.9)),
    "equity_share": _Q("equity share", "%", True, usual=(0.1, 0.5)),
    "debt": _Q("debt", LAKH, usual=(0, 5000)),
    "equity": _Q("equity", LAKH, usual=(0, 5000)),
    "benchmark_rate": _Q("benchmark rate", "%"),
    "loan_spread": _Q("spread on the loan", "%", True),
    "working_capital_spread": _Q("spread on working capital", "%", True),
    "loan_rate": _Q("loan interest rate", "%", usual=(0.04, 0.2)),
    "loan_years": _Q("loan tenure", "years", True, usual=(5, 25)),
    "moratorium_years": _Q("moratorium", "years", True, usual=(0, 4)),
    "working_capital_rate": _Q("working capital interest rate", "%", usual=(0.04, 0.2)),
    "post_tax_roe": _Q("post-tax return on equity", "%", True, usual=(0.1, 0.2)),
    "mat_rate": _Q("minimum alternate tax", "%", usual=(0.1, 0.26)),
    "corporate_tax_rate": _Q("corporate tax", "%", usual=(0.2, 0.45)),
    "mat_years": _Q("years under MAT", "years", True, usual=(5, 40)),
    "early_roe": _Q("pre-tax return on equity under MAT", "%", usual=(0.1, 0.32)),
    "later_roe": _Q("pre-tax return on equity after MAT", "%", usual=(0.1, 0.32)),
    "weighted_roe": _Q("weighted average return on equity", "%", usual=(0.1, 0.32)),
    "early_equity_return": _Q("yearly return on equity under MAT", LAKH, usual=(0, 500)),
    "later_equity_return": _Q("yearly return on equity after MAT", LAKH, usual=(0, 500)),
    "discount_rate": _Q("discount rate", "%", usual=(0.04, 0.2)),
    "depreciation_limit": _Q("depreciable share of cost", "%", True, usual=(0.8, 1)),
    "depreciation_rate": _Q("depreciation rate", "%", True, usual=(0.02, 0.12)),
    "depreciation_years": _Q("years at the first depreciation rate", "years", True, usual=(5, 25)),
    "later_depreciation_rate": _Q("later depreciation rate", "%", usual=(0, 0.08)),
    "later_depreciation": _Q("later yearly depreciation", LAKH),
    "om_share": _Q("O&M as a share of capital cost", "%", True, usual=(0.005, 0.09)),
    "base_om": _Q("base-year O&M", PER_MW, usual=(1, 300)),
    "first_year_om": _Q("first-year O&M", PER_MW, usual=(1, 300)),
    "fixed_om": _Q("first-year fixed O&M of the whole plant", LAKH),
    "variable_om": _Q("first-year variable O&M", PRICE),
    "om_escalation": _Q("O&M escalation", "%", usual=(0, 0.12)),
    "om_months": _Q("O&M in working capital", "months", True, usual=(0.5, 3)),
    "spares_share": _Q("spares as a share of O&M", "%", True, usual=(0.03, 0.4)),
    "receivable_months": _Q("receivables", "months", True, usual=(0.5, 4)),
    "receivable_days": _Q("receivables", "days", True, usual=(15, 120)),
    "fuel_stock_months": _Q("fuel stock", "months", True, usual=(0.5, 8)),
    "heat_rate": _Q("station heat rate", "kcal/kWh", True, usual=(2000, 7000)),
    "calorific_value": _Q("calorific value", "kcal/kg", True, usual=(1000, 6000)),
    "specific_fuel_consumption": _Q("specific fuel consumption", "kg/kWh", True, usual=(0.5, 6)),
    "base_fuel_price": _Q("base-year fuel price", "Rs/t", usual=(300, 20000)),
    "fuel_price_step": _Q("rise of the fuel price since the base year", "%", True),
    "fuel_price": _Q("fuel price", "Rs/t", usual=(300, 20000)),
    "fuel_escalation": _Q("fuel price escalation", "%", True, usual=(0, 0.12)),
    "variable_charge": _Q("variable charge", PRICE, usual=(0.3, 25)),
    "billing_tariff": _Q("fixed charge on which receivables are reckoned", PRICE),
    "levelised_om": _Q("levelised O&M", PRICE),
    "levelised_depreciation": _Q("levelised depreciation", PRICE),
    "levelised_loan_interest": _Q("levelised loan interest", PRICE),
    "levelised_working_capital_interest": _Q("levelised interest on working capital", PRICE),
    "levelised_return_on_equity": _Q("levelised return on equity", PRICE),
    "fixed_charge": _Q("levelised fixed charge", PRICE, usual=(0.3, 25)),
    "levelised_variable_charge": _Q("levelised variable charge", PRICE, usual=(0.3, 25)),
    "levelised_cost": _Q("levelised cost with fuel", PRICE),
    "levelised_tariff": _Q("levelised tariff", PRICE, usual=(0.3, 30)),
    "adder": _Q("amount added to the tariff", PRICE, True, usual=(0.001, 2)),
    "approved_tariff": _Q("approved tariff", PRICE, usual=(0.3, 30)),
    "book_depreciation_rate": _Q("book depreciation rate", "%", True, usual=(0.02, 0.12)),
    "tax_depreciation_rate": _Q("tax depreciation rate", "%", True, usual=(0.15, 1)),
    "additional_depreciation": _Q(
        "additional first-year depreciation", "%", True, usual=(0.05, 0.4)
    ),
    "levelised_tax_benefit": _Q("levelised tax benefit", LAKH),
    "levelised_generation": _Q("levelised generation", "MU"),
    "depreciation_benefit": _Q("accelerated depreciation benefit", PRICE, usual=(0, 4)),
    "net_tariff": _Q("tariff net of the depreciation benefit", PRICE, usual=(0.3, 30)),
}

# One value a year, in the order of a schedule.
YEARLY: dict[str, Quantity] = {
    "gross_generation": _Q("gross generation", "MU"),
    "auxiliary_consumption": _Q("auxiliary consumption", "MU"),
    "net_generation": _Q("net generation", "MU"),
    "opening_loan": _Q("opening loan", LAKH),
    "repayment": _Q("loan repayment", LAKH),
    "closing_loan": _Q("closing loan", LAKH),
    "fuel_cost": _Q("fuel cost", LAKH),
    "om": _Q("O&M", LAKH),
    "depreciation": _Q("depreciation", LAKH),
    "loan_interest": _Q("loan interest", LAKH),
    "return_on_equity": _Q("return on equity", LAKH),
    "income_tax": _Q("income tax", LAKH),
    "decommissioning": _Q("decommissioning cost", LAKH),
    "om_working_capital": _Q("O&M held as working capital", LAKH),
    "spares": _Q("maintenance spares", LAKH),
    "fuel_stock": _Q("fuel stock", LAKH),
    "cost_before_receivables": _Q("fixed cost before interest on its own receivables", LAKH),
    "receivables": _Q("receivables", LAKH),
    "working_capital": _Q("working capital", LAKH),
    "working_capital_interest": _Q("interest on working capital", LAKH),
    "fixed_cost": _Q("total fixed cost", LAKH),
    "total_cost": _Q("total cost with fuel", LAKH),
    "unit_om": _Q("O&M per kWh", PRICE),
    "unit_depreciation": _Q("depreciation per kWh", PRICE),
    "unit_loan_interest": _Q("loan interest per kWh", PRICE),
    "unit_working_capital_interest": _Q("interest on working capital per kWh", PRICE),
    "unit_return_on_equity": _Q("return on equity per kWh", PRICE),
    "unit_fixed_cost": _Q("fixed cost per kWh", PRICE),
    "unit_fuel_cost": _Q("fuel cost per kWh", PRICE),
    "unit_cost": _Q("cost per kWh", PRICE),
    "discount_factor": _Q("discount factor", ""),
    "discounted_unit_cost": _Q("discounted cost per kWh", PRICE),
    "levelised_fixed_cost": _Q("revenue at the levelised fixed charge", LAKH),
    "levelised_fuel_cost": _Q("revenue at the levelised variable charge", LAKH),
    "book_depreciation_share": _Q("book depreciation share", "%"),
    "book_depreciation": _Q("book depreciation", LAKH),
    "opening_tax_value": _Q("opening written-down value", "%"),
    "tax_depreciation_share": _Q("tax depreciation share", "%"),
    "closing_tax_value": _Q("closing written-down value", "%"),
    "tax_depreciation": _Q("tax depreciation", LAKH),
    "net_depreciation_benefit": _Q("tax less book depreciation", LAKH),
    "tax_benefit": _Q("tax benefit", LAKH),
    "benefit_generation": _Q("generation from a start in mid-year", "MU"),
    "unit_tax_benefit": _Q("tax benefit per kWh", PRICE),
    "benefit_factor": _Q("discount factor from a start in mid-year", ""),
}

QUANTITIES = SINGLE | YEARLY

# What the renewable tariff regulations of CERC (2024) and MERC (2015) fix, the likelier value
# first. An order that leaves one of these out has mostly kept to it.
USUAL_NORMS = {
    "capacity": (1.0,),  # their annexures model a plant of 1 MW
    "hours": (8760.0, 8766.0),
    "debt_share": (0.7,),
    "depreciation_limit": (0.9,),
    "om_months": (1.0,),
    "spares_share": (0.15,),
    "receivable_months": (2.0, 1.5),
    "fuel_stock_months": (4.0,),
    "mat_years": (20.0, 10.0),
    "book_depreciation_rate": (0.0528,),  # of the Companies Act, 1956
}
# The years of the loan tenures, tariff periods and useful lives that are in use.
USUAL_PERIODS = (10, 12, 13, 15, 20, 25, 30, 35, 40)
