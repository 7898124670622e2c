"""What the answers about a project have in common: their headings, lines and complaints."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from calc.formulas.expr import Ref
from calc.models.finance.limits import INPUTS
from calc.models.finance.quantities import QUANTITIES
from calc.records import units
from tariffaudit.whatif.plant import Plant

# What a case may give in place of a missing input.
_INSTEAD = {
    "benchmark_rate": "loan_rate and working_capital_rate",
    "loan_spread": "loan_rate",
    "working_capital_spread": "working_capital_rate",
    "capital_cost": "project_cost",
    "capacity_factor": "design_energy",
    "om_share": "first_year_om, fixed_om or variable_om",
    "base_fuel_price": "fuel_price",
    "fuel_price_step": "fuel_price",
    "receivable_months": "receivable_days",
    "budget_share": "budget",
}


def heading(plant: Plant, name: str) -> str:
    unit = plant.unit(name)
    return f"{name} ({unit})" if unit else name


def line(plant: Plant, key: Ref, value: float) -> tuple[str, str, float, str]:
    unit, label = plant.unit(key.quantity), QUANTITIES[key.quantity].label
    name = f"{key.quantity}[{key.year}]" if key.year else key.quantity
    return name, label, float(f"{value / units.scale(unit):.15g}"), unit


def by_quantity(rows: Sequence[tuple[Any, ...]], last: str) -> pd.DataFrame:
    columns = ["quantity", "label", "value", "unit", last]
    return pd.DataFrame(rows, columns=columns).set_index("quantity")


def lacking(result: Ref, missing: Sequence[Ref]) -> str:
    label = QUANTITIES[result.quantity].label
    names = [name for name in dict.fromkeys(key.quantity for key in missing) if name in INPUTS]
    if not names:
        return f"{result.quantity}: this case has no {label}"
    named = (f"{name} (or {_INSTEAD[name]})" if name in _INSTEAD else name for name in names)
    return f"the {label} needs {', '.join(named)}; add {'it' if len(names) == 1 else 'them'}"
