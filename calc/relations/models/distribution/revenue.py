"""Each category's revenue against its own tariff, and the new tariff's against the requirement."""

from collections.abc import Iterator, Sequence

from calc.evidence import citing
from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import conversion, may_go_together
from calc.evidence.tables import Row
from calc.evidence.working import holds, signed_sum, value_of
from calc.facts.coordinates import licensee_of, tariff_year
from calc.facts.fact import MONEY, alike, rounding_of, unit_of
from calc.facts.fact import value_of as in_crore
from calc.formulas.expr import Const
from calc.models.distribution import formulas
from calc.models.distribution.statements import Summary, summaries
from calc.records import units
from calc.records.figures import Figure
from calc.records.questions import Question
from calc.relations.models.distribution.rows import (
    USUAL,
    Worked,
    best,
    by_item,
    columns_named,
    first_cell,
    head,
    last,
    measure,
    price_factor,
    telling_fits,
    weighed,
)

_FAR_BELOW = 0.6  # of the energy charge alone: rebates and night rates take off less than that
_REBATES = 0.15  # of a revenue: seasons, rebates and penalties may account for this much
_MOSTLY = 0.75  # of the categories must fit, or the revenue is not worked so plainly
_WORTH_ASKING = 0.002  # of the revenue of all the categories
_SAME_REVENUE = 0.05  # further from the requirement, a revenue is of some part of the business
_SAID_TO_BE_MET = 9.0
_Items = dict[tuple[str, ...], Figure]


def relate(order: Order) -> Iterator[Relation]:
    rates = [column for column in columns_named(order, "energy_rate") if measure(column) == "price"]
    fixed = columns_named(order, "fixed_rate")
    for table in order.tables:
        columns = table.transposed.rows
        sales = next((c for c in columns if head(c) == "sales" and measure(c) == "energy"), None)
        for at, column in enumerate(columns):
            if sales and _is_revenue(column):
                tariffs = [(rate, _beside(rate, fixed)) for rate in rates]
                yield from _at_tariff(order, column, sales, last(columns[:at], "load"), tariffs)
    yield from _meets_requirement(order)


def _is_revenue(column: Row) -> bool:
    """A heading of "Revenue" may also stand over the fixed charges alone, or an average rate."""
    is_other = not {"fixed", "demand", "average", "rate", "increase"}.isdisjoint(column.line.words)
    return (
        head(column) in ("revenue", "new_revenue") and measure(column) == "money" and not is_other
    )


def _beside(rate: Row, fixed: Sequence[Row]) -> _Items:
    own = [column for column in fixed if column.line.table == rate.line.table]
    return by_item(min(own, key=lambda c: abs(c.position - rate.position))) if own else {}


def _at_tariff(
    order: Order, revenue: Row, sales: Row, load: Row | None, tariffs: Sequence[tuple[Row, _Items]]
) -> list[Relation]:
    earned, sold, loads = by_item(revenue), by_item(sales), by_item(load) if load else {}
    own = first_cell(revenue)
    tariffs = [t for t in tariffs if own and (c := first_cell(t[0])) and may_go_together(own, c)]
    cases = best(
        _billed(earned, sold, loads, by_item(rate), charges)
        for rate, fixed in tariffs
        for charges in ({}, fixed)
    )
    if cases and telling_fits(cases) >= max(2, _MOSTLY * len(cases)):
        cases = [case for case in cases if case.fits or _is_far_out(case)]
        relations = weighed(cases, USUAL, "its sales and load at its own tariff", id(revenue))
        for case, relation in zip(cases, relations, strict=True):
            # No one input can be so far out: each is printed again, or is like its neighbours.
            if not case.fits and not case.is_within(1 - _FAR_BELOW):
                relation.wrong_method = "billing it at some other rate"
        return relations
    asked = list(_far_below(earned, sold, [by_item(rate) for rate, _ in tariffs]))
    # If many are far below, the column is only a part of the revenue, or a part of the year's.
    order.questions += asked if len(asked) <= (1 - _MOSTLY) * len(earned) else []
    return []


def _is_far_out(case: Worked) -> bool:
    """Whether a revenue is far out, even if unknown fixed charges make up some of it."""
    may_be_fixed = len(case.inputs) == 2 and value_of(case.result) > case.value
    return not (may_be_fixed or case.is_within(_REBATES))


def _billed(
    earned: _Items, sold: _Items, loads: _Items, rates: _Items, fixed: _Items
) -> list[Worked]:
    cases = []
    for item in (item for item in earned if item in sold and item in rates):
        own, inputs = earned[item], [sold[item], rates[item]]
        formula = formulas.energy_cost(slot(0), slot(1), price_factor(inputs[0], inputs[1], own))
        if item in loads and item in fixed:
            factor = units.scale("Rs") / units.scale(own.unit)
            formula += formulas.fixed_revenue(slot(2), slot(3), factor)
            inputs += [loads[item], fixed[item]]
        cases.append(Worked(own, formula, inputs))
    return cases


