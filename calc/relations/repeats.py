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
    for pair in equal:
        for evidence, holds, first, second in _aligned(pair, equal, lanes):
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


def _aligned(
    pair: _Pair, equal: dict[_Pair, _Equal], lanes: dict[Strip, list[Strip]]
) -> Iterator[tuple[float, bool, Figure, Figure]]:
    """Each pair of cells in two strips, with its evidence and whether the two are equal."""
    strip, twin = pair
    found = equal[pair]
    witnesses = {strip.values[lane]: fit for (lane, _), fit in found.items()}
    alike = likeness(strip.line, twin.line)
    if len(witnesses) < 2 and not alike:
        return
    meant, witnessed = _UNRELATED + _BY_LABEL * alike, sum(witnesses.values())
    pairs = []
    for (lane, other), paired in _partners(pair, equal, lanes).items():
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


def _partners(
    pair: _Pair, equal: dict[_Pair, _Equal], lanes: dict[Strip, list[Strip]]
) -> dict[tuple[int, int], float]:
    """Which lane of one strip is which of the other, and the evidence for it."""
    strip, twin = pair
    ours, theirs = lanes[strip], lanes[twin]
    if ours is theirs:
        return {(lane, lane): _PAIRED_BY_LABEL for lane in range(len(ours))}
    labelled = defaultdict(list)
    for lane in theirs:
        if twin.cells[lane.position]:
            labelled[label_key(lane.line)].append(lane)
    found = equal[pair]
    by_value = dict(found.keys())
    free = [lane for lane in theirs if twin.cells[lane.position]]
    unmatched = [lane for lane in free if lane.position not in by_value.values()]

    def evidence(lane: Strip, other: Strip) -> float:
        own = strip.values[lane.position]
        elsewhere = equal.get((lane, other), {})
        borne_out = any(lane.values[at] != own for at, _ in elsewhere)
        alike = likeness(lane.line, other.line)
        beside = (lane.position - 1, other.position - 1) in found or (
            lane.position + 1,
            other.position + 1,
        ) in found
        is_only = len(labelled[label_key(other.line)]) == 1
        by_label = _PAIRED_BY_LABEL * alike * (1.0 if is_only else 0.3)
        score = by_label + _PAIRED_BY_VALUE * borne_out + _PAIRED_BY_PLACE * beside
        return min(score - 1, _PAIRED_BY_LABEL)

    partners = {}
    for lane in ours:
        if not strip.cells[lane.position]:
            continue
        same_label = labelled.get(label_key(lane.line), [])
        equal_here = [other for other in same_label if (lane.position, other.position) in found]
        if equal_here:
            rivals = equal_here[:1]
        elif lane.position in by_value:
            rivals = [*same_label[: len(same_label) == 1], theirs[by_value[lane.position]]]
        else:
            rivals = same_label[:8] or unmatched[:30]
        scored = [(evidence(lane, other), other.position) for other in rivals]
        if scored and ((best := max(scored))[0] > 0 or lane.position in by_value):
            partners[lane.position, best[1]] = best[0]
    return partners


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
