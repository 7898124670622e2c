"""Weighted WPI and CPI inflation, its mean over years, and the efficiency factor."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from calc.formulas.expr import Expr, Ref, mean
from calc.formulas.graph import inputs_first
from calc.formulas.sheet import Variant
from calc.models.escalation.growth import MONTHLY, Growth
from calc.models.escalation.means import averaged_periods, check_mean
from calc.models.escalation.schema import EFFICIENCY, MEAN_INFLATION, NET, NORMS, WEIGHTED
from calc.models.rates.cells import LOOSE_REASON, Cells, dated, is_loose, of, peek
from calc.records.case import IndexRule
from calc.records.figures import Figure
from calc.records.periods import parse_period

_NAME, _NET_NAME = "weighted inflation", "escalation net of the efficiency factor"
_MISSING = "the WPI and CPI growth that it weights"


class Weighted:
    """The rates that one group of tables works out from the growth of its indices."""

    def __init__(
        self, cells: Cells, figures: Sequence[Figure], indices: Mapping[str, Growth]
    ) -> None:
        self.cells, self.figures, self.indices = cells, figures, indices
        self.wpi, self.cpi = indices["wpi"], indices["cpi"]
        self.gross, self.net = of(figures, WEIGHTED) + of(figures, MEAN_INFLATION), of(figures, NET)
        self._yearly = [figure for figure in self.gross if not _sums_up(figure)]
        for figure in of(figures, WEIGHTED):
            self._check_weighted(figure)
        for figure in of(figures, MEAN_INFLATION):
            self._check_mean(figure)
        for figure in self.net:
            self._check_net(figure)

    def final(self) -> Figure | None:
        """The rate that the tables lead up to."""
        candidates = reversed(self.net or self.gross)
        return max(candidates, key=lambda figure: (_sums_up(figure), figure.period), default=None)

    def rule(self, final: Figure) -> IndexRule | None:
        """How to work the final rate out on later indices."""
        if self.wpi.levels.doubt or self.cpi.levels.doubt:
            return None
        sheet, terms = self.cells.sheet, dict[str, str | float]()
        for quantity in NORMS if self.net else ("wpi_weight", "cpi_weight"):
            if (value := peek(sheet, self._norm(quantity, final))) is None:
                return None
            terms[quantity] = value
        # It averages as many years as the growths that it rests on cover.
        used = inputs_first([self.cells.of(final).key("")], lambda key: sheet.nodes[key].inputs())
        periods = [period for key, period in self.wpi.worked_out.items() if key in used]
        months = {month for period in periods for month in period.months()}
        terms["years"] = max(1, round(len(months) / 12))
        terms["growth"] = "monthly" if self.wpi.method == MONTHLY else "yearly"
        return IndexRule("inflation", terms | {"cpi": self.cpi.levels.series})

    def without_weights(self) -> list[Ref]:
        """The yearly rates whose own line does not name its weights."""
        named = {figure.terms.get("line") for figure in of(self.figures, "wpi_weight")}
        return [self.cells.of(f) for f in self._yearly if f.terms.get("line") not in named]

    def _norm(self, quantity: str, user: Figure) -> Ref:
        """The weight or factor that goes with `user`: from its own line, the tables, a rulebook."""
        label, line = NORMS[quantity], user.terms.get("line")
        printed = [figure for figure in of(self.figures, quantity) if figure.value is not None]
        if not printed:
            guess = f"the table does not give the {label}, which we took from the rulebook"
            return self.cells.norm(quantity, label, guess)
        best = max(
            printed,
            key=lambda f: (f.terms.get("line") == line, f.period == user.period, not is_loose(f)),
        )
        guess = f"we took the {label} from the text nearby, and it may not apply here"
        return self.cells.state(best, label, exact=True, guess=guess if is_loose(best) else "")

    def _blend(self, figure: Figure, wpi: Expr, cpi: Expr) -> Expr:
        return self._norm("wpi_weight", figure) * wpi + self._norm("cpi_weight", figure) * cpi

    def _growths(self, figure: Figure) -> tuple[list[tuple[Ref, Ref]], str]:
        """The pairs of growths that it may blend, the likeliest first, and our doubt of that."""
        if not _sums_up(figure) and (period := parse_period(figure.period)):
            return [(self.wpi.growth(period), self.cpi.growth(period))], ""
        if means := list(zip(self.wpi.means, self.cpi.means, strict=False)):
            like = [other for other in of(self.figures, figure.quantity) if _sums_up(other)]
            # Where each row of means has its result, they pair off. Else the last is likeliest.
            if len(like) == len(means) and figure in like:
                return [means[like.index(figure)]], ""
            return [means[-1], *means[:-1]], ""
        both = sorted(self.wpi.periods & self.cpi.periods, reverse=True)
        guess = LOOSE_REASON if _sums_up(figure) and len(both) > 1 else ""
        return [(self.wpi.growth(each), self.cpi.growth(each)) for each in both], guess

    def _check_weighted(self, figure: Figure) -> Ref:
        pairs, guess = self._growths(figure)
        if not pairs:
            return self.cells.lack(figure, _MISSING, _NAME)
        wpi, cpi = pairs[0]
        slips = [
            Variant("swapping the two weights", self._blend(figure, cpi, wpi)),
            Variant("equal weights", mean([wpi, cpi])),
        ]
        formula, others = self._blend(figure, wpi, cpi), partial(self._other_blends, figure, pairs)
        return self.cells.check(
            figure, formula, _NAME, guess, alternatives=others, hypotheses=slips.copy
        )

    def _other_blends(self, figure: Figure, pairs: Sequence[tuple[Ref, Ref]]) -> Iterator[Variant]:
        usual, *others = (self._blend(figure, *pair) for pair in pairs)
        if of(self.figures, EFFICIENCY) and not of(self.figures, NET):
            factor = self._norm(EFFICIENCY, figure)
            yield Variant("taking off the efficiency factor", usual - factor)
        for other in others:
            yield Variant("the growth of other years in the table", other)
        period = parse_period(figure.period)
        if period and self.wpi.levels.is_printed(period) and self.cpi.levels.is_printed(period):
            both = zip(self.wpi.levels.pair(period), self.cpi.levels.pair(period), strict=True)
            before, now = (self._blend(figure, wpi, cpi) for wpi, cpi in both)
            yield Variant("the growth of the weighted index", now / before - 1)

    def _check_mean(self, figure: Figure) -> Ref:
        yearly = {period: self.cells.of(each) for period, each in reversed(dated(self._yearly))}
        if set(averaged_periods(figure, yearly)) <= set(yearly):
            return check_mean(self.cells, figure, _NAME, yearly, yearly.__getitem__)
        return self.cells.lack(figure, "the weighted inflation of each of its years", _NAME)

    def _gross_of(self, net: Figure) -> Figure | None:
        """The printed rate from which a net rate takes the efficiency factor."""
        if same := [each for each in self.gross if net.period and each.period == net.period]:
            return same[-1]
        summary = [each for each in self.gross if _sums_up(each)]
        if not summary or not _sums_up(net):
            return None
        return summary[self.net.index(net) if len(summary) == len(self.net) else -1]

    def _check_net(self, figure: Figure) -> Ref:
        printed = self._gross_of(figure)
        pairs, guess = ([], "") if printed else self._growths(figure)
        if not printed and not pairs:
            return self.cells.lack(figure, _MISSING, _NET_NAME)
        gross = self.cells.of(printed) if printed else self._blend(figure, *pairs[0])
        factor = self._norm(EFFICIENCY, figure)
        as_a_share = "taking the efficiency factor as a share of the inflation"
        return self.cells.check(
            figure,
            gross - factor,
            _NET_NAME,
            guess,
            alternatives=lambda: [Variant(as_a_share, gross * (1 - factor))],
            hypotheses=lambda: [Variant("leaving the efficiency factor out", gross)],
        )


def _sums_up(figure: Figure) -> bool:
    """Whether a rate is of several years together."""
    return figure.quantity == MEAN_INFLATION or figure.terms.get("of") == "means"
