"""Resolves the doubtful labels of one annexure, with the help of its own arithmetic."""

from itertools import combinations

from calc import units
from calc.audit.generic.usual import UNLABELLED, fits
from extractors.orders.generic.base_years import base_years_in_annexure
from extractors.orders.generic.finds import Find, first_value, grouped

_STAGES = (
    "stabilising_capacity_factor",
    "stabilised_capacity_factor",
    "capacity_factor",
    "first_year_capacity_factor",
)
_TWICE = "another row with the same meaning has another value"
_MU_PER_MW = 8.763  # a year at full load, between 8760 and 8766 hours


def settle(own: list[Find], said: list[Find]) -> None:
    _stages([find for find in own if find.quantity in _STAGES and find.place == "assumptions"])
    _bare_generation(own)
    _returns_by_their_ratios(own, said)
    _bare_return(own)
    base_years_in_annexure(own)
    for quantity, finds in grouped(f for f in own if f.place == "assumptions").items():
        readable = [find for find in finds if find.value is not None and not find.damage]
        # Of a firm label and a loose one, the firm one is meant.
        readable = [find for find in readable if find.terms.get("doubt") != "label"] or readable
        if quantity != UNLABELLED and not all(a.agrees(b) for a, b in combinations(readable, 2)):
            for find in readable:
                find.damage = _TWICE


def _stages(factors: list[Find]) -> None:
    """Load factors that rise down a table are those of a plant settling in, whatever the words."""
    values = [find.base for find in factors if find.value]
    if len(values) == len(factors) and values == sorted(values):
        if len(factors) == 3:
            for find, quantity in zip(factors, _STAGES, strict=False):
                find.quantity = quantity
        elif [f.quantity for f in factors] == ["capacity_factor"] * 2 and values[0] < values[1]:
            factors[0].quantity = _STAGES[3]


def _bare_generation(own: list[Find]) -> None:
    """Plain "generation" is the gross where a net row follows, or where it has that size."""
    found = grouped(own)
    gross = _MU_PER_MW * first_value(own, "capacity", 1.0) * first_value(own, "capacity_factor", 0)
    net = gross * (1 - first_value(own, "auxiliary_share", 0.0))
    last = max(found["generation"], key=lambda find: find.year or 0, default=None)
    net_size = last and abs(last.base - net) <= abs(last.base - gross)
    is_net = not found["net_generation"] and (found["gross_generation"] or net_size)
    for find in found["generation"]:
        find.quantity = "net_generation" if is_net else "gross_generation"


def _returns_by_their_ratios(own: list[Find], said: list[Find]) -> None:
    """Two rates of return that differ by a tax rate show which is which, whatever their labels."""
    taxes = {f.quantity: f.base for f in (*said, *own) if f.value and not f.damage}
    kept = {
        "post_tax_roe": 1.0,
        "early_roe": 1 - taxes.get("mat_rate", 1.0),
        "later_roe": 1 - taxes.get("corporate_tax_rate", 1.0),
    }
    returns = [f for f in own if f.quantity in ("roe", *kept) and f.value and not f.year]
    returns = [find for find in returns if units.dimension(find.unit) == "ratio"]
    for low, high in combinations(sorted(returns, key=lambda find: find.base), 2):
        for first, second in combinations(kept, 2):
            if kept[second] and high.near(low.base * kept[first] / kept[second], 0):
                low.quantity, high.quantity = first, second


def _bare_return(own: list[Find]) -> None:
    """A plain "return on equity" is after tax, unless the schedule pays just that rate."""
    found = grouped(own)
    cost = first_value(own, "capital_cost", 0.0) * first_value(own, "capacity", 1.0)
    equity = cost * (1 - first_value(own, "debt_share", 0.7))
    paid = next((find for find in found["return_on_equity"] if find.year == 1), None)
    for find in found["roe"]:
        if units.dimension(find.unit) != "ratio":
            find.quantity = UNLABELLED
        elif paid and paid.near(equity * find.base) and not found["income_tax"]:
            find.quantity = "early_roe"
        else:
            find.quantity = "post_tax_roe" if fits("post_tax_roe", find.base) else UNLABELLED
