"""The one measure of evidence: the natural logarithm of the odds that a relation is meant.

Two things must be so. The pattern must be no coincidence, which the words and the other figures'
fits show. And it must reach this figure: a pattern is either strict, and then only a slip breaks
it, or loose, and holds for some figures only. Neither looks at the figure under test.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

# From here on a relation is shown to people and counts toward coverage: odds of 20 to 1.
ADMITTED = 3.0
TOO_WEAK = "the evidence is too weak to call that a slip"
FIXED = 20.0  # for a formula that the order or its regulation sets out
MOST_SURPRISE = 12.0
_FIRST_MISFIT = 2.9  # a strict pattern has a misfit 1 time in 50; a loose one, 1 in 3
_LATER_MISFIT = 0.9  # slips come in runs
_EACH_FIT, _MOST_FITS = 0.4, 6
_AGAINST_MEANT = 1.5


class Prior(NamedTuple):
    """What the words say, before any number is looked at."""

    meant: float  # less the logarithm of the number of formulas that were searched
    strict: float = 0.0  # a tariff method's own; that of a table's rule is fitted
    rule: str = ""

    def less(self, cost: float) -> "Prior":
        return self._replace(meant=self.meant - cost)


def pattern(prior: Prior, surprise: float, misfits: int) -> float:
    """The evidence that a pattern is no coincidence. `surprise` is that of its fits, together."""
    return prior.meant + surprise - _AGAINST_MEANT * misfits


def weigh(prior: Prior, surprise: float, fits: int, misfits: int) -> float:
    """The evidence for a tariff method's relation, of which too few fail to fit weights on."""
    reaches = prior.strict + _EACH_FIT * min(fits, _MOST_FITS, max(prior.strict, 2))
    if misfits:
        reaches -= _FIRST_MISFIT + _LATER_MISFIT * (misfits - 1)
    return both(pattern(prior, surprise, misfits), reaches)


def together(surprises: Iterable[float]) -> float:
    """Columns are often in proportion, so that further fits tell less than the best."""
    best, second, *rest = *sorted(surprises, reverse=True), 0.0, 0.0
    return best + 0.7 * second + 0.4 * sum(rest)


def both(first: float, second: float) -> float:
    """The evidence that two independent things are both so."""
    first = math.exp(50.0 if first < -50 else -first)
    second = math.exp(50.0 if second < -50 else -second)
    return -math.log(first + second + first * second)


def any_of(*evidence: float) -> float:
    """The evidence for one of several rivals: their odds add up."""
    most = max(evidence)
    return most + math.log(sum([math.exp(each - most) for each in evidence]))


@lru_cache(maxsize=65536)
def surprise(value: float, width: float) -> float:
    """How unlikely it is that an unrelated number lands within a span of `width` round `value`."""
    if not value:
        return 0.0
    return min(MOST_SURPRISE, max(0.0, math.log(abs(value) / max(width, grain(value)))))


@lru_cache(maxsize=65536)
def grain(value: float) -> float:
    """Round numbers meet by chance, however many zeros they are printed with."""
    digits, _, power = f"{abs(value):.11e}".partition("e")
    return 10.0 ** (int(power) - len(digits.rstrip("0")) + 2)
