"""Squares what the body of an order says with what its annexures print.

Prose is easily misread, so a sentence may contradict an annexure only where nothing else in the
order speaks for the annexure's value. Otherwise it only confirms, or fills in what is missing.
"""

from calc.records import units
from extractors.orders.generic.draft_figures import Draft, first_value, grouped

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
    said: list[Draft],
    own: dict[str, list[Draft]],
    mentioned: set[tuple[float, str]],
    technologies: int,
) -> list[Draft]:
    """The statements worth keeping, each narrowed to the cases that it holds for.

    `mentioned` are all the numbers in the body of the order, with their units.
    """
    printed = {case: grouped(f for f in own[case] if f.value is not None) for case in own}
    by_quantity = grouped(said)
    kept = []
    for draft in said:
        agreeing, lacking, bound, doubtful = [], [], [], False
        for case in draft.cases:
            theirs = printed[case][draft.quantity]
            rivals = [other for other in by_quantity[draft.quantity] if case in other.cases]
            sure = _is_sure(draft, rivals, technologies)
            sure = sure and not _has_an_unread_rival(draft, own[case], mentioned)
            if any(draft.agrees(one) and _is_firm(one) for one in theirs):
                agreeing.append(case)
            elif not any(map(_is_firm, theirs)):
                lacking.append(case)
                doubtful |= not sure or not all(one.damage or draft.agrees(one) for one in theirs)
            elif sure and _contradicts(draft, theirs, own[case], rivals, mentioned):
                bound.append(case)
        if agreeing and draft.quantity not in _COMMON:
            # It is another case's own value, printed under a heading that covers several.
            bound, lacking = [], [] if not draft.named else lacking
        if draft.aside or draft.damage:
            lacking = []
        if lacking and doubtful:
            draft.doubt = draft.doubt or "scope"
            bound = []
        kept.append((draft, tuple(c for c in draft.cases if c in (*agreeing, *lacking, *bound))))
    for draft, cases in kept:
        draft.cases = cases
    return [draft for draft, cases in kept if cases]


def _is_firm(draft: Draft) -> bool:
    return not draft.damage and not draft.doubt


def _contradicts(
    draft: Draft,
    theirs: list[Draft],
    annexure: list[Draft],
    rivals: list[Draft],
    mentioned: set[tuple[float, str]],
) -> bool:
    """Whether a statement is at odds with an annexure, and not just about something else."""
    alike = (o for o in annexure if units.dimension(o.unit) == units.dimension(draft.unit))
    if any(draft.agrees(other) for other in alike if not other.year):
        return False
    for own in theirs:
        # The body prints the annexure's number somewhere, whether we understood it or not.
        if not mentioned.isdisjoint({(own.value, own.unit), (own.value, "")}):
            return False
        if any(rival.agrees(own) for rival in rivals) or not draft.near(own.base, 0.4):
            return False
    return True


def _has_an_unread_rival(draft: Draft, own: list[Draft], mentioned: set[tuple[float, str]]) -> bool:
    """Whether the annexure grosses up another return on equity, which the body also prints."""
    if draft.quantity != "post_tax_roe":
        return False
    implied = 100 * first_value(own, "early_roe", 0.0) * (1 - first_value(own, "mat_rate", 0.0))
    printed = (value for value, unit in mentioned if unit == "%" and abs(value - implied) < 0.02)
    return any(value != draft.value for value in printed)


def _is_sure(draft: Draft, rivals: list[Draft], technologies: int) -> bool:
    """Whether it is the one thing that the order says of this quantity for a case."""
    if draft.aside or draft.unsure or draft.damage:
        return False
    if draft.doubt or (draft.place == "prose" and draft.quantity not in _PLAIN_IN_PROSE):
        return False
    if not (draft.named or draft.quantity in _COMMON or technologies == 1):
        return False
    narrowest = min(len(rival.cases) for rival in rivals if not rival.aside and not rival.unsure)
    closest = [r for r in rivals if len(r.cases) == narrowest and not r.aside and not r.unsure]
    return all(draft.agrees(rival) for rival in closest)
