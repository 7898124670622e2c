"""Finds the rate at which each head is worked, and names it so that a what-if can set it."""

from collections.abc import Iterator

from calc.evidence import citing
from calc.evidence.relation import slot
from calc.evidence.working import Working, value_of
from calc.facts.fact import ALL, HEAD
from calc.facts.rates import RATES
from calc.formulas.expr import MULTIPLY, Call, Const, Expr, Ref
from calc.models.distribution import formulas
from calc.models.distribution.draft import Draft
from calc.models.distribution.model import Line, Statement, origin
from calc.records.figures import Figure

INFLATION = "inflation"
RATE_OF = {**RATES, "depreciation": "depreciation_rate", "carrying_cost": "carrying_cost_rate"}
_ESCALATIONS = ("escalation_rate", "actual_inflation")
_ESCALATED = ("om", "employee", "repairs", "administration")
_HIGHEST_RATE = 0.3  # a larger factor is a share, such as equity's of the capital


def name_rates(draft: Draft) -> None:
    for statement in draft.statements:
        costs = [entry for entry in statement.entries if entry.part_of or entry.head in RATE_OF]
        for entry in costs:
            products = list(_products(draft, entry.line, entry.head))
            for at, head in products:
                _name_rate(draft, at, RATE_OF[head], statement)
            if not products and entry.head in RATES:
                _imply_base(draft, entry.line, RATES[entry.head], statement)
            for at in draft.behind(entry.line):
                figure = draft.figure(at)
                if figure and figure.quantity in _ESCALATIONS and not draft.lines[at].head:
                    draft.change(at, head=INFLATION, period=figure.period or statement.period)
            if entry.head in _ESCALATED:
                _name_growth(draft, origin(draft.lines, entry.line), statement)


def _products(draft: Draft, at: int, head: str) -> Iterator[tuple[int, str]]:
    """The lines of a base at a rate that add up to this one, each with its head."""
    line = draft.lines[at]
    # A label that says more than its head, such as whose part it is, still says which rate it has.
    own = figure.terms.get(HEAD, "") if (figure := draft.figure(at)) else ""
    head = own if own in RATE_OF else head
    if not line.formula:
        return
    working = Working(line.formula, len(line.inputs))
    if not (line.is_copy or working.is_sum):
        # A row such as "For retail supply" names no head, but the rate above it does.
        rates = {draft.head_of(each) for each in line.inputs}
        head = next((name for name, rate in RATE_OF.items() if rate in rates), head)
        if head in RATE_OF:
            yield at, head
        return
    # Of the parts of a head, a small one without a name is some other charge.
    largest = max(abs(draft.lines[each].printed) for each in line.inputs)
    licensees = {draft.lines[each].licensee for each in line.inputs}
    for each in line.inputs:
        is_main = abs(draft.lines[each].printed) == largest or len(licensees - {""}) > 1
        yield from _products(draft, each, head if is_main or head == "carrying_cost" else "")


def _name_rate(draft: Draft, at: int, name: str, statement: Statement) -> None:
    line = draft.lines[at]
    licensee = line.licensee or statement.licensee
    rates = [each for each in line.inputs if draft.lines[each].unit == "%"]
    if len(rates) == 1 and not draft.lines[rates[0]].head:
        draft.change(rates[0], head=name, licensee=licensee, period=statement.period)
    elif not rates and (factor := _factor(line.formula)) and 0 < factor < _HIGHEST_RATE:
        # The rate is printed only in the row's label, as in "Return on equity @ 14%".
        rate = Line(f"Rate in “{line.label}”", "%", factor, head=name, place=line.place)
        added = draft.add(rate)
        draft.change(added, licensee=licensee, period=statement.period)
        draft.change(at, formula=slot(0) * slot(1), inputs=(*line.inputs, added))


def _name_growth(draft: Draft, at: int, statement: Statement) -> None:
    """A norm that is last year's at a steady rate, which the table does not print."""
    line, factor = draft.lines[at], _factor(draft.lines[at].formula)
    if (
        factor
        and 1 < factor < 1 + _HIGHEST_RATE
        and draft.lines[line.inputs[0]].period < line.period
    ):
        rate = Line(f"Growth of “{line.label}”", "%", factor - 1, head=INFLATION, place=line.place)
        added = draft.add(rate)
        draft.change(
            added, half=line.half / line.printed, licensee=statement.licensee, period=line.period
        )
        draft.change(at, formula=slot(0) * (1 + slot(1)), inputs=(*line.inputs, added))


def _factor(formula: Expr | None) -> float | None:
    if not isinstance(formula, Call) or formula.function is not MULTIPLY:
        return None
    numbers = [each.value for each in formula.arguments if isinstance(each, Const)]
    is_plain = len(numbers) == 1 and any(isinstance(each, Ref) for each in formula.arguments)
    return numbers[0] if is_plain else None


def _imply_base(draft: Draft, at: int, name: str, statement: Statement) -> None:
    """Where only the amount and its rate are printed, the one is in proportion to the other."""
    at = origin(draft.lines, at)
    line = draft.lines[at]
    is_total = statement.licensee == ALL and line.formula
    rate = None if is_total or not line.printed else _stated_rate(draft, name, statement)
    if not rate or not rate.value:
        return
    stated = Line(rate.label or name.replace("_", " ").capitalize(), "%", value_of(rate), head=name)
    added = draft.add(stated)
    draft.change(added, licensee=statement.licensee, period=statement.period)
    draft.change(added, figure_id=rate.id, place=citing.place(rate))
    formula = formulas.change_in_proportion(line.printed, slot(0), stated.printed)
    why = f"“{line.name}” is in proportion to its rate, as its base is not printed"
    draft.assume(at, "its rate", formula, [added], why)


def _stated_rate(draft: Draft, name: str, statement: Statement) -> Figure | None:
    """The rate that is a fact; else the only one that the commission states for the head."""
    key = statement.licensee, statement.period, statement.stage, name, statement.business
    if fact := next((fact for fact in draft.order.facts if fact.key == key), None):
        return fact.figure
    stated = [
        figure
        for figure in draft.order.figures
        if figure.terms.get(HEAD) == name and figure.party == "commission"
        if figure.quantity == name or (name == "deposit_rate" and "benchmark" in figure.terms)
    ]
    is_one_year = len({each.period for each in draft.statements}) == 1
    return stated[-1] if is_one_year and len({each.value for each in stated}) == 1 else None
