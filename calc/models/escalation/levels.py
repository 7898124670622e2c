"""An index's values, by month or as a mean, from the official series in the order's own base."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from itertools import takewhile
from statistics import fmean

from calc.formulas.expr import Expr, Function, Key, Ref, call, mean, ref
from calc.formulas.ranges import as_range
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.escalation.schema import HEADLINE
from calc.models.rates.schema import LOOSE_REASON, is_loose
from calc.records import prices
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period
from calc.records.prices import Base, Price
from calc.records.series import Indices, Observation

# Only official values are rounded here, and they are exact.
_ROUND = Function("round", lambda x, n: int(as_range(x).mid * 10**n + 0.5) / 10**n)
_RELEASE_LAG = {"commission": timedelta(days=90), "petitioner": timedelta(days=270)}
_REVISION = 0.001  # how far two provisional months may move a year's mean
_PROVISIONAL = 0.005  # how far a first release may be from the final value
SAME_BASE = 0.04  # bases lie much further apart than this
_REVISED_WITHIN = timedelta(days=366)

Vintage = Callable[[Observation], Observation]
VINTAGES: dict[str, Vintage] = {
    "the series before its last revision": lambda found: (found, *found.earlier)[-1],
    "the series as first published": lambda found: (*found.earlier, found)[0],
}


def half_digit(figure: Figure) -> float:
    """299.90 may be 299.9 in a column that shows two decimals."""
    digits = f"{figure.value or 0:.{figure.decimals}f}".partition(".")[2]
    return 0.5 * 10.0 ** -len(digits.rstrip("0"))


def official_mean(indices: Indices, series: str, base: Base, period: Period) -> float | None:
    found = [prices.price(indices, series, base, month) for month in period.months()]
    return fmean(each.value for each in found if each) if all(found) else None


def is_near(figure: Figure, value: float) -> bool:
    return abs((figure.value or 0) - value) <= half_digit(figure) * 1.0001


def too_recent(context: Context, figure: Figure, period: Period) -> str:
    """An order is judged on the data of its own date."""
    issued = context.reading.identity.date
    if is_loose(figure):
        return LOOSE_REASON
    if issued and period.last + _RELEASE_LAG[figure.party] > issued:
        return "its final value may not have been published when the order was written"
    return ""


class Levels:
    """The nodes of one index in one group of tables."""

    def __init__(
        self, context: Context, scope: str, series: str, base: Base, printed: Sequence[Figure]
    ) -> None:
        self.context, self.sheet, self.scope = context, context.sheet, scope
        self.series, self.base, self.name = series, base, prices.NAMES[series]
        self.printed = [(p, f) for f in printed if (p := parse_period(f.period))]
        self._figures = {p: f for p, f in reversed(self.printed) if f.value is not None}
        official = [(f, self._official(base, p)) for p, f in self._figures.items()]
        self.held = sum(value is not None for _, value in official)
        self.fitting = sum(value is not None and is_near(f, value) for f, value in official)
        self.differing = {
            period
            for period, figure in self._figures.items()
            if (value := self._official(self._base_of(period), period))
            and not (is_near(figure, value) or is_loose(figure))
        }
        unsure = sum(bool(value and is_loose(f) and not is_near(f, value)) for f, value in official)
        self.doubt = ""
        if 2 * self.fitting < self.held - unsure * bool(self.fitting) and not self._is_misquoted():
            self.doubt = f"the table differs from the {self.name} as we hold it, in every base"

    def _is_misquoted(self) -> bool:
        """A lone value, plainly named, of the right size, and not that of a like period."""
        if len(self._figures) != 1:
            return False
        ((period, figure),) = self._figures.items()
        value = self._official(self.base, period)
        if not value or not HEADLINE.items() <= figure.terms.items():
            return False
        like = [*map(Period.of_month, period.months()), period.shifted(-3), period.shifted(9)]
        if any((other := self._official(self.base, p)) and is_near(figure, other) for p in like):
            return False
        return _PROVISIONAL < abs((figure.value or 0) / value - 1) < SAME_BASE

    def distrust(self, period: Period, reason: str) -> None:
        node = self.sheet.nodes[self._node(period, self._base_of(period)).key("")]
        node.guess = node.guess or reason

    def bind(self) -> None:
        for period, figure in self.printed:
            self.sheet.bind(self._node(period, self._base_of(period)).key(""), figure)
        years = sorted((period for period in self._figures if period.days > 31), reverse=True)
        last = list(takewhile(self.differing.__contains__, years))
        for period in last if len(last) > 1 else ():
            self.distrust(period, "the table's last years all differ, so they may be projections")

    def is_printed(self, period: Period) -> bool:
        return period in self._figures or all(
            Period.of_month(month) in self._figures for month in period.months()
        )

    def pair(self, period: Period) -> tuple[Expr, Expr]:
        """The value a year before `period` and the value in it, in one base."""
        base = self._base_of(period)
        return self._node(period.shifted(-12), base), self._node(period, base)

    def value(self, period: Period) -> Expr:
        return self._node(period, self._base_of(period))

    def as_published(self, period: Period, vintage: Vintage) -> Expr | None:
        found = [self._price(self._base_of(period), month) for month in period.months()]
        if not all(found):
            return None
        return _mean([self._formula(each, vintage) for each in found if each])

    def _official(self, base: Base, period: Period) -> float | None:
        return official_mean(self.context.indices, self.series, base, period)

    def _price(self, base: Base, month: date) -> Price | None:
        return prices.price(self.context.indices, self.series, base, month)

    def _base_of(self, period: Period) -> Base:
        """Some tables change base partway down."""
        figure = self._figures.get(period)
        for base in (self.base, *prices.BASES[self.series]) if figure else ():
            value = self._official(base, period)
            if value is None and base is self.base:
                break
            if figure and value and is_near(figure, value):
                return base
        return self.base

    def _formula(self, price: Price, vintage: Vintage = lambda found: found) -> Expr:
        value = _mean([self.sheet.official(vintage(found)) for found in price.observations])
        return value if price.link == 1 else value * price.link

    def _node(self, period: Period, base: Base) -> Ref:
        key = Key(self.scope, f"{self.series} {base.name} {period.name}")
        if key in self.sheet:
            return ref(key)
        months = period.months()
        label = f"{'mean ' * (len(months) > 1)}{self.name} for {period.name}"
        found = {month: self._price(base, month) for month in months}
        parts: list[Expr] = []
        for month, price in found.items():
            if len(months) > 1 and Period.of_month(month) in self._figures:
                parts.append(self._node(Period.of_month(month), base))
            elif price:
                parts.append(self._formula(price))
        figure = self._figures.get(period) if base is self._base_of(period) else None
        leeway = self._leeway(period, figure, any(p and p.link != 1 for p in found.values()))
        if len(parts) < len(months):
            missing = f"the {self.name} (base {base.name}) for {period.name}"
            return self.sheet.unknown(key, missing, label=label, leeway=leeway)
        links = {f"{price.link:.4g}" for price in found.values() if price and price.link != 1}
        linked = "".join(f", linked by {link}" for link in sorted(links))
        return self.sheet.derive(
            key,
            _mean(parts),
            label=label,
            leeway=leeway,
            guess=self._guess(period, figure),
            convention=f"base {base.name}{linked}{self._revisions(period)}",
            alternatives=lambda: self._alternatives(period, [p for p in found.values() if p]),
            hypotheses=lambda: self._hypotheses(period, base),
        )

    def _leeway(self, period: Period, figure: Figure | None, linked: bool) -> float:
        """Authors take yearly means, and linked months, as their source rounded them."""
        if figure:
            padded = half_digit(figure) > 0.5001 * 10.0**-figure.decimals
            whole = all(half_digit(other) == 0.5 for other in self._figures.values())
            half = half_digit(figure) if whole else min(half_digit(figure), 0.05)
            return half if padded and (period.days > 31 or linked) else 0.0
        if period.days <= 31:
            return 0.5 if linked and self.base.name == "2001" else 0.0
        if any(Period.of_month(month) in self._figures for month in period.months()):
            return 0.0
        like = [half_digit(f) for p, f in self._figures.items() if p.days > 31]
        if like and min(like) < 0.5:
            return min(max(like), 0.05)
        return 0.5 if like or self.base.name == "2001" else 0.05

    def _guess(self, period: Period, figure: Figure | None) -> str:
        if self.doubt and period.days > 31 and figure and self._months_printed(period):
            return ""
        if self.doubt or figure is None:
            return self.doubt
        issued, value = self.context.reading.identity.date, self._official(self.base, period)
        last_year = period.days > 31 and period == max(self._figures, key=lambda p: p.last)
        recent = issued is None or issued - period.last <= _REVISED_WITHIN
        slight = value and abs((figure.value or 0) / value - 1) <= _REVISION
        if self.series == "wpi" and last_year and recent and slight:
            return "it may rest on provisional values, which we do not hold"
        return too_recent(self.context, figure, period)

    def _months_printed(self, period: Period) -> bool:
        return all(Period.of_month(month) in self._figures for month in period.months())

    def _revisions(self, period: Period) -> str:
        months = sorted(each.first for each in self._figures if each.days <= 31)
        if self.series == "wpi" and period.days <= 31 and period.first in months[-2:]:
            return " as finally revised; a release's last two months are provisional"
        return ""

    def _alternatives(self, period: Period, found: Sequence[Price]) -> Iterator[Variant]:
        if len(found) < len(period.months()):
            return
        if any(each.earlier for price in found for each in price.observations):
            for text, vintage in VINTAGES.items():
                yield Variant(text, _mean([self._formula(price, vintage) for price in found]))
        if any(price.link != 1 for price in found):
            for decimals, text in ((0, "a whole number"), (1, "one decimal")):
                rounded = [call(_ROUND, self._formula(price), decimals) for price in found]
                yield Variant(f"rounding each linked month to {text}", _mean(rounded))

    def _hypotheses(self, period: Period, base: Base) -> Iterator[Variant]:
        for months in (-12, 12, -1, 1) if period.days <= 31 else (-12, 12, -3):
            other = period.shifted(months)
            yield Variant(f"the value for {other.name}", self._node(other, base))


def _mean(parts: Sequence[Expr]) -> Expr:
    return parts[0] if len(parts) == 1 else mean(parts)
