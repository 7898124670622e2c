"""One plan of formulas on many cases at once.

The formulas are flattened into a list of NumPy calls. What does not depend on a varied input is
worked out once, a repeated term only once, and cases go through in blocks that stay in the
processor's cache, so memory does not grow with their number.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.engine import expr
from calc.engine.expr import Call, Const, Expr, Ref
from calc.finance.model import LIFE, Form, Inputs, plan

Column = NDArray[np.float64]
_BLOCK = 8192
_UFUNCS = {
    expr.ADD: np.add,
    expr.SUBTRACT: np.subtract,
    expr.MULTIPLY: np.multiply,
    expr.DIVIDE: np.divide,
    expr.POWER: np.power,
    expr.MINIMUM: np.minimum,
    expr.MAXIMUM: np.maximum,
}


class _Slot(NamedTuple):
    """A value that differs from case to case."""

    number: int


_Operand = _Slot | float


def sweep(
    form: Form, inputs: Inputs, varied: Mapping[Ref, Column], wanted: tuple[Ref, ...]
) -> dict[Ref, Column]:
    """`varied` holds one value for each case. A result is NaN where a case has none."""
    size = len(next(iter(varied.values())))
    if LIFE not in varied:
        return _run(form, inputs, varied, wanted, size)
    # The life decides how many formulas there are, so each life is a sweep of its own.
    results = {key: np.empty(size) for key in wanted}
    for life in np.unique(varied[LIFE]):
        rows = np.flatnonzero(varied[LIFE] == life)
        rest = {key: column[rows] for key, column in varied.items() if key != LIFE}
        own = replace(form, shape=replace(form.shape, life=round(life)))
        part = _run(own, {**inputs, LIFE: float(life)}, rest, wanted, len(rows))
        for key in wanted:
            results[key][rows] = part[key]
    return results


class _Program:
    def __init__(self, inputs: Inputs, varied: Sequence[Ref]) -> None:
        self.values: dict[Ref, _Operand] = {**inputs}
        self.values.update({key: _Slot(i) for i, key in enumerate(varied)})
        self.first = len(varied)
        self.calls: dict[tuple[Callable[..., Any], tuple[_Operand, ...]], _Slot] = {}

    def flatten(self, formula: Expr) -> _Operand:
        if isinstance(formula, Const):
            return formula.value
        if isinstance(formula, Ref):
            return self.values[formula]
        assert isinstance(formula, Call)
        function = formula.function
        parts = [self.flatten(argument) for argument in formula.arguments]
        if function in _UFUNCS:
            return self._chain(_UFUNCS[function], parts)
        if function is expr.WEIGHTED_MEAN:
            values, weights = parts[: len(parts) // 2], parts[len(parts) // 2 :]
            products = [
                self._emit(np.multiply, *pair) for pair in zip(values, weights, strict=True)
            ]
            return self._emit(
                np.divide, self._chain(np.add, products), self._chain(np.add, weights)
            )
        if function is expr.UNTIL and not isinstance(parts[1], _Slot):
            return function.apply(*parts)
        return self._emit(function.apply, *parts)

    def _chain(self, function: Callable[..., Any], parts: list[_Operand]) -> _Operand:
        return reduce(lambda a, b: self._emit(function, a, b), parts)

    def _emit(self, function: Callable[..., Any], *parts: _Operand) -> _Operand:
        if not any(isinstance(part, _Slot) for part in parts):
            try:
                return float(function(*parts))
            except (ArithmeticError, ValueError):
                return float("nan")
        last = parts[-1]
        if not isinstance(last, _Slot):
            # Multiplying is several times as fast as dividing or raising to a power.
            if function is np.divide and last:
                function, parts = np.multiply, (parts[0], 1 / last)
            elif function is np.power and last.is_integer() and 1 <= last <= 200:
                return self._chain(np.multiply, [parts[0]] * int(last))
        return self.calls.setdefault((function, parts), _Slot(self.first + len(self.calls)))

    def bound(self, kept: Sequence[_Operand], size: int) -> tuple[list[Any], dict[_Slot, Column]]:
        """The calls with their buffers. A buffer is used again once its value is not needed."""
        last_use = {part: slot for (_, parts), slot in self.calls.items() for part in parts}
        buffers = {_Slot(i): np.empty(size) for i in range(self.first)}
        calls, free = [], list[Column]()
        for (function, parts), slot in self.calls.items():
            arguments = [buffers[p] if isinstance(p, _Slot) else p for p in parts]
            for part in set(parts):
                if isinstance(part, _Slot) and last_use[part] == slot and part not in kept:
                    free.append(buffers[part])
            buffers[slot] = free.pop() if free else np.empty(size)
            into = function if isinstance(function, np.ufunc) else _writing(function)
            calls.append((into, arguments, buffers[slot]))
        return calls, buffers


def _writing(function: Callable[..., Any]) -> Callable[..., None]:
    """Writes to `out`, as a ufunc does."""
    return lambda *arguments, out: np.copyto(out, function(*arguments))


def _run(
    form: Form, inputs: Inputs, varied: Mapping[Ref, Column], wanted: tuple[Ref, ...], size: int
) -> dict[Ref, Column]:
    program = _Program(inputs, list(varied))
    results = {key: np.empty(size) for key in wanted}
    with np.errstate(all="ignore"):
        for key, formula in plan(form, frozenset(program.values), wanted).steps:
            program.values[key] = program.flatten(formula)
        outputs = [program.values[key] for key in wanted]
        # Blocks of one size; the last overlaps the one before it.
        block = -(-size // -(-size // _BLOCK))
        calls, buffers = program.bound(outputs, block)
        for start in range(0, size, block):
            rows = slice(min(start, size - block), min(start + block, size))
            for i, column in enumerate(varied.values()):
                buffers[_Slot(i)][:] = column[rows]
            for function, arguments, out in calls:
                function(*arguments, out=out)
            for key, output in zip(wanted, outputs, strict=True):
                results[key][rows] = buffers[output] if isinstance(output, _Slot) else output
    return {key: np.where(np.isfinite(found), found, np.nan) for key, found in results.items()}
