"""Balances that are carried: one year's closing is the next year's opening."""

from collections import defaultdict
from collections.abc import Iterator

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Axis
from calc.records.figures import Figure, Line
from calc.records.periods import first_year
from calc.relations.tables.trial import Trial
from calc.scoring.evidence import ANNOUNCED, GUESS, Prior

_PRIOR = Prior(ANNOUNCED - GUESS, rule="opening balance")
_ENDS = {"opening", "closing", "beginning", "end", "start", "brought", "carried", "forward"}
_NEAR = 100  # rows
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
    return frozenset(line.words) - _ENDS


def _within(axis: Axis) -> Iterator[Trial]:
    """Each opening row against the closing one that has its item, or that its figures follow."""
    for at, row in enumerate(axis.rows):
        if len(axis.columns) < 2 or not row.says("opening"):
            continue
        closings = [each for each in axis.rows[at + 1 : at + _NEAR] if each.says("closing")]
        named = next((each for each in closings if _item(each.line) == _item(row.line)), None)
        in_years = len({cell.period for cell in row.cells if cell}) > 1
        trials = []
        for closing in closings:
            before = closing.taken_from(axis.earlier_columns)
            is_followed = any(
                before.values[k] == row.values[k] != closing.values[k] for k in row.telling_columns
            )
            if is_followed or (closing is named and in_years):
                trials.append(Trial(axis, row, slot(0), [before], _PRIOR, _BASIS))
        if trials:
            yield max(trials, key=lambda trial: trial.score)


def _between(order: Order, carried: set[str]) -> Iterator[Relation]:
    """Balances carried from one tariff period's last table to the next one's first."""

    def key(figure: Figure, line: Line, years_on: int) -> tuple[object, ...]:
        year = first_year(figure.period) + years_on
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
                yield Relation("carried", figure, slot(0), found[:1], _PRIOR.meant, _BASIS)
