"""A quick run of the model on plain numbers, to see which reading of a case fits its schedule.

Each value is worked out from the printed figures that it is made of, so one wrong row does not
spoil the rows below it. Verdicts never come from here.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from math import inf, log

from calc.formulas.expr import Expr, Ref
from calc.formulas.graph import inputs_first
from calc.formulas.sheet import Printing
from calc.models.cost_plus.formulas import Shape, formulas
from calc.models.generic.case_figures import CaseFigures, is_sound
from calc.models.generic.setup import Setup

# The share by which rounded inputs, or a convention that is not yet chosen, move a value.
_DRIFT = 0.004
# The most that a cell adds to the misfit, so that a wild one cannot outweigh a row that fits.
_WORST = 4.0

Values = Mapping[Ref, float]
Printed = Mapping[Ref, list[Printing]]


@dataclass(slots=True)
class Run:
    computed: dict[Ref, float]
    misfit: float = 0.0  # the sum of the logarithms of the misses, each in half last digits
    cells: int = 0  # printed figures that were looked at
    wrong: int = 0


def fits(printing: Printing, value: float | None, drift: float = _DRIFT) -> bool:
    if value is None:
        return False
    return abs(value - printing.value) <= printing.half_digit + drift * abs(value)


def printed_values(given: CaseFigures) -> Printed:
    """The finest printing of each single value, and a year's cell in each row of its quantity."""
    found: dict[Ref, list[Printing]] = defaultdict(list)
    # The parts of a two-part tariff may be printed in the summary alone.
    parts = {name: given.printed(name) for name in ("fixed_charge", "levelised_variable_charge")}
    for quantity, figures in (*parts.items(), *given.own.items()):
        if readable := [f for f in figures if f.value is not None and not f.damage]:
            found[Ref(quantity)] = [given.printing(max(readable, key=lambda f: f.decimals))]
    for (quantity, _), cells in given.rows.items():
        for year, figure in cells.items():
            if figure.value is not None:
                found[Ref(quantity, year)].append(given.printing(figure))
    return dict(found)


def values_of(setup: Setup) -> Values:
    return run(setup, printed_values(setup.given)).computed


def run(setup: Setup, printed: Printed, witnesses: Iterable[str] | None = None) -> Run:
    """Works out the `witnesses`, or everything, and scores them against what is printed."""
    wanted = None if witnesses is None else frozenset(witnesses)
    values = {Ref(name): value for name, value in setup.inputs.items()}
    result = Run(dict(values))
    for key, formula in _plan(setup.shape, wanted):
        if key in values:
            continue
        with suppress(KeyError, ArithmeticError, TypeError):  # an input is missing
            result.computed[key] = values[key] = float(formula.evaluate(values.__getitem__))
        if key in printed:
            value = values.get(key)
            printing = _nearest(printed[key], value)
            if value is None or (not fits(printing, value) and is_sound(printing.figure)):
                values[key] = printing.value
    for key, printings in printed.items():
        if (wanted is None or key.quantity in wanted) and key.quantity not in setup.inputs:
            value = result.computed.get(key)
            printing = _nearest(printings, value)
            miss = inf if value is None else abs(value - printing.value) / printing.half_digit
            result.misfit += min(log(max(miss, 1)), _WORST)
            result.cells += 1
            result.wrong += not fits(printing, value)
    return result


@lru_cache
def _plan(shape: Shape, wanted: frozenset[str] | None) -> tuple[tuple[Ref, Expr], ...]:
    model = formulas(shape)
    keys = [key for key in model if wanted is None or key.quantity in wanted]
    order = inputs_first(keys, lambda key: model[key].refs() if key in model else ())
    return tuple((key, model[key]) for key in order if key in model)


def _nearest(printings: list[Printing], value: float | None) -> Printing:
    """Of two rows with like labels, one may be something else."""
    return printings[0] if value is None else min(printings, key=lambda p: abs(p.value - value))
