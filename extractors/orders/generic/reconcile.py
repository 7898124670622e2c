"""Squares what the body of an order says with what its annexures print.

Prose is easily misread, so a sentence may contradict an annexure only where nothing else in the
order speaks for the annexure's value. Otherwise it only confirms, or fills in what is missing.
"""

from calc import units
from extractors.orders.generic.finds import Find, first_value, grouped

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


def reconciled(
    said: list[Find],
    own: dict[str, list[Find]],
    mentioned: set[tuple[float, str]],
    technologies: int,
) -> list[Find]:
    """The statements worth keeping, each narrowed to the cases that it holds for.

    `mentioned` are all the numbers in the body of the order, with their units.
    """
    printed = {case: grouped(f for f in own[case] if f.value is not None) for case in own}
    by_quantity = grouped(said)
    kept = []
    for find in said:
        agreeing, lacking, bound, doubtful = [], [], [], False
        for case in find.cases:
            theirs = printed[case][find.quantity]
            rivals = [other for other in by_quantity[find.quantity] if case in other.cases]
            sure = _is_sure(find, rivals, technologies)
            sure = sure and not _has_an_unread_rival(find, own[case], mentioned)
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
    alike = (o for o in annexure if units.dimension(o.unit) == units.dimension(find.unit))
    if any(find.agrees(other) for other in alike if not other.year):
        return False
    for own in theirs:
        # The body prints the annexure's number somewhere, whether we understood it or not.
        if not mentioned.isdisjoint({(own.value, own.unit), (own.value, "")}):
            return False
        if any(rival.agrees(own) for rival in rivals) or not find.near(own.base, 0.4):
            return False
    return True


def _has_an_unread_rival(find: Find, own: list[Find], mentioned: set[tuple[float, str]]) -> bool:
    """Whether the annexure grosses up another return on equity, which the body also prints."""
    if find.quantity != "post_tax_roe":
        return False
    implied = 100 * first_value(own, "early_roe", 0.0) * (1 - first_value(own, "mat_rate", 0.0))
    printed = (value for value, unit in mentioned if unit == "%" and abs(value - implied) < 0.02)
    return any(value != find.value for value in printed)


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
