"""Benchmarks that an order quotes with no date."""

from datetime import date

from calc.formulas.expr import Key, Ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.rates import official
from calc.models.rates.cells import count_of, fits, is_loose
from calc.models.rates.schema import QUOTED
from calc.records import benchmarks
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period

_LATEST_LAG_MONTHS = 4  # between "the last six months" and the order's date


def undated(context: Context, figure: Figure, series: str) -> Ref:
    """The cell of a quotation that only the order's own date can place."""
    sheet, issued = context.sheet, context.reading.identity.date
    key = Key("undated benchmark", figure.id)
    label = f"{'mean ' * ('window' in figure.terms)}{official.name_of(series)}"
    if figure.quantity != QUOTED:
        return sheet.unknown(key, f"the value of the {label} that the order used", "%", label=label)
    if series and issued and (months := count_of(figure, "months")):
        for lag in range(_LATEST_LAG_MONTHS + 1):
            first, last = Period.of_months(issued, months).shifted(1 - months - lag)
            window = Period(first, min(last, issued))
            found = official.MONTH_ENDS.find(context.indices, series, window)
            if found and fits(figure, found.value):
                text = f"the {months} months to {last:%B %Y}"
                return sheet.derive(key, found.formula(sheet), "%", label=label, convention=text)
    if series.startswith("rbi/") and issued:
        return _lately_in_force(context, figure, key, series, issued)
    missing = f"the dates of this {label}" if series else "a series for this benchmark"
    return sheet.unknown(key, missing, "%", label=label)


def _lately_in_force(context: Context, figure: Figure, key: Key, series: str, issued: date) -> Ref:
    """With no date, a policy rate is wrong only if RBI has not had it for years."""
    sheet, year = context.sheet, parse_period(context.reading.identity.period)
    day = year.first if year and year.last < issued else issued
    label = f"{official.name_of(series)} on {day}"
    usual = official.on_day(context.indices, series, day)
    if usual is None:
        return sheet.unknown(key, f"the {label}", "%", label=label)
    since = Period.of_month(issued).years_before(official.CONTROL_PERIOD_YEARS).first
    others = [
        Variant(f"the rate that took effect on {rate.date}", sheet.official(rate, "%"))
        for rate, _ in reversed(benchmarks.spells(context.indices, series, since, issued) or ())
    ]
    far_above = (figure.value or 0) / 100 - usual.value >= official.WITH_A_SPREAD
    unsure = is_loose(figure) or "window" in figure.terms or far_above or not others
    guess = "the order does not say of which day it is" if unsure else ""
    formula = usual.formula(sheet)
    return sheet.derive(key, formula, "%", label=label, guess=guess, alternatives=others.copy)
