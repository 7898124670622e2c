"""What formulas much like a relation's own would give in one lane.

If one of them gives the printed figure, the author may have meant it. This search only ever
withholds an accusation; it never makes a figure pass.
"""

import math
from collections.abc import Iterator
from itertools import accumulate, combinations, product

from calc.audit.stated_formulas.formula import Amount, is_linear, span
from calc.engine.ranges import Range
from extractors.orders.stated_formulas.axes import BLANK, Line
from extractors.orders.stated_formulas.relation import Relation

_NEIGHBOURS = 12
_LONGEST_OMISSION = 4
_MOST_UNTESTED = 4
_MOST_PAIRED = 10


def rivals(relation: Relation, lane: int, result: Range) -> Iterator[Range | None]:
    axis, at = relation.axis, relation.line.index

    def values(lines: list[Line]) -> list[Range]:
        amounts = (line.amounts[lane] or BLANK for line in lines if line is not relation.line)
        return [Range(value, slack=half_digit) for value, half_digit in amounts if abs(value) > 0]

    def is_rate(line: Line) -> bool:
        return line.per_cent or "%" in axis.text(line.index, lane)

    before = values(axis.lines[max(0, at - _NEIGHBOURS) : at])
    yield from before  # a cap, or a figure carried down
    yield from accumulate(reversed(before))  # a total from another row on
    if is_linear(relation.formula):
        alike = [line for line in axis.lines if is_rate(line) == is_rate(relation.line)]
        for other in values(alike):  # a line more, a line less, or one with the other sign
            yield from (result + other.mid * times for times in (1, -1, 2, -2))
        own = [other.mid for other in values(relation.inputs)]
        if len(own) == 2 and not relation.fits and 0 < own[1] < 50:  # an unmarked percentage
            base, share = values(relation.inputs)
            yield from (
                base * (1 - share / 100),
                base * (1 + share / 100),
                base / (1 - share / 100),
            )
        for start in range(len(own)):
            yield from (result - run for run in accumulate(own[start : start + _LONGEST_OMISSION]))
        if len(own) <= _MOST_PAIRED:  # two items kept out, such as a duty and a subsidy
            yield from (result - a - b for a, b in combinations(own, 2))
        for line in relation.inputs:  # a merged cell
            if line.amounts[lane] is None:
                yield from (result + amount.value for amount in line.amounts if amount)
        yield from _with_untested(relation, lane, result)
    elif not relation.printed:  # the rate on another balance, such as the opening one
        for line, index in product(relation.inputs, range(at - _NEIGHBOURS, at)):
            yield _moved(relation, lane, {line.index: index})
    if relation.printed:
        yield from _if_stale(relation, lane, result, before)


def _with_untested(relation: Relation, lane: int, result: Range) -> Iterator[Range]:
    """Lines that are nil wherever the formula holds may be added, taken off or left out."""
    if not relation.fits:
        return
    choices = []
    for line in relation.axis.lines:
        value, half_digit = line.amounts[lane] or BLANK
        if abs(value) > 0 and not any((line.amounts[i] or BLANK).value for i in relation.fits):
            times = (0, -1, -2, 1, 2) if line in relation.inputs else (0, 1, -1)
            choices.append([Range(value * n, slack=half_digit if n else 0.0) for n in times])
    if len(choices) > _MOST_UNTESTED:
        yield Range(0.0, slack=math.inf)  # they could give anything
    else:
        yield from (sum(changes, result) for changes in product(*choices))


def _if_stale(
    relation: Relation, lane: int, result: Range, before: list[Range]
) -> Iterator[Range | None]:
    """Rows were added or removed, and the label was left as it was."""
    for a, b in combinations(before, 2):
        yield from (a + b, a - b, b - a)
        yield from (result + x.mid for x in (a + b, a - b, b - a, -a - b))
    for shift in (-2, -1, 1, 2):
        yield _moved(relation, lane, {line.index: line.index + shift for line in relation.inputs})
    near = range(relation.line.index - _NEIGHBOURS, relation.line.index + 3)
    for line in relation.inputs[:_NEIGHBOURS]:
        yield from (_moved(relation, lane, {line.index: other}) for other in near)


def _moved(relation: Relation, lane: int, moves: dict[int, int]) -> Range | None:
    axis = relation.axis
    if not all(0 <= i < len(axis.lines) and i != relation.line.index for i in moves.values()):
        return None

    def amount(index: int) -> Amount:
        return axis.lines[moves.get(index, index)].amounts[lane] or BLANK

    result = span(relation.formula, lambda found: amount(axis.line_of(found).index))
    return None if result is None or math.isnan(result.mid) else result
