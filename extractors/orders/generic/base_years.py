"""Tells a base year's O&M, fuel price or capital cost from the one that the model uses."""

import re
from collections import defaultdict
from statistics import median

from calc.records import units
from extractors.orders.generic.draft_figures import Draft, first_value
from extractors.text.dates import find_financial_years

_FIRST = re.compile(r"first|1st|year[- ]?1\b", re.IGNORECASE)
_LEAST_RISE = 0.005


def base_years_in_annexure(own: list[Draft]) -> None:
    costs = [draft for draft in own if draft.quantity == "first_year_om"]
    _by_label(costs, "base_om")
    _by_label([draft for draft in own if draft.quantity == "fuel_price"], "base_fuel_price")
    start = _year_one(own)
    # Of two figures, one is the base year's even if the schedule grows at a wrong rate.
    slack = 0.02 if len(costs) > 1 else 0.001
    rise = first_value(own, "om_escalation", 0.0) or _om_rise(own)
    for draft in costs:
        if _rises_to(draft, rise, "first_year_om", [f for f in costs if f is not draft]):
            draft.quantity = "base_om"
    for draft in costs if start else ():
        per_mw = units.dimension(draft.unit) != "money"
        cost = draft.base * (first_value(own, "capacity", 1.0) if per_mw else 1.0)
        if start and start.near(cost, 0):
            draft.quantity = "first_year_om"
        elif start and start.near(cost * (1 + _om_rise(own)), slack):
            draft.quantity = draft.quantity if _FIRST.search(draft.label) else "base_om"


def base_years_in_body(said: list[Draft], own: dict[str, list[Draft]]) -> None:
    """A norm that gives the figure in use after one year's rise is the base year's."""
    stepped: dict[Draft, list[str]] = defaultdict(list)
    for case, drafts in own.items():
        here = [draft for draft in said if case in draft.cases]
        for draft in (*_base_om(here, drafts), *_base_fuel_price(here, drafts)):
            stepped[draft].append(case)
        bases = [draft for draft in (*drafts, *here) if draft.quantity == "base_capital_cost"]
        for draft in here:
            if draft.quantity == "capital_cost" and any(map(draft.agrees, bases)):
                draft.quantity = "base_capital_cost"
    for draft, cases in stepped.items():
        draft.cases, draft.named = tuple(cases), True


def _base_om(here: list[Draft], own: list[Draft]) -> list[Draft]:
    rises = [draft.base for draft in (*own, *here) if draft.quantity == "om_escalation"]
    start = _year_one(own)
    bases = [
        draft
        for draft in here
        if draft.quantity in ("first_year_om", "base_om")
        and not (start and start.near(draft.base, 0))
        and any(_rises_to(draft, r, "first_year_om", own + here) for r in (*rises, _om_rise(own)))
    ]
    for draft in bases:
        draft.quantity = "base_om"
    return bases


def _base_fuel_price(here: list[Draft], own: list[Draft]) -> list[Draft]:
    """A rise that leads from one stated price to the next is no yearly escalation of the model."""
    both = own + here
    rises = [draft for draft in both if draft.quantity in ("fuel_escalation", "fuel_price_step")]
    bases = []
    for draft in [draft for draft in both if draft.quantity in ("fuel_price", "base_fuel_price")]:
        for rise in rises:
            if _rises_to(draft, rise.base, "fuel_price", both):
                rise.quantity = "fuel_price_step" if rise.place == "prose" else rise.quantity
                bases += [draft] if draft in here and draft not in bases else []
    for draft in bases:
        draft.quantity = "base_fuel_price"
    return bases


def _rises_to(base: Draft, rise: float, quantity: str, drafts: list[Draft]) -> bool:
    risen = base.base * (1 + rise)
    return rise > _LEAST_RISE and any(
        f.quantity == quantity and f.near(risen, 5e-4) for f in drafts
    )


def _by_label(drafts: list[Draft], base: str) -> None:
    years = {d: found[0].year for d in drafts if (found := find_financial_years(d.label))}
    for draft in drafts:
        named = re.search(r"\bbase\b", draft.label, re.IGNORECASE)
        if named or (draft in years and years[draft] < max(years.values())):
            draft.quantity = base


def _year_one(own: list[Draft]) -> Draft | None:
    """The first year's O&M in the schedule: the largest, since a month's may stand there too."""
    cells = [draft for draft in own if (draft.quantity, draft.year) == ("om", 1)]
    return max(cells, key=lambda draft: draft.base, default=None)


def _om_rise(own: list[Draft]) -> float:
    """The yearly rise of O&M, as the schedule has it."""
    cells = {draft.year: draft.base for draft in own if draft.quantity == "om" and draft.value}
    rises = [cells[year + 1] / cost for year, cost in cells.items() if year and year + 1 in cells]
    return median(rises) - 1 if rises else 0.0
