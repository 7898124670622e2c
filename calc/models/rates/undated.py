"""Benchmarks that an order quotes with no date."""

from collections.abc import Mapping
from datetime import date, timedelta

from calc.formulas.expr import Key, Ref, ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.rates.official import (
    CONTROL_PERIOD_DAYS,
    MONTH_ENDS,
    WITH_A_SPREAD,
    fits,
    meaning,
    name_of,
    on_day,
)
from calc.models.rates.schema import QUOTED, is_loose
from calc.records import benchmarks
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period
from calc.records.prices import add_months

_LATEST_LAG_MONTHS = 4  # between "the last six months" and the order's date


def undated(context: Context, figure: Figure) -> Ref:
    key, issued = Key("undated benchmark", figure.id), context.reading.identity.date
    if key in context.sheet:
        return ref(key)
    series = series_of(context, figure.terms)
    label = f"{'mean ' * ('window' in figure.terms)}{name_of(series)}"
    months = figure.terms.get("months", "")
    if (
        series
        and issued
        and months.isdecimal()
        and 0 < int(months) <= 36
        and figure.quantity == QUOTED
    ):
        for lag in range(_LATEST_LAG_MONTHS + 1):
            last = min(add_months(issued, 1 - lag) - timedelta(days=1), issued)
            window = Period(add_months(last, 1 - int(months)), last)
            found = MONTH_ENDS.find(context.indices, series, window)
            if found and fits(figure, found.value):
                convention = f"the {months} months to {last:%B %Y}"
                formula = found.formula(context.sheet)
                return context.sheet.derive(key, formula, "%", label=label, convention=convention)
    if series.startswith("rbi/") and issued and figure.quantity == QUOTED:
        return _lately_in_force(context, figure, key, series, issued)
    if figure.quantity != QUOTED:
        missing = f"the value of the {label} that the order used"
    else:
        missing = f"the dates of this {label}" if series else "a series for this benchmark"
    return context.sheet.unknown(key, missing, "%", label=label)


def _lately_in_force(context: Context, figure: Figure, key: Key, series: str, issued: date) -> Ref:
    """With no date, a policy rate is wrong only if RBI has not had it for years."""
    sheet, indices, label = context.sheet, context.indices, name_of(series)
    year = parse_period(context.reading.identity.period)
    day = year.first if year and year.last < issued else issued
    usual = on_day(indices, series, day)
    if usual is None:
        return sheet.unknown(key, f"the {label} on {day}", "%", label=label)
    held = benchmarks.spells(indices, series, issued - timedelta(days=CONTROL_PERIOD_DAYS), issued)
    others = [
        Variant(f"the rate that took effect on {rate.date}", sheet.official(rate, "%"))
        for rate, _ in reversed(held or ())
    ]
    far_above = (figure.value or 0) / 100 - usual.value >= WITH_A_SPREAD
    unsure = is_loose(figure) or "window" in figure.terms or far_above or not held
    return sheet.derive(
        key,
        usual.formula(sheet),
        "%",
        label=f"{label} on {day}",
        guess="the order does not say of which day it is" if unsure else "",
        alternatives=lambda: others,
    )


def series_of(context: Context, terms: Mapping[str, str]) -> str:
    """The likeliest series where there are no dated values to tell by."""
    meant = meaning(context, terms, context.reading.identity.date or date.max)
    return meant.series[0] if meant.series else ""
