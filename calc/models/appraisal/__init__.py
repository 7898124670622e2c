"""Checks a project appraisal: cost-plus tariff, cost-benefit, loans, returns and LCOE.

Figures take their names from `calc.models.finance.quantities`. Those without a case hold for every
case.
"""

from functools import partial
from math import isfinite

from calc.formulas.judge import Judgement
from calc.models.appraisal.conventions import best_conventions
from calc.models.appraisal.scenario_sheet import ScenarioSheet
from calc.models.appraisal.scenarios import Scenario, base_value, scenarios_of
from calc.models.context import Context
from calc.models.cost_plus import quantities as cost_plus
from calc.models.cost_plus.audited import AuditedCase
from calc.models.cost_plus.solve import TARIFF, levelised_tariff
from calc.models.finance.currency import main_currency
from calc.records.case import Case, Conventions


def build(context: Context) -> None:
    if context.reading.identity.kind != "paper":
        return
    figures = context.sheet.unbound(context.reading.figures)
    scenarios = scenarios_of(figures)
    conventions = best_conventions(scenarios)
    sheet = ScenarioSheet(context.sheet, conventions, figures)
    context.refits.append(sheet.refit)
    in_rupees = main_currency(figure.unit for figure in figures) == "Rs"
    for scenario in scenarios:
        sheet.add(scenario)
        if in_rupees and not scenario.is_variation and TARIFF in scenario.printed:
            context.cases.append(partial(_audited_case, scenario, conventions))


def _audited_case(scenario: Scenario, conventions: Conventions, _: Judgement) -> AuditedCase | None:
    values = scenario.with_defaults
    if not all(map(isfinite, values.values())):
        return None
    inputs = {key.quantity: values[key] for key in values if key.quantity in cost_plus.SINGLE}
    case = Case(scenario.name or "base case", inputs, conventions)
    try:
        recomputed = levelised_tariff(case)
    except (ArithmeticError, ValueError, TypeError):
        return None
    readable = (figure for figure in scenario.printed[TARIFF] if figure.value is not None)
    finest = max(readable, key=lambda figure: figure.decimals, default=None)
    return AuditedCase(case, base_value(finest) if finest else None, recomputed)
