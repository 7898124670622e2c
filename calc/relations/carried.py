"""Balances that are carried: one year's closing is the next year's opening."""

from collections import defaultdict
from collections.abc import Iterator

from calc.figures import Figure, Line
from calc.relations.evidence import Prior
from calc.relations.order import Order
from calc.relations.relation import Relation, slot
from calc.relations.tables import Axis
from calc.relations.trial import Trial

_NAMED, _UNNAMED = Prior(3.0, 5.5), Prior(-5.0, 4.0)
_BETWEEN_TABLES = 3.0
_BALANCE_WORDS = {
    "opening",
    "closing",
    "beginning",
    "end",
    "start",
    "brought",
    "carried",
    "forward",
}
_BASIS = "the balance carried from the year before"


def relate(order: Order) -> Iterator[Relation]:
    opened: set[str] = set()
    for axis in order.axes:
        for trial in _within(axis):
            for relation in trial.relations("carried"):
                opened.add(relation.result.id)
                yield relation
    yield from _between(order, opened)


def _item(line: Line) -> frozenset[str]:
    return frozenset(line.words) - _BALANCE_WORDS


def _within(axis: Axis) -> Iterator[Trial]:
    if len(axis.lanes) < 2:
        return
    earlier = axis.earlier_lanes
    printing = defaultdict(list)
    for strip in axis.strips:
        for lane, value in enumerate(strip.values):
            printing[lane, value].append(strip)
    for at, strip in enumerate(axis.strips):
        priors = {
            other: _UNNAMED
            for lane in strip.probes
            if (before := earlier[lane]) is not None
            for other in printing[before, strip.values[lane]][:5]
            if other.position > at and other.values[lane] != strip.values[lane]
        }
        if strip.says("opening"):
            closings = (s for s in axis.strips[at + 1 :] if s.says("closing"))
            closing = next((s for s in closings if _item(s.line) == _item(strip.line)), None)
            in_years = len({cell.period for cell in strip.cells if cell}) > 1
            priors |= {other: _NAMED for other in priors if other.says("closing")}
            priors |= {closing: _NAMED} if closing and in_years else {}
        trials = [
            Trial(axis, strip, slot(0), [other.taken_from(earlier)], prior, _BASIS)
            for other, prior in priors.items()
        ]
        best = max(trials, key=lambda trial: trial.score, default=None)
        if best and (best.is_proven or best.prior is _NAMED):
            yield best


def _between(order: Order, opened: set[str]) -> Iterator[Relation]:
    """From one tariff period's last table to the next one's first."""

    def key(figure: Figure, line: Line, years_on: int) -> tuple[object, ...]:
        year = int(figure.period[3:7]) + years_on
        return year, _item(line), figure.entity, figure.stage, figure.unit

    rows = [(f, f.row) for f in order.figures if f.row and f.value and f.period.startswith("FY ")]
    closings = defaultdict(list)
    for figure, row in rows:
        if "closing" in row.roles and _item(row):
            closings[key(figure, row, 1)].append(figure)
    for figure, row in rows:
        if "opening" in row.roles and figure.id not in opened:
            found = closings.get(key(figure, row, 0), [])
            if len({each.value for each in found}) == 1:
                yield Relation("carried", figure, slot(0), found[:1], _BETWEEN_TABLES, _BASIS)
