"""The same fact in two tables. Equal values show which strips mean the same; labels pair the rest.

Cells are paired by meaning and never by value alone, as swapped rows still add up.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from calc.figures import Figure
from calc.relations.evidence import ADMITTED, Prior, both, weigh
from calc.relations.order import Order
from calc.relations.relation import Relation
from calc.relations.sameness import agreement, label_key, leading_digits, likeness, repeat
from calc.relations.tables import Strip

_UNRELATED = -6.0  # that two strips picked at random print the same facts
_BY_LABEL = 6.0  # added where their labels are the same
# That two strips which share some figures share all. A claim is often allowed but for one head.
_SAME_STAGE, _STAGE_UNKNOWN, _OTHER_STAGE, _OTHER_SUBJECT = 5.0, 4.0, 0.5, -0.5
_PAIRED_BY_VALUE, _PAIRED_BY_LABEL, _PAIRED_BY_PLACE = 6.0, 7.0, 2.0
_MOST_PARTNERS = 10  # of one figure, among the next that have its digits
_MOST_RELATIONS = 3


class _Cell(NamedTuple):
    figure: Figure
    row: Strip
    column: Strip


_Pair = tuple[Strip, Strip]
_Equal = dict[tuple[int, int], float]  # the lanes in which two strips are equal, and the surprise


def relate(order: Order) -> Iterator[Relation]:
    cells = [
        _Cell(figure, row, column)
        for table in order.tables
        for row in table.rows.strips
        for column, figure in zip(table.rows.lanes, row.cells, strict=True)
        if figure and figure.value
    ]
    lanes = {
        strip: axis.lanes
        for table in order.tables
        for axis in (table.rows, table.columns)
        for strip in axis.strips
    }
    equal = _equal_values(cells)
    best: dict[tuple[str, str], tuple[float, bool, Figure, Figure, _Pair]] = {}
    matched: dict[tuple[int, int], _Lanes] = {}
    for pair, found in equal.items():
        if len(found) < 2 and not likeness(pair[0].line, pair[1].line):
            continue
        ours, theirs = lanes[pair[0]], lanes[pair[1]]
        if (key := (id(ours), id(theirs))) not in matched:
            matched[key] = _Lanes(ours, theirs, equal)
        for evidence, holds, first, second in _aligned(pair, found, matched[key]):
            if evidence > best.get((first.id, second.id), (-99.0,))[0]:
                best[first.id, second.id] = evidence, holds, first, second, pair
    made: dict[tuple[str, bool], int] = defaultdict(int)
    for evidence, holds, first, second, pair in sorted(best.values(), key=lambda each: -each[0]):
        if min(made[first.id, holds], made[second.id, holds]) < _MOST_RELATIONS - holds:
            made[first.id, holds] += 1
            made[second.id, holds] += 1
            yield repeat(second, first, evidence, pair)


def _equal_values(cells: list[_Cell]) -> dict[_Pair, _Equal]:
    by_digits = defaultdict(list)
    for cell in cells:
        by_digits[leading_digits(cell.figure)].append(cell)
    equal: dict[_Pair, _Equal] = defaultdict(dict)
    for group in by_digits.values():
        for at, (figure, row, column) in enumerate(group):
            for other in group[at + 1 : at + 1 + _MOST_PARTNERS]:
                fit = agreement(figure, other.figure)
                if fit is None or fit < ADMITTED:
                    continue
                if row.line.table == other.row.line.table:  # only side by side
                    if row is other.row:
                        equal[column, other.column][row.position, row.position] = fit
                    elif column is other.column:
                        equal[row, other.row][column.position, column.position] = fit
                    continue
                ways = ((other.row, other.column), (other.column, other.row))
                for (strip, lane), (twin, its_lane) in product(
                    ((row, column), (column, row)), ways
                ):
                    equal[strip, twin][lane.position, its_lane.position] = fit
    return equal


class _Lanes:
    """Which lane of one table is which of another, by label and by the values that they share."""

    def __init__(self, ours: list[Strip], theirs: list[Strip], equal: dict[_Pair, _Equal]) -> None:
        self.ours, self.theirs, self._equal = ours, theirs, equal
        self._labelled: dict[str, list[Strip]] = defaultdict(list)
        for lane in theirs:
            self._labelled[label_key(lane.line)].append(lane)
        self._alike: dict[Strip, list[Strip]] = {}

    def partners(self, pair: _Pair) -> Iterator[tuple[int, int, float]]:
        """The lanes in which two strips should be equal, and the evidence that they match."""
        (strip, twin), found = pair, self._equal[pair]
        by_value = dict(found.keys())
        taken = set(by_value.values())
        for lane in self.ours:
            at = lane.position
            if not strip.cells[at]:
                continue
            if self.ours is self.theirs:
                yield at, at, _PAIRED_BY_LABEL
                continue
            same = [o for o in self._labelled.get(label_key(lane.line), ()) if twin.cells[o.position]]
            rivals = [other for other in same if (at, other.position) in found][:1]
            if not rivals and at in by_value:
                rivals = [*same[: len(same) == 1], self.theirs[by_value[at]]]
            elif not rivals:
                beside = [by_value[at - step] + step for step in (1, -1) if at - step in by_value]
                near = [self.theirs[k] for k in beside if 0 <= k < len(self.theirs)]
                others = (o for o in (*near, *self._like(lane)) if o.position not in taken)
                rivals = same[:8] or [other for other in others if twin.cells[other.position]]
            scored = [(self._evidence(pair, lane, other), other.position) for other in rivals]
            if scored and ((best := max(scored))[0] > 0 or at in by_value):
                yield at, best[1], best[0]

    def _like(self, lane: Strip) -> list[Strip]:
        if lane not in self._alike:
            words = set(lane.line.words)
            self._alike[lane] = [
                other
                for other in self.theirs
                if (lane, other) in self._equal or not words.isdisjoint(other.line.words)
            ][:12]
        return self._alike[lane]

    def _evidence(self, pair: _Pair, lane: Strip, other: Strip) -> float:
        found, own = self._equal[pair], pair[0].values[lane.position]
        is_only = len(self._labelled[label_key(other.line)]) == 1
        score = _PAIRED_BY_LABEL * likeness(lane.line, other.line) * (1.0 if is_only else 0.3)
        if score < _PAIRED_BY_LABEL:
            elsewhere = self._equal.get((lane, other), ())
            score += _PAIRED_BY_VALUE * any(lane.values[at] != own for at, _ in elsewhere)
            beside = ((lane.position + step, other.position + step) for step in (1, -1))
            score += _PAIRED_BY_PLACE * any(each in found for each in beside)
        return min(score, _PAIRED_BY_LABEL) - 1


def _aligned(pair: _Pair, found: _Equal, lanes: _Lanes) -> Iterator[tuple[float, bool, Figure, Figure]]:
    """Each pair of cells in two strips, with its evidence and whether the two are equal."""
    strip, twin = pair
    witnesses = {strip.values[lane]: fit for (lane, _), fit in found.items()}
    meant = _UNRELATED + _BY_LABEL * likeness(strip.line, twin.line)
    witnessed = sum(witnesses.values())
    pairs = []
    for lane, other, paired in lanes.partners(pair):
        first, second = strip.cells[lane], twin.cells[other]
        if first and second and first.value is not None and second.value is not None:
            holds = (lane, other) in found or agreement(first, second) is not None
            pairs.append((first, second, holds, paired, witnesses.get(strip.values[lane], 0.0)))
    fits = len({first.value for first, _, holds, _, _ in pairs if holds and first.value})
    misfits = sum(not holds and paired > ADMITTED for _, _, holds, paired, _ in pairs)
    for first, second, holds, paired, own in pairs:
        if first.value or second.value:
            prior = Prior(meant, _strictness(first, second))
            others = misfits - (not holds and paired > ADMITTED)
            evidence = both(weigh(prior, witnessed - own * holds, fits - holds, others), paired)
            if holds or evidence > -2:
                yield evidence, holds, first, second


def _strictness(first: Figure, second: Figure) -> float:
    for name in ("period", "entity"):
        if len({getattr(first, name), getattr(second, name)} - {""}) > 1:
            return _OTHER_SUBJECT
    stages = {first.stage, second.stage}
    if first.row and second.row and first.row.table == second.row.table:
        return _OTHER_STAGE  # no table prints one fact twice over
    if "" in stages:
        return _STAGE_UNKNOWN
    return _SAME_STAGE if len(stages) == 1 else _OTHER_STAGE
