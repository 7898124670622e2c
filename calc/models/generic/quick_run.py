"""A quick run of the model on plain numbers, to see which reading of a case fits its schedule.

Each value is worked out from the printed figures that it is made of, so one wrong row does not
spoil the rows below it. Verdicts never come from here.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from math import log1p

from calc.formulas.expr import Expr, Ref
from calc.formulas.graph import inputs_first
from calc.formulas.sheet import Printing
from calc.models.cost_plus.formulas import OPTIONAL, Shape, formulas
from calc.models.generic.case_figures import CaseFigures, is_sound
from calc.records.case import Conventions

# Allows for inputs that are printed rounded.
_DRIFT = 0.003
# One wild cell must not outweigh a row that fits.
_WORST = 4.0


@dataclass(slots=True)
class Run:
    computed: dict[Ref, float] = field(default_factory=dict)
    misfit: float = 0.0
    cells: int = 0  # printed figures that were looked at
    wrong: int = 0


def fits(printing: Printing, value: float | None) -> bool:
    if value is None:
        return False
    return abs(value - printing.value) <= 1.5 * printing.half_digit + _DRIFT * abs(value)


def printed_values(given: CaseFigures) -> dict[Ref, Printing]:
    found = {}
    # The parts of a two-part tariff may be printed in the summary alone.
    parts = {name: given.printed(name) for name in ("fixed_charge", "levelised_variable_charge")}
    for quantity, figures in (*parts.items(), *given.own.items()):
        readable = [f for f in figures if f.value is not None and not f.damage]
        if readable:
            finest = max(readable, key=lambda figure: figure.decimals)
            found[Ref(quantity)] = given.printing(finest)
    for (quantity, number), cells in given.rows.items():
        for year, figure in cells.items():
            if figure.value is not None and not number:
                found[Ref(quantity, year)] = given.printing(figure)
    return found


def shape_for(inputs: Mapping[str, float], conventions: Conventions) -> Shape:
    return Shape(round(inputs["useful_life"]), conventions, OPTIONAL & set(inputs))


@lru_cache(maxsize=256)
def _plan(shape: Shape, wanted: frozenset[str] | None) -> tuple[tuple[Ref, Expr], ...]:
    model = formulas(shape)
    keys = [key for key in model if wanted is None or key.quantity in wanted]
    order = inputs_first(keys, lambda key: model[key].refs() if key in model else ())
    return tuple((key, model[key]) for key in order if key in model)


def run(
    inputs: Mapping[str, float],
    conventions: Conventions,
    printed: Mapping[Ref, Printing],
    witnesses: Iterable[str] | None = None,
) -> Run:
    """Works out the `witnesses`, or everything, and scores them against what is printed."""
    wanted = None if witnesses is None else frozenset(witnesses)
    values = {Ref(name): value for name, value in inputs.items()}
    result = Run(dict(values))
    for key, formula in _plan(shape_for(inputs, conventions), wanted):
        if key in values:
            continue
        with suppress(KeyError, ArithmeticError, TypeError):  # an input is missing
            result.computed[key] = values[key] = float(formula.evaluate(values.__getitem__))
        printing = printed.get(key)
        trusted = printing and (key not in values or is_sound(printing.figure))
        if printing and trusted and not fits(printing, values.get(key)):
            values[key] = printing.value
    for key, printing in printed.items():
        if (wanted is None or key.quantity in wanted) and (key.year or key.quantity not in inputs):
            value = result.computed.get(key)
            off = abs(value - printing.value) / printing.half_digit if value is not None else 1e9
            result.misfit += min(log1p(max(off - 1.001, 0.0)), _WORST)
            result.cells += 1
            result.wrong += not fits(printing, value)
    return result
