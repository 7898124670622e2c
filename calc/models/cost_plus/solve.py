"""Works a case out, on floats or on NumPy arrays of them."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from calc.formulas.expr import Expr, Ref
from calc.formulas.graph import inputs_first
from calc.models.cost_plus.formulas import OPTIONAL, Shape, formulas
from calc.records.case import Case

TARIFF = Ref("levelised_tariff")


class MissingInputs(ValueError):
    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        super().__init__(f"the case lacks {', '.join(self.names)}")


def shape_of(case: Case) -> Shape:
    if "useful_life" not in case.inputs:
        raise MissingInputs(["useful_life"])
    return Shape(round(case.inputs["useful_life"]), case.conventions, OPTIONAL & set(case.inputs))


@lru_cache(maxsize=128)
def plan(
    shape: Shape, given: frozenset[str], wanted: tuple[Ref, ...] | None = None
) -> tuple[tuple[Ref, Expr], ...]:
    """The formulas to evaluate, inputs first. With no `wanted`: all that the inputs allow."""
    model = {k: f for k, f in formulas(shape).items() if k.year or k.quantity not in given}
    order = inputs_first(wanted or model, lambda k: model[k].refs() if k in model else ())
    lacking = {k for k in order if k not in model and (k.year or k.quantity not in given)}
    if wanted and lacking:
        raise MissingInputs(sorted({key.quantity for key in lacking}))
    for key in order:
        if key in model and not lacking.isdisjoint(model[key].refs()):
            lacking.add(key)
    return tuple((key, model[key]) for key in order if key in model and key not in lacking)


def solve(case: Case, wanted: tuple[Ref, ...] | None = None) -> Mapping[Ref, Any]:
    """The case's inputs and derived values, in base units."""
    values: dict[Ref, Any] = {Ref(name): value for name, value in case.inputs.items()}
    for key, formula in plan(shape_of(case), frozenset(case.inputs), wanted):
        values[key] = formula.evaluate(values.__getitem__)
    return values


def levelised_tariff(case: Case) -> float:
    return float(solve(case, (TARIFF,))[TARIFF])
