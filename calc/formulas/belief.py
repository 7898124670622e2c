"""What we hold a value to be, and what the author's own spreadsheet may have held."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice, product
from math import isfinite

from calc.formulas.expr import Expr, Key, Ref
from calc.formulas.ranges import Range, as_range
from calc.formulas.sheet import Printing

# Inputs whose errors may or may not have been carried are tried in every mix, up to this many.
_MOST_MIXES = 81


@dataclass(frozen=True, slots=True)
class Belief:
    exact: float  # from the official series and the stated norms
    typed: float  # from the nearest printed figures, as someone with a calculator would get it
    clean: Range  # `exact` with the rounding of its inputs
    carried: Range  # if the errors above it flowed on, as they do in a spreadsheet
    bypassed: Range  # if the latest of them was only a misprint
    rests_on: frozenset[str] = frozenset()  # figure ids of those errors
    guess: str = ""  # an assumption of ours that nothing has confirmed yet
    doubt: str = ""  # the same for a doubtful reading

    @classmethod
    def stated(cls, printing: Printing, exact: bool = False) -> "Belief":
        value = Range.around(printing.value, 0.0 if exact else printing.half_digit)
        damage = printing.figure.damage
        doubt = f"an input is in doubt ({damage})" if damage else ""
        return cls(printing.value, printing.value, value, value, value, doubt=doubt)

    def reaching(self, printing: Printing) -> "Belief":
        """Open to every value that would be printed so."""
        low, high = printing.ends
        clean, carried, bypassed = (
            one.reaching(low).reaching(high) for one in (self.clean, self.carried, self.bypassed)
        )
        return replace(self, clean=clean, carried=carried, bypassed=bypassed)

    def widened(self, half_width: float) -> "Belief":
        extra = Range.around(0.0, half_width)
        clean = self.clean + extra
        if not self.rests_on:
            return replace(self, clean=clean, carried=clean, bypassed=clean)
        return replace(
            self, clean=clean, carried=self.carried + extra, bypassed=self.bypassed + extra
        )


@dataclass(frozen=True, slots=True)
class Lack:
    """A value that cannot be had, and the inputs that are missing."""

    missing: tuple[str, ...]


Beliefs = Mapping[Key, Belief | Lack]


def work_out(formula: Expr, scope: str, beliefs: Beliefs) -> Belief | Lack:
    inputs: dict[Ref, Belief] = {}
    missing: list[str] = []
    for found in formula.refs():
        key = found.key(scope)
        belief = beliefs.get(key) or Lack((f"a value for {key.quantity.replace('_', ' ')}",))
        if isinstance(belief, Lack):
            missing.extend(belief.missing)
        else:
            inputs[found] = belief
    if missing:
        return Lack(tuple(dict.fromkeys(missing)))

    def of(field: str) -> Range | float:
        value: Range | float = formula.evaluate(lambda r: getattr(inputs[r], field))
        return value

    rests_on = frozenset().union(*(belief.rests_on for belief in inputs.values()))
    try:
        exact, typed, clean = of("exact"), of("typed"), as_range(of("clean"))
        carried, bypassed = (of("carried"), of("bypassed")) if rests_on else (clean, clean)
    except (ArithmeticError, ValueError, TypeError) as error:
        return Lack((f"a result ({error})",))
    if not (isinstance(exact, float) and isinstance(typed, float) and isfinite(exact)):
        return Lack(("a result (it is not a real number)",))
    guess = next((belief.guess for belief in inputs.values() if belief.guess), "")
    doubt = next((belief.doubt for belief in inputs.values() if belief.doubt), "")
    return Belief(
        exact, typed, clean, as_range(carried), as_range(bypassed), rests_on, guess, doubt
    )


def mixes(formula: Expr, scope: str, beliefs: Beliefs) -> Iterator[Range]:
    """The formula with some inputs' errors carried and others not."""
    choices: dict[Key, list[Range]] = {}
    for found in formula.refs():
        belief = beliefs[found.key(scope)]
        assert isinstance(belief, Belief)
        choices[found.key(scope)] = list({belief.carried: 0, belief.bypassed: 0, belief.clean: 0})
    for mix in islice(product(*choices.values()), _MOST_MIXES):
        chosen = dict(zip(choices, mix, strict=True))
        try:
            yield as_range(formula.evaluate(lambda r, chosen=chosen: chosen[r.key(scope)]))  # type: ignore[misc]
        except (ArithmeticError, ValueError):
            continue
