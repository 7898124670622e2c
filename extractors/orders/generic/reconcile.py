"""Squares what the body of an order says with what its annexures print.

Prose is easily misread, so a sentence may contradict an annexure only where nothing else in the
order speaks for the annexure's value. Otherwise it only confirms, or fills in what is missing.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from statistics import median

from calc import units
from calc.audit.generic.usual import UNLABELLED, fits
from extractors.orders.generic.finds import Find

# Norms that one regulation sets alike for all technologies.
_COMMON = frozenset({
    "hours", "debt_share", "equity_share", "loan_years", "mat_rate", "corporate_tax_rate",
    "mat_years", "om_escalation", "om_months", "spares_share", "receivable_months",
    "receivable_days", "depreciation_limit", "salvage_share", "depreciation_rate",
    "depreciation_years", "book_depreciation_rate", "tax_depreciation_rate",
    "additional_depreciation", "post_tax_roe", "adder",
})  # fmt: skip
# Sentences name these in few ways. The rest they often mention without applying them.
_PLAIN_IN_PROSE = frozenset({
    "hours", "capacity_factor", "auxiliary_share", "useful_life", "capital_cost", "debt_share",
    "loan_years", "post_tax_roe", "mat_rate", "corporate_tax_rate", "mat_years", "early_roe",
    "later_roe", "discount_rate", "depreciation_rate", "depreciation_years", "first_year_om",
    "om_escalation", "heat_rate", "calorific_value", "base_capital_cost", "spares_share",
    "receivable_days", "receivable_months", "book_depreciation_rate",
})  # fmt: skip
# A base-year figure, the step up from it, and the figure that the model uses.
_STEPPED = (
    ("base_om", "om_escalation", "first_year_om"),
    ("base_fuel_price", "fuel_escalation", "fuel_price"),
)
_STAGES = (
    "stabilising_capacity_factor",
    "stabilised_capacity_factor",
    "capacity_factor",
    "first_year_capacity_factor",
)
_TWICE = "another row with the same meaning has another value"
_YEAR = re.compile(r"(?<!\d)(?:20)?(\d\d) ?[-–] ?\d\d(?!\d)")


def settle_own(own: list[Find], said: list[Find]) -> None:
    """Resolves the doubtful labels of one annexure, with the help of its own arithmetic."""
    by_quantity = _grouped(own)
    first_year = {find.quantity: find for find in own[::-1] if find.year == 1}
    _stages([find for find in own if find.quantity in _STAGES and find.place == "assumptions"])
    _bare_generation(own, by_quantity)
    _returns_by_their_ratios(own, said)
    _bare_return(_grouped(own), first_year)
    for base, _, current in _STEPPED:
        _base_years(by_quantity[current], base)
    if start := first_year.get("om"):
        rise, several = _om_rise(own), len(by_quantity["first_year_om"]) > 1
        for find in by_quantity["first_year_om"]:
            is_first = re.search(r"first|1st|year[- ]?1\b", find.label, re.IGNORECASE)
            size = 1.0 if units.dimension(find.unit) == "money" else _capacity(own)
            if start.near(find.base * size, 0):
                find.quantity = "first_year_om"
            elif not is_first and start.near(
                find.base * size * (1 + rise), 0.02 if several else 0.001
            ):
                find.quantity = "base_om"
    for quantity, finds in _grouped(f for f in own if f.place == "assumptions").items():
        readable = [find for find in finds if find.value is not None and not find.damage]
        # Of a firm label and a loose one, the firm one is meant.
        readable = [find for find in readable if find.terms.get("doubt") != "label"] or readable
        if quantity != UNLABELLED and not all(a.agrees(b) for a, b in combinations(readable, 2)):
            for find in readable:
                find.damage = _TWICE


def _om_rise(own: list[Find]) -> float:
    """The yearly rise of O&M, as the schedule has it."""
    cells = {find.year: find.base for find in own if find.quantity == "om" and find.value}
    rises = [cells[year + 1] / cost for year, cost in cells.items() if year and year + 1 in cells]
    return median(rises) - 1 if rises else 0.0


def _capacity(own: list[Find]) -> float:
    return next((find.base for find in own if find.quantity == "capacity" and find.value), 1.0)


def _grouped(finds: Iterable[Find]) -> defaultdict[str, list[Find]]:
    groups = defaultdict(list)
    for find in finds:
        groups[find.quantity].append(find)
    return groups


def _stages(factors: list[Find]) -> None:
    """Load factors that rise down a table are those of a plant settling in, whatever the words."""
    values = [find.base for find in factors if find.value]
    if len(values) == len(factors) and values == sorted(values):
        if len(factors) == 3:
            for find, quantity in zip(factors, _STAGES, strict=False):
                find.quantity = quantity
        elif [f.quantity for f in factors] == ["capacity_factor"] * 2 and values[0] < values[1]:
            factors[0].quantity = _STAGES[3]


def _bare_generation(own: list[Find], by_quantity: dict[str, list[Find]]) -> None:
    """ "Generation" is the gross where a net row follows, or where it has the gross's size."""
    rows = by_quantity["generation"]
    factor = next((find.base for find in by_quantity["capacity_factor"]), 0.0)
    lost = next((find.base for find in by_quantity["auxiliary_share"]), 0.0)
    last = max(rows, key=lambda find: find.year or 0, default=None)
    net_size = last and abs(last.base - 8.763 * _capacity(own) * factor * (1 - lost)) <= abs(
        last.base - 8.763 * _capacity(own) * factor
    )
    is_net = not by_quantity["net_generation"] and (by_quantity["gross_generation"] or net_size)
    for find in rows:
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


