"""The mean of a growth or an inflation over several years or months."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import reduce
from operator import mul

from calc.formulas.expr import Expr, Ref, mean
from calc.formulas.sheet import Sheet, Variant
from calc.models.rates.cells import LOOSE_REASON, Cells, count_of, peek
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period

_USUAL_YEARS = (5, 3)  # that regulations average


def averaged_periods(figure: Figure, printed: Collection[Period]) -> list[Period]:
    """The periods that a mean is over: those of its span, else the last ones printed."""
    years = sorted(period for period in printed if not period.is_month)
    span = parse_period(figure.period)
    if span is None:
        return years[-count_of(figure, "years") :] or sorted(printed)
    return span.each_month() if printed and not years else span.each_year() or span.each_month()


def past_years(count: int) -> Iterator[tuple[str, range]]:
    """The years that "the last `count` years" may be, counted back from the year in question."""
    if count > 1:
        yield f"the {count} years up to it", range(count)
        yield f"the {count} years before it", range(1, count + 1)


def check_mean(
    cells: Cells,
    figure: Figure,
    name: str,
    printed: Collection[Period],
    rise_in: Callable[[Period], Expr],
) -> Ref:
    """`printed` has the periods for which the tables print the rise."""
    periods = averaged_periods(figure, printed)
    if not periods:
        return cells.lack(figure, "the years that it is taken over", name)
    rises = [rise_in(period) for period in periods]
    is_shown = set(periods) <= set(printed) and len(periods) >= max(2, count_of(figure, "years"))

    def alternatives() -> Iterator[Variant]:
        if figure.terms.get("leaves_out") == "negative":
            for text, formula in _without_falls(cells.sheet, rises):
                yield Variant(f"{text}, as the order says it does", formula)
        if periods[0].is_month:
            return
        product = reduce(mul, [1 + rise for rise in rises])
        yield Variant("the compound yearly rate", product ** (1 / len(rises)) - 1)
        if len(rises) > 2 and figure.period and periods[0] not in printed:
            yield Variant(f"counting {periods[0].name} only as the base", mean(rises[1:]))
        if not figure.period and not count_of(figure, "years"):
            for count in _USUAL_YEARS:
                yield Variant(f"the last {count} years", mean(rises[-count:]))

    return cells.check(
        figure,
        mean(rises),
        name,
        "" if is_shown else LOOSE_REASON,
        label=f"mean {name}, {periods[0].name} to {periods[-1].name}",
        alternatives=alternatives,
        hypotheses=lambda: _without_falls(cells.sheet, rises),
    )


def _without_falls(sheet: Sheet, rises: Sequence[Expr]) -> Iterator[Variant]:
    kept = [rise for rise in rises if (peek(sheet, rise) or 0.0) >= 0]
    if kept and len(kept) < len(rises):
        yield Variant("leaving out the years of negative growth", mean(kept))
