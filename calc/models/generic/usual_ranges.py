"""The sizes that the quantities of a renewable tariff usually have.

They tell apart two meanings of one label, and give a bare number its unit. They never decide a
verdict.
"""

from calc.models.cost_plus.quantities import QUANTITIES
from calc.records import units

UNLABELLED = "unlabelled"  # the quantity of a number whose label the vocabulary lacks
MOST_LEVY = 0.11  # Rs/kWh; a larger step between two tariffs is taken for no unnamed levy

QUANTITY_UNITS = {name: quantity.unit for name, quantity in QUANTITIES.items()} | {
    "salvage_share": "%"
}

_RANGES = {
    name: ends
    for names, ends in {
        "capacity": (0.001, 2000),
        "hours": (8700, 8800),
        "capacity_factor first_year_capacity_factor": (0.1, 0.95),
        "stabilising_capacity_factor stabilised_capacity_factor": (0.3, 0.95),
        "degradation": (0, 0.02),
        "auxiliary_share": (0, 0.2),
        "useful_life": (10, 60),
        "capital_cost base_capital_cost": (150, 5000),
        "capital_cost_index": (-0.2, 0.2),
        "grant net_capital_cost debt equity": (0, 5000),
        "early_equity_return later_equity_return": (0, 500),
        "debt_share": (0.5, 0.9),
        "equity_share": (0.1, 0.5),
        "loan_rate working_capital_rate discount_rate": (0.04, 0.2),
        "loan_years depreciation_years": (5, 25),
        "moratorium_years": (0, 4),
        "post_tax_roe": (0.1, 0.2),
        "early_roe later_roe weighted_roe": (0.1, 0.32),
        "mat_rate": (0.1, 0.26),
        "corporate_tax_rate": (0.2, 0.45),
        "mat_years": (5, 40),
        "depreciation_limit": (0.8, 1),
        "salvage_share": (0, 0.2),
        "depreciation_rate book_depreciation_rate": (0.02, 0.12),
        "later_depreciation_rate": (0, 0.08),
        "tax_depreciation_rate": (0.15, 1),
        "additional_depreciation": (0.05, 0.4),
        "om_share": (0.005, 0.09),
        "first_year_om base_om": (1, 300),
        "om_escalation fuel_escalation": (0, 0.12),
        "om_months": (0.5, 3),
        "spares_share": (0.03, 0.4),
        "receivable_months": (0.5, 4),
        "receivable_days": (15, 120),
        "fuel_stock_months": (0.5, 8),
        "heat_rate": (2000, 7000),
        "calorific_value": (1000, 6000),
        "specific_fuel_consumption": (0.5, 6),
        "fuel_price base_fuel_price": (300, 20000),
        "variable_charge levelised_variable_charge fixed_charge": (0.3, 25),
        "levelised_tariff approved_tariff net_tariff": (0.3, 30),
        "depreciation_benefit": (0, 4),
        "adder": (0.001, 2),
    }.items()
    for name in names.split()
}
_ALSO = {"%": ("fraction",), "Rs/kWh": ("paise/kWh",), "Rs lakh/MW": ("Rs crore/MW",)}


def fits(quantity: str, value: float, unit: str = "") -> bool:
    """Whether a value in base units is usual. A sum for a whole plant can be of any size."""
    low, high = _RANGES.get(quantity, (value, value))
    if units.dimension(unit) == "money":
        return value >= low / 10
    return low - 1e-12 <= value <= high + 1e-12


def is_count(unit: str) -> bool:
    """Periods are never rounded: one month is not 1.5."""
    return unit in ("years", "months", "days", "hours")


def usual_unit(quantity: str, value: float | None) -> str | None:
    """The unit in which a bare number would be usual; None if there is none."""
    unit = QUANTITY_UNITS[quantity]
    if value is None:
        return unit
    for candidate in (unit, *_ALSO.get(unit, ())):
        too_few = candidate == "paise/kWh" and value < 100  # more likely a stray number
        if fits(quantity, value * units.scale(candidate)) and not too_few:
            return candidate
    return None
