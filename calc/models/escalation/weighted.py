"""Weighted WPI and CPI inflation, its mean over years, and the efficiency factor."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from calc.formulas.expr import Expr, Key, Ref, mean, ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.escalation.choice import peek
from calc.models.escalation.growth import MONTHLY, Growth, averaged_periods, years_of
from calc.models.escalation.schema import EFFICIENCY, MEAN_INFLATION, NET, WEIGHTED, weight_of
from calc.models.rates.schema import LOOSE_REASON, is_loose, of
from calc.records.case import IndexRule
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period


class Escalation(NamedTuple):
    figure: Figure
    node: Ref
    years: int  # of inflation that it averages
    net: bool = False


class Weighted:
    def __init__(
        self, context: Context, scope: str, figures: Sequence[Figure], indices: Mapping[str, Growth]
    ) -> None:
        self.context, self.sheet, self.scope, self.figures = context, context.sheet, scope, figures
        self.wpi, self.cpi = indices["wpi"], indices["cpi"]
        weighted = of(figures, WEIGHTED)
        self._of_means = [f for f in (*weighted, *of(figures, NET)) if f.terms.get("of") == "means"]
        self.gross = [self._add_weighted(figure) for figure in weighted]
        self._doubt_if_most_differ()
        self.gross += [self._add_mean(figure) for figure in of(figures, MEAN_INFLATION)]
        self.net = [self._add_net(figure) for figure in of(figures, NET)]

    def final(self) -> Escalation | None:
        """The rate that the tables lead up to."""
        candidates = self.net or self.gross
        return max(reversed(candidates), key=_finality) if candidates else None

    def rule(self, final: Escalation) -> IndexRule | None:
        shares = {weight_of(i): self._norm(weight_of(i), final.figure) for i in ("wpi", "cpi")}
        if final.net:
            shares[EFFICIENCY] = self._norm(EFFICIENCY, final.figure)
        values = {name: peek(self.sheet, share) for name, share in shares.items()}
        if None in values.values() or self.wpi.levels.doubt or self.cpi.levels.doubt:
            return None
        growth = "monthly" if self.wpi.method == MONTHLY else "yearly"
        terms = {"years": final.years, "growth": growth, "cpi": self.cpi.levels.series}
        return IndexRule("inflation", {**{n: v or 0.0 for n, v in values.items()}, **terms})  # type: ignore[dict-item]

    def _doubt_if_most_differ(self) -> None:
        """A column that does not name its weights, and mostly differs, is some other rate."""
        named = {f.terms.get("line") for f in of(self.figures, weight_of("wpi"))}
        unnamed = [
            (each.figure, self.sheet.nodes[each.node.key("")])
            for each in self.gross
            if each.figure not in self._of_means and each.figure.terms.get("line") not in named
        ]
        values = [(f, peek(self.sheet, node.formula)) for f, node in unnamed if node.formula]
        near = [abs((f.value or 0) - 100 * v) < 0.06 for f, v in values if v is not None]
        if 2 * sum(near) < len(near):
            for _, node in unnamed:
                node.guess = node.guess or "the table does not say how it is weighted"

    def _norm(self, quantity: str, user: Figure) -> Ref:
        """The weight or factor that goes with `user`: from its own line, the tables, a rulebook."""
        printed = [figure for figure in of(self.figures, quantity) if figure.value is not None]
        label = quantity.replace("wpi", "WPI").replace("cpi", "CPI").replace("_", " ")
        if printed:
            line = user.terms.get("line")
            best = max(
                printed,
                key=lambda f: (
                    f.terms.get("line") == line,
                    f.period == user.period,
                    not is_loose(f),
                ),
            )
            key, guess = Key(self.scope, best.id), ""
            if is_loose(best):
                guess = f"we took the {label} from the text nearby, and it may not apply here"
            if key not in self.sheet:
                self.sheet.state(key, best, label=label, exact=True, guess=guess)
        elif (key := Key(self.scope, quantity)) not in self.sheet:
            if norm := self.context.norms.get(quantity):
                guess = f"the table does not give the {label}, which we took from the rulebook"
                value = float(norm.value)
                self.sheet.constant(key, value, norm.unit, norm.clause, label=label, guess=guess)
            else:
                self.sheet.unknown(key, f"the {label}", "%", label=label)
        return ref(key)

    def _blend(self, figure: Figure, wpi: Expr, cpi: Expr) -> Expr:
        return self._norm("wpi_weight", figure) * wpi + self._norm("cpi_weight", figure) * cpi

    def _inputs(self, figure: Figure) -> tuple[list[tuple[Ref, Ref]], int]:
        """The pairs of growths that it may blend, the likeliest first, and their years."""
        period = parse_period(figure.period)
        if figure not in self._of_means and period:
            return [(self.wpi.growth(period), self.cpi.growth(period))], 1
        means = list(zip(self.wpi.means, self.cpi.means, strict=False))
        if not means:
            both = sorted(dict(self.wpi.printed).keys() & dict(self.cpi.printed).keys())
            return [(self.wpi.growth(p), self.cpi.growth(p)) for p in reversed(both)], 1
        like = [other for other in self._of_means if other.quantity == figure.quantity]
        at = like.index(figure) if len(like) == len(means) and figure in like else -1
        means.insert(0, means.pop(at))
        periods = averaged_periods(means[0][0][0], [period for period, _ in self.wpi.printed])
        years = max(1, round(sum(period.days for period in periods) / 365))
        return [(wpi, cpi) for (_, wpi), (_, cpi) in means], years

    def _add_weighted(self, figure: Figure, bind: bool = True) -> Escalation:
        key = Key(self.scope, f"weighted {figure.id}")
        label = " for ".join(filter(None, ("weighted inflation", figure.period)))
        pairs, years = self._inputs(figure)
        if not pairs:
            made = self.sheet.unknown(
                key, "the WPI and CPI growth that it weights", "%", label=label
            )
        else:
            wpi, cpi = pairs[0]
            formula = self._blend(figure, wpi, cpi)
            guessed = figure in self._of_means and not self.wpi.means and len(pairs) > 1

            def alternatives() -> Iterator[Variant]:
                if of(self.figures, EFFICIENCY) and not of(self.figures, NET):
                    factor = self._norm(EFFICIENCY, figure)
                    yield Variant("taking off the efficiency factor", formula - factor)
                like = [other for other in self._of_means if other.quantity == figure.quantity]
                for other in pairs[1:] if len(like) != len(pairs) else ():
                    yield Variant(
                        "the growth of other years in the table", self._blend(figure, *other)
                    )
                yield from self._blended_levels(figure)

            made = self.sheet.derive(
                key,
                formula,
                "%",
                label=label,
                guess=LOOSE_REASON if is_loose(figure) or guessed else "",
                alternatives=alternatives,
                hypotheses=lambda: [
                    Variant("swapping the two weights", self._blend(figure, cpi, wpi)),
                    Variant("equal weights", mean([wpi, cpi])),
                ],
            )
        if bind:
            self.sheet.bind(key, figure)
        return Escalation(figure, made, years)

    def _blended_levels(self, figure: Figure) -> Iterator[Variant]:
        period = parse_period(figure.period)
        if period and self.wpi.levels.is_printed(period) and self.cpi.levels.is_printed(period):
            both = zip(self.wpi.levels.pair(period), self.cpi.levels.pair(period), strict=True)
            before, now = (self._blend(figure, wpi, cpi) for wpi, cpi in both)
            yield Variant("the growth of the weighted index", now / before - 1)

    def _add_mean(self, figure: Figure) -> Escalation:
        key = Key(self.scope, figure.id)
        yearly: dict[Period, Ref] = {}
        for each in self.gross:
            if each.figure not in self._of_means and (period := parse_period(each.figure.period)):
                yearly.setdefault(period, each.node)
        periods = averaged_periods(figure, list(yearly))
        if len(periods) >= max(2, years_of(figure)) and set(periods) <= set(yearly):
            formula = mean([yearly[period] for period in periods])
            label = f"mean weighted inflation, {periods[0].name} to {periods[-1].name}"
            guess = LOOSE_REASON if is_loose(figure) else ""
            made = self.sheet.derive(key, formula, "%", label=label, guess=guess)
        else:
            made = self.sheet.unknown(key, "the weighted inflation of each of its years", "%")
        self.sheet.bind(key, figure)
        return Escalation(figure, made, len(periods))

    def _add_net(self, figure: Figure) -> Escalation:
        nets = of(self.figures, NET)
        same = [
            each for each in self.gross if figure.period and each.figure.period == figure.period
        ]
        summary = [each for each in self.gross if _finality(each)[0]]
        if same:
            gross = same[-1]
        elif summary and figure in self._of_means:
            gross = summary[nets.index(figure) if len(summary) == len(nets) else -1]
        else:
            gross = self._add_weighted(figure, bind=False)
        key = Key(self.scope, figure.id)
        made = self.sheet.derive(
            key,
            gross.node - self._norm(EFFICIENCY, figure),
            "%",
            label=" for ".join(
                filter(None, ("escalation net of the efficiency factor", figure.period))
            ),
            guess=LOOSE_REASON if is_loose(figure) else "",
            alternatives=lambda: [
                Variant(
                    "taking the efficiency factor as a share of the inflation",
                    gross.node * (1 - self._norm(EFFICIENCY, figure)),
                )
            ],
            hypotheses=lambda: [Variant("leaving the efficiency factor out", gross.node)],
        )
        self.sheet.bind(key, figure)
        return Escalation(figure, made, gross.years, net=True)


def _finality(each: Escalation) -> tuple[bool, str]:
    figure = each.figure
    return figure.quantity == MEAN_INFLATION or figure.terms.get("of") == "means", figure.period
