"""A generic order's benchmark, spreads and rates, which all its tariff models take as inputs."""

from collections.abc import Mapping, Sequence

from calc.formulas.expr import Key, ref
from calc.models.context import Context
from calc.models.rates.official import fits
from calc.models.rates.quotations import choose
from calc.models.rates.schema import (
    LOOSE_REASON,
    MEAN,
    PURPOSES,
    QUOTED,
    is_loose,
    of,
    rate_quantity,
    spread_quantity,
)
from calc.models.rates.statements import (
    RATE_LABELS,
    SPREAD_LABELS,
    add_sum,
    benchmark_of,
    other_spreads,
)
from calc.models.rates.undated import series_of
from calc.records import units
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
    source = _source(own)
    lead = _lead(own[source]) if source is not None else None
    _define_benchmark(context, own, source)
    shared = {n: f for n, f in own.items() if n == source or _repeats(_lead(f), lead, f)}
    for name, figures in shared.items():
        if name != source:
            for figure in of(figures, QUOTED, MEAN):
                context.sheet.bind(BENCHMARK, figure)
        add_sum(context, f"rate {name}", ref(BENCHMARK), "", figures)
    undated = lead is not None and _is_one_of_many(lead, own)
    for purpose in PURPOSES[:2]:
        _define_rate(context, purpose, shared, groups)
        rate = context.sheet.nodes.get(Key("", rate_quantity(purpose)))
        if rate and undated:
            rate.guess = "the order lists several values of the benchmark, and we lack their dates"
    return set(shared)


def _is_one_of_many(lead: Figure, groups: Groups) -> bool:
    """Bare values of a benchmark are the rows of a history that we could not make out."""
    bare = [f for figures in groups.values() if len(figures) == 1 for f in of(figures, QUOTED)]
    undated = [f for f in bare if not f.period and f.place != "prose"]
    return lead in undated and len({figure.value for figure in undated}) > 1


def _lead(figures: Sequence[Figure]) -> Figure | None:
    """The figure that says most about the group's benchmark."""
    spreads = of(figures, *map(spread_quantity, PURPOSES))
    return next(iter(of(figures, MEAN) + of(figures, QUOTED) + spreads), None)


def _source(groups: Groups) -> str | None:
    """The group that sets the benchmark: a table before prose, a dated value before others."""

    def rank(name: str) -> tuple[bool, ...]:
        figures, lead = groups[name], _lead(groups[name])
        assert lead is not None
        series, table = lead.terms.get("benchmark", ""), len(of(figures, QUOTED)) > 1
        used = "window" in lead.terms or len(figures) > len(of(figures, QUOTED))
        one_year = "/mclr/" not in series or series.endswith("/1y")
        return bool(of(figures, MEAN)), table, used, not is_loose(lead), bool(lead.period), one_year

    quoting = [name for name, figures in groups.items() if of(figures, QUOTED, MEAN)]
    return max(quoting, key=rank, default=None)


def _repeats(figure: Figure | None, lead: Figure | None, figures: Sequence[Figure]) -> bool:
    """Whether a statement speaks of the same benchmark as `lead`."""
    if figure is None or lead is None:
        return True
    if len(of(figures, QUOTED)) > 1:
        return False
    if figure.quantity in (QUOTED, MEAN):
        if figure.value == lead.value and (lead.quantity == MEAN or figure.period == lead.period):
            return True
        period = parse_period(figure.period)
        alone = len(figures) == 1 and "window" not in figure.terms
        if is_loose(figure) or alone or (period and period.days <= 31):
            return False
    names = {each.terms.get("means") or each.terms.get("benchmark", "") for each in (figure, lead)}
    return len(names - {"", "mclr"}) <= 1


