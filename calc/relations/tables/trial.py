"""Tries one formula for a whole row or column, and weighs each cell by the others."""

import math
from collections.abc import Iterator, Sequence

from calc.evidence.relation import Relation, Source, slot
from calc.evidence.tables import Axis, Row
from calc.evidence.working import BLUR, Values, Working, holds, signed_sum
from calc.formulas.expr import Expr, total
from calc.relations.tables import departures
from calc.scoring.clues import holding, of_the_others
from calc.scoring.evidence import (
    ADMITTED,
    GUESS,
    Prior,
    both,
    grain,
    pattern,
    surprise,
    together,
)

_WIDEST_CELL = 60  # columns
_SAME_SHARE = 0.01

Terms = Sequence[tuple[int, Row]]  # each with its sign


class Trial:
    def __init__(
        self,
        axis: Axis,
        result: Row,
        formula: Expr,
        inputs: Sequence[Row],
        prior: Prior,
        basis: str = "",
        adjustment: str = "",
        working: Working | None = None,
    ) -> None:
        self.axis, self.result, self.formula, self.inputs = axis, result, formula, inputs
        self.prior, self.basis, self.adjustment = prior, basis, adjustment
        self.working = working or Working(formula, len(inputs))
        weights, self.is_sum = self.working.weights, self.working.is_sum
        self._takes_blanks = bool(weights) and not any(row.is_borrowed for row in inputs)
        self._exception = len(result.cells)  # the first column with a result and no inputs
        self.fits: dict[int, float] = {}  # column: surprise
        self.misfits: dict[int, float] = {}  # column: what the formula gives
        self._merged = [row for row in (result, *inputs) if row.has_merged_cells]
        self._try_columns()
        # Columns that print the same number are one witness.
        self._witnesses = {result.values[column]: fit for column, fit in self.fits.items()}
        if len(self.fits) > 2 and weights and not basis and self._is_in_proportion():
            best = max(self._witnesses, key=self._witnesses.__getitem__)
            self._witnesses = {
                value: fit * (value == best) for value, fit in self._witnesses.items()
            }
        against = list(map(self._kind, self.misfits)).count("")
        self.score = pattern(prior, together(self._witnesses.values()), against)
        self.wrong_methods: dict[int, str] = {}  # by column

    @classmethod
    def of_sum(
        cls, axis: Axis, result: Row, terms: Terms, prior: Prior, basis: str = ""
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
        shares = ([row.values[k] / result[k] for k in self.fits] for row in self.inputs)
        return all(max(each) - min(each) < _SAME_SHARE for each in shares)

    def holds_with(self, formula: Expr, inputs: Sequence[Row], column: int) -> bool:
        result, *cells = (cell for row in (self.result, *inputs) if (cell := row.cells[column]))
        return holds(result, formula, cells)

    def _try_columns(self) -> None:
        result, inputs, working = self.result, self.inputs, self.working
        for column in (column for column, cell in enumerate(result.cells) if cell):
            printed, half = result.values[column], result.halves[column]
            cells = [row.cells[column] for row in inputs]
            has_blanks = not all(cells)
            if has_blanks and not (self._takes_blanks and any(cells)):
                if self._takes_blanks and printed:
                    self._exception = min(self._exception, column)
                continue
            values = [row.values[column] for row in inputs]
            value, radius = working(values, [row.halves[column] for row in inputs])
            reach, apart = radius + half, abs(value - printed)
            if apart <= reach * BLUR:
                self.fits[column] = _fit(printed, reach, values)
            elif not math.isnan(apart) and not self._is_shared(column, value, reach, has_blanks):
                self.misfits[column] = value

    def _is_shared(self, column: int, value: float, reach: float, has_blanks: bool) -> bool:
        """Whether a cell covers other columns too. In a table without rules, blanks show it."""
        printed, following = self.result.values[column], column + 1
        if following < len(self.result.cells) and not self.result.cells[following]:
            more = self.working.value([row.values[following] for row in self.inputs])
            if abs(value + more - printed) <= 2 * reach:
                return True
        if has_blanks:
            above = [
                s.values[column]
                if s.cells[column]
                else next(filter(None, s.values[column::-1]), 0.0)
                for s in self.inputs
            ]
            if abs(self.working.value(above) - printed) <= 2 * reach:
                return True
        if not self._merged:
            return False
        way, at = self.axis.name == "row", self.axis.columns[column].line.at
        for row in self._merged:
            for last in range(column, max(column - _WIDEST_CELL, -1), -1):
                if cell := row.cells[last]:
                    span = cell.span[way]
                    if span > 1 and span > abs(at - self.axis.columns[last].line.at):
                        return True
                    break
        return False

    def _kind(self, column: int) -> str:
        crossing = self.axis.columns[column]
        if crossing.is_ratio:
            # A year's column may be mostly rates, with amounts among them. Shares add up to 100.
            cell = self.result.cells[column]
            is_amount = crossing.is_per_cent and cell and cell.unit != "%"
            if not is_amount and not (cell and cell.value == 100 and self.is_sum):
                return "ratio"
        # A total of products is no product, and one that takes in exceptions is an exception.
        is_product = not self.working.weights and not self.result.is_ratio
        if is_product or column > self._exception:
            return "total" if crossing.says("total") or self._sums_up(column) else ""
        return ""

    def relations(self, source: Source) -> Iterator[Relation]:
        others = {column: departures.other_reading(self, column) for column in self.misfits}
        fitting = [self._kind(column) for column, fit in self.fits.items() if fit > 1]
        failing = [
            column for column in self.misfits if not (others[column] or self._is_close(column))
        ]
        witnessed = together(self._witnesses.values())
        # An item that prints nil may stand outside the formula, as a purchase does among stations.
        excused = [at for at in self.misfits if others[at] or not self.result.values[at]]
        for column in sorted({*self.fits, *self.misfits}):
            if column in failing and self._takes_in(column, excused):
                continue
            kind, cell = self._kind(column), self.result.cells[column]
            assert cell
            is_fit = column in self.fits
            fits = fitting.count(kind) - (self.fits.get(column, 0) > 1)
            # A slip in one column spoils the total of the columns too.
            misfits = sum(
                other != column
                and self._kind(other) == kind
                and (is_fit or not self._sums_up(other))
                for other in failing
            )
            own = self._witnesses[self.result.values[column]] if is_fit else 0.0
            meant = pattern(self.prior, max(0.0, witnessed - own), misfits)
            is_untried = not is_fit and not others[column] and departures.is_untried(self, column)
            clues = {
                self.prior.rule: True,
                **of_the_others(fits, misfits),
                # A column of another kind, such as a rate among amounts, earns its own trust.
                "a column of another kind": bool(kind),
                "the first column of its kind": bool(kind) and not fits,
                "labelled as adjusted": self.result.says("adjusted"),
            }
            # A tariff method says for itself how strict it is.
            own_odds = self.prior.strict and self.prior.strict - holding({})
            evidence = both(meant, own_odds + holding(clues) - 2 * GUESS * is_untried)
            formula, inputs, adjustment = others.get(column) or self.in_column(column)
            figures = [each for row in inputs if (each := row.cells[column])]
            family = self.axis.name, self.axis.columns[column].line.table, self.result.line.at
            relation = Relation(source, cell, formula, figures, evidence, self.basis, family)
            relation.rule, relation.pattern, relation.clues = self.prior.rule, meant, clues
            relation.adjustment = adjustment
            # No order is bound to keep up a proportion that only its numbers show. And in a formula
            # of numbers alone, any of them may be the misprint.
            relation.may_be_meant = is_untried or self.prior.rule == "proportion" or not inputs
            if not is_fit:
                relation.leeway = departures.padding(relation.figures) * self.is_sum
            if not is_fit and not others[column]:
                relation.wrong_method = self.wrong_methods.get(column) or departures.wrong_working(
                    self, column
                )
            yield relation

    def _takes_in(self, column: int, excused: Sequence[int]) -> bool:
        """Whether a total departs from the formula by just as much as its items rightly do."""
        items = [other for other in excused if other < column and not self._sums_up(other)]
        if not items or not self.is_sum or not self._sums_up(column):
            return False
        own, *theirs = (self.result.values[at] - self.misfits[at] for at in (column, *items))
        reach = sum(row.halves[column] for row in (self.result, *self.inputs))
        return abs(own - sum(theirs)) <= reach * BLUR

    def _is_close(self, column: int) -> bool:
        """Whether a misfit is out by its last digit only, which is no mark against the formula."""
        printed = self.result.values[column]
        last = max(2 * self.result.halves[column], min(grain(printed), abs(printed) / 10))
        return abs(printed - self.misfits[column]) < 2 * last

    def _sums_up(self, column: int) -> bool:
        crossing = self.axis.columns[column]
        return crossing.is_total or crossing.says("all_together")

    def in_column(self, column: int) -> tuple[Expr, Sequence[Row], str]:
        """The formula, inputs and adjustment for one column, without its blanks."""
        if all(row.cells[column] for row in self.inputs):
            return self.formula, self.inputs, self.adjustment
        weights = self.working.weights or ()
        terms = [(w, s) for w, s in zip(weights, self.inputs, strict=True) if s.cells[column]]
        if self.is_sum:
            formula = signed_sum(tuple(int(weight) for weight, _ in terms))[0]
        else:
            constant = self.working.constant
            scaled = [slot(at) * weight for at, (weight, _) in enumerate(terms)]
            formula = total([*scaled, constant] if constant else scaled)
        return formula, [row for _, row in terms], self.adjustment


def _fit(printed: float, reach: float, values: Values) -> float:
    """The surprise. A result that is close to one of its inputs would fit many a formula."""
    fit = surprise(printed, 2 * reach)
    if not fit or not reach or len(values) < 2:
        return fit
    apart = min([abs(printed - each) for each in values])
    return min(fit, math.log(max(1.0, 5 * apart / reach)))
