"""How well a slip explains a printed number, against the rival that the relation was not meant.

Under that rival a difference is as likely to be of one size as of another, over some nine orders
of magnitude. A slip gathers its chances on the few numbers that are a keystroke away.
"""

import math
from typing import NamedTuple

from calc.diagnosis.web import Value
from calc.figures import Figure
from calc.relations.evidence import surprise
from calc.relations.relation import scale

_SPREAD = 20.0  # of differences, either way, in natural logarithms
# The logarithms of the chance that a figure is a slip. Sentences are typed; tables are pasted.
_IN_TABLE, _IN_SENTENCE, _DAMAGED, _ZERO = -5.7, -4.8, -1.0, -1.5
# The shares of slips. The rest are stale or miscopied values, near the right one or far from it.
_DIGIT, _SWAP, _LOST = 0.35, 0.12, 0.08
_NEAR, _FAR, _BARELY, _SIGN, _POWER = 0.0, -1.5, -4.5, -3.5, 3.5
_MOST = 5.5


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
    size = scale(figure)
    printed, mid, half = figure.value or 0.0, right.mid / size, right.half / size
    last = 10.0**-figure.decimals
    apart = abs(printed - mid)
    # Figures that are rounded twice, or cut off, stray a little beyond their rounding.
    if apart <= 2 * half + 1.1 * last:
        return Slip(_BARELY)
    if abs(printed + mid) <= half + last:
        return Slip(_SIGN, "a wrong sign")
    plain = Slip(_NEAR if apart <= 0.3 * abs(mid) else _FAR)
    if printed * mid <= 0:
        return plain
    printed, mid = abs(printed), abs(mid)
    most = min(_MOST, surprise(printed, last) - 2.5, surprise(round(mid, 9), 2 * half) - 2.0)
    power = round(math.log10(printed / mid))
    if power and abs(printed - mid * 10**power) <= half * 10**power + last / 2:
        return max(plain, Slip(min(_POWER, most), "a wrong unit or a misplaced decimal point"))
    # Where rounding blurs the last digits, only those before them are compared.
    unit = max(last, 10.0 ** math.floor(math.log10(half or last)))
    reach = half + (0.5 * last if unit == last else unit)
    rights = range(math.ceil((mid - reach) / unit - 1e-6), math.floor((mid + reach) / unit) + 1)
    typed = str(round(printed / unit))
    share, name = max((_keystroke(typed, str(each)) for each in rights), default=(0.0, ""))
    if not share:
        return plain
    odds = share * _SPREAD * apart / (max(1.0, len(rights) - 1) * unit)
    return max(plain, Slip(min(math.log(odds), most), name))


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
