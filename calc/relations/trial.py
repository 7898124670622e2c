"""Tries one formula for a whole row or column, and weighs each cell by the others."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import product

from calc.engine.expr import Expr, maximum, minimum, total
from calc.relations.evidence import ADMITTED, Prior, surprise, together, weigh
from calc.relations.relation import Relation, Source, slot
from calc.relations.tables import Axis, Strip
from calc.relations.working import BLUR, Working

_MISFIT_COST = 1.5
# A lane of another kind, such as a rate among amounts, must earn its trust from its own kind.
_OTHER_KIND, _EACH_OF_KIND = -2.0, 2.5
# For a lane that shows something new, such as a value in a strip that is empty in the others.
UNTRIED = 3.0
# A label that owns to more than its formula.
_HEDGES = {"capped": 4.0, "adjusted": 0.5}
_MOST_FREE_SIGNS = 5
_WIDEST_CELL = 60  # lanes
_BEYOND_CHANCE = 7.0
_NEARBY = 3
_SAME_SHARE = 0.01
_DAY_BEYOND_CHANCE = 0.02 / 365
_ROUND = 2.3  # the surprise of a number with one digit

Terms = Sequence[tuple[int, Strip]]  # each with its sign


@lru_cache(maxsize=4096)
def signed_sum(signs: tuple[int, ...]) -> tuple[Expr, Working]:
    added = [slot(at) for at, sign in enumerate(signs) if sign > 0]
    taken = [slot(at) for at, sign in enumerate(signs) if sign < 0]
    formula = added[0] if len(added) == 1 else total(added)
    if len(taken) > 6:
        formula = formula - total(taken)
    else:
        for each in taken:
            formula = formula - each
    return formula, Working(formula, len(signs))


def rescaled(formula: Expr, power: int) -> Expr:
    return formula if not power else formula * 10**power if power > 0 else formula / 10**-power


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
        weights = self.working.weights
        is_sum = weights and all(abs(w) == 1 for w in weights)
        self._is_sum = bool(is_sum) and not self.working.constant
        self._takes_blanks = bool(weights) and not any(strip.is_borrowed for strip in inputs)
        self._exception = len(result.cells)  # the first lane with a result and no inputs
        self.fits: dict[int, float] = {}  # lane: surprise
        self.misfits: dict[int, float] = {}  # lane: what the formula gives
        for lane, cell in enumerate(result.cells):
            if cell:
                self._try(lane)
        # Lanes that print the same number are one witness.
        self._witnesses = {result.values[lane]: fit for lane, fit in self.fits.items()}
        if len(self.fits) > 2 and weights and not basis and self._is_in_proportion():
            best = max(self._witnesses, key=self._witnesses.__getitem__)
            self._witnesses = {
                value: fit * (value == best) for value, fit in self._witnesses.items()
            }
        against = sum(not self._kind(lane) for lane in self.misfits)
        self.score = prior.meant + together(self._witnesses.values()) - _MISFIT_COST * against
        self.misworked: dict[int, str] = {}  # by lane

    @classmethod
    def of_sum(
        cls, axis: Axis, result: Strip, terms: Terms, prior: Prior, basis: str = ""
    ) -> "Trial":
        formula, working = signed_sum(tuple(sign for sign, _ in terms))
        return cls(axis, result, formula, [s for _, s in terms], prior, basis, working=working)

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

    def _try(self, lane: int) -> None:
        cells = [strip.cells[lane] for strip in self.inputs]
        if cells and not (any(cells) if self._takes_blanks else all(cells)):
            if self._takes_blanks and self.result.values[lane]:
                self._exception = min(self._exception, lane)
            return
        values = [strip.values[lane] for strip in self.inputs]
        value, radius = self.working(values, [strip.halves[lane] for strip in self.inputs])
        printed, reach = self.result.values[lane], radius + self.result.halves[lane]
        if abs(value - printed) <= reach * BLUR:
            # A result that is close to one of its inputs would fit many a formula.
            apart = min([abs(printed - each) for each in values]) if len(values) > 1 else math.inf
            closeness = math.log(max(1.0, 5 * apart / reach)) if reach else math.inf
            self.fits[lane] = min(surprise(printed, 2 * reach), closeness)
        elif not math.isnan(value - printed) and not self._is_shared(lane, value, reach):
            self.misfits[lane] = value

    def _is_shared(self, lane: int, value: float, reach: float) -> bool:
        """A cell that covers several lanes is not this lane's alone. Without rules, blanks tell."""
        printed, following = self.result.values[lane], lane + 1
        if following < len(self.result.cells) and not self.result.cells[following]:
            more = self.working.value([strip.values[following] for strip in self.inputs])
            if abs(value + more - printed) <= 2 * reach:
                return True
        above = [
            next((v for v in s.values[lane::-1] if v), 0.0) if not s.cells[lane] else s.values[lane]
            for s in self.inputs
        ]
        if abs(self.working.value(above) - printed) <= 2 * reach * (
            not all(s.cells[lane] for s in self.inputs)
        ):
            return True
        way, at = self.axis.name == "row", self.axis.lanes[lane].line.at
        for strip in (self.result, *self.inputs):
            for last in range(lane, max(lane - _WIDEST_CELL, -1), -1):
                if cell := strip.cells[last]:
                    span = cell.span[way]
                    if span > 1 and span > abs(at - self.axis.lanes[last].line.at):
                        return True
                    break
        return False

    def _kind(self, lane: int) -> str:
        crossing, cell = self.axis.lanes[lane], self.result.cells[lane]
        # A year's column may be mostly rates, with amounts among them.
        is_whole = cell and cell.value == 100 and self._is_sum
        if crossing.is_ratio and not (
            (crossing.is_per_cent and cell and cell.unit != "%") or is_whole
        ):
            return "ratio"
        # A total of products is no product, and one that takes in exceptions is an exception.
        is_product = not self.working.weights and not self.result.is_ratio
        sums_up = crossing.says("total") or self._sums_up(lane)
        return "total" if sums_up and (is_product or lane > self._exception) else ""

    def relations(self, source: Source) -> Iterator[Relation]:
        others = {lane: self._other_reading(lane) for lane in self.misfits}
        fitting = [self._kind(lane) for lane, fit in self.fits.items() if fit > 1]
        failing = [lane for lane in self.misfits if not others[lane]]
        witnessed = together(self._witnesses.values())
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
            strict = self.prior.strict - sum(c for r, c in _HEDGES.items() if self.result.says(r))
            if kind:
                strict = min(strict, _OTHER_KIND + _EACH_OF_KIND * fits)
            if not holds:
                strict -= UNTRIED * self._is_untried(lane)
            own = self._witnesses[value] if holds else 0.0
            evidence = weigh(
                Prior(self.prior.meant, strict), max(0.0, witnessed - own), fits, misfits
            )
            formula, inputs, adjustment = others.get(lane) or self._in_lane(lane)
            figures = [each for strip in inputs if (each := strip.cells[lane])]
            family = self.axis.name, self.axis.lanes[lane].line.table, self.result.line.at
            relation = Relation(source, cell, formula, figures, evidence, self.basis, family)
            relation.adjustment = adjustment
            if not holds and not others[lane]:
                relation.miswork = self.misworked.get(lane) or self._miscounted(lane)
            yield relation

    def _is_untried(self, lane: int) -> bool:
        """Whether a lane shows something that none of those has shown in which the formula fits."""
        printed, given = self.result.values[lane], self.misfits[lane]
        values = [strip.values[lane] for strip in self.inputs]
        if self._is_sum:
            items = [value for value in values if value]
            is_mean = len(items) > 1 and 0 < min(items) < printed < 1.1 * max(items)
            is_mean &= (
                len(values) > 2 and given > 1.5 * printed and max(values) < 20 * min(items or [0])
            )
            is_alone = len(items) == 1 < len(values) and all(
                sum(bool(strip.values[other]) for strip in self.inputs) > 1 for other in self.fits
            )
            return (
                is_mean or is_alone or bool(self.fits and not self.basis and self._unproven(lane))
            )
        # A loss may be shared otherwise than a gain, and a first year may be part of one.
        is_loss = given < 0 and all(self.result.values[other] > 0 for other in self.fits)
        crossing = self.axis.lanes[lane]
        is_part = crossing.says("part_year") or (
            not lane and self.result.cells[0] and self.result.cells[0].period
        )
        if 0 < printed < given / 2 and surprise(printed, 2 * self.result.halves[lane]) < _ROUND:
            return True  # a token provision, such as 2.00
        if values == [printed] and not self.basis:
            return True  # left as it was, where the others rise
        # Accounts are kept by other rules than a norm's.
        stages = [cell.stage for at in (lane, *self.fits) if (cell := self.result.cells[at])]
        is_booked = not self.basis and stages[0] == "actual" and "actual" not in stages[1:]
        return is_loss or is_booked or bool(is_part and 0 < printed < 0.85 * given)

    def _sums_up(self, lane: int) -> bool:
        crossing = self.axis.lanes[lane]
        return crossing.is_total or crossing.says("all_together")

    def _miscounted(self, lane: int) -> str:
        """A result that is out by just one of its terms, or by a few that stand together."""
        short = self.misfits[lane] - self.result.values[lane]
        reach = self.result.halves[lane] + sum(strip.halves[lane] for strip in self.inputs)
        if not self.working.weights and len(self.inputs) == 2 and not self.result.is_ratio:
            base, rate = sorted(self.inputs, key=lambda strip: strip.is_per_cent)
            is_share = math.isclose(self.misfits[lane], base.values[lane] * rate.values[lane])
            if is_share and base.values[lane] == self.result.values[lane] != 0:
                return f"leaving out “{rate.line.label}”"
        weights = self.working.weights if self._is_sum else None
        terms = [(w * s.values[lane], s) for w, s in zip(weights or (), self.inputs, strict=False)]
        if len(terms) < 3 or surprise(short, 2 * reach) < math.log(8 * len(terms)) + 1:
            return ""
        for at, (value, strip) in enumerate(terms):
            name = f"“{strip.line.label}”"
            if abs(short - 2 * value) <= reach:
                return f"giving {name} the wrong sign"
            if abs(short + value) <= reach:
                return f"counting {name} twice"
            for size in range(1, min(5, len(terms) - 1)):
                if value and abs(short - sum(v for v, _ in terms[at : at + size])) <= reach:
                    return f"leaving out {name}" + (f" and the next {size - 1}" * (size > 1))
        return ""

    def _in_lane(self, lane: int) -> tuple[Expr, Sequence[Strip], str]:
        """Without the blanks, which are no figures."""
        if all(strip.cells[lane] for strip in self.inputs):
            return self.formula, self.inputs, self.adjustment
        weights = self.working.weights or ()
        terms = [(w, s) for w, s in zip(weights, self.inputs, strict=True) if s.cells[lane]]
        if self._is_sum:
            formula = signed_sum(tuple(int(weight) for weight, _ in terms))[0]
        else:
            constant = self.working.constant
            scaled = [slot(at) * weight for at, (weight, _) in enumerate(terms)]
            formula = total([*scaled, constant] if constant else scaled)
        return formula, [strip for _, strip in terms], self.adjustment

    def _unproven(self, lane: int) -> list[Strip]:
        """The strips in and round the formula that have a value here, and none where it fits."""
        places = [strip.position for strip in (self.result, *self.inputs)]
        around = self.axis.strips[max(0, min(places) - _NEARBY) : max(places) + 1]
        if self.basis:  # a printed formula may be older than a row in its midst
            around = self.axis.strips[min(places) : max(places) + 1] if self.fits else []
        return [
            strip
            for strip in around
            if strip.values[lane]
            and strip is not self.result
            and (strip.is_per_cent == self.result.is_per_cent or strip in self.inputs)
            and not any(strip.values[other] for other, fit in self.fits.items() if fit)
        ]

    def _first_breakdown(self, lane: int) -> list[Strip]:
        """A total may be broken down twice over, as sales are by category and by time of day."""
        terms = [strip for strip in self.inputs if strip.cells[lane]]
        printed, so_far = self.result.values[lane], 0.0
        reach = 2 * self.result.halves[lane] + sum(strip.halves[lane] for strip in terms)
        for size, strip in enumerate(
            terms if abs(self.misfits[lane] - 2 * printed) <= reach else ()
        ):
            so_far += strip.values[lane]
            if abs(so_far - printed) <= reach and size < len(terms) - 2:
                return terms[: size + 1]
        return []

    def _days(self, lane: int) -> tuple[int, int] | None:
        """The whole days for which a first year's product is worked, or a leap year's."""
        cell, given = self.result.cells[lane], self.misfits[lane]
        if self.working.weights or not (cell and cell.period and given) or self.result.is_ratio:
            return None
        share, blur = self.result.values[lane] / given, abs(self.result.halves[lane] / given)
        for year in (365, 366):
            days = round(share * year)
            is_likely = 0 < days < year if not lane else (days, year) == (366, 365)
            if is_likely and abs(share - days / year) <= blur < _DAY_BEYOND_CHANCE:
                return days, year
        return None

    def _ceiling(self, lane: int) -> Strip | None:
        """A strip that the result equals here, and exceeds in no lane."""
        result = self.result
        if not 0 < result.values[lane] < self.misfits[lane] or not self.fits:
            return None
        for strip in self.axis.strips[max(0, result.position - 2 * _NEARBY) : result.position]:
            is_over = all(strip.values[other] > result.values[other] for other in self.fits)
            if strip.values[lane] == result.values[lane] and is_over:
                return strip
        return None

    def _other_reading(self, lane: int) -> tuple[Expr, Sequence[Strip], str] | None:
        """A reading that the other lanes leave open, and that fits this one."""
        printed = self.result.values[lane]
        if not printed and self.misfits[lane] < 0:
            formula, inputs, _ = self._in_lane(lane)
            return maximum(formula, 0), inputs, "a floor at zero"
        given, crossing = self.misfits[lane], self.axis.lanes[lane]
        if given * printed < 0 and (self.result.says("difference") or crossing.says("difference")):
            # A gap is a negative surplus, and either may be printed with the minus.
            formula, inputs, _ = self._in_lane(lane)
            if math.isclose(given, -printed, abs_tol=len(inputs) * 2 * self.result.halves[lane]):
                return -formula, inputs, "the opposite sign"
        if not self.working.weights and given * printed > 0 and self.axis.name == "column":
            power = round(math.log10(printed / given))  # each row may have a unit of its own
            if power and math.isclose(given * 10.0**power, printed, rel_tol=0.005):
                return rescaled(self.formula, power), self.inputs, "a change of unit"
        if days := self._days(lane):
            formula, inputs, _ = self._in_lane(lane)
            return formula * days[0] / days[1], inputs, "{} days in a year of {}".format(*days)
        if ceiling := self._ceiling(lane):
            formula, inputs, _ = self._in_lane(lane)
            capped = minimum(formula, slot(len(inputs)))
            return capped, [*inputs, ceiling], f"“{ceiling.line.label}” as a ceiling"
        if not self._is_sum:
            return None
        if first := self._first_breakdown(lane):
            return signed_sum((1,) * len(first))[0], first, self.adjustment
        signs = dict(zip(self.inputs, map(int, self.working.weights or ()), strict=True))
        # A deduction is printed with or without its minus, even in one row.
        deducted = [s for s in signs if s.values[lane] < 0 and (signs[s] < 0 or s.says("less"))]
        free = list(dict.fromkeys([*deducted, *self._unproven(lane)]))
        choices: list[dict[Strip, int]] = [{s: sign} for s in free for sign in (1, -1, 0)]
        if len(free) <= _MOST_FREE_SIGNS:
            patterns = product((1, -1, 0), repeat=len(free))
            choices += [dict(zip(free, each, strict=True)) for each in patterns]
        reach = self.result.halves[lane] + sum(s.halves[lane] for s in {*signs, *free})
        if surprise(printed, 2 * reach) < math.log(len(choices) + 1):
            return None
        for choice in choices:
            shift = sum((sign - signs.get(s, 0)) * s.values[lane] for s, sign in choice.items())
            if abs(self.misfits[lane] + shift - printed) <= reach * BLUR:
                terms = {s: sign for s, sign in (signs | choice).items() if sign and s.cells[lane]}
                departs = "terms or signs other than the printed formula's" if self.basis else ""
                if terms:
                    return (
                        signed_sum(tuple(terms.values()))[0],
                        list(terms),
                        self.adjustment or departs,
                    )
        return None
