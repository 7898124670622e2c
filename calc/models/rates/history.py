"""A table of a benchmark by period: each value, its days in force, and their mean."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

from calc.formulas.expr import Const, Expr, Key, Ref, mean, weighted_mean
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.rates.official import as_notified, name_of
from calc.models.rates.quotations import choose, quotation
from calc.models.rates.schema import DAYS, MEAN, QUOTED, of
from calc.records.case import IndexRule
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period

_A_MONTH_DAYS = range(25, 37)


class Row(NamedTuple):
    figure: Figure
    period: Period | None


def history(context: Context, figures: Sequence[Figure], key: Key) -> Ref:
    """Puts the table's mean under `key`."""
    sheet, quoted, means = context.sheet, of(figures, QUOTED), of(figures, MEAN)
    choice = choose(context, quoted)
    rates = [quotation(context, figure, choice, in_table=True) for figure in quoted]
    for rate, figure in zip(rates, quoted, strict=True):
        sheet.bind(rate.key(""), as_notified(figure))
    rows = [Row(figure, parse_period(figure.period)) for figure in quoted]
    days = _days(context, rows, of(figures, DAYS))
    said = (means or quoted)[0].terms.get("window") == "day_weighted"
    by_days = bool(days) and (said or bool(of(figures, DAYS)))
    plain = Variant("the plain mean of the rates", mean(rates))
    weighted = Variant("weighting the rates by their days", weighted_mean(rates, days or rates))
    usual, other = (weighted, plain) if by_days else (plain, weighted if days else None)
    series = choice.series if choice else ""
    guess = ""
    if said and not days:
        guess = "the table does not show the days by which it weights the rates"
    elif means and not _is_whole(rows, means[0]):
        guess = "the table seems to go on from rows that we have not read"

    def others() -> Iterator[Variant]:
        return iter([other] if other else [])

    made = sheet.derive(
        key,
        usual.formula,
        "%",
        label=f"{'day-weighted' if by_days else 'mean'} {name_of(series)}",
        guess=guess,
        # An order that says "weighted" and takes the plain mean has slipped.
        alternatives=None if said else others,
        hypotheses=others,
        rule=_rule(series, rows, by_days) if choice and not choice.doubt else None,
    )
    for figure in means:
        sheet.bind(key, figure)
    return made


def _is_whole(rows: Sequence[Row], printed_mean: Figure) -> bool:
    """Whether the rows can be all that the mean is taken over."""
    months = printed_mean.terms.get("months", "")
    periods = [row.period for row in rows if row.period]
    if not months.isdecimal() or not periods:
        return True
    covered = (max(p.last for p in periods) - min(p.first for p in periods)).days
    return len(rows) >= int(months) or covered >= 28 * int(months)


def _days(context: Context, rows: Sequence[Row], printed: Sequence[Figure]) -> list[Expr]:
    """Each row's days in force; none where the table does not give them for every row."""
    periods = [row.period for row in rows if row.period]
    if len(periods) < len(rows):
        return []
    spans = _spans(periods)
    figures = {figure.period: figure for figure in printed}
    given = [(figures.get(row.figure.period), span) for row, span in zip(rows, spans, strict=True)]
    both = sum(bool(f and s and f.value == s.days) for f, s in given)
    one = sum(bool(f and s and f.value == s.days - 1) for f, s in given)
    touching = any(a.last == b.first for a in periods for b in periods if a is not b)
    short = one > both or (touching and one == both)
    days: list[Expr] = []
    for (figure, span), row in zip(given, rows, strict=True):
        key = Key("days in force", figure.id if figure else row.figure.id)
        label = f"number of days in force from {row.figure.period.replace('/', ' to ')}"
        if figure and key in context.sheet:
            days.append(Ref(key.quantity, scope=key.scope))
        elif span:
            count = span.days - short
            # Where periods share their end days, the first or last may count both.
            other = [Variant("counting both end days", Const(float(span.days)))] * short
            options = {"label": label, "alternatives": lambda other=other: other}
            if span not in periods:
                options["guess"] = "the table does not say when this rate's period ends"
            days.append(context.sheet.derive(key, Const(float(count)), "days", **options))
            if figure:
                context.sheet.bind(key, figure)
        elif figure:
            days.append(context.sheet.state(key, figure, label=label, exact=True))
    return days if len(days) == len(rows) else []


def _spans(periods: Sequence[Period]) -> list[Period | None]:
    """A row with one date runs until the next row's."""
    if any(period.days > 1 for period in periods):
        return list(periods)
    starts = sorted(period.first for period in periods)
    ends = {a: b - timedelta(days=1) for a, b in pairwise(starts) if a < b}
    return [Period(p.first, ends[p.first]) if p.first in ends else None for p in periods]


def _rule(series: str, rows: Sequence[Row], by_days: bool) -> IndexRule | None:
    periods = sorted(row.period for row in rows if row.period)
    if len(periods) < 2:
        return None
    days = (periods[-1].last - periods[0].first).days
    if by_days and days > 270:
        return IndexRule("day_weighted", {"series": series})
    steps = [(b.first - a.first).days for a, b in pairwise(periods)]
    monthly = all(step in _A_MONTH_DAYS for step in steps)
    months = len(periods) if monthly else max(1, round(days / 30.4))
    kind = "day_weighted" if by_days else "monthly_mean"
    return IndexRule(kind, {"series": series, "months": months})
