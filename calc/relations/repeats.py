"""The same fact in two tables. Equal values show which rows mean the same; labels pair the rest.

Cells are paired by meaning and never by value alone, as swapped rows still add up.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from calc.figures import Figure
from calc.relations.column_pairs import ColumnPairs, Equal, Pair
from calc.relations.evidence import ADMITTED, Prior, both, surprise, weigh
from calc.relations.labels import Label, Labels, likeness
from calc.relations.order import Order
from calc.relations.relation import Relation
from calc.relations.sameness import agreement, leading_digits, repeat
from calc.relations.swapped_rows import swapped_rows
from calc.relations.tables import Axis, Row

_UNRELATED = -6.0  # that two rows picked at random print the same facts
_BY_LABEL = 6.0  # added where their labels are the same
# That two rows which share some figures share all. A claim is often allowed but for one head.
_SAME_STAGE, _STAGE_UNKNOWN, _OTHER_STAGE, _OTHER_SUBJECT = 5.6, 3.0, 0.5, -0.5
_ROUND, _SHORT = 1.5, 4.5  # for numbers of two digits, and their surprise
_ALIKE = 0.2  # labels that let a single equal value align two rows
_MOST_PARTNERS = 10  # of one figure, among the next that have its digits
_MOST_TWINS, _MOST_RELATIONS = 2, 3


_Cell = tuple[Figure, Row, Row]  # with its row and its column


@dataclass(slots=True)
class _Repeat:
    evidence: float
    holds: bool
    first: Figure
    second: Figure
    rows: Pair
    is_swapped: bool


def relate(order: Order) -> Iterator[Relation]:
    cells = [
        (figure, row, column)
        for table in order.tables
        for row in table.upright.rows
        for column, figure in zip(table.upright.columns, row.cells, strict=True)
        if figure and figure.value
    ]
    equal = _equal_values(cells)
    swaps = list(swapped_rows(order, equal))
    yield from swaps
    # Their labels, not their values, say what those cells should match.
    swapped = {f.id for each in swaps for f in (each.result, each.swapped_with) if f}
    best: dict[tuple[str, str], _Repeat] = {}
    for each in _repeats(order, equal):
        if swapped.isdisjoint(ids := (each.first.id, each.second.id)):
            other = best.setdefault(ids, each)
            if (each.is_swapped, each.evidence) >= (other.is_swapped, other.evidence):
                best[ids] = each
    yield from _likeliest(sorted(best.values(), key=lambda each: -each.evidence))


def _repeats(order: Order, equal: dict[Pair, Equal]) -> Iterator[_Repeat]:
    axes = [axis for table in order.tables for axis in (table.upright, table.transposed)]
    axis_of = {row: axis for axis in axes for row in axis.rows}
    known = Labels(row.line for row in axis_of)
    labels = {row: known.of(row.line) for row in axis_of}
    sharing: dict[Row, dict[Row, Equal]] = defaultdict(dict)
    for (row, twin), found in equal.items():
        sharing[row][twin] = found
    matched: dict[tuple[Axis, Axis], ColumnPairs] = {}
    for pair, alike in _best_aligned(equal, labels):
        ours, theirs = axis_of[pair[0]], axis_of[pair[1]]
        if (ours, theirs) not in matched:
            matched[ours, theirs] = ColumnPairs(ours.columns, theirs.columns, labels, sharing)
        yield from _aligned(pair, alike, equal[pair], matched[ours, theirs])


def _likeliest(repeats: list[_Repeat]) -> Iterator[Relation]:
    """A few for each figure, of repeats that come with the likeliest first."""
    agreeing, differing = defaultdict[str, int](int), defaultdict[str, int](int)
    matches: dict[tuple[object, ...], float] = {}
    for each in repeats:
        first, second, evidence = each.first, each.second, each.evidence
        # A cell has one twin in a column. If a likelier one agrees, we have paired the wrong row.
        here, there = (first.id, second.column), (second.id, first.column)
        if each.holds:
            matches.setdefault(here, evidence)
            matches.setdefault(there, evidence)
        elif not each.is_swapped and (
            matches.get(here, -math.inf) > evidence or matches.get(there, -math.inf) > evidence
        ):
            continue
        made, most = agreeing if each.holds else differing, _MOST_RELATIONS - each.holds
        if made[first.id] < most or made[second.id] < most:
            made[first.id] += 1
            made[second.id] += 1
            relation = repeat(second, first, evidence, each.rows)
            relation.may_be_swapped = each.is_swapped
            yield relation


def _equal_values(cells: list[_Cell]) -> dict[Pair, Equal]:
    by_digits = defaultdict(list)
    for cell in cells:
        by_digits[leading_digits(cell[0])].append(cell)
    equal: dict[Pair, Equal] = defaultdict(dict)
    for group in by_digits.values():
        for at, (figure, row, column) in enumerate(group[:-1], 1):
            for other, its_row, its_column in group[at : at + _MOST_PARTNERS]:
                fit = agreement(figure, other)
                if fit is None or fit < ADMITTED:
                    continue
                if row.line.table != its_row.line.table:
                    equal[row, its_row][column.position, its_column.position] = fit
                    equal[row, its_column][column.position, its_row.position] = fit
                    equal[column, its_row][row.position, its_column.position] = fit
                    equal[column, its_column][row.position, its_row.position] = fit
                elif row is its_row:  # in one table, only side by side
                    equal[column, its_column][row.position, row.position] = fit
                elif column is its_column:
                    equal[row, its_row][column.position, column.position] = fit
    return equal


def _best_aligned(
    equal: dict[Pair, Equal], labels: dict[Row, Label]
) -> Iterator[tuple[Pair, float]]:
    """With their labels' likeness. A row that is printed ten times is not held to all ten."""
    ranked = []
    for pair, found in equal.items():
        alike = likeness(labels[pair[0]], labels[pair[1]])
        if len(found) > 1 or alike >= _ALIKE:
            column, other = next(iter(found))
            first, second = pair[0].cells[column], pair[1].cells[other]
            assert first and second
            merit = sum(found.values()) + 2 * _strictness(first, second, alike) + 4 * alike
            ranked.append((merit, pair, alike))
    twins: Counter[Row] = Counter()
    for _, (row, twin), alike in sorted(ranked, key=lambda each: -each[0]):
        if min(twins[row], twins[twin]) < _MOST_TWINS:
            twins[row] += 1
            twins[twin] += 1
            yield (row, twin), alike


