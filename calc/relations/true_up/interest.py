"""Interest that a sentence works out on deposits, a surplus or a gap: a balance at a rate."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from calc import units
from calc.figures import Figure
from calc.relations.order import Order
from calc.relations.relation import Relation, slot
from calc.relations.working import value_of

_ONE_SENTENCE, _TWO_SENTENCES, _AS_BOOKED = 9.0, 8.0, 2.0
_SAME_AMOUNT = 0.25  # further apart, the amount is some other interest


def relate(order: Order) -> Iterator[Relation]:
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
