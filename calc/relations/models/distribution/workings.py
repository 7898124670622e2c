"""The workings of a true-up's heads: loan, working capital, return, losses, and the gap."""

import math
from collections.abc import Callable, Iterator, Sequence

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Axis, Row
from calc.evidence.working import rescaled, signed_sum
from calc.formulas.expr import Expr, mean
from calc.relations.models.distribution.rows import BY_REGULATION, USUAL, head, last
from calc.relations.tables.trial import Trial
from calc.scoring.evidence import Prior

_CHARGES = ("loan_interest", "capital_interest", "deposit_interest", "carrying_cost", "return")
_BASES = ("average_loan", "working_capital", "net_assets", "average_equity", "net_gap")
_CAPITAL = ("om_month", "spares", "receivables", "deposits")
_LOSSES = ("loss", "approved_loss")
A, B = slot(0), slot(1)

_Found = tuple[Expr, Sequence[Row], Prior, str] | None


def relate(order: Order) -> Iterator[Relation]:
    for axis in (table.upright for table in order.tables):
        for at, row in enumerate(axis.rows):
            rule = _RULES.get(head(row))
            if rule and at and not row.is_per_cent and not row.says("adjusted"):
                yield from _tried(axis, row, rule(axis, row, axis.rows[:at]))


def _tried(axis: Axis, row: Row, found: _Found) -> Iterator[Relation]:
    if found:
        formula, inputs, prior, basis = found
        # Where the table has shown a working of its own, that is the one.
        if set(axis.worked.get(row, inputs)) == set(inputs):
            trial = Trial(axis, row, formula, inputs, prior, basis)
            for relation in trial.relations("model"):
                # A column of totals adds up the others' interest, each at its own rate or floor.
                column = relation.result.column
                if trial.working.weights or not (column and "all_together" in column.roles):
                    yield relation


def _sum(rows: Sequence[Row], taken_off: Callable[[Row], bool], basis: str) -> _Found:
    signs = tuple(-1 if taken_off(each) and max(each.values) > 0 else 1 for each in rows)
    return (signed_sum(signs)[0], rows, BY_REGULATION, basis) if len(rows) > 1 else None


def _charge(axis: Axis, row: Row, above: list[Row]) -> _Found:
    rate = above[-1]
    base = next((s for s in reversed(above) if head(s) != "rate" and not s.is_per_cent), None)
    if head(rate) != "rate" or not base or head(base) not in _BASES:
        return None
    unmarked = not rate.is_per_cent and max(rate.values) > 1
    return A * B / 100 if unmarked else A * B, [base, rate], BY_REGULATION, "the rate on its base"


def _average(axis: Axis, row: Row, above: list[Row]) -> _Found:
    account = head(row).removeprefix("average")
    opening, closing = last(above, f"opening{account}"), above[-1]
    if not opening or head(closing) != f"closing{account}":
        return None
    return mean([A, B]), [opening, closing], BY_REGULATION, "the mean of opening and closing"


def _closing_loan(axis: Axis, row: Row, above: list[Row]) -> _Found:
    opening = last(above, "opening_loan")
    moves = above[opening.position + 1 :] if opening else []
    if not opening or [head(each) for each in moves] not in (
        ["repayment"],
        ["addition", "repayment"],
        ["repayment", "addition"],
    ):
        return None
    basis = "the opening loan, with additions and repayment"
    return _sum([opening, *moves], lambda each: head(each) == "repayment", basis)


def _working_capital(axis: Axis, row: Row, above: list[Row]) -> _Found:
    heads = [head(each) for each in above]
    if not set(heads) <= set(_CAPITAL) or len(set(heads)) < len(heads):
        return None
    return _sum(above, lambda each: head(each) == "deposits", "the sum of its parts")


def _net_assets(axis: Axis, row: Row, above: list[Row]) -> _Found:
    gross = last(above, "gross_assets")
    taken = above[gross.position + 1 :] if gross else []
    if not gross or not all(s.says("less") or head(s) == "depreciation_to_date" for s in taken):
        return None
    return _sum([gross, *taken], taken.__contains__, "the gross assets, less what is taken off")