def _aligned(pair: Pair, alike: float, found: Equal, columns: ColumnPairs) -> Iterator[_Repeat]:
    row, twin = pair
    witnesses = {row.values[column]: fit for (column, _), fit in found.items()}
    pairs, fitting, unequal = [], set(), set()
    for column, other, paired in columns.partners(row, twin, found):
        first, second = row.cells[column], twin.cells[other]
        if not first or not second or first.value is None or second.value is None:
            continue
        if first.value or second.value:
            holds = (column, other) in found or agreement(first, second) is not None
            pairs.append((first, second, holds, paired, witnesses.get(row.values[column], 0.0)))
            if holds:
                fitting.add(first.value)
            elif paired > 1:
                unequal.add((first.value, second.value))
    crossed = {each for each in unequal if each[::-1] in unequal}
    # Two rows in each other's place are one misfit. More, and it is we who have paired them badly.
    is_swap = len(crossed) == 2 and bool(fitting) and len(unequal) < 4
    meant, witnessed = _UNRELATED + _BY_LABEL * alike, sum(witnesses.values())
    for first, second, holds, paired, own in pairs:
        values = first.value, second.value
        misfits = len(unequal) - (values in unequal) - (is_swap and not holds)
        others = witnessed - own * holds
        # Tables of rates share a few round numbers, whatever they are about.
        strict = min(_strictness(first, second, alike), others / 2)
        is_short = surprise(first.value or 0.0, 10.0**-first.decimals) < _SHORT
        prior = Prior(meant, strict - _ROUND * is_short)
        evidence = both(weigh(prior, others, len(fitting) - holds, misfits), paired)
        if holds or evidence > -2:
            yield _Repeat(evidence, holds, first, second, pair, is_swap and values in crossed)


def _strictness(first: Figure, second: Figure, alike: float) -> float:
    if first.period != second.period and first.period and second.period:
        return _OTHER_SUBJECT
    if first.entity != second.entity and first.entity and second.entity:
        return _OTHER_SUBJECT
    if first.row and second.row and first.row.table == second.row.table:
        return _OTHER_STAGE  # no table prints one fact twice over
    if not first.stage or not second.stage:
        return _STAGE_UNKNOWN + alike * (_SAME_STAGE - _STAGE_UNKNOWN)
    return _SAME_STAGE if first.stage == second.stage else _OTHER_STAGE
