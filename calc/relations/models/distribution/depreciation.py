"""Depreciation on assets that grants paid for, and the depreciation to date."""

import re
from collections.abc import Iterator

from calc.evidence import citing
from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Axis, Row
from calc.records.balances import CLOSING, OPENING
from calc.records.figures import Figure
from calc.records.questions import Question
from calc.relations.models.distribution.rows import (
    USUAL,
    Worked,
    along,
    best,
    both_ways,
    head,
    last,
    weighed,
)

_SHARE = re.compile(r"(\d\d) ?%")
_SAME_WORKING = 0.2  # further out, grants are written off at a rate of their own
_WORTH_ASKING = 0.05  # of the year's depreciation


def relate(order: Order) -> Iterator[Relation]:
    for axis in both_ways(order):
        for at, row in enumerate(axis.rows):
            if head(row) == "grant_depreciation":
                yield from _on_grants(row, axis.rows[:at])
        order.questions += _not_rolled_forward(order, axis)


def _on_grants(row: Row, above: list[Row]) -> Iterator[Relation]:
    """Grants take the same rate as the assets, on the same depreciable share."""
    rate = next((each for each in reversed(above) if each.is_per_cent), None)
    grants = [each for each in above if head(each) == "grants"]
    if not rate or not rate.position or not grants or above[-1] is not grants[-1]:
        return
    share, own = (_SHARE.search(r.line.label) for r in (above[rate.position - 1], grants[-1]))
    formula = slot(0) * slot(1)
    formula = formula * (int(share[1]) / 100) if share and not own else formula
    sign = -1 if min(row.values) < 0 <= min(grants[-1].values) else 1
    cases = along(formula if sign > 0 else -formula, row, grants[-1], rate)
    others = best(along(slot(0) * slot(1) * sign, row, base, rate) for base in grants)
    wrong = {case.result.id: case.inputs[0] for case in others if case.fits}
    cases = [case for case in cases if case.result.id in wrong or case.is_within(_SAME_WORKING)]
    basis = "the assets' own rate on the depreciable share of the grants"
    for case, relation in zip(cases, weighed(cases, USUAL, basis, id(row)), strict=True):
        if not case.fits and case.result.id in wrong:
            relation.wrong_method = (
                f"taking the rate on all of {citing.amount(wrong[case.result.id])}"
            )
            yield relation
        elif case.fits:
            yield relation


def _not_rolled_forward(order: Order, axis: Axis) -> Iterator[Question]:
    """Deletions may account for it, unprinted, so it is only asked, and only of the total."""
    opening, closing = (_to_date(axis, side) for side in (OPENING, CLOSING))
    between = axis.rows[opening.position + 1 : closing.position] if opening and closing else []
    amounts = [row for row in between if not row.is_per_cent]
    if not (opening and closing and len(amounts) == 1 and last(amounts, "depreciation")):
        return
    cases = along(slot(0) + slot(1), closing, opening, amounts[0])
    for case in cases:
        miss = abs(case.value - (case.result.value or 0.0))
        is_large = miss > _WORTH_ASKING * abs(case.inputs[1].value or 0.0)
        if _is_approved_total(case.result) and not case.fits and is_large:
            # The rows share the total's fault, and must not blame the year's depreciation for it.
            # Where the table withdraws no asset, they stand as one run of wrong balances.
            if any(row.is_deduction for row in axis.rows):
                order.overruled |= {c.result.id for c in cases if c is not case and not c.fits}
            yield _question(case)


def _to_date(axis: Axis, side: str) -> Row | None:
    wanted = "depreciation", side
    marked = (
        row
        for row in axis.rows
        if any(c and (c.terms.get("account"), c.terms.get("side")) == wanted for c in row.cells)
    )
    return next(marked, None)


def _is_approved_total(figure: Figure) -> bool:
    is_total = any(line and "total" in line.roles for line in (figure.row, figure.column))
    return is_total and figure.stage == "allowed"


def _question(case: Worked) -> Question:
    opening, added = map(citing.number, case.inputs)
    text = (
        f"{citing.opening(case.result)}, but the opening balance and the year's depreciation give"
        f" {opening} + {added} = {citing.number(case.result, case.value)}. The next order will"
        " open with this balance."
    )
    return Question(case.result, "mismatch", text, expected=case.value, others=tuple(case.inputs))
