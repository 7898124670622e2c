"""Tries one formula for a whole row or column, and weighs each cell by the others."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count, repeat
from operator import attrgetter

from calc.engine.expr import Expr, total
from calc.relations import departures
from calc.relations.evidence import ADMITTED, Prior, surprise, together, weigh
from calc.relations.relation import Relation, Source, slot
from calc.relations.tables import Axis, Strip
from calc.relations.working import BLUR, Values, Working, signed_sum

_MISFIT_COST = 1.5
# A lane of another kind, such as a rate among amounts, must earn its trust from its own kind.
_OTHER_KIND, _EACH_OF_KIND = -2.0, 2.5
# For a lane that shows something new, such as a value in a strip that is empty in the others.
UNTRIED = 3.0
# A label that owns to more than its formula.
_HEDGES = {"capped": 4.0, "adjusted": 0.5}
_WIDEST_CELL = 60  # lanes
_BEYOND_CHANCE = 7.0
_SAME_SHARE = 0.01
_PARTS = attrgetter("cells"), attrgetter("values"), attrgetter("halves")
_IS_BORROWED, _HAS_MERGED_CELLS = attrgetter("is_borrowed"), attrgetter("has_merged_cells")

Terms = Sequence[tuple[int, Strip]]  # each with its sign


class Trial:
    def __init__(
        self,
        axis: Axis,
        result: Strip,
        formula: Expr,
        inputs: Sequence[Strip],
        prior: Prior,
        basis: str = "",
        adjustment: str = "",
        working: Working | None = None,
    ) -> None:
        self.axis, self.result, self.formula, self.inputs = axis, result, formula, inputs
        self.prior, self.basis, self.adjustment = prior, basis, adjustment
        self.working = working or Working(formula, len(inputs))
        weights, self.is_sum = self.working.weights, self.working.is_sum
        self._takes_blanks = bool(weights) and not any(map(_IS_BORROWED, inputs))
        self._exception = len(result.cells)  # the first lane with a result and no inputs
        self.fits: dict[int, float] = {}  # lane: surprise
        self.misfits: dict[int, float] = {}  # lane: what the formula gives
        self._merged = list(filter(_HAS_MERGED_CELLS, (result, *inputs)))
        self._try_lanes()
        # Lanes that print the same number are one witness.
        self._witnesses = {result.values[lane]: fit for lane, fit in self.fits.items()}
        if len(self.fits) > 2 and weights and not basis and self._is_in_proportion():
            best = max(self._witnesses, key=self._witnesses.__getitem__)
            self._witnesses = {
                value: fit * (value == best) for value, fit in self._witnesses.items()
            }
        against = list(map(self._kind, self.misfits)).count("")
        self.score = prior.meant + together(self._witnesses.values()) - _MISFIT_COST * against
        self.misworked: dict[int, str] = {}  # by lane

    @classmethod
    def of_sum(
        cls, axis: Axis, result: Strip, terms: Terms, prior: Prior, basis: str = ""
    ) -> "Trial":
        signs, inputs = zip(*terms, strict=True)
        formula, working = signed_sum(signs)
        return cls(axis, result, formula, inputs, prior, basis, "", working)

    @property
    def is_proven(self) -> bool:
        return self.score >= ADMITTED and any(self.fits.values())

    def _is_in_proportion(self) -> bool:
        """Rows that all grow at one rate, as norms do, fit in every year if they fit in one."""
        result = self.result.values
        if len(self.inputs) < 2 or self.result.is_total or not all(result[k] for k in self.fits):
            return False
        shares = ([strip.values[k] / result[k] for k in self.fits] for strip in self.inputs)
        return all(max(each) - min(each) < _SAME_SHARE for each in shares)

    def give_way(self, rivals: Iterable["Trial"]) -> None:
        """Leaves out the lanes that another choice of terms fits beyond chance."""
        for rival in rivals:
            for lane, fit in rival.fits.items():
                if fit > _BEYOND_CHANCE and len(rival.inputs) > len(
                    set(rival.inputs) & set(self.inputs)
                ):
                    self.misfits.pop(lane, None)

    def _try_lanes(self) -> None:
        result, inputs, working = self.result, self.inputs, self.working
        parts = [zip(*map(part, inputs), strict=True) if inputs else repeat(()) for part in _PARTS]
        lanes = zip(count(), result.values, result.halves, *parts)
        for lane, printed, half, cells, values, halves in compress(lanes, result.cells):
            has_blanks = not all(cells)
            if has_blanks and not (self._takes_blanks and any(cells)):
                if self._takes_blanks and printed:
                    self._exception = min(self._exception, lane)
                continue
            value, radius = working(values, halves)
            reach, apart = radius + half, abs(value - printed)
            if apart <= reach * BLUR:
                self.fits[lane] = _fit(printed, reach, values)
            elif not math.isnan(apart) and not self._is_shared(lane, value, reach, has_blanks):
                self.misfits[lane] = value

    def _is_shared(self, lane: int, value: float, reach: float, has_blanks: bool) -> bool:
        """A cell that covers several lanes is not this lane's alone. Without rules, blanks tell."""
        printed, following = self.result.values[lane], lane + 1
        if following < len(self.result.cells) and not self.result.cells[following]:
            more = self.working.value([strip.values[following] for strip in self.inputs])
            if abs(value + more - printed) <= 2 * reach:
                return True
        if has_blanks:
            above = [
                s.values[lane] if s.cells[lane] else next(filter(None, s.values[lane::-1]), 0.0)
                for s in self.inputs
            ]
            if abs(self.working.value(above) - printed) <= 2 * reach:
                return True
        if not self._merged:
            return False
        way, at = self.axis.name == "row", self.axis.lanes[lane].line.at
        for strip in self._merged:
            for last in range(lane, max(lane - _WIDEST_CELL, -1), -1):
                if cell := strip.cells[last]:
                    span = cell.span[way]
                    if span > 1 and span > abs(at - self.axis.lanes[last].line.at):
                        return True
                    break
        return False

    def _kind(self, lane: int) -> str:
        crossing = self.axis.lanes[lane]
        if crossing.is_ratio:
            # A year's column may be mostly rates, with amounts among them. Shares add up to 100.
            cell = self.result.cells[lane]
            is_amount = crossing.is_per_cent and cell and cell.unit != "%"
            if not is_amount and not (cell and cell.value == 100 and self.is_sum):
                return "ratio"
        # A total of products is no product, and one that takes in exceptions is an exception.
        is_product = not self.working.weights and not self.result.is_ratio
        if is_product or lane > self._exception:
            return "total" if crossing.says("total") or self._sums_up(lane) else ""
        return ""

    def relations(self, source: Source) -> Iterator[Relation]:
        others = {lane: departures.other_reading(self, lane) for lane in self.misfits}
        fitting = [self._kind(lane) for lane, fit in self.fits.items() if fit > 1]
        failing = [lane for lane in self.misfits if not others[lane]]
        witnessed = together(self._witnesses.values())
        hedges = sum(cost for role, cost in _HEDGES.items() if self.result.says(role))
        for lane in sorted({*self.fits, *self.misfits}):
            kind, cell, value = self._kind(lane), self.result.cells[lane], self.result.values[lane]
            assert cell
            holds = lane in self.fits
            fits = fitting.count(kind) - (self.fits.get(lane, 0) > 1)
            # A slip in one lane spoils the total of the lanes too.
            misfits = sum(
                other != lane and self._kind(other) == kind and (holds or not self._sums_up(other))
                for other in failing
            )
            strict = self.prior.strict - hedges
            if kind:
                strict = min(strict, _OTHER_KIND + _EACH_OF_KIND * fits)
            if not holds:
                strict -= UNTRIED * departures.is_untried(self, lane)
            own = self._witnesses[value] if holds else 0.0
            evidence = weigh(
                Prior(self.prior.meant, strict), max(0.0, witnessed - own), fits, misfits
            )
            formula, inputs, adjustment = others.get(lane) or self.in_lane(lane)
            figures = [each for strip in inputs if (each := strip.cells[lane])]
            family = self.axis.name, self.axis.lanes[lane].line.table, self.result.line.at
            relation = Relation(source, cell, formula, figures, evidence, self.basis, family)
            relation.adjustment = adjustment
            if not holds and not others[lane]:
                relation.miswork = self.misworked.get(lane) or departures.wrong_working(self, lane)
            yield relation

    def _sums_up(self, lane: int) -> bool:
        crossing = self.axis.lanes[lane]
        return crossing.is_total or crossing.says("all_together")

    def in_lane(self, lane: int) -> tuple[Expr, Sequence[Strip], str]:
        """Without the blanks, which are no figures."""
        if all(strip.cells[lane] for strip in self.inputs):
            return self.formula, self.inputs, self.adjustment
        weights = self.working.weights or ()
        terms = [(w, s) for w, s in zip(weights, self.inputs, strict=True) if s.cells[lane]]
        if self.is_sum:
            formula = signed_sum(tuple(int(weight) for weight, _ in terms))[0]
        else:
            constant = self.working.constant
            scaled = [slot(at) * weight for at, (weight, _) in enumerate(terms)]
            formula = total([*scaled, constant] if constant else scaled)
        return formula, [strip for _, strip in terms], self.adjustment


def _fit(printed: float, reach: float, values: Values) -> float:
    """The surprise. A result that is close to one of its inputs would fit many a formula."""
    fit = surprise(printed, 2 * reach)
    if not fit or not reach or len(values) < 2:
        return fit
    apart = min([abs(printed - each) for each in values])
    return min(fit, math.log(max(1.0, 5 * apart / reach)))
