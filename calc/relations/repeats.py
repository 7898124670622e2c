"""The same fact in two tables. Equal values show which strips mean the same; labels pair the rest.

Cells are paired by meaning and never by value alone, as swapped rows still add up.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from calc.figures import Figure
from calc.relations.evidence import ADMITTED, Prior, both, surprise, weigh
from calc.relations.order import Order
from calc.relations.relation import Relation
from calc.relations.sameness import agreement, label_key, leading_digits, likeness, repeat
from calc.relations.swapped_rows import swapped_rows
from calc.relations.tables import Strip

_UNRELATED = -6.0  # that two strips picked at random print the same facts
_BY_LABEL = 6.0  # added where their labels are the same
# That two strips which share some figures share all. A claim is often allowed but for one head.
_SAME_STAGE, _STAGE_UNKNOWN, _OTHER_STAGE, _OTHER_SUBJECT = 5.6, 3.0, 0.5, -0.5
_PAIRED_BY_VALUE, _PAIRED_BY_LABEL, _PAIRED_BY_PLACE = 6.0, 7.0, 2.0
_ROUND, _SHORT = 1.5, 4.5  # for numbers of two digits, and their surprise
_ALIKE = 0.2  # labels that let a single equal value align two strips
_MOST_PARTNERS = 10  # of one figure, among the next that have its digits
_MOST_TWINS, _MOST_RELATIONS = 2, 3


class _Cell(NamedTuple):
    figure: Figure
    row: Strip
    column: Strip


_Pair = tuple[Strip, Strip]
_Equal = dict[tuple[int, int], float]  # the lanes in which two strips are equal, and the surprise


class _Repeat(NamedTuple):
    evidence: float
    holds: bool
    first: Figure
    second: Figure
    strips: _Pair
    is_swapped: bool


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
    swaps = list(swapped_rows(order, equal))
    yield from swaps
    # Their labels, not their values, say what those cells should match.
    swapped = {f.id for each in swaps for f in (each.result, each.swapped_with) if f}
    best: dict[tuple[str, str], _Repeat] = {}
    matched: dict[tuple[int, int], _Lanes] = {}
    for pair in _best_aligned(equal):
        ours, theirs = lanes[pair[0]], lanes[pair[1]]
        if (key := (id(ours), id(theirs))) not in matched:
            matched[key] = _Lanes(ours, theirs, equal)
        for each in _aligned(pair, equal[pair], matched[key]):
            if swapped.isdisjoint(ids := (each.first.id, each.second.id)):
                other = best.get(ids, each)
                best[ids] = max(each, other, key=lambda e: (e.is_swapped, e.evidence))
    made: Counter[tuple[str, bool]] = Counter()
    matches: dict[tuple[object, ...], float] = {}
    for evidence, holds, first, second, pair, is_swap in sorted(best.values(), key=lambda e: -e[0]):
        # A cell has one twin in a column. If a likelier one agrees, we have paired the wrong row.
        places = (first.id, second.column), (second.id, first.column)
        if holds:
            for place in places:
                matches.setdefault(place, evidence)
        elif not is_swap and any(matches.get(each, -math.inf) > evidence for each in places):
            continue
        if min(made[first.id, holds], made[second.id, holds]) < _MOST_RELATIONS - holds:
            made[first.id, holds] += 1
            made[second.id, holds] += 1
            relation = repeat(second, first, evidence, pair)
            relation.may_be_swapped = is_swap
            yield relation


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


def _best_aligned(equal: dict[_Pair, _Equal]) -> Iterator[_Pair]:
    """A strip that is printed ten times over need not be compared with all ten."""
    ranked = []
    for pair, found in equal.items():
        alike = likeness(pair[0].line, pair[1].line)
        if len(found) > 1 or alike >= _ALIKE:
            lane, other = next(iter(found))
            first, second = pair[0].cells[lane], pair[1].cells[other]
            assert first and second
            ranked.append(
                (sum(found.values()) + 2 * _strictness(first, second, alike) + 4 * alike, pair)
            )
    twins: Counter[Strip] = Counter()
    for _, (strip, twin) in sorted(ranked, key=lambda each: -each[0]):
        if min(twins[strip], twins[twin]) < _MOST_TWINS:
            twins[strip] += 1
            twins[twin] += 1
            yield strip, twin


class _Lanes:
    """Which lane of one table is which of another, by label and by the values that they share."""

    def __init__(self, ours: list[Strip], theirs: list[Strip], equal: dict[_Pair, _Equal]) -> None:
        self.ours, self.theirs, self._equal = ours, theirs, equal
        self._labelled: dict[str, list[Strip]] = defaultdict(list)
        for lane in theirs:
            self._labelled[label_key(lane.line)].append(lane)
        self._labels = Counter(label_key(lane.line) for lane in ours)
        self._same = [self._labelled.get(label_key(lane.line), ()) for lane in ours]
        only = {key: lanes[0] for key, lanes in self._labelled.items() if key and len(lanes) == 1}
        keys = ((lane, label_key(lane.line)) for lane in ours)
        self._plain = {lane: only[k] for lane, k in keys if k in only and self._labels[k] == 1}
        self._namesakes: dict[Strip, Strip | None] = {}
        self._alike: dict[Strip, list[Strip]] = {}
        self._by_label: dict[_Pair, tuple[float, set[float]]] = {}

    def partners(self, pair: _Pair) -> Iterator[tuple[int, int, float]]:
        """The lanes in which two strips should be equal, and the evidence that they match."""
        (strip, twin), found = pair, self._equal[pair]
        by_value = dict(found.keys())
        printing = {abs(value): at for at, value in enumerate(twin.values) if value}
        for at, value in enumerate(strip.values):
            if abs(value) in printing and self.ours is not self.theirs:
                by_value.setdefault(at, printing[abs(value)])
        taken = set(by_value.values())
        for lane in self.ours:
            at = lane.position
            if not strip.cells[at]:
                continue
            if self.ours is self.theirs:
                yield at, at, _PAIRED_BY_LABEL
                continue
            if (plain := self._plain.get(lane)) and twin.cells[plain.position]:  # nearly all
                yield at, plain.position, _PAIRED_BY_LABEL - 1
                continue
            same = [other for other in self._same[at] if twin.cells[other.position]]
            rivals = same and [other for other in same if (at, other.position) in found][:1]
            if not rivals and at in by_value:
                # Only a label that leaves no doubt can outweigh an equal value.
                rivals = [self._namesake(lane) or self.theirs[by_value[at]]]
                rivals = [
                    o if twin.cells[o.position] else self.theirs[by_value[at]] for o in rivals
                ]
            elif not rivals:
                beside = [by_value[at - step] + step for step in (1, -1) if at - step in by_value]
                near = [self.theirs[k] for k in beside if 0 <= k < len(self.theirs)]
                others = (o for o in (*near, *self._like(lane)) if o.position not in taken)
                rivals = same[:8] or [other for other in others if twin.cells[other.position]]
            scored = [(self._evidence(pair, lane, other), other.position) for other in rivals]
            if scored and ((best := max(scored))[0] > 0 or at in by_value):
                yield at, best[1], best[0]

    def _namesake(self, lane: Strip) -> Strip | None:
        """The one lane whose label is this lane's, or begins it."""
        key = label_key(lane.line)
        if lane not in self._namesakes:
            same = self._labelled.get(key) or [
                other
                for other in self._like(lane)
                if lane.line.label.casefold().startswith(f"{other.line.label.casefold()} ")
            ]
            is_plain = key and len(same) == 1 and self._labels[key] == 1
            self._namesakes[lane] = same[0] if is_plain else None
        return self._namesakes[lane]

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
        if (lanes := (lane, other)) not in self._by_label:
            is_only = len(self._labelled[label_key(other.line)]) == 1
            score = _PAIRED_BY_LABEL * likeness(lane.line, other.line) * (1.0 if is_only else 0.3)
            self._by_label[lanes] = score, {lane.values[at] for at, _ in self._equal.get(lanes, ())}
        score, shared = self._by_label[lanes]
        if score < _PAIRED_BY_LABEL:
            found, at, its = self._equal[pair], lane.position, other.position
            score += _PAIRED_BY_VALUE * (len(shared) > (pair[0].values[at] in shared))
            score += _PAIRED_BY_PLACE * ((at + 1, its + 1) in found or (at - 1, its - 1) in found)
        return min(score, _PAIRED_BY_LABEL) - 1


