"""Amounts that a table escalates from year to year."""

from collections.abc import Iterator, Sequence

from calc.formulas.expr import Expr, Key, Ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.escalation.actual import Actual
from calc.models.escalation.growth import years_of
from calc.models.escalation.schema import BASE_AMOUNT, ESCALATED, STEP_RATE
from calc.models.escalation.weighted import Escalation
from calc.models.rates.schema import is_loose, of
from calc.records.figures import Figure

_UNSURE = "too few of the table's lines follow this rate to be sure that this one should"


def add_chains(
    context: Context,
    scope: str,
    figures: Sequence[Figure],
    derived: Sequence[Escalation],
    actual: Actual,
) -> None:
    """`derived` holds the rates that the order works out from indices."""
    sheet, last = context.sheet, dict[str, Ref]()
    rates = of(figures, STEP_RATE)
    nodes = {rate.id: _rate(context, scope, rate, derived, actual) for rate in rates}
    for figure in of(figures, BASE_AMOUNT, ESCALATED):
        line, key = figure.terms.get("line", ""), Key(scope, figure.id)
        label = " for ".join(filter(None, (figure.label or "amount", figure.period)))
        fitting = [
            rate
            for rate in rates
            if rate.terms.get("step") == figure.terms.get("step")
            and rate.terms.get("line", line) == line
        ]
        if figure.quantity == BASE_AMOUNT:
            last[line] = sheet.state(key, figure, label=label)
            continue
        if line in last and fitting:
            own = max(fitting, key=lambda rate: "line" in rate.terms)
            before, rate, years = (
                last[line],
                nodes[own.id],
                years_of(figure) or 1,
            )
            last[line] = sheet.derive(
                key,
                before * (1 + rate if years == 1 else (1 + rate) ** years),
                figure.unit,
                label=label,
                guess=_UNSURE if is_loose(figure) else "",
                hypotheses=lambda b=before, r=rate, n=years: _slips(b, r, n),
            )
        else:
            last[line] = sheet.unknown(key, "the amount and rate that it follows from", label=label)
        sheet.bind(key, figure)


def _rate(
    context: Context, scope: str, figure: Figure, derived: Sequence[Escalation], actual: Actual
) -> Ref:
    """A rate that repeats one worked out from the indices is traced to them."""
    sheet, key = context.sheet, Key(scope, figure.id)
    label = " for ".join(filter(None, ("escalation rate", figure.period)))
    same = [
        each
        for each in derived
        if (each.figure.value, each.figure.decimals) == (figure.value, figure.decimals)
        and each.figure.period in (figure.period, "")
    ]
    if not same and actual.covers(figure) and (year := actual.bind(figure)):
        return year
    if not same or figure.value is None:
        # A whole number, such as 7%, is a norm.
        return sheet.state(key, figure, label=label, exact=figure.decimals == 0)
    nearest = min(same, key=lambda each: abs((each.figure.page or 0) - (figure.page or 0)))
    made = sheet.derive(key, nearest.node, "%", label=label)
    sheet.bind(key, figure)
    return made


def _slips(before: Expr, rate: Expr, years: int) -> Iterator[Variant]:
    yield Variant("not escalating it", before)
    yield Variant("escalating it once too often", before * (1 + rate) ** (years + 1))
    if years > 1:
        yield Variant("escalating it once too seldom", before * (1 + rate) ** (years - 1))
        yield Variant("simple instead of compound growth", before * (1 + rate * years))