def _bare_return(by_quantity: dict[str, list[Find]], first_year: dict[str, Find]) -> None:
    """A plain "return on equity" is after tax, unless the schedule pays just that rate."""
    cost = next((find.base for find in by_quantity["capital_cost"]), 0.0)
    share = next((1 - find.base for find in by_quantity["debt_share"]), 0.3)
    paid = first_year.get("return_on_equity")
    for find in by_quantity["roe"]:
        if units.dimension(find.unit) != "ratio":
            find.quantity = UNLABELLED
        elif paid and paid.near(cost * share * find.base) and "income_tax" not in first_year:
            find.quantity = "early_roe"
        else:
            find.quantity = "post_tax_roe" if fits("post_tax_roe", find.base) else UNLABELLED


def _base_years(finds: list[Find], base: str) -> None:
    years = {find: int(found[1]) for find in finds if (found := _YEAR.search(find.label))}
    for find in finds:
        named = re.search(r"\bbase\b", find.label, re.IGNORECASE)
        if named or (find in years and years[find] < max(years.values())):
            find.quantity = base


def base_years_in_body(said: list[Find], own: dict[str, list[Find]]) -> None:
    """A norm that gives the figure in use after one year's rise is the base year's."""
    for case, finds in own.items():
        here = [find for find in said if case in find.cases]
        for base, step, current in _STEPPED:
            used = [find for find in (*finds, *here) if find.quantity == current]
            stated = [f for f in (*finds, *here) if f.quantity in (step, "fuel_price_step")]
            rises = [find.base for find in stated] + [_om_rise(finds)] * (base == "base_om")
            for find in [find for find in (*finds, *here) if find.quantity in (current, base)]:
                for rise in (rise for rise in rises if rise > 0.005):
                    if not any(now.near(find.base * (1 + rise), 0.0005) for now in used):
                        continue
                    if find in here and not (
                        current == "first_year_om" and _is_year_one(find, finds)
                    ):
                        find.quantity = base
                        find.terms["stepped"] = f"{find.terms.get('stepped', '')}\n{case}"
                    for one in stated:
                        if base == "base_fuel_price" and one.place == "prose" and one.base == rise:
                            one.quantity = "fuel_price_step"
        for known in [f for f in (*finds, *here) if f.quantity == "base_capital_cost"]:
            for find in here:
                if find.quantity == "capital_cost" and find.agrees(known):
                    find.quantity = "base_capital_cost"
    for find in said:
        if stepped := find.terms.pop("stepped", ""):
            find.cases = tuple(dict.fromkeys(stepped.strip().split("\n")))
            find.named = True


def _is_year_one(find: Find, own: list[Find]) -> bool:
    return any((f.quantity, f.year) == ("om", 1) and f.near(find.base, 0) for f in own)


def reconciled(
    said: list[Find],
    own: dict[str, list[Find]],
    mentioned: set[tuple[float, str]],
    technologies: int,
) -> list[Find]:
    """The statements worth keeping, each narrowed to the cases that it holds for.

    `mentioned` are all the numbers in the body of the order, with their units.
    """
    printed = {case: _grouped(f for f in own[case] if f.value is not None) for case in own}
    by_quantity = _grouped(said)
    kept = []
    for find in said:
        agreeing, lacking, bound, doubtful = [], [], [], False
        for case in find.cases:
            theirs = printed[case][find.quantity]
            rivals = [other for other in by_quantity[find.quantity] if case in other.cases]
            sure = _is_sure(find, rivals, technologies)
            if any(find.agrees(one) and _is_firm(one) for one in theirs):
                agreeing.append(case)
            elif not any(map(_is_firm, theirs)):
                lacking.append(case)
                doubtful |= not sure or not all(one.damage or find.agrees(one) for one in theirs)
            elif sure and _contradicts(find, theirs, own[case], rivals, mentioned):
                bound.append(case)
        if agreeing and find.quantity not in _COMMON:
            # It is another case's own value, printed under a heading that covers several.
            bound, lacking = [], [] if not find.named else lacking
        if find.aside or find.damage:
            lacking = []
        if lacking and doubtful:
            find.terms.setdefault("doubt", "scope")
            bound = []
        kept.append((find, tuple(c for c in find.cases if c in (*agreeing, *lacking, *bound))))
    for find, cases in kept:
        find.cases = cases
    return [find for find, cases in kept if cases]


def _is_firm(find: Find) -> bool:
    return not find.damage and "doubt" not in find.terms


def _contradicts(
    find: Find,
    theirs: list[Find],
    annexure: list[Find],
    rivals: list[Find],
    mentioned: set[tuple[float, str]],
) -> bool:
    """Whether a statement is at odds with an annexure, and not just about something else."""
    if any(find.agrees(other) and find.unit == other.unit for other in annexure if not other.year):
        return False
    for own in theirs:
        # The body prints the annexure's number somewhere, whether we understood it or not.
        if not mentioned.isdisjoint({(own.value, own.unit), (own.value, "")}):
            return False
        if any(rival.agrees(own) for rival in rivals) or not find.near(own.base, 0.4):
            return False
    return True


def _is_sure(find: Find, rivals: list[Find], technologies: int) -> bool:
    """Whether it is the one thing that the order says of this quantity for a case."""
    if find.aside or find.unsure or find.damage:
        return False
    if "doubt" in find.terms or (find.place == "prose" and find.quantity not in _PLAIN_IN_PROSE):
        return False
    if not (find.named or find.quantity in _COMMON or technologies == 1):
        return False
    narrowest = min(len(rival.cases) for rival in rivals if not rival.aside and not rival.unsure)
    closest = [r for r in rivals if len(r.cases) == narrowest and not r.aside and not r.unsure]
    return all(find.agrees(rival) for rival in closest)
