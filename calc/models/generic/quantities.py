"""The quantities of a generic order: the cost-plus model's, and those of the order's body."""

from math import isclose

from calc.formulas.expr import Expr, Key, Ref
from calc.formulas.sheet import Sheet
from calc.models.cost_plus import quantities as cost_plus
from calc.models.cost_plus.quantities import PER_MW, Quantity
from calc.records import units

UNLABELLED = "unlabelled"  # the quantity of a number whose label the vocabulary lacks
MOST_LEVY = 0.11  # Rs/kWh; a larger step between two tariffs is taken for no unnamed levy

QUANTITIES = cost_plus.QUANTITIES | {
    "salvage_share": Quantity("salvage value", "%", True, usual=(0, 0.2)),
    "basic_tax_rate": Quantity("basic tax rate", "%", True),
    "surcharge": Quantity("surcharge", "%", True),
    "cess": Quantity("cess", "%", True),
    "steel_weight": Quantity("weight of steel", "", True),
    "electrical_weight": Quantity("weight of electrical machinery", "", True),
    "land_factor": Quantity("factor F1", "", True),
    "erection_factor": Quantity("factor F2", "", True),
    "finance_factor": Quantity("factor F3", "", True),
    "cost_multiplier": Quantity("multiplier 1 + F1 + F2 + F3", ""),
    "base_machinery_cost": Quantity("base-year cost of plant and machinery", PER_MW),
    "machinery_cost": Quantity("cost of plant and machinery", PER_MW),
}


def add_cell(sheet: Sheet, key: Key, formula: Expr | None = None, **options: object) -> Ref:
    """Adds a cell under its quantity's label and unit. `options` are fields of `Node`."""
    known = QUANTITIES[key.quantity]
    return sheet.derive(key, formula, known.unit, label=known.label, **options)


def is_usual(quantity: str, value: float, unit: str = "") -> bool:
    """Whether a value in base units is usual. A sum for a whole plant can be of any size."""
    low, high = QUANTITIES[quantity].usual if quantity in QUANTITIES else (value, value)
    if units.dimension(unit) == "money":
        return value >= low / 10
    return low <= value <= high or isclose(value, low) or isclose(value, high)


def same_kind(a: str, b: str) -> bool:
    """Models are for 1 MW, and their tables write "Rs lakh" for "Rs lakh/MW" and the reverse."""
    one, other = (units.dimension(unit or "fraction").split(" per ")[0] for unit in (a, b))
    return one == other
