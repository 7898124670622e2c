"""An index's values, by month or as a mean, from the official series in the order's own base."""

from collections.abc import Callable, Iterator, Sequence

from calc.formulas.expr import Expr, Function, Key, Ref, call, mean, ref
from calc.formulas.ranges import as_range
from calc.formulas.sheet import Variant
from calc.models.escalation.base import official_mean, unpadded
from calc.models.rates.cells import Cells, dated, fits
from calc.records import prices
from calc.records.figures import Figure
from calc.records.periods import Period
from calc.records.prices import Base, Price
from calc.records.series import Observation

# Only official values are rounded here, and they are exact.
_ROUND = Function("round", lambda x, n: int(as_range(x).mid * 10**n + 0.5) / 10**n)
_Vintage = Callable[[Observation], Observation]
_VINTAGES: dict[str, _Vintage] = {
    "the official values": lambda found: found,
    "the series before its last revision": lambda found: (found, *found.earlier)[-1],
    "the series as first published": lambda found: (*found.earlier, found)[0],
}


class Levels:
    """The cells of one index in one group of tables."""

    def __init__(self, cells: Cells, series: str, base: Base, printed: Sequence[Figure]) -> None:
        self.cells, self.sheet, self.indices = cells, cells.sheet, cells.context.indices
        self.series, self.base, self.name = series, base, prices.NAMES[series]
        self.printed = dated(printed)
        self.figures = {p: f for p, f in reversed(self.printed) if f.value is not None}
        self.held = {period for period in self.figures if self.official(period)}
        # The base in which each printed value is right. Some tables change base partway down.
        self.fitting = {each: found for each in self.held if (found := self._fitting_base(each))}
        self.doubt = ""  # why the table may not quote this series at all
        for period, figure in self.printed:
            self.sheet.bind(self.value(period).key(""), figure)

    def is_printed(self, period: Period) -> bool:
        return period in self.figures or all(each in self.figures for each in period.each_month())

    def official(self, period: Period, base: Base | None = None) -> float | None:
        return official_mean(self.indices, self.series, base or self.base, period)

    def base_of(self, period: Period) -> Base:
        return self.fitting.get(period, self.base)

    def pair(self, period: Period) -> tuple[Expr, Expr]:
        """The value a year before `period` and the value in it, in one base."""
        return self.value(period.years_before(1), self.base_of(period)), self.value(period)

    def growth(self, period: Period) -> Expr:
        before, now = self.pair(period)
        return now / before - 1

    def value(self, period: Period, base: Base | None = None) -> Ref:
        base = base or self.base_of(period)
        key = Key(self.cells.scope, f"{self.series} {base.name} {period.name}")
        if key in self.sheet:
            return ref(key)
        found, parts = self._prices(period, base), list[Expr]()
        is_mean = len(found) > 1
        for month, price in found.items():
            if is_mean and month in self.figures:
                parts.append(self.value(month, base))
            elif price:
                parts.append(self._formula(price))
        links = sorted({price.link for price in found.values() if price} - {1})
        label = f"{'mean ' * is_mean}{self.name} for {period.name}"
        leeway = self._leeway(period, base, bool(links))
        if len(parts) < len(found):
            missing = f"the {self.name} (base {base.name}) for {period.name}"
            return self.sheet.unknown(key, missing, label=label, leeway=leeway)
        linked = "".join(f", linked by {link:.4g}" for link in links)
        return self.sheet.derive(
            key,
            _mean(parts),
            label=label,
            leeway=leeway,
            guess=self.doubt,
            convention=f"base {base.name}{linked}{self._revisions(period)}",
            alternatives=lambda: self.as_published(period, base),
            hypotheses=lambda: self._hypotheses(period, base),
        )

    def as_published(self, period: Period, base: Base) -> Iterator[Variant]:
        """The value from the series alone, in each way that an author may have had it."""
        found = [price for price in self._prices(period, base).values() if price]
        if len(found) < len(period.months()):
            return
        for text, vintage in _VINTAGES.items():
            yield Variant(text, _mean([self._formula(price, vintage) for price in found]))
        for decimals, text in ((0, "a whole number"), (1, "one decimal")):
            months = [(self._formula(price), price.link != 1) for price in found]
            rounded = [call(_ROUND, each, decimals) if linked else each for each, linked in months]
            yield Variant(f"rounding each linked month to {text}", _mean(rounded))

    def _fitting_base(self, period: Period) -> Base | None:
        figure, bases = unpadded(self.figures[period]), (self.base, *prices.BASES[self.series])
        return next((base for base in bases if fits(figure, self.official(period, base))), None)

    def _prices(self, period: Period, base: Base) -> dict[Period, Price | None]:
        months = period.each_month()
        return {each: prices.price(self.indices, self.series, base, each.first) for each in months}

    def _formula(self, price: Price, vintage: _Vintage = lambda found: found) -> Expr:
        value = _mean([self.sheet.official(vintage(found)) for found in price.observations])
        return value if price.link == 1 else value * price.link

    def _leeway(self, period: Period, base: Base, is_linked: bool) -> float:
        """Authors take yearly means, and linked months, as their source rounded them."""
        figure = self.figures.get(period) if base is self.base_of(period) else None
        if period.is_month and not is_linked:
            return 0.0
        if figure and unpadded(figure).decimals == figure.decimals:
            return 0.0  # it shows its own rounding
        if not figure and any(month in self.figures for month in period.each_month()):
            return 0.0
        shown = {each: unpadded(printed).decimals for each, printed in self.figures.items()}
        like = [period] if figure else [each for each in shown if each.is_month == period.is_month]
        decimals = min((shown[each] for each in like), default=base.decimals)
        if any(shown.values()):  # a whole number among others that are not is so by chance
            decimals = max(decimals, 1)
        return 10.0**-decimals / 2

    def _revisions(self, period: Period) -> str:
        months = sorted(each for each in self.figures if each.is_month)
        if self.series == "wpi" and period in months[-2:]:
            return " as finally revised; a release's last two months are provisional"
        return ""

    def _hypotheses(self, period: Period, base: Base) -> Iterator[Variant]:
        others = [period.years_before(1), period.years_before(-1)]
        if period.is_month:
            others += [period.shifted(-1), period.shifted(1)]
        else:
            others += calendar_years(period)[:1]
        for other in others:
            yield Variant(f"the value for {other.name}", self.value(other, base))


def calendar_years(period: Period) -> list[Period]:
    """The calendar years that an author may have taken for this financial year."""
    years = (Period.of_year(day.replace(month=1)) for day in period)
    return [year for year in years if year != period]


def _mean(parts: Sequence[Expr]) -> Expr:
    return parts[0] if len(parts) == 1 else mean(parts)
