"""Balances that are carried: one year's closing is the next year's opening."""

from collections import defaultdict
from collections.abc import Iterator

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Axis
from calc.records.figures import Figure, Line
from calc.relations.tables.trial import Trial
from calc.scoring.evidence import Prior

_NAMED, _UNNAMED = Prior(3.0, rule="opening balance"), Prior(-5.0, rule="carried figure")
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
    carried: set[str] = set()
    for axis in order.axes:
        for trial in _within(axis):
            for relation in trial.relations("carried"):
                carried.update(figure.id for figure in relation.figures)
                yield relation
    yield from _between(order, carried)


def _item(line: Line) -> frozenset[str]:
    return frozenset(line.words) - _BALANCE_WORDS


def _within(axis: Axis) -> Iterator[Trial]:
    if len(axis.columns) < 2:
        return
    earlier = axis.earlier_columns
    printing = defaultdict(list)
    for row in axis.rows:
        for column, value in enumerate(row.values):
            printing[column, value].append(row)
    for at, row in enumerate(axis.rows):
        priors = {
            other: _UNNAMED.less(2 * axis.search_cost)
            for column in row.telling_columns
            if (before := earlier[column]) is not None
            for other in printing[before, row.values[column]][:5]
            if other.position > at and other.values[column] != row.values[column]
        }
        if row.says("opening"):
            closings = (s for s in axis.rows[at + 1 :] if s.says("closing"))
            closing = next((s for s in closings if _item(s.line) == _item(row.line)), None)
            in_years = len({cell.period for cell in row.cells if cell}) > 1
            priors |= {other: _NAMED for other in priors if other.says("closing")}
            priors |= {closing: _NAMED} if closing and in_years else {}
        trials = [
            Trial(axis, row, slot(0), [other.taken_from(earlier)], prior, _BASIS)
            for other, prior in priors.items()
        ]
        best = max(trials, key=lambda trial: trial.score, default=None)
        if best and (best.is_proven or best.prior is _NAMED):
            yield best


def _between(order: Order, carried: set[str]) -> Iterator[Relation]:
    """From one tariff period's last table to the next one's first. A balance is carried once."""

    def key(figure: Figure, line: Line, years_on: int) -> tuple[object, ...]:
        year = int(figure.period[3:7]) + years_on
        return year, _item(line), figure.entity, figure.stage, figure.unit

    rows = [(f, f.row) for f in order.figures if f.row and f.value and f.period.startswith("FY ")]
    closings = defaultdict(list)
    for figure, row in rows:
        if "closing" in row.roles and _item(row) and figure.id not in carried:
            closings[key(figure, row, 1)].append(figure)
    for figure, row in rows:
        if "opening" in row.roles and figure.id not in carried:
            found = closings.get(key(figure, row, 0), [])
            if len({each.value for each in found}) == 1:
                yield Relation("carried", figure, slot(0), found[:1], _BETWEEN_TABLES, _BASIS)
