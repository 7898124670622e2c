"""Works a formula on printed numbers, and says how far their rounding can move the result."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress
from operator import itemgetter, mul

from calc.evidence.relation import scale, slot
from calc.formulas.expr import ADD, DIVIDE, MULTIPLY, SUBTRACT, Call, Const, Expr, Ref, total
from calc.records.figures import Figure
from calc.records.record import CACHE_SIZE

Values = Sequence[float]
_Linear = tuple[dict[int, float], float]  # the weight of each slot, and a constant
# Ends count: authors round a half either way, and floats blur it.
BLUR = 1 + 1e-7
_MOST_NESTED = 10  # deductions, so that the tree stays shallow enough to walk
YEARS = 365, 366  # days
LARGEST_POWER = 7  # of ten between two units: a crore


@dataclass(frozen=True, slots=True)
class Rounded(Const):
    """A number within a formula that may itself have been rounded."""

    half_digit: float = 0.0


def value_of(figure: Figure) -> float:
    return math.nan if figure.value is None else figure.value * scale(figure)


def half_digit(figure: Figure) -> float:
    return 0.5 * 10.0**-figure.decimals * scale(figure)


class Working:
    """A formula over `slot`s, made quick: an order has tens of thousands to try."""

    __slots__ = ("_bumped", "_plain", "_sizes", "constant", "formula", "is_sum", "weights")

    def __init__(self, formula: Expr, inputs: int) -> None:
        self.formula, linear = formula, _linear(formula)
        self.weights = [linear[0].get(at, 0.0) for at in range(inputs)] if linear else None
        self.constant = linear[1] if linear else 0.0
        self._sizes = [abs(weight) for weight in self.weights or ()]
        self.is_sum = set(self._sizes) == {1} and not self.constant
        self._plain = None if linear else _compiled(formula, 0.0)
        self._bumped = _compiled(formula, 1.0) if not linear and _is_rounded(formula) else None

    def value(self, values: Values) -> float:
        """The formula's value; NaN where it has none."""
        if self._plain is None:
            return sum(map(mul, self.weights or (), values), self.constant)
        try:
            return float(self._plain(values))
        except (ArithmeticError, ValueError, TypeError):
            return math.nan

    def __call__(self, values: Values, halves: Values) -> tuple[float, float]:
        """The result, and its radius."""
        value = self.value(values)
        if self._plain is None:
            reaches = list(map(mul, self._sizes, halves))
            return value, sum(reaches) if all(values) else _without_nils(values, halves, reaches)
        radius, moved = 0.0, list(values)
        for at, half in enumerate(halves):
            if half:
                moved[at] -= math.copysign(half, values[at])  # a divisor's steeper side
                radius += abs(self.value(moved) - value)
                moved[at] = values[at]
        if self._bumped and not math.isnan(value):
            radius += abs(self._bumped(values) - value)
        return value, radius


def _without_nils(values: Values, halves: Values, reaches: Values) -> float:
    """A zero among large amounts is nil. Among small ones, or other zeros, it may be rounded."""
    for value, half in zip(values, halves, strict=True):
        if 0 < abs(value) < 20 * half or not any(values):
            return sum(reaches)
    return sum(compress(reaches, values))


@lru_cache(CACHE_SIZE)
def signed_sum(signs: tuple[int, ...]) -> tuple[Expr, Working]:
    added = [slot(at) for at, sign in enumerate(signs) if sign > 0]
    taken = [slot(at) for at, sign in enumerate(signs) if sign < 0]
    formula = added[0] if len(added) == 1 else total(added)
    for each in [total(taken)] if len(taken) > _MOST_NESTED else taken:
        formula = formula - each
    return formula, Working(formula, len(signs))


def rescaled(formula: Expr, power: int) -> Expr:
    return formula if not power else formula * 10**power if power > 0 else formula / 10**-power


def power_of_ten(printed: float, given: float) -> int:
    """The change of unit that brings a formula's value nearest to the printed one; 0 for none."""
    ratio = printed / given if given else 0.0
    power = round(math.log10(ratio)) if 0 < ratio < math.inf else 0
    return power if abs(power) <= LARGEST_POWER else 0


def holds(result: Figure, formula: Expr, inputs: Sequence[Figure]) -> bool:
    values, halves = [value_of(f) for f in inputs], [half_digit(f) for f in inputs]
    value, radius = Working(formula, len(inputs))(values, halves)
    return abs(value - value_of(result)) <= (radius + half_digit(result)) * BLUR


def _is_rounded(formula: Expr) -> bool:
    if isinstance(formula, Call):
        return any(map(_is_rounded, formula.arguments))
    return isinstance(formula, Rounded)


def _compiled(formula: Expr, bump: float) -> Callable[[Values], float]:
    if isinstance(formula, Ref):
        return itemgetter(formula.year or 0)
    if isinstance(formula, Const):
        number = formula.value + (bump * formula.half_digit if isinstance(formula, Rounded) else 0)
        return lambda _: number
    assert isinstance(formula, Call)
    apply, parts = formula.function.apply, [_compiled(each, bump) for each in formula.arguments]
    if len(parts) == 2:
        first, second = parts
        return lambda values: apply(first(values), second(values))
    return lambda values: apply(*[part(values) for part in parts])


def _linear(formula: Expr) -> _Linear | None:
    if isinstance(formula, Ref):
        return {formula.year or 0: 1.0}, 0.0
    if isinstance(formula, Const):
        return None if isinstance(formula, Rounded) else ({}, formula.value)
    assert isinstance(formula, Call)
    parts = [part for each in formula.arguments if (part := _linear(each))]
    if len(parts) < len(formula.arguments):
        return None
    if formula.function is ADD:
        return _blend([(1.0, part) for part in parts])
    if formula.function is SUBTRACT:
        return _blend([(1.0, parts[0]), (-1.0, parts[1])])
    if formula.function is MULTIPLY and not (parts[0][0] and parts[1][0]):
        constant, varying = parts if not parts[0][0] else reversed(parts)
        return _blend([(constant[1], varying)])
    if formula.function is DIVIDE and not parts[1][0] and parts[1][1]:
        return _blend([(1 / parts[1][1], parts[0])])
    return None


def _blend(parts: list[tuple[float, _Linear]]) -> _Linear:
    weights: dict[int, float] = {}
    for factor, (own, _) in parts:
        for at, weight in own.items():
            weights[at] = weights.get(at, 0.0) + factor * weight
    return weights, sum(factor * constant for factor, (_, constant) in parts)
