"""The verdict on one printed figure, and what it teaches us about the figures after it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from calc.formulas.belief import Belief
from calc.formulas.ranges import Range
from calc.formulas.sheet import Node, Printing
from calc.records.checks import Verdict

# It may have been worked from that input as it should have been printed, rounded.
_FROM_THE_RIGHT_INPUT = "an input is misprinted, and this is within two digits of the right value"


@dataclass(frozen=True, slots=True)
class Ruling:
    verdict: Verdict
    belief: Belief  # to go on with
    rests_on: frozenset[str] = frozenset()  # of a discrepancy; empty for a fresh mismatch
    note: str = ""  # the convention that explains it, or why it is unchecked or unreadable


def rule(
    node: Node,
    printing: Printing,
    belief: Belief,
    mixes: Callable[[], Iterable[Range]],
    alternatives: Callable[[], Iterable[tuple[str, Belief]]],
) -> Ruling:
    """Tries the innocent readings in turn; only a figure that fits none is a fresh mismatch."""
    figure, ends = printing.figure, printing.ends
    # A damaged figure may happen to fit, but must not steer the figures after it.
    trusted = not figure.damage

    agrees = Range(belief.exact).meets(*ends)
    if agrees or belief.clean.meets(*ends):
        verdict: Verdict = "explained" if node.adjustment else "agrees" if agrees else "rounding"
        after = _confirmed(belief, printing) if trusted else belief
        if trusted and node.guess and figure.year:
            # In a row whose method we lack, a cell fits by chance, and that pins nothing down.
            after = after.reaching(printing)
        return Ruling(verdict, after, note=node.adjustment)

    if not trusted:
        return Ruling("unreadable", belief, note=figure.damage)

    if belief.rests_on:
        for candidates in (lambda: (belief.carried, belief.bypassed), mixes):
            for candidate in candidates():
                if candidate.meets(*ends):
                    return Ruling(
                        "discrepancy", _inherited(belief, printing, candidate), belief.rests_on
                    )

    if Range(belief.typed).meets(*ends):
        # The author worked from the rounded figures as printed.
        printed = Range.around(printing.value, printing.half_digit)
        if belief.rests_on:
            return Ruling("discrepancy", _inherited(belief, printing, printed), belief.rests_on)
        both = belief.clean.reaching(belief.typed).reaching(printing.value)
        return Ruling("rounding", Belief(belief.exact, printing.value, both, both, both))

    for text, other in alternatives():
        if other.clean.meets(*ends) or Range(other.typed).meets(*ends):
            return Ruling("explained", _confirmed(other, printing), note=text)
        if other.rests_on and other.carried.meets(*ends):
            return Ruling("discrepancy", _inherited(other, printing, other.carried), other.rests_on)

    reach = 4 * printing.half_digit
    if belief.rests_on and belief.clean.meets(printing.value - reach, printing.value + reach):
        return Ruling("unchecked", belief, note=_FROM_THE_RIGHT_INPUT)
    if belief.doubt:
        return Ruling("unreadable", Belief.stated(printing), note=belief.doubt)
    if belief.guess:
        return Ruling("unchecked", Belief.stated(printing), note=belief.guess)

    wrong = Range.around(printing.value, printing.half_digit)
    rests_on = belief.rests_on | {figure.id}
    after = Belief(belief.exact, printing.value, belief.clean, wrong, belief.carried, rests_on)
    return Ruling("discrepancy", after)


def _confirmed(belief: Belief, printing: Printing) -> Belief:
    def fit(value: Range) -> Range:
        if value.meets(*printing.ends):
            value = value.within(*printing.ends)
        # A single rate or cost is often typed into the model as printed; yearly cells are not.
        return value.reaching(printing.value) if printing.figure.year is None else value

    clean = fit(belief.clean)
    # A figure that rules out the error above it shows that it was only a misprint.
    is_cleared = (
        not belief.carried.meets(*printing.ends) and belief.bypassed.mid == belief.clean.mid
    )
    open_ = [
        fit(value)
        for value in (belief.carried, belief.bypassed)
        if belief.rests_on and not is_cleared and value.meets(*printing.ends)
    ]
    # A zero fits whatever we assumed, so it confirms nothing.
    guess, doubt = (belief.guess, belief.doubt) if printing.value == 0 else ("", "")
    if not open_:
        return Belief(belief.exact, printing.value, clean, clean, clean, guess=guess, doubt=doubt)
    return Belief(
        belief.exact, printing.value, clean, open_[0], open_[-1], belief.rests_on, guess, doubt
    )


def _inherited(belief: Belief, printing: Printing, match: Range) -> Belief:
    def fit(value: Range) -> Range:
        value = (value if value.meets(*printing.ends) else match).within(*printing.ends)
        return value.reaching(printing.value) if printing.figure.year is None else value

    return replace(
        belief, typed=printing.value, carried=fit(belief.carried), bypassed=fit(belief.bypassed)
    )
