"""A year's actual inflation from the official series, for orders that print only the result."""

from collections.abc import Iterator

from calc.formulas.expr import Expr, Key, Ref, maximum, mean, ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.escalation.growth import years_of
from calc.models.escalation.levels import Levels, too_recent
from calc.models.escalation.schema import ACTUAL, ACTUAL_GROUP, weight_of
from calc.records import prices
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period

_SCOPE = "actual inflation"
_EFFICIENCY = 0.01  # what regulations that have such a factor take off


class Actual:
    """All of a party's printings of one year share a node, so a repeated slip is one finding."""

    def __init__(self, context: Context) -> None:
        self.context, self.sheet = context, context.sheet
        self._own = [f for f in context.reading.figures if f.group == ACTUAL_GROUP]
        for figure in self._own:
            if figure.quantity == ACTUAL:
                self.bind(figure)

    def covers(self, rate: Figure) -> bool:
        """Whether a table's escalation rate is called, or repeats, a year's actual inflation."""
        same = (f for f in self._own if (f.value, f.period) == (rate.value, rate.period))
        return ACTUAL in rate.terms or any(same)

    def bind(self, figure: Figure) -> Ref | None:
        year = parse_period(figure.period)
        if year is None:
            return None
        key = Key(_SCOPE, f"{year.name} by the {figure.party}")
        if key not in self.sheet:
            self.sheet.derive(
                key,
                self._blend(*self._growths(year)),
                "%",
                label=f"actual inflation in {year.name}",
                guess=too_recent(self.context, figure, year),
                alternatives=lambda: self._alternatives(year),
                hypotheses=lambda: self._hypotheses(year),
            )
        self.sheet.bind(key, figure)
        return ref(key)

    def _growths(self, year: Period, cpi: str = "cpi_iw") -> tuple[Expr, Expr]:
        return self._growth("wpi", year), self._growth(cpi, year)

    def _growth(self, series: str, year: Period) -> Expr:
        bases = prices.BASES[series]
        base = next(base for base in bases if year.last.replace(day=1) <= base.last)
        before, now = Levels(self.context, _SCOPE, series, base, ()).pair(year)
        return now / before - 1

    def _blend(self, wpi: Expr, cpi: Expr) -> Expr:
        return self._weight("wpi") * wpi + self._weight("cpi") * cpi

    def _weight(self, index: str) -> Ref:
        quantity, label = weight_of(index), f"{index.upper()} weight"
        key = Key(_SCOPE, quantity)
        if key in self.sheet:
            return ref(key)
        if printed := next((f for f in self._own if f.quantity == quantity), None):
            return self.sheet.state(key, printed, label=label, exact=True)
        if norm := self.context.norms.get(quantity):
            return self.sheet.constant(key, float(norm.value), norm.unit, norm.clause, label=label)
        return self.sheet.unknown(key, f"the {label}", "%", label=label)

    def _alternatives(self, year: Period) -> Iterator[Variant]:
        wpi, cpi = self._growths(year)
        if all(figure.terms.get("series") != "cpi_iw" for figure in self._own):
            yield Variant("the CPI for all consumers", self._blend(*self._growths(year, "cpi")))
        yield Variant("taking a fall as nil", self._blend(maximum(wpi, 0), maximum(cpi, 0)))
        # The sentence that gives the weights may go on to say that several years are averaged.
        count = max(map(years_of, self._own), default=0)
        for lag, words in ((0, "up to"), (1, "before")) if count > 1 else ():
            years = (year.shifted(-12 * back) for back in range(lag, lag + count))
            blend = mean([self._blend(*self._growths(each)) for each in years])
            text = f"the mean of the {count} years {words} it"
            yield Variant(text, blend)
            yield Variant(f"{text}, less an efficiency factor of 1%", blend - _EFFICIENCY)

    def _hypotheses(self, year: Period) -> Iterator[Variant]:
        wpi, cpi = self._growths(year)
        yield Variant("swapping the two weights", self._blend(cpi, wpi))
        yield Variant("the CPI alone", cpi)
        yield Variant("the year before", self._blend(*self._growths(year.shifted(-12))))
