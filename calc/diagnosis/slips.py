"""How well a slip explains a printed number, against the rival that the relation was not meant.

Under that rival a difference is as likely to be of one size as of another. A slip gathers its
chances on the few numbers that it can make, and `weights.SLIPS` has how often each kind is made.
"""

import math
from typing import NamedTuple

from rapidfuzz.distance import OSA

from calc.evidence.link import Value
from calc.evidence.relation import scale
from calc.evidence.working import half_digit, power_of_ten, value_of
from calc.records.figures import Figure
from calc.scoring.evidence import ADMITTED, NEAR, SIZES, TELLING, both, surprise
from calc.scoring.weights import ALWAYS

# The most that a keystroke tells, since a round amount that is left out gives one too.
_MOST = 5.5
IN_A_SENTENCE = "it is in a sentence"
IS_NAMED, IS_NEAR, IS_FAR = "a known kind of slip gives it", "it is near", "it is far out"


class Slip(NamedTuple):
    kind: str
    name: str = ""  # completes "The printed value would follow from ..."
    evidence: float = 0.0  # the surprise that it gives the printed digits


def rarity(figure: Figure) -> list[str]:
    """The clues to how often such a figure is wrong. A damaged one is as often wrong as not."""
    return [] if figure.damage else [ALWAYS, IN_A_SENTENCE] if figure.place == "prose" else [ALWAYS]


def distance(printed: float, right: float) -> str:
    """The kind of a slip that has no name: a stale or miscopied value."""
    return IS_NEAR if abs(printed - right) <= NEAR * min(abs(printed), abs(right)) else IS_FAR


def coincidence(difference: float, half: float) -> float:
    """The surprise that something else gives this very difference, of all sizes and signs."""
    return min(math.log(max(SIZES * abs(difference) / half, 1)), TELLING)


def slip(figure: Figure, right: Value, wrong_method: str = "") -> Slip:
    """The likeliest slip. `wrong_method` is a wrong working that gives the printed value."""
    typed = _of_the_hand(figure, right)
    fit = min(coincidence(value_of(figure) - right.mid, half_digit(figure)), _MOST)
    return Slip(IS_NAMED, wrong_method, fit) if wrong_method and fit >= typed.evidence else typed


def _of_the_hand(figure: Figure, right: Value) -> Slip:
    size = scale(figure)
    printed, mid, half = figure.value or 0.0, right.mid / size, right.half / size
    last, apart = 10.0**-figure.decimals, abs(printed - mid)
    if printed * mid < 0:  # Orders print a surplus with either sign.
        return Slip(IS_FAR, "a wrong sign" * (abs(printed + mid) <= half + last))
    printed, mid = abs(printed), abs(mid)
    plain = Slip(distance(printed, mid))
    length = _length(figure, right)
    if length < ADMITTED:
        return plain
    factor = 10 ** power_of_ten(printed, mid)
    if factor != 1 and abs(printed - mid * factor) <= half * factor + last / 2:
        return Slip(IS_NAMED, "a wrong unit or a misplaced decimal point", min(length - 2, _MOST))
    # Where rounding blurs the last digits, only those before them are compared.
    unit = max(last, 10.0 ** math.floor(math.log10(half or last)))
    reach = (half + (last / 2 if unit == last else unit)) / unit
    rights = range(math.floor(mid / unit - reach) + 1, math.ceil(mid / unit + reach))
    typed = str(round(printed / unit))
    name, ways = max((_keystroke(typed, str(each)) for each in rights), default=("", 0))
    if not name:
        return plain
    fit = min(coincidence(apart, ways * len(rights) * unit / 2), length - 2, _MOST)
    # Any small difference is a keystroke in the last place, and tells no more than that it is near.
    return (
        Slip(IS_NAMED, name, fit) if fit > 2 or plain.kind == IS_FAR else plain._replace(name=name)
    )


def misquotation(figure: Figure, right: Value, by_words: float) -> Slip:
    """A slip where only words, with the evidence `by_words`, say that two amounts are one fact.

    However well they fit, the amount may be a variant of the other, such as another year's. If
    they do not, it may be of any size, and then its nearness is a surprise too.
    """
    found, printed = slip(figure, right), value_of(figure)
    length = _length(figure, right)
    if not found.name and length > TELLING + 2:
        # A long amount may have been rounded another way before it was mistyped.
        found = slip(figure, Value(right.mid, right.half + 2 * half_digit(figure)))
    nearness = min(surprise(printed, 2 * abs(printed - right.mid)), length)
    unrelated = length - 2 if found.kind == IS_NAMED else nearness
    return found._replace(evidence=both(ADMITTED + found.evidence, by_words + unrelated) - by_words)


def _length(figure: Figure, right: Value) -> float:
    """The surprise of the shorter number. Short and round ones are often a keystroke apart."""
    printed = surprise(value_of(figure), 2 * half_digit(figure))
    return min(printed, surprise(right.mid, 2 * right.half))


def _keystroke(typed: str, right: str) -> tuple[str, int]:
    """The one slip of the hand that gives one for the other, and how many numbers it can make."""
    if OSA.distance(typed, right, score_cutoff=1) != 1:
        return "", 0
    if len(typed) < len(right):
        return "a lost digit", len(right)
    if sorted(typed) == sorted(right):
        return "two digits changing places", len(right)
    return "one mistyped digit" if len(typed) == len(right) else "a digit too many", 10 * len(right)
