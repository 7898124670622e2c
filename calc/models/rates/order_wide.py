"""A generic order's benchmark, spreads and rates, which all its tariff models take as inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from calc.formulas.expr import Key, ref
from calc.models.context import Context
from calc.models.rates.cells import LOOSE_REASON, Cells, count_of, dated, fits, is_loose, of
from calc.models.rates.history import mean_rule
from calc.models.rates.official import as_notified
from calc.models.rates.quotations import Quotations
from calc.models.rates.schema import MEAN, QUOTED, RATES, SPREADS, rate_quantity, spread_quantity
from calc.models.rates.statements import add_sums, benchmark_of, other_spreads
from calc.records import prices, units
from calc.records.case import IndexRule
from calc.records.figures import Figure
from calc.records.periods import parse_period

BENCHMARK = Key("", "benchmark_rate")
Groups = Mapping[str, Sequence[Figure]]


def build_order_wide(context: Context, groups: Groups) -> set[str]:
    """Gives the groups that it has dealt with; the others stand on their own."""
    own = {
        name: figures
        for name, figures in groups.items()
        if all(f.party == "commission" and "aside" not in f.terms for f in figures)
    }
    if not own:
        return set()
    quoting = [figures for figures in own.values() if of(figures, QUOTED, MEAN)]
    source = max(quoting, key=_authority) if quoting else []
    _define_benchmark(context, source, own)
    shared = {name: each for name, each in own.items() if each is source or _repeats(each, source)}
    for name, figures in shared.items():
        if figures is not source:
            for figure in of(figures, QUOTED, MEAN):
                context.sheet.bind(BENCHMARK, figure)
        add_sums(Cells(context, f"rate {name}"), ref(BENCHMARK), "", figures)
    for purpose in ("loan", "working_capital"):
        if rate := _define_rate(context, purpose, shared, _is_one_of_many(source, quoting)):
            _bind_rates(context, rate, shared, groups)
    return set(shared)


def _lead(figures: Sequence[Figure]) -> Figure:
    """The figure that says most about the group's benchmark."""
    return [*of(figures, MEAN), *of(figures, QUOTED), *of(figures, *SPREADS), *figures][0]


def _authority(figures: Sequence[Figure]) -> tuple[bool, ...]:
    """Which group sets the benchmark: a table before prose, a dated value before others."""
    lead, quoted = _lead(figures), of(figures, QUOTED)
    has_mean, is_table = lead.quantity == MEAN, len(quoted) > 1
    is_used = "window" in lead.terms or len(figures) > len(quoted)
    series = lead.terms.get("benchmark", "")
    is_one_year = "/mclr/" not in series or series.endswith("/1y")
    return has_mean, is_table, is_used, not is_loose(lead), bool(lead.period), is_one_year


def _is_one_of_many(source: Sequence[Figure], quoting: Sequence[Sequence[Figure]]) -> bool:
    """Bare values of a benchmark are the rows of a history that we could not make out."""
    bare = of([figures[0] for figures in quoting if len(figures) == 1], QUOTED)
    undated = [f for f in bare if not f.period and f.place != "prose"]
    return len({figure.value for figure in undated}) > 1 and source[0] in undated


def _repeats(figures: Sequence[Figure], source: Sequence[Figure]) -> bool:
    """Whether a statement speaks of the same benchmark as the source."""
    if not source or not of(figures, QUOTED, MEAN, *SPREADS):
        return True
    if len(of(figures, QUOTED)) > 1:
        return False
    figure, lead = _lead(figures), _lead(source)
    if figure.quantity in (QUOTED, MEAN):
        if figure.value == lead.value and (lead.quantity == MEAN or figure.period == lead.period):
            return True
        period = parse_period(figure.period)
        alone = len(figures) == 1 and "window" not in figure.terms
        if is_loose(figure) or alone or (period and period.is_month):
            return False
    names = {each.terms.get("means") or each.terms.get("benchmark", "") for each in (figure, lead)}
    return len(names - {"", "mclr"}) <= 1


