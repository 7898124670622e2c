"""A year's actual inflation from the official series, for orders that print only the result."""

from collections.abc import Iterator

from calc.formulas.expr import Expr, Key, Ref, maximum, mean, ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.escalation.doubts import too_recent
from calc.models.escalation.levels import Levels
from calc.models.escalation.means import past_years
from calc.models.escalation.schema import ACTUAL, ACTUAL_GROUP, NORMS
from calc.models.rates.cells import Cells, count_of, dated, of
from calc.records import prices
from calc.records.figures import Figure
from calc.records.periods import Period

_EFFICIENCY = 0.01  # what regulations that have such a factor take off


class Actual:
    """All of a party's printings of one year share a cell, so a repeated slip is one finding."""

    def __init__(self, context: Context) -> None:
        self.cells, self.sheet = Cells(context, ACTUAL_GROUP), context.sheet
        self._own = [f for f in context.reading.figures if f.group == ACTUAL_GROUP]
        for year, figure in dated(of(self._own, ACTUAL)):
            self.bind(figure, year)

    def covers(self, rate: Figure) -> bool:
        """Whether a table's escalation rate is called, or repeats, a year's actual inflation."""
        same = (f for f in self._own if (f.value, f.period) == (rate.value, rate.period))
        return ACTUAL in rate.terms or any(same)

    def bind(self, figure: Figure, year: Period) -> Ref:
        key = Key(self.cells.scope, f"{year.name} by the {figure.party}")
        if key not in self.sheet:
            self.sheet.derive(
                key,
                self._inflation(year),
                "%",
                label=f"actual inflation in {year.name}",
                guess=too_recent(self.cells.context, figure, year),
                alternatives=lambda: self._alternatives(year),
                hypotheses=lambda: self._hypotheses(year),
            )
        self.sheet.bind(key, figure)
        return ref(key)

    def _inflation(self, year: Period, cpi: str = "cpi_iw") -> Expr:
        return self._blend(self._growth("wpi", year), self._growth(cpi, year))

    def _growth(self, series: str, year: Period) -> Expr:
        base = next(base for base in prices.BASES[series] if year.last.replace(day=1) <= base.last)
        return Levels(self.cells, series, base, ()).growth(year)

    def _blend(self, wpi: Expr, cpi: Expr) -> Expr:
        return self._weight("wpi_weight") * wpi + self._weight("cpi_weight") * cpi

    def _weight(self, quantity: str) -> Ref:
        if printed := of(self._own, quantity):
            return self.cells.state(printed[0], NORMS[quantity], exact=True)
        return self.cells.norm(quantity, NORMS[quantity])

    def _alternatives(self, year: Period) -> Iterator[Variant]:
        wpi, cpi = self._growth("wpi", year), self._growth("cpi_iw", year)
        if all(figure.terms.get("series") != "cpi_iw" for figure in self._own):
            yield Variant("the CPI for all consumers", self._inflation(year, "cpi"))
        yield Variant("taking a fall as nil", self._blend(maximum(wpi, 0), maximum(cpi, 0)))
        # The sentence that gives the weights may go on to say that several years are averaged.
        count = max((count_of(figure, "years") for figure in self._own), default=0)
        for text, years_back in past_years(count):
            gross = mean([self._inflation(year.years_before(back)) for back in years_back])
            net = gross - _EFFICIENCY
            yield Variant(f"the mean of {text}", gross)
            yield Variant(f"the mean of {text}, less an efficiency factor of 1%", net)

    def _hypotheses(self, year: Period) -> Iterator[Variant]:
        wpi, cpi = self._growth("wpi", year), self._growth("cpi_iw", year)
        yield Variant("swapping the two weights", self._blend(cpi, wpi))
        yield Variant("the CPI alone", cpi)
        yield Variant("the year before", self._inflation(year.years_before(1)))
