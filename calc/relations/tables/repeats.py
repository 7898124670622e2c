"""The same fact in two tables. Equal values show which rows mean the same; labels pair the rest.

Cells are paired by meaning and never by value alone, as swapped rows still add up.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.sameness import agreement, coordinates, is_adjusted_from, leading_digits, repeat
from calc.evidence.tables import Axis, Row
from calc.records.figures import Figure
from calc.relations.tables.column_pairs import ColumnPairs, Equal, Pair
from calc.relations.tables.labels import Label, Labels, likeness
from calc.relations.tables.swapped_rows import swapped_rows
from calc.scoring.clues import Clues, of_the_others, repeating
from calc.scoring.evidence import ADMITTED, MOST_SURPRISE, Prior, both, pattern, surprise

_RULE = "row printed twice"
_UNRELATED = -6.0  # that two rows picked at random print the same facts
_BY_LABEL = 6.0  # added where their labels are the same
_SHORT = 4.5  # the surprise of a number of two digits
_ALIKE = 0.2  # labels that let a single equal value align two rows
_MOST_PARTNERS = 10  # of one figure, among the next that have its digits
_MOST_TWINS, _MOST_RELATIONS = 2, 3


@dataclass(slots=True)
class Repeat:
    """Two cells that should be equal, as their rows are elsewhere."""

    evidence: float
    pattern: float  # the evidence that their rows and columns match
    clues: Clues
    holds: bool
    first: Figure
    second: Figure
    rows: Pair
    is_swapped: bool
    is_sole_misfit: bool  # of its rows, so that it may have changed places with another row's

    def relation(self) -> Relation:
        relation = repeat(self.second, self.first, self.evidence, self.rows)
        relation.rule, relation.pattern, relation.clues = _RULE, self.pattern, self.clues
        relation.may_be_swapped = self.is_swapped or self.is_sole_misfit
        return relation


def relate(order: Order) -> Iterator[Relation]:
    equal = equal_values(order)
    swaps = list(swapped_rows(order, equal))
    yield from swaps
    # Their labels, not their values, say what those cells should match.
    swapped = {f.id for each in swaps for f in (each.result, each.swapped_with) if f}
    best: dict[tuple[str, str], Repeat] = {}
    for each in repeats(order, equal):
        ids = each.first.id, each.second.id
        if swapped.isdisjoint(ids) and (each.holds or each.evidence > -2):
            other = best.setdefault(ids, each)
            if (each.is_swapped, each.evidence) >= (other.is_swapped, other.evidence):
                best[ids] = each
    yield from _likeliest(sorted(best.values(), key=lambda each: -each.evidence))


def repeats(order: Order, equal: dict[Pair, Equal]) -> Iterator[Repeat]:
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
        searched = ours.search_cost + theirs.search_cost
        yield from _aligned(pair, alike, equal[pair], matched[ours, theirs], searched)


def _likeliest(found: list[Repeat]) -> Iterator[Relation]:
    """A few for each figure, of repeats that come with the likeliest first."""
    agreeing, differing = defaultdict[str, int](int), defaultdict[str, int](int)
    matches: dict[tuple[object, ...], float] = {}
    for each in found:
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
            yield each.relation()


def equal_values(order: Order) -> dict[Pair, Equal]:
    by_digits = defaultdict(list)
    for table in order.tables:
        for row in table.upright.rows:
            for column, figure in zip(table.upright.columns, row.cells, strict=True):
                if figure and figure.value:
                    by_digits[leading_digits(figure)].append((figure, row, column))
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
    """Each row's best few twins, with the likeness of their labels."""
    ranked = []
    for pair, found in equal.items():
        alike = likeness(labels[pair[0]], labels[pair[1]])
        if len(found) > 1 or alike >= _ALIKE:
            column, other = next(iter(found))
            first, second = pair[0].cells[column], pair[1].cells[other]
            assert first and second
            merit = sum(found.values()) + 2 * repeating(_clues(first, second, alike)) + 4 * alike
            ranked.append((merit, pair, alike))
    twins: Counter[Row] = Counter()
    for _, (row, twin), alike in sorted(ranked, key=lambda each: -each[0]):
        if min(twins[row], twins[twin]) < _MOST_TWINS:
            twins[row] += 1
            twins[twin] += 1
            yield (row, twin), alike


def _aligned(
    pair: Pair, alike: float, found: Equal, columns: ColumnPairs, searched: float
) -> Iterator[Repeat]:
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
            elif paired >= ADMITTED:
                unequal.add((first.value, second.value))
    crossed = {each for each in unequal if each[::-1] in unequal}
    # Two rows in each other's place are one misfit. More, and it is we who have paired them badly.
    is_swap = len(crossed) == 2 and bool(fitting) and len(unequal) < 4
    # One figure that differs makes its totals differ by as much, and so do two that are swapped.
    gaps = {round(abs(abs(one) - abs(other)), 6) for one, other in unequal}
    prior, witnessed = Prior(_UNRELATED + _BY_LABEL * alike - searched), sum(witnesses.values())
    for first, second, holds, paired, own in pairs:
        if not holds and is_adjusted_from(first, second):  # it is meant to differ
            continue
        values = first.value, second.value
        misfits = len(gaps) - (values in unequal)
        others = witnessed - own * holds
        meant = both(pattern(prior, others, misfits), paired)
        clues = _clues(first, second, alike)
        clues |= of_the_others(len(fitting) - holds, misfits, meant)
        # Tables of rates share a few round numbers, whatever they are about.
        clues["the equal figures are long"] = min(others / MOST_SURPRISE, 2)
        evidence, is_swapped = both(meant, repeating(clues)), is_swap and values in crossed
        is_sole = unequal == {values} and len(fitting) > 1
        yield Repeat(evidence, meant, clues, holds, first, second, pair, is_swapped, is_sole)


def _clues(first: Figure, second: Figure, alike: float) -> dict[str, float]:
    is_one_table = bool(first.row and second.row and first.row.table == second.row.table)
    return {
        **coordinates(first, second),
        "labelled alike": alike,
        "both in one table": is_one_table,
        "a short number": surprise(first.value or 0.0, 10.0**-first.decimals) < _SHORT,
    }
