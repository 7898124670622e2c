"""Compares quoted benchmarks with SBI's and RBI's history."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from calc.formulas.expr import Key, Ref, ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.rates.official import (
    CONTROL_PERIOD_DAYS,
    WITH_A_SPREAD,
    Meaning,
    Method,
    Official,
    fits,
    meaning,
    methods,
    mistaken_for,
    name_of,
    on_day,
)
from calc.models.rates.schema import LOOSE_REASON, QUOTED, is_loose
from calc.models.rates.undated import undated
from calc.records import units
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period
from calc.records.prices import add_months

_A_FEW_DAYS = 0.00015  # what they may add to a mean


@dataclass(frozen=True, slots=True)
class Choice:
    """One reading for all the quotations of a table, so that no search explains a lone value."""

    series: str
    method: int  # its place in `methods`
    meaning: Meaning
    doubt: str = ""


def _methods(figure: Figure, period: Period, in_table: bool) -> tuple[Method, ...]:
    return methods(figure.period, period, "" if in_table else figure.terms.get("window", ""))


def choose(context: Context, figures: Sequence[Figure]) -> Choice | None:
    """None where the figures name no series or no period."""
    dated = [(figure, period) for figure in figures if (period := parse_period(figure.period))]
    if not dated:
        return None
    terms, in_table = dated[0][0].terms, len(figures) > 1
    meant = meaning(context, terms, max(period.first for _, period in dated))
    if not meant.series:
        return None

    def score(series: str, method: int) -> tuple[int, int]:
        """How many fit, and how many we hold."""
        found = [(f, _find(context, f, p, series, method, in_table)) for f, p in dated]
        return sum(fits(f, o.value) for f, o in found if o), sum(o is not None for _, o in found)

    scores = {(s, m): score(s, m) for s in meant.series for m in range(3 if in_table else 1)}
    first = meant.series[0], 0
    best = max(scores, key=lambda option: scores[option][0])
    fitting, held = scores[best]
    # Only most of a table can overrule the order's own definition, or the usual method.
    if best != first and (2 * fitting <= held or (meant.certain and not in_table)):
        best, (fitting, held) = first, scores[first]
    doubt = ""
    if not meant.certain and not fitting and any(scores[s, 0][1] == 0 for s in meant.series):
        doubt = "the order does not say which of SBI's rates it means, and we do not hold them all"
    elif not terms.get("benchmark") and not fitting:
        doubt = "the order does not name the benchmark"
    elif (
        in_table
        and 2 * fitting < held
        and (not meant.certain or "named_by" in terms or not fitting)
    ):
        doubt = (
            f"most of this table differs from the {name_of(best[0])}, so it may show another rate"
        )
    return Choice(*best, meant, doubt)


def _find(
    context: Context, figure: Figure, period: Period, series: str, method: int, in_table: bool
) -> Official | None:
    ways = _methods(figure, period, in_table)
    return ways[min(method, len(ways) - 1)].find(context.indices, series, period)


def quotation(context: Context, figure: Figure, choice: Choice | None, in_table: bool) -> Ref:
    """The node for the benchmark that `figure` quotes or, if it is a spread, describes."""
    sheet, period = context.sheet, parse_period(figure.period)
    if choice is None or period is None:
        return undated(context, figure)
    found = _find(context, figure, period, choice.series, choice.method, in_table)
    doubt = (
        choice.doubt
        or (found and found.doubt)
        or _doubt(context, figure, period, choice, found, in_table)
    )
    guess = "" if found and figure.quantity == QUOTED and fits(figure, found.value) else doubt
    averaged = "window" in figure.terms and not in_table and period.days > 1
    label = f"{'mean ' * averaged}{name_of(choice.series)} {_when(figure.period, period)}"
    # All plain quotations of one rate share a node, so that a repeated slip is one finding.
    own = f" ({figure.id})" if guess or in_table else ""
    key = Key(f"quoted by the {figure.party}", label + own)
    if key in sheet:
        return ref(key)
    if found is None:
        return sheet.unknown(key, f"the {label}", "%", label=label)
    ways = _methods(figure, period, in_table)
    return sheet.derive(
        key,
        found.formula(sheet),
        "%",
        label=label,
        guess=guess,
        convention=ways[min(choice.method, len(ways) - 1)].text if choice.method else "",
        alternatives=lambda: _alternatives(context, figure, period, choice, found, in_table),
        hypotheses=lambda: _hypotheses(context, period, choice.series),
    )


def _when(text: str, period: Period) -> str:
    return f"on {text}" if period.days == 1 else f"for {text.replace('/', ' to ')}"


def _doubt(
    context: Context,
    figure: Figure,
    period: Period,
    choice: Choice,
    found: Official | None,
    in_table: bool,
) -> str:
    if is_loose(figure):
        return LOOSE_REASON
    if in_table or found is None:
        return ""
    issued = context.reading.identity.date
    if issued and period.last > issued:
        return "the order was issued before then, so it can only have used an earlier rate"
    if figure.quantity != QUOTED or figure.value is None:
        return "" if period.days == 1 else "the order does not print the benchmark that it used"
    value = figure.value * units.scale(figure.unit)
    if value - found.value >= WITH_A_SPREAD and not _has_spread(context, figure):
        return "it is so far above the benchmark that it may include a spread"
    if "window" in figure.terms and "/" in figure.period:
        slight = abs(value - found.value) <= _A_FEW_DAYS
        return "a few days more or less in the window would give it" if slight else ""
    if period.days > 1 and not fits(figure, found.value):
        # Days may be counted in many ways, but no mean lies outside the rates that it is made of.
        wider = period.first - timedelta(days=_days_back(figure))
        rates = [*found.rates, *context.indices.between(choice.series, wider, period.last)]
        if (
            min(r.value for r in rates) - 0.005
            <= value * 100
            <= max(r.value for r in rates) + 0.005
        ):
            return "the order does not show which days it took"
    return ""


def _days_back(figure: Figure) -> int:
    """A rate "for" a year may have been fixed when the control period began."""
    if figure.period[0] not in "Ff":
        return 31
    return 400 if "window" in figure.terms else CONTROL_PERIOD_DAYS


def _has_spread(context: Context, figure: Figure) -> bool:
    group = (other for other in context.reading.figures if other.group == figure.group)
    return any(other.quantity.endswith("spread") for other in group)


def _alternatives(
    context: Context,
    figure: Figure,
    period: Period,
    choice: Choice,
    found: Official,
    in_table: bool,
) -> Iterator[Variant]:
    sheet = context.sheet
    if len(found.rates) == 1:
        for old in reversed(found.rates[0].earlier):
            yield Variant(f"vintage {old.vintage} of the series", sheet.official(old, "%"))
    if in_table:
        return
    first, *others = _methods(figure, period, in_table)
    for method in others:
        if other := method.find(context.indices, choice.series, period):
            yield Variant(method.text, other.formula(sheet))
    for series in choice.meaning.series:
        if series != choice.series and (other := first.find(context.indices, series, period)):
            yield Variant(f"taking it to mean the {name_of(series)}", other.formula(sheet))


def _hypotheses(context: Context, period: Period, series: str) -> Iterator[Variant]:
    day, indices = period.first, context.indices
    a_year_before = add_months(day, -12) + timedelta(days=day.day - 1)
    tries = [(f"the rate of a year before, {a_year_before}", series, a_year_before)]
    for near in sorted(
        indices.between(series, day - timedelta(days=100), day + timedelta(days=70)),
        key=lambda rate: abs(rate.date - day),
    ):
        tries.append((f"the rate that took effect on {near.date}", series, near.date))
    tries += [(f"the {name_of(other)}", other, day) for other in mistaken_for(series)]
    for text, name, when in tries:
        if found := on_day(indices, name, when):
            yield Variant(text, found.formula(context.sheet))
