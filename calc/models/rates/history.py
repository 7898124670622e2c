"""A table of a benchmark by period: each value, its days in force, and their mean."""

from collections.abc import Sequence
from itertools import pairwise

from calc.formulas.expr import Const, Expr, Key, Ref, mean, weighted_mean
from calc.formulas.sheet import Variant
from calc.models.rates.cells import Cells, count_of, dated, of
from calc.models.rates.official import DAY, name_of
from calc.models.rates.quotations import Quotations
from calc.models.rates.schema import DAYS, MEAN, QUOTED
from calc.records.case import IndexRule
from calc.records.figures import Figure
from calc.records.periods import Period

_NEARLY_A_YEAR = 9  # months; an order takes the running year for a whole one once it is this old


def history(cells: Cells, figures: Sequence[Figure], key: Key) -> Ref:
    """Puts the table's mean under `key`."""
    quoted, counts, means = of(figures, QUOTED), of(figures, DAYS), of(figures, MEAN)
    quotations, rows = Quotations(cells.context, quoted), dated(quoted)
    rates = [quotations.cell(figure, [figure]) for figure in quoted]
    days = _days(cells, rows, counts) if len(rows) == len(quoted) else []
    said = (means or quoted)[0].terms.get("window") == "day_weighted"
    by_days = bool(days and (said or counts))
    ways = [Variant("the plain mean of the rates", mean(rates))]
    if days:
        ways.append(Variant("weighting the rates by their days", weighted_mean(rates, days)))
    usual, *others = reversed(ways) if by_days else ways
    months, guess = _months_covered([period for period, _ in rows]), ""
    if said and not days:
        guess = "the table does not show the days by which it weights the rates"
    elif means and rows and months < count_of(means[0], "months"):
        guess = "the table seems to go on from rows that we have not read"
    is_known = len(rows) > 1 and quotations.series and not quotations.doubt
    made = cells.sheet.derive(
        key,
        usual.formula,
        "%",
        label=f"{'day-weighted' if by_days else 'mean'} {name_of(quotations.series)}",
        guess=guess,
        # An order that says "weighted" and takes the plain mean has slipped.
        alternatives=None if said else others.copy,
        hypotheses=others.copy,
        rule=mean_rule(quotations.series, months, by_days) if is_known else None,
    )
    for figure in means:
        cells.sheet.bind(key, figure)
    return made


def mean_rule(series: str, months: int, by_days: bool) -> IndexRule:
    """How to take, on later data, a mean that the order took over so many months."""
    if by_days and months >= _NEARLY_A_YEAR:
        return IndexRule("day_weighted", {"series": series})
    kind = "day_weighted" if by_days else "monthly_mean"
    return IndexRule(kind, {"series": series, "months": months})


def _months_covered(periods: Sequence[Period]) -> int:
    """Six monthly reviews stand for six months, though only five lie between their dates."""
    if not periods:
        return 0
    span = Period(min(periods).first, max(periods).last)
    return max(span.length_in_months, len({Period.of_month(each.first) for each in periods}))


def _days(
    cells: Cells, rows: Sequence[tuple[Period, Figure]], counts: Sequence[Figure]
) -> list[Expr]:
    """Each row's days in force; none where the table does not give them for every row."""
    periods, printed = [period for period, _ in rows], dict(dated(counts))
    spans = _spans(periods)
    given = [(spans[each].days, printed[each].value) for each in spans if each in printed]
    with_both_ends = sum(days == value for days, value in given)
    with_one_end = sum(days - 1 == value for days, value in given)
    touching = any(a.last == b.first for a in periods for b in periods if a is not b)
    short = with_one_end > with_both_ends or (touching and with_one_end == with_both_ends)
    days: list[Expr] = []
    for period, row in rows:
        count, span = printed.pop(period, None), spans.get(period)
        label = f"number of days in force from {row.period.replace('/', ' to ')}"
        if span:
            # Where periods share their end days, the first or last may count both.
            others = [Variant("counting both end days", Const(float(span.days)))] if short else []
            guess = "" if span == period else "the table does not say when this rate's period ends"
            key, formula = Key("days in force", row.id), Const(float(span.days - short))
            options = {"label": label, "guess": guess, "alternatives": others.copy}
            days.append(cells.sheet.derive(key, formula, "days", **options))
            if count:
                cells.sheet.bind(key, count)
        elif count:
            days.append(cells.state(count, label, exact=True))
    return days if len(days) == len(rows) else []


def _spans(periods: Sequence[Period]) -> dict[Period, Period]:
    """When each row's rate was in force. A row with one date runs until the next row's."""
    if any(period.days > 1 for period in periods):
        return {period: period for period in periods}
    return {a: Period(a.first, b.first - DAY) for a, b in pairwise(sorted(set(periods)))}
