"""Amounts that a table escalates from year to year."""

from collections.abc import Iterator, Sequence
from functools import partial

from calc.formulas.expr import Expr, Ref
from calc.formulas.sheet import Variant
from calc.models.escalation.actual import Actual
from calc.models.escalation.schema import BASE_AMOUNT, ESCALATED, STEP_RATE
from calc.models.rates.cells import Cells, count_of, is_loose, label_of, of
from calc.records.figures import Figure
from calc.records.periods import parse_period

_UNSURE = "too few of the table's lines follow this rate to be sure that this one should"
Derived = Sequence[tuple[Figure, Ref]]  # the rates that the order works out from indices


def add_chains(cells: Cells, figures: Sequence[Figure], derived: Derived, actual: Actual) -> None:
    rates: dict[tuple[str | None, str | None], Ref] = {}  # by step and line
    for figure in of(figures, STEP_RATE):
        place = figure.terms.get("step"), figure.terms.get("line")
        rates.setdefault(place, _rate(cells, figure, derived, actual))
    last: dict[str, Ref] = {}
    for figure in of(figures, BASE_AMOUNT, ESCALATED):
        step, line = figure.terms.get("step"), figure.terms.get("line", "")
        name, rate = figure.label or "amount", rates.get((step, line)) or rates.get((step, None))
        if figure.quantity == BASE_AMOUNT:
            last[line] = cells.state(figure, label_of(figure, name))
        elif rate and line in last:
            before, years = last[line], count_of(figure, "years") or 1
            formula = before * (1 + rate if years == 1 else (1 + rate) ** years)
            guess, slips = _UNSURE if is_loose(figure) else "", partial(_slips, before, rate, years)
            last[line] = cells.check(figure, formula, name, guess, hypotheses=slips)
        else:
            last[line] = cells.lack(figure, "the amount and rate that it follows from", name)


def _rate(cells: Cells, figure: Figure, derived: Derived, actual: Actual) -> Ref:
    """A rate that repeats one worked out from the indices is traced to them."""
    distances = {
        cell: abs((other.page or 0) - (figure.page or 0))
        for other, cell in derived
        if (other.value, other.decimals) == (figure.value, figure.decimals)
        and other.period in (figure.period, "")
    }
    if distances and figure.value is not None:
        return cells.check(figure, min(distances, key=distances.__getitem__), "escalation rate")
    if actual.covers(figure) and (year := parse_period(figure.period)):
        return actual.bind(figure, year)
    # A whole number, such as 7%, is a norm.
    return cells.state(figure, label_of(figure, "escalation rate"), exact=figure.decimals == 0)


def _slips(before: Expr, rate: Expr, years: int) -> Iterator[Variant]:
    yield Variant("not escalating it", before)
    yield Variant("escalating it once too often", before * (1 + rate) ** (years + 1))
    if years > 1:
        yield Variant("escalating it once too seldom", before * (1 + rate) ** (years - 1))
        yield Variant("simple instead of compound growth", before * (1 + rate * years))
