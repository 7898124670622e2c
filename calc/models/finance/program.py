"""Formulas flattened into as few NumPy calls as we can.

What does not depend on a varied input is worked out once, and a repeated term only once. Most of
a year's arithmetic is a weighted sum of the few values carried from the year before, with weights
that are the same in every year. Such sums are kept open until they are needed, so that the weights
are multiplied out once and not forty times.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from math import isfinite
from typing import Any

import numpy as np

from calc.formulas import expr
from calc.formulas.expr import Call, Const, Expr, Ref

_UFUNCS = {expr.MINIMUM: np.minimum, expr.MAXIMUM: np.maximum}
_NEUTRAL: dict[object, float] = {np.add: 0.0, np.multiply: 1.0}
_MOST_TERMS = 5
_HIGHEST_POWER = 200


class Slot:
    """A value that differs from case to case: an input, or `function` of `parts`."""

    __slots__ = ("function", "parts")

    def __init__(self, function: Callable[..., Any] | None = None, *parts: "Operand") -> None:
        self.function, self.parts = function, parts


Operand = Slot | float
# The weight of each yearly value; under None, the part that is the same in every year.
Sum = dict[Slot | None, Operand]


class Program:
    def __init__(self, inputs: Mapping[Ref, float], varied: Sequence[Ref]) -> None:
        self.varied = {key: Slot() for key in varied}
        self.running_totals: list[Operand] = []  # kept in step, no year need be held for later
        given: dict[Ref, Operand] = {**inputs, **self.varied}
        self._values: dict[Ref, Sum] = {key: {None: value} for key, value in given.items()}
        self._slots: dict[tuple[object, ...], Slot] = {}
        self._powers: dict[Slot, list[Operand]] = {}

    def define(self, key: Ref, formula: Expr) -> None:
        found = self._flatten(formula)
        if any(other.year not in (None, key.year) for other in formula.refs()):
            value = self._closed(found)
            found = _yearly(value) if key.year else {None: value}
        self._values[key] = found

    def value(self, key: Ref) -> Operand:
        return self._closed(self._values[key])

    def _flatten(self, formula: Expr) -> Sum:
        if isinstance(formula, Ref):
            return self._values[formula]
        if isinstance(formula, Const):
            return {None: formula.value}
        assert isinstance(formula, Call)
        function, divisor = formula.function, formula.arguments[-1]
        if function is expr.DIVIDE and isinstance(divisor, Call) and divisor.function is expr.POWER:
            base, power = divisor.arguments  # discounting: one division, not one a year
            return self._flatten(formula.arguments[0] * (1 / base) ** power)
        sums = [self._flatten(part) for part in formula.arguments]
        if function is expr.ADD:
            return reduce(self._added, sums)
        if function is expr.SUBTRACT:
            return self._added(sums[0], sums[1], np.subtract)
        if function is expr.MULTIPLY or function is expr.DIVIDE:
            how = np.multiply if function is expr.MULTIPLY else np.divide
            if how is np.multiply and _is_steady(sums[0]):
                sums.reverse()
            if _is_steady(sums[1]):
                return {v: self._emit(how, weight, sums[1][None]) for v, weight in sums[0].items()}
            return _yearly(self._emit(how, *map(self._closed, sums)))
        if function is expr.UNTIL:
            year, last = map(self._closed, sums[:2])
            if not isinstance(last, Slot):
                return function.apply(year, last, *sums[2:])
        parts = [self._closed(each) for each in sums]
        if function is expr.POWER:
            return _yearly(self._power(*parts))
        if function is expr.WEIGHTED_MEAN:
            return {None: self._weighted_mean(parts[: len(parts) // 2], parts[len(parts) // 2 :])}
        value = self._emit(_UFUNCS.get(function, function.apply), *parts)
        steady = function is not expr.UNTIL and all(map(_is_steady, sums))
        return {None: value} if steady else _yearly(value)

    def _added(self, first: Sum, second: Sum, how: Callable[..., Any] = np.add) -> Sum:
        both = dict(first)
        for value, weight in second.items():
            both[value] = self._emit(how, both.get(value, 0.0), weight)
        return both if len(both) <= _MOST_TERMS else _yearly(self._closed(both))

    def _closed(self, terms: Sum) -> Operand:
        total: Operand = 0.0
        for value, weight in terms.items():
            if value is not None and weight == -1:
                total = self._emit(np.subtract, total, value)
            else:
                term = weight if value is None else self._emit(np.multiply, value, weight)
                total = self._emit(np.add, total, term)
        return total

    def _weighted_mean(self, values: Sequence[Operand], weights: Sequence[Operand]) -> Operand:
        above: Operand = 0.0
        below: Operand = 0.0
        for value, weight in zip(values, weights, strict=True):
            above = self._emit(np.add, above, self._emit(np.multiply, value, weight))
            below = self._emit(np.add, below, weight)
            self.running_totals += [above, below]
        return self._emit(np.divide, above, below)

    def _power(self, base: Operand, power: Operand) -> Operand:
        """Each year's power is one multiplication from the last, which is many times as fast."""
        if isinstance(power, Slot) or not isinstance(base, Slot):
            return self._emit(np.power, base, power)
        if not (1 <= power <= _HIGHEST_POWER and power == int(power)):
            return self._emit(np.power, base, power)
        powers = self._powers.setdefault(base, [base])
        while len(powers) < power:
            powers.append(self._emit(np.multiply, powers[-1], base))
        return powers[int(power) - 1]

    def _emit(self, function: Callable[..., Any], *parts: Operand) -> Operand:
        if known := self._slots.get((function, *parts)):
            return known
        if Slot not in map(type, parts):
            try:
                return float(function(*parts))
            except (ArithmeticError, ValueError):
                return float("nan")
        first, last = parts[0], parts[-1]
        if function is np.divide and not isinstance(last, Slot) and last and isfinite(1 / last):
            return self._emit(np.multiply, first, 1 / last)
        if function in _NEUTRAL and _NEUTRAL[function] in parts:
            return first if isinstance(first, Slot) else last
        made = self._slots[function, *parts] = Slot(function, *parts)
        return made


def _is_steady(terms: Sum) -> bool:
    return len(terms) == 1 and None in terms


def _yearly(value: Operand) -> Sum:
    return {value: 1.0} if isinstance(value, Slot) else {None: value}
