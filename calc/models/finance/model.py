"""All the formulas of a project, and their solution for whatever is asked.

Cost-plus, cost-benefit, returns and LCOE share one set of names, so any input can be varied
against any result. Giving a derived quantity overrides its formula.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from calc.formulas.expr import Expr, Ref
from calc.formulas.graph import inputs_first
from calc.models.cost_plus import formulas as cost_plus
from calc.models.finance import cash_flows, lcoe
from calc.models.finance.irr import NoSingleIrr
from calc.records.case import Conventions

Inputs = Mapping[Ref, float]  # in base units
LIFE = Ref("useful_life")
_FIXED_OM = {Ref(name) for name in ("om_share", "base_om", "first_year_om", "fixed_om")}


@dataclass(frozen=True, slots=True)
class Form:
    """What decides which formulas a project has. A life of 0 is one that is not given."""

    shape: cost_plus.Shape
    construction_years: int = 1
    loan_years: int = 0  # given only where the loan's own schedule is wanted
    incentives: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class Plan:
    steps: tuple[tuple[Ref, Expr], ...]  # inputs first
    used: frozenset[Ref]  # of the given
    missing: tuple[Ref, ...]


def form_of(inputs: Inputs, conventions: Conventions) -> Form:
    names = {key.quantity for key in inputs}
    shape = cost_plus.Shape(round(inputs.get(LIFE, 0)), conventions, cost_plus.OPTIONAL & names)
    building = max((-key.year for key in inputs if key.year and key.year < 0), default=1)
    return Form(shape, building, incentives=frozenset(lcoe.INCENTIVES.keys() & names))


def defaults(given: Collection[Ref]) -> dict[Ref, float]:
    """What is taken where a project does not say. Whoever uses one must tell the user."""
    usual = {Ref("hours"): 8760.0, Ref("depreciation_limit"): 0.9, Ref("tax_credit_years"): 10.0}
    if not any(key.year and key.year < 0 for key in given):
        usual[Ref("construction_share", -1)] = 1.0
    if Ref("variable_om") in given:
        usual[Ref("om_escalation")] = 0.0
        if _FIXED_OM.isdisjoint(given):
            usual[Ref("first_year_om")] = 0.0
    return {key: value for key, value in usual.items() if key not in given}


@lru_cache(maxsize=32)
def _with_life(shape: cost_plus.Shape, construction_years: int) -> Mapping[Ref, Expr]:
    base, years = cost_plus.formulas(shape), range(1, shape.life + 1)
    return {
        **base,
        **cash_flows.tariff_parts(base, years, shape.conventions.levelising),
        **cash_flows.sales(base, years),
        **cash_flows.cost_benefit(base, years, range(-construction_years, 0)),
        **cash_flows.returns(base, years),
        **lcoe.lcoe(base, shape),
    }


@lru_cache(maxsize=64)
def formulas(form: Form) -> Mapping[Ref, Expr]:
    """Every derived quantity. Whatever they refer to and is not among them is an input."""
    model = dict(
        _with_life(replace(form.shape, life=form.shape.life or 1), form.construction_years)
    )
    if not form.shape.life:
        # Whatever is made of years then needs the life, and is reported as lacking it.
        for key, formula in model.items():
            of_last_year = key.quantity in ("salvage", "decommissioning")
            if of_last_year or (not key.year and any(found.year for found in formula.refs())):
                model[key] = formula + LIFE
        model = {key: formula for key, formula in model.items() if (key.year or 0) <= 1}
    loan = cash_flows.loan(range(1, form.loan_years + 1))
    return model | loan | lcoe.incentives(form.incentives)


@lru_cache(maxsize=256)
def plan(form: Form, given: frozenset[Ref], wanted: tuple[Ref, ...]) -> Plan:
    """The formulas that lead to `wanted`, as far as the given inputs allow."""
    model = formulas(form)

    def needs(key: Ref) -> Iterable[Ref]:
        return model[key].refs() if key in model and key not in given else ()

    order = inputs_first(wanted, needs)
    missing = tuple(key for key in order if key not in model and key not in given)
    lacking = set(missing)
    for key in order if missing else ():
        if not lacking.isdisjoint(needs(key)):
            lacking.add(key)
    steps = tuple((k, model[k]) for k in order if k not in given and k not in lacking)
    return Plan(steps, given.intersection(order), missing)


@dataclass(frozen=True, slots=True)
class Solution:
    values: dict[Ref, float]  # NaN where there is no answer
    failures: dict[Ref, str]  # why, at the first such value of a chain


def solve(form: Form, inputs: Inputs, wanted: tuple[Ref, ...]) -> Solution:
    """All that can be worked out on the way to `wanted`."""
    values, failures = dict(inputs), {}
    for key, formula in plan(form, frozenset(inputs), wanted).steps:
        try:
            values[key] = float(formula.evaluate(values.__getitem__))
        except NoSingleIrr as error:
            values[key], failures[key] = float("nan"), str(error)
        except (ArithmeticError, ValueError, TypeError):
            values[key], failures[key] = float("nan"), "these inputs give it no value"
    return Solution(values, failures)
