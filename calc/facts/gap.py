"""Which printed gap a year ends with, and whether it is a deficit.

Orders print a surplus with either sign, and their labels are not to be trusted on which. So the
sign is taken from the requirement and the revenue.
"""

from collections.abc import Sequence
from math import copysign

from calc.facts.fact import alike, rounding_of, value_of
from calc.facts.statement import REQUIREMENTS, REVENUES, Row
from calc.records.figures import Figure


def closing_gap(
    known: Sequence[Row], columns: Sequence[Sequence[Row]]
) -> tuple[Figure, float] | None:
    """`known` has the year's requirements and revenue; the summary is the first of `columns`."""
    by_head = {row.head: row for row in reversed(known)}
    head = next(head for head in reversed(REQUIREMENTS) if head in by_head)
    revenue = next((by_head[name] for name in REVENUES if name in by_head), None)
    if revenue is None:
        return None
    parts = [by_head[head], revenue]
    if head == "gross_arr" and "non_tariff_income" in by_head:
        parts.append(by_head["non_tariff_income"])
    deficit = parts[0].amount - sum(abs(part.amount) for part in parts[1:])
    printed = [row.figure for rows in columns for row in rows if row.head == "gap"]
    for figure in sorted(printed, key=rounding_of):
        slack = sum(rounding_of(each) for each in (figure, *(part.figure for part in parts)))
        if abs(abs(value_of(figure)) - abs(deficit)) <= slack:
            return figure, copysign(value_of(figure), deficit)
    return next(filter(None, (_gap_below(by_head[head], rows) for rows in columns)), None)


def works_out_gap(rows: Sequence[Row]) -> bool:
    """Whether it begins with a requirement, a revenue and their difference."""
    if len(rows) < 3:
        return False
    requirement, revenue, gap = rows[:3]
    if requirement.head not in REQUIREMENTS or revenue.head not in REVENUES or gap.head != "gap":
        return False
    difference = abs(requirement.amount - abs(revenue.amount))
    return abs(difference - abs(gap.amount)) <= sum(rounding_of(row.figure) for row in rows[:3])


def _gap_below(requirement: Row, rows: Sequence[Row]) -> tuple[Figure, float] | None:
    """The gap that follows the requirement in its own table, where other income comes between.

    A gap that those rows do not quite give is still the one printed, and is signed as they are.
    """
    same = (at for at, row in enumerate(rows) if alike(row.figure, requirement.figure))
    start = next(same, None)
    if start is None:
        return None
    deficit = requirement.amount
    for row in rows[start + 1 :]:
        if row.head == "gap":
            value = abs(value_of(row.figure))
            is_near = abs(value - abs(deficit)) < 0.5 * max(value, abs(deficit))
            return (row.figure, copysign(value, deficit)) if is_near else None
        if row.head in (*REVENUES, "non_tariff_income"):
            deficit -= abs(row.amount)
        elif row.is_item:
            deficit -= row.sign * row.amount
    return None