def _loss(axis: Axis, row: Row, above: list[Row]) -> _Found:
    if [head(each) for each in above] != ["energy_bought", "energy_sold"]:
        return None
    return A - B, above, BY_REGULATION, "the energy bought, less the energy sold"


def _excess_loss(axis: Axis, row: Row, above: list[Row]) -> _Found:
    pair = above[-2:]
    if sorted(map(head, pair)) != sorted(_LOSSES) or any(each.is_per_cent for each in pair):
        return None
    return _difference(row, pair), pair, BY_REGULATION, "the actual and the approved loss"


def _difference(row: Row, pair: Sequence[Row]) -> Expr:
    """Whichever way round the table takes it."""
    way = sum((a - b) * c for a, b, c in zip(*(s.values for s in (*pair, row)), strict=True))
    return A - B if way >= 0 else B - A


def _in_its_unit(row: Row, formula: Expr, values: Sequence[float]) -> Expr:
    """Units and rupees come in lakhs, millions and crores."""
    ratios = (own / v for own, v in zip(row.values, values, strict=True) if own * v > 0)
    return rescaled(formula, round(math.log10(next(ratios, 1.0))))


def _price(axis: Axis, row: Row, above: list[Row]) -> _Found:
    cost, energy = last(above, "power"), last(above, "energy_bought")
    if not cost or not energy or sum(head(s) in ("power", "energy_bought") for s in above) > 2:
        return None
    values = [a / b if b else 0.0 for a, b in zip(cost.values, energy.values, strict=True)]
    return _in_its_unit(row, A / B, values), [cost, energy], USUAL, "the cost over the energy"


def _loss_cost(axis: Axis, row: Row, above: list[Row]) -> _Found:
    energy, price = last(above, "excess_loss"), above[-1]
    if not energy or head(price) != "price" or energy.is_per_cent:
        return None
    values = [a * b for a, b in zip(energy.values, price.values, strict=True)]
    basis = "the loss at the average price"
    return _in_its_unit(row, A * B, values), [energy, price], BY_REGULATION, basis


def _approved_power(axis: Axis, row: Row, above: list[Row]) -> _Found:
    actual, excess = last(above, "power"), last(above, "loss_cost")
    if not actual or not excess or above[-1] not in (actual, excess):
        return None
    between = above[min(actual.position, excess.position) :]
    if "disallowed" not in excess.line.words or {head(s) for s in between} - {
        "power",
        "price",
        "loss_cost",
    }:
        return None
    return _sum(
        [actual, excess], lambda each: each is excess, "the actual cost, less what is disallowed"
    )


def _total(axis: Axis, row: Row, above: list[Row]) -> _Found:
    """A total that another column has borne out, as a summary has sub-totals and netted rows."""
    parts = axis.worked.get(row, ())
    found = _sum(parts, lambda each: each.says("less"), "the sum of its heads")
    return found if found and Trial(axis, row, *found[:3]).is_proven else None


def _gap(axis: Axis, row: Row, above: list[Row]) -> _Found:
    income, spent = last(above, "total_income"), last(above, "total_expenditure")
    if not income or not spent or above[-1] not in (income, spent):
        return None
    pair = [income, spent]
    return _difference(row, pair), pair, BY_REGULATION, "the total income and expenditure"


_RULES: dict[str, Callable[[Axis, Row, list[Row]], _Found]] = {
    **dict.fromkeys(_CHARGES, _charge),
    "average_loan": _average,
    "average_equity": _average,
    "closing_loan": _closing_loan,
    "working_capital": _working_capital,
    "net_assets": _net_assets,
    "loss": _loss,
    "excess_loss": _excess_loss,
    "price": _price,
    "loss_cost": _loss_cost,
    "approved_power": _approved_power,
    "total_expenditure": _total,
    "total_income": _total,
    "gap": _gap,
}