def _far_below(earned: _Items, sold: _Items, tariffs: Sequence[_Items]) -> Iterator[Question]:
    """Slabs and rebates hide the working, but no category pays much less than its lowest rate."""
    whole = sum(abs(figure.value or 0.0) for figure in earned.values())
    for item, own in earned.items():
        rates = [tariff[item] for tariff in tariffs if item in tariff]
        if item not in sold or not rates or not own.value or own.value < 0:
            continue
        rate = min(rates, key=in_crore)
        least = (
            (sold[item].value or 0.0) * (rate.value or 0.0) * price_factor(sold[item], rate, own)
        )
        if own.value < _FAR_BELOW * least and least - own.value > _WORTH_ASKING * whole:
            text = (
                f"{citing.opening(own)}, but its sales of {citing.amount(sold[item])} at the"
                f" energy charge alone, {citing.amount(rate)} {citing.within(rate)}, come to"
                f" {citing.amount(own, least)}."
            )
            yield Question(
                own, "outlier", text, expected=least, others=(sold[item], rate), chance=0.6
            )


def _meets_requirement(order: Order) -> Iterator[Relation]:
    """The new tariff is to yield the requirement, unless the order shows what it leaves over."""
    identity = order.identity
    totals = [f for f in order.figures if f.terms.get("yields") and f.value and unit_of(f) == MONEY]
    for summary in summaries(identity, order.facts, order.figures) if totals else ():
        requirement = summary.requirement
        if not requirement or summary.key[1:3] != (tariff_year(identity), "allowed"):
            continue
        needed, existing = requirement.figure, summary.row("revenue")
        near = [
            figure
            for figure in totals
            if licensee_of(figure, identity) == summary.key.licensee
            if figure.stage in ("", "allowed") and figure.period in ("", summary.key.period)
            if abs(in_crore(figure) / in_crore(needed) - 1) < _SAME_REVENUE
            if not (existing and alike(figure, existing.figure))
        ]
        if not near or any(_is_met(figure, needed) for figure in near):
            continue
        own = min(near, key=lambda figure: abs(in_crore(figure) - in_crore(needed)))
        if not _is_left_over(order, summary, own, needed):
            yield from _short(order, own, needed)


def _is_met(revenue: Figure, needed: Figure) -> bool:
    """Rates go by whole paise, so a tariff can come no nearer than half a paisa a unit."""
    return alike(revenue, needed) or abs(in_crore(revenue) / in_crore(needed) - 1) < 0.001


def _is_left_over(order: Order, summary: Summary, revenue: Figure, needed: Figure) -> bool:
    left = abs(in_crore(revenue) - in_crore(needed))
    slack = rounding_of(revenue) + rounding_of(needed)
    gaps = (f for f in order.figures if f.value and unit_of(f) == MONEY and _speaks_of_gap(f))
    return any(abs(abs(in_crore(gap)) - left) <= slack + rounding_of(gap) for gap in gaps)


def _speaks_of_gap(figure: Figure) -> bool:
    words = figure.row.words if figure.row else figure.mention.before if figure.mention else ()
    return not {"gap", "uncovered", "subsidy", "regulatory", "other"}.isdisjoint(words)


def _adds_up(order: Order, total: Figure) -> bool:
    """Then the tariff does yield it, and it is no misprint."""
    rows = [
        f
        for f in order.figures
        if f.row and total.row and f.row.table == total.row.table and f.column == total.column
        if f.value and "total" not in f.row.roles
    ]
    return len(rows) > 1 and holds(total, signed_sum((1,) * len(rows))[0], rows)


def _short(order: Order, revenue: Figure, needed: Figure) -> Iterator[Relation]:
    right = (needed.value or 0.0) * (conversion(needed.unit, revenue.unit) or 1.0)
    source = f"the requirement {citing.within(needed)}"
    is_said = any(
        figure.terms.get("met") and figure.party == "commission" for figure in order.figures
    )
    if is_said and _adds_up(order, revenue):
        # No one rate is at fault, so the total is not held to its rows.
        order.overruled.add(revenue.id)
        basis = f"{source}, which the order says that the tariff meets,"
        yield Relation("model", revenue, Const(right), (), _SAID_TO_BE_MET, basis)
        return
    text = (
        f"{citing.opening(revenue)}, but {source} is {citing.amount(needed)}. We found no word on"
        " how the difference is to be met."
    )
    worth = units.in_rupees((revenue.value or 0.0) - right, revenue.unit)
    order.questions.append(Question(revenue, "mismatch", text, "", right, worth, (needed,)))