def _define_benchmark(context: Context, groups: Groups, source: str | None) -> None:
    sheet = context.sheet
    described = [f for figures in groups.values() for f in figures if "benchmark" in f.terms]
    if source is None:
        dated = [f for f in described if (p := parse_period(f.period)) and p.days == 1]
        found = benchmark_of(context, dated[:1], BENCHMARK)
    else:
        found = benchmark_of(context, groups[source], BENCHMARK)
    if found is None:
        sheet.unknown(BENCHMARK, "the value of the benchmark rate that the order used", "%")
    elif found.key("") != BENCHMARK:
        sheet.derive(BENCHMARK, found, "%", label="benchmark rate")
    if found and found.key("") != BENCHMARK:
        lead = _lead(groups[source]) if source is not None else None
        sheet.nodes[BENCHMARK].rule = _rule(context, [*filter(None, [lead]), *described])


def _rule(context: Context, described: Sequence[Figure]) -> IndexRule | None:
    """How the words, or else the rulebook, say that the benchmark is taken."""
    terms = {key: value for figure in reversed(described) for key, value in figure.terms.items()}
    choice = choose(context, described[:1])
    series = choice.series if choice else series_of(context, terms)
    window, months = (context.norms.get(f"benchmark_{name}") for name in ("window", "months"))
    if not series:
        return None
    kind = "day_weighted" if terms.get("window") == "day_weighted" else "monthly_mean"
    if terms.get("months", "").isdecimal():
        return IndexRule(kind, {"series": series, "months": int(terms["months"])})
    period = parse_period(described[0].period)
    if period and period.days == 1:
        april = (period.first.month, period.first.day) == (4, 1)
        return IndexRule("first_of_april" if april else "latest", {"series": series})
    if period and "window" in terms:
        if kind == "day_weighted" and period.days > 270:
            return IndexRule(kind, {"series": series})
        return IndexRule(kind, {"series": series, "months": max(1, round(period.days / 30.44))})
    if window:
        count = {"months": months.value} if months else {}
        return IndexRule(str(window.value), {"series": series, **count})
    return IndexRule(kind, {"series": series}) if kind == "day_weighted" else None


def _define_rate(context: Context, purpose: str, groups: Groups, everywhere: Groups) -> None:
    sheet, label = context.sheet, RATE_LABELS[purpose]
    spread, rate = Key("", spread_quantity(purpose)), Key("", rate_quantity(purpose))
    spreads = [f for figures in groups.values() for f in of(figures, spread.quantity)]
    first = next((figure for figure in spreads if figure.value is not None), None)
    if first and first.value is not None:
        value = first.value * units.scale(first.unit)
        # A different spread that nothing is worked out from may be for another kind of project.
        apart = [
            f for f in spreads if not fits(f, value) and not of(groups[f.group], rate.quantity)
        ]
        guess = "the order states more than one spread" if apart else ""
        sheet.state(spread, first, label=SPREAD_LABELS[purpose], exact=True)
        for figure in spreads:
            if figure is not first and figure not in apart:
                sheet.bind(spread, figure)
    elif norm := context.norms.get(spread.quantity):
        guess = "the order does not state the spread, which we took from the rulebook"
        sheet.constant(
            spread, float(norm.value), norm.unit, norm.clause, label=SPREAD_LABELS[purpose]
        )
    else:
        return
    formula = ref(BENCHMARK) + ref(spread)
    sheet.derive(
        rate,
        formula,
        "%",
        label=label,
        guess=guess,
        hypotheses=lambda: other_spreads(ref(BENCHMARK)),
    )
    _bind_rates(context, rate, groups, everywhere)


def _bind_rates(context: Context, rate: Key, groups: Groups, everywhere: Groups) -> None:
    sheet = context.sheet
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
        key, value = rate, (figure.value or 0.0) * units.scale(figure.unit)
        if figure.value in others or not any(fits(other, value) for other in sure):
            key = Key(f"rate {figure.id}", rate.quantity)
            sheet.derive(key, ref(rate), "%", label=sheet.nodes[rate].label, guess=LOOSE_REASON)
        sheet.bind(key, figure)
