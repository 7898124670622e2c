"""The same fact in two tables. Equal values show which rows mean the same; labels pair the rest.

Cells are paired by meaning and never by value alone, as swapped rows still add up.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.sameness import (
    agreement,
    are_two_facts,
    coordinates,
    is_adjusted_from,
    is_one_table,
    leading_digits,
    repeat,
)
from calc.evidence.tables import Axis, Row
from calc.records.figures import Figure
from calc.relations.tables.column_pairs import ColumnPairs, Equal, Pair
from calc.relations.tables.labels import Label, Labels, likeness
from calc.relations.tables.swapped_rows import swapped_rows
from calc.scoring.clues import Clues, of_the_others, repeating
from calc.scoring.evidence import ADMITTED, GUESS, MOST_SURPRISE, UNANNOUNCED, Prior, both, pattern

_RULE = "row printed twice"
_UNRELATED = UNANNOUNCED - GUESS  # that two rows print the same facts; the same label makes it even
_ALIKE = 0.2  # labels that let a single equal value align two rows
_MOST_PARTNERS = 10  # of one figure, among the next that have its digits
_MOST_TWINS, _MOST_RELATIONS = 2, 3


@dataclass(slots=True)
class Repeat:
    """Two cells that should be equal, as their rows are elsewhere."""

    first: Figure
    second: Figure
    rows: Pair
    columns: Pair
    holds: bool
    pattern: float  # the evidence that their columns match, and then that their rows do too
    evidence: float = 0.0
    clues: Clues = field(default_factory=dict)
    is_swapped: bool = False
    is_sole_misfit: bool = (
        False  # of its rows, so that it may have changed places with another row's
    )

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
        if swapped.isdisjoint(ids) and (each.holds or each.evidence > -GUESS):
            other = best.setdefault(ids, each)
            if (each.is_swapped, each.evidence) >= (other.is_swapped, other.evidence):
                best[ids] = each
    yield from _likeliest(sorted(best.values(), key=lambda each: -each.evidence))


def repeats(order: Order, equal: dict[Pair, Equal]) -> Iterator[Repeat]:
    axes = [axis for table in order.tables for axis in (table.upright, table.transposed)]
    axis_of = {row: axis for axis in axes for row in axis.rows}
    known = Labels(row.line for row in axis_of)
    labels = {row: known.of(row.line) for row in axis_of}
    matched: dict[tuple[Axis, Axis], ColumnPairs] = {}
    aligned = []
    for pair, alike in _best_aligned(equal, labels):
        ours, theirs = axis_of[pair[0]], axis_of[pair[1]]
        if (ours, theirs) not in matched:
            matched[ours, theirs] = ColumnPairs(ours.columns, theirs.columns, labels, equal)
        prior = Prior(_UNRELATED * (1 - alike) - ours.search_cost - theirs.search_cost)
        aligned.append((list(_paired(pair, equal[pair], matched[ours, theirs])), prior, alike))
    # How often each pair of columns agrees and differs, in the rows that are paired.
    down = Counter((each.columns, each.holds) for cells, _, _ in aligned for each in cells)
    for cells, prior, alike in aligned:
        yield from _weighed(cells, prior, alike, down)


def _likeliest(found: list[Repeat]) -> Iterator[Relation]:
    """A few for each figure, of repeats that come with the likeliest first."""
    matches: dict[object, float] = {}
    for each in sorted((each for each in found if each.holds), key=lambda each: each.pattern):
        matches |= dict.fromkeys(_sides(each), each.pattern)
    made: Counter[tuple[str, bool]] = Counter()
    for each in found:
        # A cell has one twin in a column. If a likelier one agrees, we have paired the wrong row.
        is_outdone = any(matches.get(side, -math.inf) > each.pattern for side in _sides(each))
        keys = (each.first.id, each.holds), (each.second.id, each.holds)
        is_wanted = min(made[keys[0]], made[keys[1]]) < _MOST_RELATIONS - each.holds
        if is_wanted and (each.holds or each.is_swapped or not is_outdone):
            made.update(keys)
            yield each.relation()


def _sides(each: Repeat) -> tuple[object, object]:
    return (each.first.id, each.second.column), (each.second.id, each.first.column)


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
            merit = (
                sum(found.values())
                + _UNRELATED * (1 - alike)
                - GUESS * are_two_facts(first, second)
            )
            ranked.append((merit, pair, alike))
    twins: Counter[Row] = Counter()
    for _, (row, twin), alike in sorted(ranked, key=lambda each: -each[0]):
        if min(twins[row], twins[twin]) < _MOST_TWINS:
            twins[row] += 1
            twins[twin] += 1
            yield (row, twin), alike


def _paired(rows: Pair, found: Equal, columns: ColumnPairs) -> Iterator[Repeat]:
    for ours, theirs, evidence in columns.partners(*rows, found):
        first, second = rows[0].cells[ours.position], rows[1].cells[theirs.position]
        if (
            first
            and second
            and None not in (first.value, second.value)
            and (first.value or second.value)
        ):
            holds = (ours.position, theirs.position) in found or agreement(
                first, second
            ) is not None
            yield Repeat(first, second, rows, (ours, theirs), holds, evidence)


def _weighed(
    cells: list[Repeat], prior: Prior, alike: float, down: Counter[tuple[Pair, bool]]
) -> Iterator[Repeat]:
    """Weighs each pair of cells by the rest of their rows, and by the rest of their columns."""
    fitting = {e.first.value: agreement(e.first, e.second) or 0.0 for e in cells if e.holds}
    unequal = {_values(each) for each in cells if not each.holds and each.pattern >= ADMITTED}
    crossed = {each for each in unequal if each[::-1] in unequal}
    # Two rows in each other's place are one misfit. More, and it is we who have paired them badly.
    is_swap = len(crossed) == 2 and bool(fitting) and len(unequal - crossed) < 2
    # One figure that differs makes its totals differ by as much, and so do two that are swapped.
    gaps = {round(abs(abs(one) - abs(other)), 6) for one, other in unequal}
    witnessed = sum(fit for fit in fitting.values() if fit >= ADMITTED)
    for each in cells:
        first, second, holds, values = each.first, each.second, each.holds, _values(each)
        if not holds and is_adjusted_from(first, second):  # it is meant to differ
            continue
        fits, misfits = len(fitting) - holds, len(gaps) - (values in unequal)
        own = fitting[first.value] if holds else 0.0
        others = witnessed - own * (own >= ADMITTED)
        agree, differ = down[each.columns, True] - holds, down[each.columns, False] - (not holds)
        in_one_table = is_one_table(first, second)
        is_one_fact = fits > 0 and not (misfits or in_one_table or are_two_facts(first, second))
        each.clues = {
            **coordinates(first, second),
            **of_the_others(fits, misfits),
            "labelled alike": alike,
            "both in one table": in_one_table,
            "another fits, and nothing sets the two apart": is_one_fact,
            "other rows agree in these columns": math.log1p(agree),
            "other rows differ in these columns": math.log1p(differ),
            # Tables of rates share a few round numbers, whatever they are about.
            "the equal figures are long": min(others / MOST_SURPRISE, 2),
        }
        each.pattern = both(pattern(prior, others, misfits), each.pattern)
        each.evidence = both(each.pattern, repeating(each.clues))
        each.is_swapped = is_swap and values in crossed
        each.is_sole_misfit = unequal == {values} and len(fitting) > 1
        yield each


def _values(each: Repeat) -> tuple[float, float]:
    return each.first.value or 0.0, each.second.value or 0.0
