"""Resolves the doubtful labels of one annexure, with the help of its own arithmetic."""

from itertools import combinations

from calc.models.generic.quantities import UNLABELLED, is_usual
from calc.records import units
from extractors.orders.generic.base_years import base_years_in_annexure
from extractors.orders.generic.draft_figures import Draft, first_value, grouped

_STAGES = (
    "stabilising_capacity_factor",
    "stabilised_capacity_factor",
    "capacity_factor",
    "first_year_capacity_factor",
)
_TWICE = "another row with the same meaning has another value"
_MU_PER_MW = 8.763  # a year at full load, between 8760 and 8766 hours


def settle(own: list[Draft], said: list[Draft]) -> None:
    _stages([draft for draft in own if draft.quantity in _STAGES and draft.place == "assumptions"])
    _bare_generation(own)
    _returns_by_their_ratios(own, said)
    _bare_return(own)
    base_years_in_annexure(own)
    for quantity, drafts in grouped(f for f in own if f.place == "assumptions").items():
        readable = [draft for draft in drafts if draft.value is not None and not draft.damage]
        # Of a firm label and a loose one, the firm one is meant.
        readable = [draft for draft in readable if draft.doubt != "label"] or readable
        if quantity != UNLABELLED and not all(a.agrees(b) for a, b in combinations(readable, 2)):
            for draft in readable:
                draft.damage = _TWICE


def _stages(factors: list[Draft]) -> None:
    """Load factors that rise down a table are those of a plant settling in, whatever the words."""
    values = [draft.base for draft in factors if draft.value]
    if len(values) == len(factors) and values == sorted(values):
        if len(factors) == 3:
            for draft, quantity in zip(factors, _STAGES, strict=False):
                draft.quantity = quantity
        elif [f.quantity for f in factors] == ["capacity_factor"] * 2 and values[0] < values[1]:
            factors[0].quantity = _STAGES[3]


def _bare_generation(own: list[Draft]) -> None:
    """Plain "generation" is the gross where a net row follows, or where it has that size."""
    found = grouped(own)
    gross = _MU_PER_MW * first_value(own, "capacity", 1.0) * first_value(own, "capacity_factor", 0)
    net = gross * (1 - first_value(own, "auxiliary_share", 0.0))
    last = max(found["generation"], key=lambda draft: draft.year or 0, default=None)
    net_size = last and abs(last.base - net) <= abs(last.base - gross)
    is_net = not found["net_generation"] and (found["gross_generation"] or net_size)
    for draft in found["generation"]:
        draft.quantity = "net_generation" if is_net else "gross_generation"


def _returns_by_their_ratios(own: list[Draft], said: list[Draft]) -> None:
    """Two rates of return that differ by a tax rate show which is which, whatever their labels."""
    taxes = {f.quantity: f.base for f in (*said, *own) if f.value and not f.damage}
    kept = {
        "post_tax_roe": 1.0,
        "early_roe": 1 - taxes.get("mat_rate", 1.0),
        "later_roe": 1 - taxes.get("corporate_tax_rate", 1.0),
    }
    returns = [f for f in own if f.quantity in ("roe", *kept) and f.value and not f.year]
    returns = [draft for draft in returns if units.dimension(draft.unit) == "ratio"]
    for low, high in combinations(sorted(returns, key=lambda draft: draft.base), 2):
        for first, second in combinations(kept, 2):
            if kept[second] and high.near(low.base * kept[first] / kept[second], 0):
                low.quantity, high.quantity = first, second


def _bare_return(own: list[Draft]) -> None:
    """A plain "return on equity" is after tax, unless the schedule pays just that rate."""
    found = grouped(own)
    cost = first_value(own, "capital_cost", 0.0) * first_value(own, "capacity", 1.0)
    equity = cost * (1 - first_value(own, "debt_share", 0.7))
    paid = next((draft for draft in found["return_on_equity"] if draft.year == 1), None)
    for draft in found["roe"]:
        if units.dimension(draft.unit) != "ratio":
            draft.quantity = UNLABELLED
        elif paid and paid.near(equity * draft.base) and not found["income_tax"]:
            draft.quantity = "early_roe"
        else:
            draft.quantity = "post_tax_roe" if is_usual("post_tax_roe", draft.base) else UNLABELLED
