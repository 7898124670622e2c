"""Figures far from their peers or from their own other years. They may be right, so we only ask."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from calc.evidence import citing
from calc.evidence.order import Order
from calc.evidence.tables import Row
from calc.facts.fact import OTHER
from calc.facts.fact import value_of as in_crore
from calc.models.distribution.statements import summaries
from calc.records import units
from calc.records.figures import Figure
from calc.records.questions import Question
from calc.relations.models.distribution.rows import (
    across,
    head,
    item_of,
    last,
    measure,
    price_factor,
)

_FAR = 3.0  # times the dearest of the others, or the cheapest
_FEWEST_PEERS, _FEWEST_YEARS = 3, 2
_WORTH_ASKING = 0.01  # of the column's cost, or of the requirement
_SAME_DIGITS = 0.005
_CHANCE = 0.4
# These come and go with what falls due in a year.
_UNSTEADY = (OTHER, "past_gaps", "carrying_cost", "tax", "bad_debts", "non_tariff_income")


def questions(order: Order) -> Iterator[Question]:
    for table in order.tables:
        columns = table.transposed.rows
        if (cost := last(columns, "total_cost")) and measure(cost) == "money":
            energy = next((c for c in columns[: cost.position] if measure(c) == "energy"), None)
            if energy:
                yield from _among_stations(cost, energy)
            for price in (column for column in columns if head(column) == "unit_cost"):
                yield from _tenfold(cost, price, columns[: cost.position])
    yield from _among_years(order)


def _among_stations(cost: Row, energy: Row) -> Iterator[Question]:
    """Hydro is far cheaper than gas, so peers are stations whose names say the same kind."""
    kinds: dict[str, list[tuple[float, Figure, Figure]]] = defaultdict(list)
    pairs = [(own, sent) for own, sent in across(cost, energy) if item_of(own) and sent.value]
    for own, sent in pairs:
        if own.stage in ("", "allowed") and own.party == "commission" and "plant" in own.terms:
            rupee = Figure("", "", 1.0, unit="Rs/kWh")
            price = (own.value or 0.0) / (sent.value or 1.0) / price_factor(sent, rupee, own)
            kinds[own.terms["plant"]].append((price, own, sent))
    whole = sum(abs(own.value or 0.0) for own, _ in pairs)
    for stations in (each for each in kinds.values() if len(each) > _FEWEST_PEERS):
        for price, own, sent in stations:
            others = [theirs for theirs, other, _ in stations if other is not own and theirs > 0]
            # A station that is seldom run has its fixed cost on few units, and is dear for that.
            if len(others) < _FEWEST_PEERS or not 0 < price < min(others) / _FAR:
                continue
            usual = (own.value or 0.0) * median(others) / price
            if usual - (own.value or 0.0) > _WORTH_ASKING * whole:
                text = (
                    f"{citing.opening(own)} for {citing.amount(sent)}, or Rs {price:.2f} a unit."
                    f" The table's {len(others)} other such stations cost from Rs {min(others):.2f}"
                    f" to Rs {max(others):.2f}. At their median it would be"
                    f" {citing.amount(own, usual)}."
                )
                yield Question(own, "outlier", text, "", usual, None, (sent,), _CHANCE)


def _tenfold(cost: Row, price: Row, quantities: Sequence[Row]) -> Iterator[Question]:
    """A cost that is its quantity at its unit cost, but for a power of ten that others lack."""
    for quantity in quantities:
        rows = [cells for cells in across(cost, quantity, price) if all(c.value for c in cells)]
        rows = [cells for cells in rows if units.dimension(cells[2].unit) == "money"]
        worked = [_product(*cells) for cells in rows]
        powers = [math.log10(abs((c[0].value or 0) / w)) for c, w in zip(rows, worked, strict=True)]
        if any(abs(p - round(p)) > _SAME_DIGITS for p in powers) or 0 not in map(round, powers):
            continue
        for (own, count, each), right, power in zip(rows, worked, powers, strict=True):
            if round(power):
                text = (
                    f"{citing.opening(own)}, but {citing.number(count)} at {citing.amount(each)}"
                    f" each is {citing.amount(own, right)}, as the other rows are worked. Either"
                    f" it or the unit cost is {10 ** abs(round(power))} times out."
                )
                yield Question(own, "outlier", text, "", right, None, (count, each), 0.7)


def _product(cost: Figure, quantity: Figure, price: Figure) -> float:
    factor = units.scale(price.unit) / units.scale(cost.unit)
    return (quantity.value or 0.0) * (price.value or 0.0) * factor


def _among_years(order: Order) -> Iterator[Question]:
    years: dict[tuple[str, ...], list[Figure]] = defaultdict(list)
    sizes: dict[str, float] = {}
    for summary in summaries(order.identity, order.facts, order.figures):
        heads = [row.head for row in summary.rows]
        for row in (row for row in summary.rows if row.part_of and row.head not in _UNSTEADY):
            if heads.count(row.head) == 1 and summary.requirement and (row.figure.value or 0) > 0:
                years[summary.key.licensee, summary.key.category, row.head].append(row.figure)
                sizes[row.figure.id] = in_crore(summary.requirement.figure)
    for figures in (each for each in years.values() if len(each) > _FEWEST_YEARS):
        for own in figures:
            others = [figure for figure in figures if figure is not own]
            low, high = min(map(in_crore, others)), max(map(in_crore, others))
            is_far = not low / _FAR <= in_crore(own) <= high * _FAR and high < 2 * low
            if is_far and abs(in_crore(own) - low) > _WORTH_ASKING * sizes[own.id]:
                listed = " and ".join(f"{citing.amount(f)} for {f.period}" for f in others[:2])
                text = f"{citing.opening(own)}, far from its other years: {listed}."
                yield Question(own, "outlier", text, others=tuple(others), chance=_CHANCE)
