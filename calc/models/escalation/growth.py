"""An index's growth over a year, and the mean growth of several years."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from calc.formulas.expr import Expr, Key, Ref, maximum, mean, ref
from calc.formulas.sheet import Variant
from calc.models.escalation.base import growth_fits
from calc.models.escalation.levels import Levels
from calc.models.escalation.means import check_mean, past_years
from calc.models.escalation.schema import growth_of, mean_growth_of
from calc.models.rates.cells import count_of, dated, fits, of, peek
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period

YEARLY = "the growth of the yearly means"
MONTHLY = "the mean of each month's growth over the same month a year before"
_LAST_MONTH = "the growth of the last month over the same month a year before"


class Growth:
    """The growths that one group of tables prints of one index, and their means."""

    def __init__(self, levels: Levels, index: str, figures: Sequence[Figure]) -> None:
        self.levels, self.cells, self.sheet = levels, levels.cells, levels.sheet
        self.printed = dated(of(figures, growth_of(index)))
        self.periods = {period for period, _ in self.printed}
        self.worked_out: dict[Key, Period] = {}  # printed or not
        self._methods: dict[str, Callable[[Period], Expr]] = {
            YEARLY: levels.growth,
            MONTHLY: lambda year: mean([self.growth(month) for month in year.each_month()]),
            _LAST_MONTH: lambda year: levels.growth(Period.of_month(year.last)),
        }
        count = max((count_of(figure, "years") for _, figure in self.printed), default=0)
        for text, years_back in past_years(count):
            self._methods[f"the mean growth of {text}"] = partial(self._of_past_years, years_back)
        self.method = self._choose_method()
        for period, figure in self.printed:
            self.sheet.bind(self.growth(period).key(""), self._with_sign_in_doubt(figure, period))
        self.means = [
            check_mean(self.cells, figure, f"{levels.name} growth", self.periods, self.growth)
            for figure in of(figures, mean_growth_of(index))
        ]

    def growth(self, period: Period) -> Ref:
        key = Key(self.cells.scope, f"{self.levels.series} growth {period.name}")
        if key not in self.sheet:
            self.worked_out[key] = period
            self.sheet.derive(
                key,
                self._formula(period),
                "%",
                label=f"{self.levels.name} growth in {period.name}",
                convention="" if period.is_month or self.method == YEARLY else self.method,
                alternatives=lambda: self._alternatives(period),
                hypotheses=lambda: self._hypotheses(period),
            )
        return ref(key)

    def _formula(self, period: Period) -> Expr:
        return self.levels.growth(period) if period.is_month else self._methods[self.method](period)

    def _of_past_years(self, years_back: range, year: Period) -> Expr:
        return mean([self.levels.growth(year.years_before(back)) for back in years_back])

    def _choose_method(self) -> str:
        """One method must serve the whole column. What else the tables print decides a tie."""
        if any(period.is_month for period in self.periods):
            return MONTHLY
        if not all(period.is_month for period in self.levels.figures):
            return YEARLY

        def score(method: str) -> tuple[int, int]:
            near = exact = 0
            for year, figure in self.printed:
                if growth := peek(self.sheet, self._methods[method](year)):
                    near += growth_fits(figure, year, growth)
                    exact += fits(figure, growth)
            return near, exact

        best = max(self._methods, key=score)
        return best if 2 * score(best)[0] > len(self.printed) else YEARLY

    def _with_sign_in_doubt(self, figure: Figure, period: Period) -> Figure:
        """A dash is the first thing that a conversion or a narrow column loses."""
        growth, value = peek(self.sheet, self._formula(period)) or 0.0, figure.value or 0.0
        if not growth < 0 < value:
            return figure
        lost = growth_fits(figure, period, -growth) or any(
            (other.quantity, other.period, other.value) == (figure.quantity, figure.period, -value)
            for other in self.cells.context.reading.figures
        )
        return replace(figure, damage="its minus sign seems lost") if lost else figure

    def _alternatives(self, period: Period) -> Iterator[Variant]:
        levels, base = self.levels, self.levels.base_of(period)
        before = dict(levels.as_published(period.years_before(1), base))
        for text, now in levels.as_published(period, base) if before else ():
            yield Variant(text, now / before[text] - 1)
        for figure in (figure for each, figure in self.printed if each == period):
            if figure.value == 0:
                yield Variant("taking a fall as nil", maximum(levels.growth(period), 0))
            start = parse_period(figure.terms.get("over", ""))
            if start and start.last < period.first:
                formula = levels.value(period) / levels.value(start) - 1
                yield Variant(f"the growth since {start.name}, as its label says", formula)

    def _hypotheses(self, period: Period) -> Iterator[Variant]:
        before, now = self.levels.pair(period)
        yield Variant("dividing by the later value", 1 - before / now)
        yield Variant("the rise in index points, taken as per cent", (now - before) / 100)
        yield Variant("the growth of the year before", self.levels.growth(period.years_before(1)))
