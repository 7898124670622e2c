"""Compares quoted benchmarks with SBI's and RBI's history."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import product
from statistics import mode

from calc.formulas.expr import Key, Ref, ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.rates import official
from calc.models.rates.cells import LOOSE_REASON, dated, fits, is_loose
from calc.models.rates.official import Method, Official, as_notified, name_of, on_day
from calc.models.rates.schema import QUOTED, SPREADS
from calc.models.rates.undated import undated
from calc.records import units
from calc.records.benchmarks import BANK_RATE, EBLR, MCLR, MCLRS, REPO
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period

_A_FEW_DAYS = 0.00015  # what they may add to a mean
_WHICH_RATE = "the order does not say which of SBI's rates it means, and we do not hold them all"


class Quotations:
    """A statement's one quotation, or all those of a table.

    One series and one method serve a whole table, so that no search explains a lone value.
    """

    def __init__(self, context: Context, figures: Sequence[Figure]) -> None:
        self.context, self.sheet, self.indices = context, context.sheet, context.indices
        self._dated, self._in_table = dated(figures), len(figures) > 1
        self._issued = context.reading.identity.date or date.max
        day = max((period.first for period, _ in self._dated), default=self._issued)
        self._meant = official.meaning(context, figures[0].terms, day)
        self.series, self.doubt = next(iter(self._meant.series), ""), ""
        if self.series and self._dated:
            window = "" if self._in_table else figures[0].terms.get("window", "")
            self._methods = mode(official.methods(f.period, p, window) for p, f in self._dated)
            self._method = self._methods[0]
            self._choose(figures[0].terms)

    def cell(self, figure: Figure, printings: Sequence[Figure]) -> Ref:
        """The benchmark that `figure` quotes or, if it is a spread, describes."""
        if self.series and (period := parse_period(figure.period)):
            made = self._dated_cell(figure, period)
        else:
            made = undated(self.context, figure, self.series)
        for printing in printings:
            self.sheet.bind(made.key(""), as_notified(printing))
        return made

    def _choose(self, terms: Mapping[str, str]) -> None:
        meant, usual = self._meant, (self.series, self._method)
        methods = self._methods if self._in_table else [self._method]
        fitting = {option: self._fitting(*option) for option in product(meant.series, methods)}
        best = max(fitting, key=lambda option: sum(fitting[option]))
        # Only most of a table can overrule the order's own definition, or the usual method.
        if 2 * sum(fitting[best]) > len(fitting[best]) and (self._in_table or not meant.certain):
            self.series, self._method = best
            return
        right, held = sum(fitting[usual]), len(fitting[usual])
        is_named = meant.certain and "named_by" not in terms
        holds_all = all(fitting[series, self._method] for series in meant.series)
        if not (right or meant.certain or holds_all):
            self.doubt = _WHICH_RATE
        elif not right and not terms.get("benchmark"):
            self.doubt = "the order does not name the benchmark"
        elif self._in_table and 2 * right < held and not (right and is_named):
            name = name_of(self.series)
            self.doubt = f"most of this table differs from the {name}, so it may show another rate"

    def _fitting(self, series: str, method: Method) -> list[bool]:
        """Whether each quotation is right, of those for which we hold the series."""
        return [
            fits(as_notified(figure), found.value)
            for period, figure in self._dated
            if (found := method.find(self.indices, series, period))
        ]

    def _dated_cell(self, figure: Figure, period: Period) -> Ref:
        found = self._method.find(self.indices, self.series, period)
        averaged = "window" in figure.terms and not self._in_table and period.days > 1
        when = f"{'on' if period.days == 1 else 'for'} {figure.period.replace('/', ' to ')}"
        label = f"{'mean ' * averaged}{name_of(self.series)} {when}"
        is_right = found and figure.quantity == QUOTED and fits(as_notified(figure), found.value)
        guess = "" if is_right else self._guess(figure, period, found)
        # All plain quotations of one rate share a cell, so that a repeated slip is one finding.
        own = f" ({figure.id})" if guess or self._in_table else ""
        key = Key(f"quoted by the {figure.party}", label + own)
        if key in self.sheet:
            return ref(key)
        if found is None:
            return self.sheet.unknown(key, f"the {label}", "%", label=label)
        return self.sheet.derive(
            key,
            found.formula(self.sheet),
            "%",
            label=label,
            guess=guess,
            convention="" if self._method is self._methods[0] else self._method.text,
            alternatives=lambda: self._alternatives(period, found),
            hypotheses=lambda: self._hypotheses(period),
        )

    def _guess(self, figure: Figure, period: Period, found: Official | None) -> str:
        """Why a mismatch need not be the author's slip."""
        if doubt := self.doubt or (found and found.doubt):
            return doubt
        if is_loose(figure):
            return LOOSE_REASON
        if self._in_table or found is None:
            return ""
        if period.last > self._issued:
            return "the order was issued before then, so it can only have used an earlier rate"
        if figure.quantity != QUOTED or figure.value is None:
            return "" if period.days == 1 else "the order does not print the benchmark that it used"
        excess = figure.value * units.scale(figure.unit) - found.value
        spreads = (f for f in self.context.reading.figures if f.quantity in SPREADS)
        if excess >= official.WITH_A_SPREAD and all(f.group != figure.group for f in spreads):
            return "it is so far above the benchmark that it may include a spread"
        if "window" in figure.terms and "/" in figure.period:
            slight = abs(excess) <= _A_FEW_DAYS
            return "a few days more or less in the window would give it" if slight else ""
        if period.days > 1 and self._lies_among_the_rates(figure, period, found):
            return "the order does not show which days it took"
        return ""

    def _lies_among_the_rates(self, figure: Figure, period: Period, found: Official) -> bool:
        """Days may be counted in many ways, but no mean lies outside the rates that make it."""
        # A year's mean may be the last year's, and its rate as old as the control period.
        years = 1 if "window" in figure.terms else official.CONTROL_PERIOD_YEARS
        is_year = figure.period.upper().startswith("FY")
        since = (period.years_before(years) if is_year else period).first - official.A_MONTH
        rates = [*found.rates, *self.indices.between(self.series, since, period.last)]
        low, high = min(r.value for r in rates) / 100, max(r.value for r in rates) / 100
        return fits(as_notified(figure), (low + high) / 2, slack=(high - low) / 2)

    def _alternatives(self, period: Period, found: Official) -> Iterator[Variant]:
        if len(found.rates) == 1:
            for old in reversed(found.rates[0].earlier):
                yield Variant(f"vintage {old.vintage} of the series", self.sheet.official(old, "%"))
        if self._in_table:
            return
        usual, *others = self._methods
        for method in others:
            if other := method.find(self.indices, self.series, period):
                yield Variant(method.text, other.formula(self.sheet))
        for series in self._meant.series:
            if series != self.series and (other := usual.find(self.indices, series, period)):
                yield Variant(f"taking it to mean the {name_of(series)}", other.formula(self.sheet))

    def _hypotheses(self, period: Period) -> Iterator[Variant]:
        series, day = self.series, period.first
        a_year_before = period.years_before(1).first + (day.day - 1) * official.DAY
        tries = [(f"the rate of a year before, {a_year_before}", series, a_year_before)]
        near = self.indices.between(series, day - official.A_QUARTER, day + 2 * official.A_MONTH)
        for rate in sorted(near, key=lambda rate: abs(rate.date - day)):
            tries.append((f"the rate that took effect on {rate.date}", series, rate.date))
        kin = (BANK_RATE, REPO) if series.startswith("rbi/") else (MCLR, EBLR)
        kin_and_tenors = (*MCLRS, *kin) if series in MCLRS else kin
        tries += [(f"the {name_of(other)}", other, day) for other in kin_and_tenors]
        for text, name, when in tries:
            if (name, when) != (series, day) and (found := on_day(self.indices, name, when)):
                yield Variant(text, found.formula(self.sheet))
