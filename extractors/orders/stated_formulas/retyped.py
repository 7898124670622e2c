"""Marks the cells of a scan or a conversion that one misread character would put right."""

from collections.abc import Iterator
from functools import partial

from calc.audit.stated_formulas.formula import Amount, covers, span
from calc.engine.expr import Ref
from extractors.numbers import parse_number
from extractors.orders.stated_formulas.axes import BLANK, Axis, Line
from extractors.orders.stated_formulas.relation import Relation

_LOOKALIKES = ("0689", "17", "38", "56", "58")
_MISREAD = "one misread character would account for it, and a machine has retyped the table"


def mark_misread(relation: Relation, lane: int) -> None:
    axis = relation.axis
    if axis.grid.rows[0].table.method == "text":
        return
    for line in (relation.line, *relation.inputs):
        amount, text = line.amounts[lane], axis.text(line.index, lane)
        number = parse_number(text)
        if not amount or not number or not number.value:
            continue
        for value in _readings(f"{number.value:.{number.decimals}f}"):
            other = Amount(amount.value * value / number.value, amount.half_digit)
            printed = other if line is relation.line else relation.line.amounts[lane] or BLANK
            if covers(span(relation.formula, partial(_with, axis, lane, line, other)), printed):
                relation.damage[axis.position(relation.line.index, lane)] = _MISREAD
                return


def _with(axis: Axis, lane: int, line: Line, other: Amount, found: Ref) -> Amount:
    return other if axis.line_of(found) is line else axis.lookup(lane)(found)


def _readings(digits: str) -> Iterator[float]:
    """With a lost sign, point or first digit, or with one digit for its lookalike."""
    value = float(digits)
    yield from (-value, *(value * 10.0**power for power in (-3, -2, -1, 2, 3)))
    if value > 0:
        yield from (float(f"{first}{digits}") for first in range(1, 10))
    for at, digit in enumerate(digits):
        for other in {d for group in _LOOKALIKES if digit in group for d in group} - {digit}:
            yield float(digits[:at] + other + digits[at + 1 :])
