"""A formula tied to a line of a grid, and the lanes in which it holds."""

import math
from dataclasses import dataclass, field

from calc.audit.stated_formulas.formula import covers, is_telling, parse, span
from calc.engine.expr import Expr
from calc.engine.ranges import Range
from extractors.orders.stated_formulas.axes import BLANK, Axis, Line


@dataclass(slots=True)
class Relation:
    axis: Axis
    line: Line
    text: str  # as calc.audit.stated_formulas.formula reads it; "" if it could not be bound
    printed: str = ""  # "" if the table does not state it
    adjustment: str = ""
    inputs: list[Line] = field(default_factory=list)
    fits: list[int] = field(default_factory=list)
    misfits: dict[int, Range | None] = field(default_factory=dict)  # lane: what it gives there
    proof: int = 0  # different values that it gives too closely for chance
    firm: bool = False  # its wording needs no second lane to bear it out
    doubts: dict[int, str] = field(default_factory=dict)
    damage: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    merged: dict[int, str] = field(default_factory=dict)  # lane: the formula with a merged cell

    @property
    def formula(self) -> Expr:
        return parse(self.text)

    @property
    def lanes(self) -> list[int]:
        return sorted((*self.fits, *self.misfits))

    def is_of_rates(self, lane: int) -> bool:
        """A column of rates or shares beside columns of amounts, or such a row among rows."""
        axis = self.axis

        def is_ratio(i: int) -> bool:
            return axis.is_ratio(axis.lanes[i]) or "%" in axis.text(self.line.index, i)

        amounts = 2 * sum(map(is_ratio, self.fits)) <= len(self.fits)
        return bool(self.fits) and is_ratio(lane) and amounts


def tried(axis: Axis, line: Line, text: str, printed: str = "", adjustment: str = "") -> Relation:
    relation = Relation(axis, line, text, printed, adjustment)
    formula, proofs = relation.formula, set()
    indices = dict.fromkeys(axis.line_of(found).index for found in formula.refs())
    relation.inputs = [axis.lines[index] for index in indices]
    for lane, amount in enumerate(line.amounts):
        if amount is None or amount is BLANK:
            continue
        given = [found for other in relation.inputs if (found := other.amounts[lane])]
        if relation.inputs and not given:
            continue
        if not amount.value and not any(found.value for found in given):
            continue  # nothing made of nothing is no check
        if math.isnan(amount.value) or any(math.isnan(found.value) for found in given):
            relation.misfits[lane] = None
            continue
        result = span(formula, axis.lookup(lane))
        if result is not None and covers(result, amount):
            relation.fits.append(lane)
            # A total of one item shows nothing about the others.
            enough = sum(bool(found.value) for found in given) >= min(2, len(relation.inputs))
            if enough and is_telling(result, amount):
                proofs.add(amount.value)
        else:
            relation.misfits[lane] = result
    relation.proof = len(proofs)
    return relation


def signed_sum(axis: Axis, terms: list[tuple[int, Line]]) -> str:
    text = " ".join(f"{'+' if sign > 0 else '-'} {axis.ref(line.index)}" for sign, line in terms)
    return text.removeprefix("+ ")
