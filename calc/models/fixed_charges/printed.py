"""A formula over the figures that an order prints."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.evidence.relation import scale, slot
from calc.formulas.expr import MAXIMUM, MINIMUM, Call, Const, Expr, Ref, call, substituted, total
from calc.formulas.ranges import Range, as_range
from calc.records import units
from calc.records.figures import Figure

# In Rs lakh. CERC's sheets round some steps and not others, which moves a result by a paisa digit.
LEEWAY = 0.01


class Lacking(Exception):
    """A formula needs a line that the order neither prints nor lets us derive."""


@dataclass(slots=True)
class Printed:
    """That `result` equals `formula`, whose slots stand for `inputs`."""

    result: Figure
    formula: Expr = field(default=Const(0.0))
    inputs: list[Figure] = field(default_factory=list)

    def put(self, figures: Sequence[Figure], unsigned: bool = False) -> Expr:
        """The sum of these figures, in Rs lakh or as a fraction."""
        terms = []
        for figure in figures:
            if figure.value is None:
                raise Lacking
            if figure not in self.inputs:
                self.inputs.append(figure)
            factor = _factor(figure) * (-1 if unsigned and figure.value < 0 else 1)
            term = slot(self.inputs.index(figure))
            terms.append(term if factor == 1 else term * factor)
        return terms[0] if len(terms) == 1 else total(terms)

    def equals(self, formula: Expr, unsigned: bool = False) -> "Printed":
        """Completes it with a formula in Rs lakh, keeping only the inputs that it needs."""
        if self.result.value is None:
            raise Lacking
        factor = _factor(self.result) * (-1 if unsigned and self.result.value < 0 else 1)
        try:
            formula = self._decided(formula if factor == 1 else formula / factor)
            formula.evaluate(self._number)
        except ZeroDivisionError:
            raise Lacking from None
        used = list(dict.fromkeys(formula.refs()))
        renumbered = substituted(formula, lambda ref: slot(used.index(ref)))
        return Printed(self.result, renumbered, [self.inputs[ref.year or 0] for ref in used])

    @property
    def value(self) -> float:
        """In Rs lakh, or as a fraction."""
        return float(self.formula.evaluate(self._number)) * _factor(self.result)

    @property
    def leeway(self) -> float:
        unit = self.result.unit
        return LEEWAY / units.scale(unit) if units.dimension(unit) == "money" else 0.0

    @property
    def fits(self) -> bool:
        return self.fits_within(self.leeway)

    def fits_within(self, leeway: float) -> bool:
        found = as_range(self.formula.evaluate(lambda ref: _rounded(self.inputs[ref.year or 0])))
        printed = _rounded(self.result)
        return found.meets(printed.low - leeway, printed.high + leeway)

    def _number(self, ref: Ref) -> float:
        figure = self.inputs[ref.year or 0]
        return (figure.value or 0.0) * scale(figure)

    def _decided(self, formula: Expr) -> Expr:
        """With each limit replaced by the side that applies, as a reader would write it."""
        if not isinstance(formula, Call):
            return formula
        parts = [self._decided(argument) for argument in formula.arguments]
        if formula.function in (MINIMUM, MAXIMUM):
            choose = min if formula.function is MINIMUM else max
            return choose(parts, key=lambda part: float(part.evaluate(self._number)))
        return call(formula.function, *parts)


def half_digit(figure: Figure) -> float:
    """In Rs lakh, or as a fraction."""
    return 0.5 * 10.0**-figure.decimals * units.scale(figure.unit)


def _factor(figure: Figure) -> float:
    return units.scale(figure.unit) / scale(figure)


def _rounded(figure: Figure) -> Range:
    return Range.around((figure.value or 0.0) * scale(figure), half_digit(figure) / _factor(figure))
