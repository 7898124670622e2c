"""Tells a base year's O&M, fuel price or capital cost from the one that the model uses."""

import re
from collections import defaultdict
from statistics import median

from calc import units
from extractors.orders.generic.finds import Find, first_value

_YEAR = re.compile(r"(?<!\d)(?:20)?(\d\d) ?[-–] ?\d\d(?!\d)")
_FIRST = re.compile(r"first|1st|year[- ]?1\b", re.IGNORECASE)
_LEAST_RISE = 0.005


def base_years_in_annexure(own: list[Find]) -> None:
    costs = [find for find in own if find.quantity == "first_year_om"]
    _by_label(costs, "base_om")
    _by_label([find for find in own if find.quantity == "fuel_price"], "base_fuel_price")
    start = _year_one(own)
    # Of two figures, one is the base year's even if the schedule grows at a wrong rate.
    slack = 0.02 if len(costs) > 1 else 0.001
    rise = first_value(own, "om_escalation", 0.0) or _om_rise(own)
    for find in costs:
        if _rises_to(find, rise, "first_year_om", [f for f in costs if f is not find]):
            find.quantity = "base_om"
    for find in costs if start else ():
        per_mw = units.dimension(find.unit) != "money"
        cost = find.base * (first_value(own, "capacity", 1.0) if per_mw else 1.0)
        if start and start.near(cost, 0):
            find.quantity = "first_year_om"
        elif start and start.near(cost * (1 + _om_rise(own)), slack):
            find.quantity = find.quantity if _FIRST.search(find.label) else "base_om"


def base_years_in_body(said: list[Find], own: dict[str, list[Find]]) -> None:
    """A norm that gives the figure in use after one year's rise is the base year's."""
    stepped: dict[Find, list[str]] = defaultdict(list)
    for case, finds in own.items():
        here = [find for find in said if case in find.cases]
        for find in (*_base_om(here, finds), *_base_fuel_price(here, finds)):
            stepped[find].append(case)
        bases = [find for find in (*finds, *here) if find.quantity == "base_capital_cost"]
        for find in here:
            if find.quantity == "capital_cost" and any(map(find.agrees, bases)):
                find.quantity = "base_capital_cost"
    for find, cases in stepped.items():
        find.cases, find.named = tuple(cases), True


def _base_om(here: list[Find], own: list[Find]) -> list[Find]:
    rises = [find.base for find in (*own, *here) if find.quantity == "om_escalation"]
    start = _year_one(own)
    bases = [
        find
        for find in here
        if find.quantity in ("first_year_om", "base_om")
        and not (start and start.near(find.base, 0))
        and any(_rises_to(find, r, "first_year_om", own + here) for r in (*rises, _om_rise(own)))
    ]
    for find in bases:
        find.quantity = "base_om"
    return bases


def _base_fuel_price(here: list[Find], own: list[Find]) -> list[Find]:
    """A rise that leads from one stated price to the next is no yearly escalation of the model."""
    both = own + here
    rises = [find for find in both if find.quantity in ("fuel_escalation", "fuel_price_step")]
    bases = []
    for find in [find for find in both if find.quantity in ("fuel_price", "base_fuel_price")]:
        for rise in rises:
            if _rises_to(find, rise.base, "fuel_price", both):
                rise.quantity = "fuel_price_step" if rise.place == "prose" else rise.quantity
                bases += [find] if find in here and find not in bases else []
    for find in bases:
        find.quantity = "base_fuel_price"
    return bases


def _rises_to(base: Find, rise: float, quantity: str, finds: list[Find]) -> bool:
    risen = base.base * (1 + rise)
    return rise > _LEAST_RISE and any(f.quantity == quantity and f.near(risen, 5e-4) for f in finds)


def _by_label(finds: list[Find], base: str) -> None:
    years = {find: int(found[1]) for find in finds if (found := _YEAR.search(find.label))}
    for find in finds:
        named = re.search(r"\bbase\b", find.label, re.IGNORECASE)
        if named or (find in years and years[find] < max(years.values())):
            find.quantity = base


def _year_one(own: list[Find]) -> Find | None:
    """The first year's O&M in the schedule: the largest, since a month's may stand there too."""
    cells = [find for find in own if (find.quantity, find.year) == ("om", 1)]
    return max(cells, key=lambda find: find.base, default=None)


def _om_rise(own: list[Find]) -> float:
    """The yearly rise of O&M, as the schedule has it."""
    cells = {find.year: find.base for find in own if find.quantity == "om" and find.value}
    rises = [cells[year + 1] / cost for year, cost in cells.items() if year and year + 1 in cells]
    return median(rises) - 1 if rises else 0.0
