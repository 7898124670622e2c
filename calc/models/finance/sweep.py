"""One plan of formulas on many cases at once.

Cases go through the plan's NumPy calls in blocks that stay in the processor's cache, so memory
does not grow with their number.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calc.formulas.expr import Ref
from calc.formulas.graph import inputs_first
from calc.models.finance.model import LIFE, Form, Inputs, plan
from calc.models.finance.program import Operand, Program, Slot

Column = NDArray[np.float64]
_BLOCK = 8192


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


def _bound(
    program: Program, wanted: Sequence[Operand], size: int
) -> tuple[list[Any], dict[Slot, Column]]:
    """The calls with their buffers. A buffer is used again once its value is not needed."""
    # Each value just before its first use, so year by year: few buffers are then live at once.
    order = inputs_first(_slots([*program.running_totals, *wanted]), lambda s: _slots(s.parts))
    last_use = {part: slot for slot in order for part in slot.parts}
    buffers = {slot: _aligned(size) for slot in order if not slot.function}
    calls, free = [], list[Column]()
    for slot in order:
        if not slot.function:
            continue
        arguments = [buffers[p] if isinstance(p, Slot) else p for p in slot.parts]
        for part in dict.fromkeys(slot.parts):
            if isinstance(part, Slot) and last_use[part] is slot and part not in wanted:
                free.append(buffers[part])
        buffers[slot] = free.pop() if free else _aligned(size)
        into = slot.function if isinstance(slot.function, np.ufunc) else _writing(slot.function)
        calls.append((into, arguments, buffers[slot]))
    return calls, buffers


def _slots(operands: Sequence[Operand]) -> list[Slot]:
    return [operand for operand in operands if isinstance(operand, Slot)]


def _aligned(size: int) -> Column:
    """Starts on a cache line, so that no vector load or store straddles two."""
    room = np.empty(size + 8)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + size]


def _writing(function: Callable[..., Any]) -> Callable[..., None]:
    """Writes to `out`, as a ufunc does."""
    return lambda *arguments, out: np.copyto(out, function(*arguments))


def _run(
    form: Form, inputs: Inputs, varied: Mapping[Ref, Column], wanted: tuple[Ref, ...], size: int
) -> dict[Ref, Column]:
    program = Program(inputs, list(varied))
    results = {key: np.empty(size) for key in wanted}
    with np.errstate(all="ignore"):
        for key, formula in plan(form, frozenset((*inputs, *varied)), wanted).steps:
            program.define(key, formula)
        outputs = [program.value(key) for key in wanted]
        # Blocks of one size; the last overlaps the one before it.
        block = -(-size // -(-size // _BLOCK))
        calls, buffers = _bound(program, outputs, block)
        fed = [(buffers[s], varied[key]) for key, s in program.varied.items() if s in buffers]
        for start in range(0, size, block):
            rows = slice(min(start, size - block), min(start + block, size))
            for buffer, column in fed:
                buffer[:] = column[rows]
            for function, arguments, out in calls:
                function(*arguments, out=out)
            for key, output in zip(wanted, outputs, strict=True):
                results[key][rows] = buffers[output] if isinstance(output, Slot) else output
    return {key: np.where(np.isfinite(found), found, np.nan) for key, found in results.items()}
