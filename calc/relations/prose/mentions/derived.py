"""A sentence's amount that no table prints, but that two cells give: a rise, a mean or a sum."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import conversion
from calc.evidence.tables import Row, Table
from calc.evidence.working import Working, holds, value_of
from calc.records.figures import Figure
from calc.relations.prose.mentions.described import Described
from calc.scoring.evidence import NEAR

_NAMED = 10  # times as likely is a row that the sentence names, or a total
_LONGEST = 30  # cells of a row or column in which any two are tried
_CHANGE = frozenset(
    ("increase", "increased", "decrease", "decreased", "reduction", "reduced", "growth", "rise")
) | {"difference", "decline", "variation", "higher", "lower"}


A, B = slot(0), slot(1)
_FORMS = A - B, A + B, (A + B) / 2, A / B - 1, 1 - A / B
_DIFFERENCE, _SUM, _MEAN, _RISE, _FALL = (Working(formula, 2) for formula in _FORMS)


class _Trial(NamedTuple):
    form: Working
    inputs: tuple[Figure, Figure]
    weight: float = 1.0


def from_words(mention: Described, tables: Sequence[Table]) -> Iterator[Relation]:
    """The working in these tables that gives a change or an average which a sentence states."""
    figure = mention.figure
    if not _CHANGE.isdisjoint(mention.item):
        forms = (_DIFFERENCE, _RISE, _FALL) if figure.unit == "%" else (_DIFFERENCE,)
        rows = [row for table in tables for row in table.upright.rows]
    elif "average" in mention.item and not figure.is_rate:
        forms, rows = (_MEAN,), [s for t in tables for s in (*t.upright.rows, *t.transposed.rows)]
    else:
        return
    trials = [
        _Trial(form, _in_order(form, first, second), _weight(mention, row))
        for row in rows
        for first, second in combinations(_amounts(row)[:_LONGEST], 2)
        for form in forms
        if first.unit == second.unit and _suits(form, figure, first)
    ]
    yield from _holding(figure, trials, 0.0)


def from_fact(
    figure: Figure, fact: Figure, evidence: float, table: Table | None, neighbours: Sequence[Figure]
) -> Iterator[Relation]:
    """A working that gives an amount from the one that its words point to, and one more."""
    distance = abs(abs(value_of(fact)) / abs(value_of(figure)) - 1)
    forms = (_SUM, _DIFFERENCE) if distance < NEAR else (_SUM,)
    if not _suits(_SUM, figure, fact):
        return
    axes = ((table.upright, fact.row), (table.transposed, fact.column)) if table else ()
    rows = [s for axis, line in axes for s in axis.rows if line and s.line.at == line.at]
    others = [*neighbours, *(cell for row in rows for cell in _amounts(row)[:_LONGEST])]
    others = [other for other in others if other is not fact and _suits(_SUM, figure, other)]
    trials = [_Trial(form, (fact, other)) for other in others for form in forms]
    # If it is near the fact, that is known already, and only the distance can be a surprise.
    known = math.log(min(distance / NEAR or 1, 1))
    yield from _holding(figure, trials, min(evidence, 0) + known)


def _amounts(row: Row) -> list[Figure]:
    return [cell for cell in row.cells if cell and cell.value]


def _in_order(form: Working, first: Figure, second: Figure) -> tuple[Figure, Figure]:
    larger, smaller = (first, second) if value_of(first) > value_of(second) else (second, first)
    return (smaller, larger) if form is _FALL else (larger, smaller)


def _suits(form: Working, figure: Figure, cell: Figure) -> bool:
    if form in (_RISE, _FALL):
        return cell.unit != "%"
    return (cell.unit == "%") == (figure.unit == "%") and conversion(cell.unit, figure.unit) == 1


def _weight(mention: Described, row: Row) -> float:
    is_named = bool(row.line.words) and mention.around.issuperset(row.line.words)
    return _NAMED if is_named or row.is_total else 1


def _holding(figure: Figure, trials: Sequence[_Trial], evidence: float) -> Iterator[Relation]:
    wanted, whole = value_of(figure), sum(trial.weight for trial in trials)
    for form, inputs, weight in sorted(trials, key=lambda trial: -trial.weight):
        is_near = abs(form.value([value_of(each) for each in inputs]) - wanted) < NEAR * abs(wanted)
        if is_near and holds(figure, form.formula, inputs):
            evidence += math.log(weight / whole)
            yield Relation("arithmetic", figure, form.formula, inputs, evidence)
            return
