"""An index's growth over a year, and the mean growth of several years."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from calc.formulas.expr import Expr, Key, Ref, maximum, mean, ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.escalation.choice import choose_base, growth_fits, peek
from calc.models.escalation.levels import VINTAGES, Levels, too_recent
from calc.models.escalation.schema import growth_of, level_of, mean_growth_of
from calc.models.rates.schema import LOOSE_REASON, is_loose, of
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period

YEARLY = "the growth of the yearly means"
MONTHLY = "the mean of each month's growth over the same month a year before"
_LAST_MONTH = "the growth of the last month over the same month a year before"


class Growth:
    """All that one group of tables prints of one index."""

    def __init__(self, context: Context, scope: str, index: str, figures: Sequence[Figure]) -> None:
        self.context, self.sheet, self.scope = context, context.sheet, scope
        levels, growths = of(figures, level_of(index)), of(figures, growth_of(index))
        self.levels = Levels(context, scope, *choose_base(context, index, levels, growths), levels)
        self.levels.bind()
        self.printed = [(p, figure) for figure in growths if (p := parse_period(figure.period))]
        self._bind([pair for pair in self.printed if pair[0].days <= 31])
        years = [pair for pair in self.printed if pair[0].days > 31]
        self._methods = self._methods_for(years)
        self.method = self._choose_method(years)
        self._bind(years)
        self._doubt_if_most_differ()
        self.means = [
            (figure, self._mean_growth(figure)) for figure in of(figures, mean_growth_of(index))
        ]

    def growth(self, period: Period) -> Ref:
        key = Key(self.scope, f"{self.levels.series} growth {period.name}")
        if key in self.sheet:
            return ref(key)
        by_month = period.days <= 31
        return self.sheet.derive(
            key,
            self._plain(period) if by_month else self._methods[self.method](period),
            "%",
            label=f"{self.levels.name} growth in {period.name}",
            convention="" if by_month or self.method == YEARLY else self.method,
            alternatives=lambda: self._alternatives(period),
            hypotheses=lambda: self._hypotheses(period),
        )

    def _bind(self, printed: Sequence[tuple[Period, Figure]]) -> None:
        for period, figure in printed:
            key = self.growth(period).key("")
            self.sheet.bind(key, self._with_sign_in_doubt(figure, period))
            if not self.levels.is_printed(period) or is_loose(figure):
                self.sheet.nodes[key].guess = too_recent(self.context, figure, period)
            elif not self.levels.held and self._misses_slightly(figure, period):
                lack = f"we lack the {self.levels.name}, whose unrounded values may give it"
                self.sheet.nodes[key].guess = lack

    def _misses_slightly(self, figure: Figure, period: Period) -> bool:
        growth = peek(self.sheet, self._node_formula(period)) or 0.0
        return 0.005 < abs((figure.value or 0.0) - 100 * growth) < 0.02

    def _with_sign_in_doubt(self, figure: Figure, period: Period) -> Figure:
        """A dash is the first thing that a conversion or a narrow column loses."""
        growth = peek(self.sheet, self._node_formula(period)) or 0.0
        value = figure.value or 0.0
        if not growth < 0 < value:
            return figure
        lost = growth_fits(figure, period, -growth) or any(
            (other.quantity, other.period, other.value) == (figure.quantity, figure.period, -value)
            for other in self.context.reading.figures
        )
        return replace(figure, damage="its minus sign seems lost") if lost else figure

    def _plain(self, period: Period) -> Expr:
        before, now = self.levels.pair(period)
        return now / before - 1

    def _methods_for(
        self, years: Sequence[tuple[Period, Figure]]
    ) -> dict[str, Callable[[Period], Expr]]:
        methods: dict[str, Callable[[Period], Expr]] = {
            YEARLY: self._plain,
            MONTHLY: lambda p: mean([self.growth(Period.of_month(month)) for month in p.months()]),
            _LAST_MONTH: lambda p: self._plain(Period.of_month(p.last)),
        }
        count = next((n for _, figure in years if (n := years_of(figure))), 0)
        for lag, words in ((0, "up to"), (1, "before")) if count > 1 else ():
            text = f"the mean growth of the {count} years {words} it"
            methods[text] = partial(self._of_past_years, range(lag, lag + count))
        return methods

    def _of_past_years(self, years_back: range, period: Period) -> Expr:
        return mean([self._plain(period.shifted(-12 * back)) for back in years_back])

    def _choose_method(self, years: Sequence[tuple[Period, Figure]]) -> str:
        """One method must serve the whole column. What else the tables print decides a tie."""
        if len(years) < len(self.printed):
            return MONTHLY
        if not years or any(
            self.levels.is_printed(p) and p.days > 31 for p, _ in self.levels.printed
        ):
            return YEARLY

        def score(text: str) -> tuple[int, float]:
            found = [(p, f, peek(self.sheet, self._methods[text](p))) for p, f in years]
            misses = [
                abs((f.value or 0) / 100 - v) for p, f, v in found if v and growth_fits(f, p, v)
            ]
            exact = sum(miss <= 0.5001e-2 * 10.0 ** -years[0][1].decimals for miss in misses)
            return len(misses), exact

        best = max(self._methods, key=score)
        return best if 2 * score(best)[0] > len(years) else YEARLY

    def _doubt_if_most_differ(self) -> None:
        """A column that mostly differs is some other measure, not a run of slips."""
        values = [(p, f, peek(self.sheet, self._node_formula(p))) for p, f in self.printed]
        fits = [growth_fits(f, p, value) for p, f, value in values if value is not None]
        confirmed = self.levels.printed and len(fits) < 3
        if 2 * sum(fits) < len(fits) and not confirmed:
            for period, _ in self.printed:
                self.sheet.nodes[
                    self.growth(period).key("")
                ].guess = (
                    f"it is not the yearly growth of the {self.levels.name} by any method we know"
                )

    def _node_formula(self, period: Period) -> Expr:
        formula = self.sheet.nodes[self.growth(period).key("")].formula
        assert formula is not None
        return formula

    def _alternatives(self, period: Period) -> Iterator[Variant]:
        for text, vintage in {"the official values": lambda found: found, **VINTAGES}.items():
            now, before = (
                self.levels.as_published(p, vintage) for p in (period, period.shifted(-12))
            )
            if now and before:
                yield Variant(text, now / before - 1)
        for printed, figure in self.printed:
            if printed == period and figure.value == 0:
                yield Variant("taking a fall as nil", maximum(self._plain(period), 0))
            start = parse_period(figure.terms.get("over", "")) if printed == period else None
            if start and start.last < period.first:
                formula = self.levels.value(period) / self.levels.value(start) - 1
                yield Variant(f"the growth since {start.name}, as its label says", formula)

    def _hypotheses(self, period: Period) -> Iterator[Variant]:
        before, now = self.levels.pair(period)
        yield Variant("dividing by the later value", 1 - before / now)
        yield Variant("the rise in index points, taken as per cent", (now - before) / 100)
        yield Variant("the growth of the year before", self._plain(period.shifted(-12)))

    def _mean_growth(self, figure: Figure) -> Ref:
        periods = averaged_periods(figure, [period for period, _ in self.printed])
        key = Key(self.scope, figure.id)
        if not periods:
            made = self.sheet.unknown(
                key, "the years that it is taken over", "%", label=f"{self.levels.name} growth"
            )
        else:
            span = f"{periods[0].name} to {periods[-1].name}"
            unprinted = not set(periods) <= {period for period, _ in self.printed}
            unprinted |= len(periods) < max(2, years_of(figure))
            made = self.sheet.derive(
                key,
                mean([self.growth(period) for period in periods]),
                "%",
                label=f"mean {self.levels.name} growth, {span}",
                guess=LOOSE_REASON if is_loose(figure) or unprinted else "",
                alternatives=lambda: self._other_means(figure, periods),
                hypotheses=lambda: self._without_negatives(periods),
            )
        self.sheet.bind(key, figure)
        return made

    def _other_means(self, figure: Figure, periods: Sequence[Period]) -> Iterator[Variant]:
        if figure.terms.get("leaves_out") == "negative":
            for text, formula in self._without_negatives(periods):
                yield Variant(f"{text}, as the order says it does", formula)
        if periods[0].days <= 31:
            return
        rises = [self.growth(period) for period in periods]
        product: Expr = 1 + rises[0]
        for rise in rises[1:]:
            product = product * (1 + rise)
        yield Variant("the compound yearly rate", product ** (1 / len(rises)) - 1)
        if len(rises) > 2 and figure.period and periods[0] not in dict(self.printed):
            yield Variant(f"counting {periods[0].name} only as the base", mean(rises[1:]))
        if not figure.period and not years_of(figure):
            for count in (n for n in (5, 3) if n < len(rises)):
                yield Variant(f"the last {count} years", mean(rises[-count:]))

    def _without_negatives(self, periods: Sequence[Period]) -> Iterator[Variant]:
        rises = [self.growth(period) for period in periods]
        kept = [r for r in rises if (peek(self.sheet, r) or 0.0) >= 0]
        if kept and len(kept) < len(rises):
            yield Variant("leaving out the years of negative growth", mean(kept))


def years_of(figure: Figure) -> int:
    years = figure.terms.get("years", "")
    return int(years) if years.isdecimal() and len(years) < 3 else 0


def averaged_periods(figure: Figure, printed: Sequence[Period]) -> list[Period]:
    """The periods that a mean is over: those of its span, else the last ones printed."""
    years = sorted({period for period in printed if period.days > 31}) or sorted(set(printed))
    span = parse_period(figure.period)
    if span is None:
        return years[-years_of(figure) :] if years and years[0].days > 31 else years
    months = span.months()
    if len(months) % 12 or (years and years[0].days <= 31):
        return [Period.of_month(month) for month in months]
    return [Period.of_months(month, 12) for month in months[::12]]