def _aligned(pair: _Pair, found: _Equal, lanes: _Lanes) -> Iterator[_Repeat]:
    strip, twin = pair
    witnesses = {strip.values[lane]: fit for (lane, _), fit in found.items()}
    alike = likeness(strip.line, twin.line)
    meant = _UNRELATED + _BY_LABEL * alike
    pairs = []
    for lane, other, paired in lanes.partners(pair):
        first, second = strip.cells[lane], twin.cells[other]
        if first and second and first.value is not None and second.value is not None:
            holds = (lane, other) in found or agreement(first, second) is not None
            if first.value or second.value:
                pairs.append((first, second, holds, paired, witnesses.get(strip.values[lane], 0.0)))
    fits = len({first.value for first, _, holds, _, _ in pairs if holds})
    unequal = {(a.value, b.value) for a, b, holds, paired, _ in pairs if not holds and paired > 1}
    crossed = {each for each in unequal if each[::-1] in unequal}
    # Two rows in each other's place are one misfit. More, and it is we who have paired them badly.
    is_swap = len(crossed) == 2 and fits > 0 and len(unequal) < 4
    witnessed = sum(witnesses.values())
    for first, second, holds, paired, own in pairs:
        values = first.value, second.value
        misfits = len(unequal) - (values in unequal) - (is_swap and not holds)
        others = witnessed - own * holds
        # Tables of rates share a few round numbers, whatever they are about.
        strict = min(_strictness(first, second, alike), others / 2)
        is_short = surprise(first.value or 0.0, 10.0**-first.decimals) < _SHORT
        prior = Prior(meant, strict - _ROUND * is_short)
        evidence = both(weigh(prior, others, fits - holds, misfits), paired)
        if holds or evidence > -2:
            yield _Repeat(evidence, holds, first, second, pair, is_swap and values in crossed)


def _strictness(first: Figure, second: Figure, alike: float) -> float:
    for ours, theirs in ((first.period, second.period), (first.entity, second.entity)):
        if ours and theirs and ours != theirs:
            return _OTHER_SUBJECT
    stages = {first.stage, second.stage}
    if first.row and second.row and first.row.table == second.row.table:
        return _OTHER_STAGE  # no table prints one fact twice over
    if "" in stages:
        return _STAGE_UNKNOWN + alike * (_SAME_STAGE - _STAGE_UNKNOWN)
    return _SAME_STAGE if len(stages) == 1 else _OTHER_STAGE
