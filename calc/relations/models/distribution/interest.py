"""Interest and carrying cost: a balance at a rate, in a sentence or for part of a year."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from calc.evidence.citing import within
from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Row
from calc.evidence.working import value_of
from calc.models.distribution.formulas import interest_for_part_year
from calc.records import units
from calc.records.figures import Figure
from calc.records.periods import parse_period
from calc.relations.models.distribution.rows import (
    BY_REGULATION,
    Worked,
    across,
    best,
    both_ways,
    head,
    is_borne_out,
    last,
    measure,
    weighed,
)

_ONE_SENTENCE, _TWO_SENTENCES, _AS_BOOKED = 9.0, 8.0, 2.0
_SAME_AMOUNT = 0.25  # further apart, the amount is some other interest


def relate(order: Order) -> Iterator[Relation]:
    yield from _in_sentences(order)
    for axis in both_ways(order):
        for at, row in enumerate(axis.rows):
            if head(row) == "carrying_cost" and measure(row) == "money":
                yield from _carrying_cost(order, row, axis.rows[:at])


def _carrying_cost(order: Order, row: Row, before: list[Row]) -> Iterator[Relation]:
    """Each period's balance at that period's own rate, for its days or months."""
    rate, length = last(before, "rate"), last(before, "days", "months")
    balances = [each for each in reversed(before) if measure(each) == "money"]
    if not (rate and rate.is_per_cent and length):
        return
    cases = best(
        [_for_part_year(cells, head(length)) for cells in across(row, balance, rate, length)]
        for balance in balances
    )
    if not is_borne_out(cases):
        return
    rates = {f.value: f for f in reversed(order.figures) if f.unit == "%" and f.value}
    basis = "the balance at its own rate for its part of the year"
    for case, relation in zip(cases, weighed(cases, BY_REGULATION, basis, id(row)), strict=True):
        order.overruled.add(case.result.id)
        balance, _, days = case.inputs
        if sum(other.inputs[0].value == balance.value for other in cases) > 1:
            relation.cleared = [balance]
        for other in rates.values() if not case.fits else ():
            exact = replace(other, decimals=6)
            if case._replace(inputs=[balance, exact, days]).fits:
                relation.wrong_method = f"working it at the {other.value:.2f}% {within(other)}"
        yield relation


def _for_part_year(cells: Sequence[Figure], unit: str) -> Worked:
    """Authors differ on whether a leap year has 366 days."""
    result, *inputs = cells
    span = parse_period(result.period)
    years = (
        (12,) if unit == "months" else (span.days if span and span.days == 366 else 365, 365, 366)
    )
    ways = [
        Worked(result, interest_for_part_year(slot(0), slot(1), slot(2), year), inputs)
        for year in years
    ]
    exact = [replace(figure, decimals=6) for figure in inputs[1:]]
    return next((w for w in ways if w._replace(inputs=[inputs[0], *exact]).fits), ways[0])


def _in_sentences(order: Order) -> Iterator[Relation]:
    sentences: dict[int, list[Figure]] = defaultdict(list)
    for figure in order.figures:
        if figure.mention and figure.value and not figure.damage:
            sentences[figure.mention.at].append(figure)
    for at, figures in sentences.items():
        rates = [figure for figure in figures if figure.unit == "%"]
        amounts = [figure for figure in figures if units.dimension(figure.unit) == "money"]
        if len(rates) != 1 or not any("accrues" in figure.terms for figure in amounts):
            continue
        before = [f for f in sentences.get(at - 1, ()) if f.paragraph == rates[0].paragraph]
        bases = amounts if len(amounts) > 1 else before
        pairs = [
            (abs(value_of(base) * value_of(rates[0]) / value_of(result) - 1), base, result)
            for base, result in product(bases, amounts)
            if base.unit == result.unit and base is not result
        ]
        if pairs and (best := min(pairs, key=lambda pair: pair[0]))[0] < _SAME_AMOUNT:
            _, base, result = best
            evidence = _ONE_SENTENCE if bases is amounts else _TWO_SENTENCES
            if result.terms.get("accrues") != "worked" or len({*map(id, (*bases, *amounts))}) > 2:
                evidence = _AS_BOOKED
            inputs, basis = [base, rates[0]], "the balance at the stated rate"
            yield Relation("model", result, slot(0) * slot(1), inputs, evidence, basis)
