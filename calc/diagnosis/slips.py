"""How well a slip explains a printed number, against the rival that the relation was not meant.

Under that rival a difference is as likely to be of one size as of another, over some nine orders
of magnitude. A slip gathers its chances on the few numbers that are a keystroke away.
"""

import math
from typing import NamedTuple

from rapidfuzz.distance import OSA

from calc.evidence.link import Value
from calc.evidence.relation import Relation, scale
from calc.evidence.working import value_of
from calc.records.figures import Figure
from calc.scoring.evidence import both, surprise

# In natural logarithms: the spread of differences, either way, and that of amounts.
_SPREAD, _SIZES = 20.0, 7.0
# The logarithms of the chance that a figure is a slip. Sentences are typed; tables are pasted.
_IN_TABLE, _IN_SENTENCE, _DAMAGED, _ZERO = -5.7, -4.0, -1.0, -1.5
# The shares of slips. The rest are stale or miscopied values, near the right one or far from it.
_DIGIT, _SWAP, _LOST = 0.35, 0.12, 0.08
_NEAR, _FAR, _SIGN, _POWER = 1.0, -1.0, -3.5, 4.5
_MOST, MOST_COINCIDENCE = 5.5, 7.0
NEAR = 0.18  # of the right value
_VARIANT = 3.3  # against a sentence's amount being another year's or stage's, all else alike
_LONG = 9.0  # the surprise of five digits


class Slip(NamedTuple):
    evidence: float
    name: str = ""  # completes "The printed value would follow from ..."


def rarity(figure: Figure) -> float:
    if figure.damage:
        return _DAMAGED
    return (_IN_SENTENCE if figure.place == "prose" else _IN_TABLE) + _ZERO * (not figure.value)


def coincidence(difference: float, half: float) -> float:
    """The surprise that a second relation asks for the same correction."""
    return max(0.0, math.log(_SPREAD * abs(difference) / (2 * half) + 1e-9))


def slip(figure: Figure, right: Value) -> Slip:
    as_variant, _, name = _odds(figure, right)
    return Slip(as_variant, name)


def misquotation(figure: Figure, right: Value, repeat: Relation) -> Slip:
    """The odds of a slip where words alone say that two amounts are one fact.

    It has two rivals: the amount is a variant of the other, such as another year's, or unrelated.
    """
    as_variant, as_stranger, name = _odds(figure, right)
    if surprise(value_of(figure), 2 * right.half) > _LONG:
        # The two may have been rounded differently before one was mistyped.
        blurred = Value(right.mid, right.half + 10.0**-figure.decimals * scale(figure))
        as_variant, as_stranger, name = max((as_variant, as_stranger, name), _odds(figure, blurred))
    return Slip(both(_VARIANT + as_variant, repeat.evidence + as_stranger) - repeat.evidence, name)


def _odds(figure: Figure, right: Value) -> tuple[float, float, str]:
    """Against a variant of the right value, and against an unrelated amount."""
    size = scale(figure)
    printed, mid, half = figure.value or 0.0, right.mid / size, right.half / size
    last, apart = 10.0**-figure.decimals, abs(printed - mid)
    if abs(printed + mid) <= half + last:
        return _SIGN, _SIGN, "a wrong sign"
    plain = (_NEAR, _NEAR + 1, "") if apart <= NEAR * abs(mid) else (_FAR, _FAR, "")
    if printed * mid < 0:
        return _SIGN, _SIGN, ""
    if not printed * mid or not apart:
        return plain
    printed, mid = abs(printed), abs(mid)
    # Round numbers are often a keystroke apart.
    distinct = min(surprise(printed, last), surprise(round(mid, 9), 2 * half) + 0.5)
    power = round(math.log10(printed / mid))
    if power and abs(printed - mid * 10**power) <= half * 10**power + last / 2:
        name = "a wrong unit or a misplaced decimal point"
        return max(plain, (min(_POWER, distinct - 2.5), distinct - 3, name))
    # Where rounding blurs the last digits, only those before them are compared.
    unit = max(last, 10.0 ** math.floor(math.log10(half or last)))
    reach = half + (0.49 * last if unit == last else unit)
    rights = range(math.ceil((mid - reach) / unit - 1e-6), math.floor((mid + reach) / unit) + 1)
    typed = str(round(printed / unit))
    close = (each for each in map(str, rights) if OSA.distance(typed, each, score_cutoff=1) == 1)
    share, name = max((_keystroke(typed, each) for each in close), default=(0.0, ""))
    if not share:
        return plain
    density = share / (len(rights) * unit)
    as_variant = min(math.log(density * _SPREAD * apart), distinct - 2.5, _MOST)
    as_stranger = min(math.log(density * _SIZES * printed), distinct)
    return (max(as_variant, plain[0]), max(as_stranger, plain[1]), name if as_stranger > 2 else "")


def _keystroke(typed: str, right: str) -> tuple[float, str]:
    """The chance of typing one for the other, if it is a single slip of the hand."""
    if len(typed) != len(right):
        short, long = sorted((typed, right), key=len)
        if any(long[:at] + long[at + 1 :] == short for at in range(len(long))):
            if long is right:
                return _LOST / len(right), "a lost digit"
            return _LOST / (10 * len(right)), "a digit too many"
        return 0.0, ""
    wrong = [at for at in range(len(typed)) if typed[at] != right[at]]
    if len(wrong) == 1:
        return _DIGIT / (9 * len(right)), "one mistyped digit"
    if len(wrong) == 2 and typed[wrong[0] : wrong[1] + 1] == right[wrong[1]] + right[wrong[0]]:
        return _SWAP / len(right), "two digits changing places"
    return 0.0, ""
