"""A model as plain data, for the warehouse to keep."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from calc.evidence.relation import slot
from calc.evidence.working import Rounded
from calc.formulas import expr
from calc.formulas.expr import Call, Const, Expr, Ref
from calc.models.distribution.model import Approved, Entry, Line, Model, Rule, Statement

_FUNCTIONS = {
    function.name: function
    for function in (
        *(expr.ADD, expr.SUBTRACT, expr.MULTIPLY, expr.DIVIDE, expr.POWER),
        *(expr.MINIMUM, expr.MAXIMUM, expr.WEIGHTED_MEAN),
    )
}
_FIELDS = [field.name for field in fields(Line)]


def can_be_stored(formula: Expr) -> bool:
    """Such a formula is also one that a spreadsheet can work."""
    if not isinstance(formula, Call):
        return True
    return formula.function.name in _FUNCTIONS and all(map(can_be_stored, formula.arguments))


def to_dict(model: Model) -> dict[str, Any]:
    lines = [{name: getattr(line, name) for name in _FIELDS} for line in model.lines]
    for line in lines:
        line["formula"] = line["formula"] and _plain(line["formula"])
    return {
        "lines": [{name: value for name, value in line.items() if value} for line in lines],
        "statements": model.statements,
        "approved": model.approved,
    }


def from_dict(stored: Mapping[str, Any]) -> Model:
    lines = [_line(each) for each in stored["lines"]]
    statements = (
        Statement(licensee, period, business, stage, tuple(Entry(*entry) for entry in entries))
        for licensee, period, business, stage, entries in stored["statements"]
    )
    return Model(tuple(lines), tuple(statements), tuple(Approved(*a) for a in stored["approved"]))


def _line(stored: Mapping[str, Any]) -> Line:
    line = Line(**{"label": "", "unit": "", "printed": 0.0, **stored})
    formula = _formula(stored["formula"]) if "formula" in stored else None
    inputs, changes, rule = tuple(line.inputs), tuple(line.changes), line.rule and Rule(*line.rule)
    return replace(line, formula=formula, inputs=inputs, changes=changes, rule=rule)


def _plain(formula: Expr) -> list[Any]:
    if isinstance(formula, Ref):
        return ["input", formula.year]
    if isinstance(formula, Rounded):
        return ["number", formula.value, formula.half_digit]
    if isinstance(formula, Const):
        return ["number", formula.value]
    assert isinstance(formula, Call)
    return [formula.function.name, *map(_plain, formula.arguments)]


def _formula(plain: Any) -> Expr:
    name, *rest = plain
    if name == "input":
        return slot(rest[0])
    if name == "number":
        return Const(rest[0]) if len(rest) == 1 else Rounded(*rest)
    return expr.call(_FUNCTIONS[name], *map(_formula, rest))