def _define_benchmark(context: Context, source: Sequence[Figure], groups: Groups) -> None:
    sheet = context.sheet
    described = [f for figures in groups.values() for f in figures if "benchmark" in f.terms]
    # If no value is printed, a spread "over the MCLR of 1 April" may still say which is meant.
    of_a_day = [figure for period, figure in dated(described) if period.days == 1]
    found = benchmark_of(Cells(context, "benchmark"), source or of_a_day[:1], BENCHMARK)
    if found is None:
        sheet.unknown(BENCHMARK, "the value of the benchmark rate that the order used", "%")
    elif BENCHMARK not in sheet:
        rule = _rule(context, [_lead(source), *described] if source else described)
        sheet.derive(BENCHMARK, found, "%", label="benchmark rate", rule=rule)


def _rule(context: Context, described: Sequence[Figure]) -> IndexRule | None:
    """How the words, or else the rulebook, say that the benchmark is taken."""
    terms = {key: value for figure in reversed(described) for key, value in figure.terms.items()}
    series = Quotations(context, [replace(described[0], terms=terms)]).series
    if not series:
        return None
    by_days, period = terms.get("window") == "day_weighted", parse_period(described[0].period)
    if months := next(filter(None, (count_of(figure, "months") for figure in described)), 0):
        kind = "day_weighted" if by_days else "monthly_mean"
        return IndexRule(kind, {"series": series, "months": months})
    if period and period.days == 1:
        in_april = period.first == prices.months_of(period.first.year)[0]
        return IndexRule("first_of_april" if in_april else "latest", {"series": series})
    if period and "window" in terms:
        return mean_rule(series, period.length_in_months, by_days)
    if window := context.norms.get("benchmark_window"):
        norm = context.norms.get("benchmark_months")
        count = {"months": norm.value} if norm else {}
        return IndexRule(str(window.value), {"series": series, **count})
    return IndexRule("day_weighted", {"series": series}) if by_days else None


def _define_rate(context: Context, purpose: str, groups: Groups, is_unsure: bool) -> Key | None:
    """Benchmark + spread, if the order or a rulebook gives the spread."""
    sheet = context.sheet
    spread, rate = Key("", spread_quantity(purpose)), Key("", rate_quantity(purpose))
    spreads = [f for figures in groups.values() for f in of(figures, spread.quantity)]
    first, guess = next((figure for figure in spreads if figure.value is not None), None), ""
    if first:
        sheet.state(spread, first, label=SPREADS[spread.quantity], exact=True)
        for figure in (each for each in spreads if each is not first):
            if _is_same(figure, first) or of(groups[figure.group], rate.quantity):
                sheet.bind(spread, figure)
            else:  # nothing is worked out from it, so it may be for another kind of project
                guess = "the order states more than one spread"
    elif spread.quantity in context.norms:
        Cells(context, spread.scope).norm(spread.quantity, SPREADS[spread.quantity])
        guess = "the order does not state the spread, which we took from the rulebook"
    else:
        return None
    if is_unsure:
        guess = "the order lists several values of the benchmark, and we lack their dates"
    sheet.derive(
        rate,
        ref(BENCHMARK) + ref(spread),
        "%",
        label=RATES[rate.quantity],
        guess=guess,
        hypotheses=lambda: other_spreads(ref(BENCHMARK)),
    )
    return rate


def _bind_rates(context: Context, rate: Key, groups: Groups, everywhere: Groups) -> None:
    printed = [f for figures in groups.values() for f in of(figures, rate.quantity)]
    # A number that the annexures use as this rate is this rate, however the sentence runs.
    sure = [f for f in of(context.reading.figures, rate.quantity) if f.case]
    sure += [figure for figure in printed if not is_loose(figure)]
    # The order may also work out a rate for another year or from another benchmark.
    others = {
        figure.value
        for name, figures in everywhere.items()
        if name not in groups and of(figures, QUOTED)
        for figure in of(figures, rate.quantity)
    }
    for figure in printed:
        if figure.value not in others and any(_is_same(each, figure) for each in sure):
            context.sheet.bind(rate, figure)
        else:
            cells = Cells(context, f"rate {figure.id}")
            cells.check(figure, ref(rate), RATES[rate.quantity], LOOSE_REASON)


def _is_same(figure: Figure, other: Figure) -> bool:
    return fits(as_notified(figure), (other.value or 0.0) * units.scale(other.unit))
