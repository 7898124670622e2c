"""The one measure of evidence: the natural logarithm of the odds that a relation is meant.

Two things must be so. The pattern must be no coincidence, which the words and the other figures'
fits show. And it must reach this figure, for which the weights are fitted. Neither looks at the
figure under test.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from calc.records.record import CACHE_SIZE
from calc.scoring.clues import holding, of_the_others

# All that is set by hand on this scale: what words say of a formula before any number is seen.
FIXED = 20.0  # the order or its regulation sets it out
ANNOUNCED = 5.0  # a label or a sentence calls for just this working
SUGGESTED = 1.5  # it calls for some working of this kind
UNANNOUNCED = -4.0  # only the numbers could show it
GUESS = 1.5  # the cost of each choice that the words leave open, and of each figure that misfits

# From here on a relation is shown to people and counts toward coverage: odds of 20 to 1.
ADMITTED = 3.0
# No relation is worth more than the second slip that could hide a first.
MOST_EVIDENCE = 10.0
_MOST_FROM_FITS = 2.4  # what the rest of a row can add to a tariff method's own odds
TOO_WEAK = "the evidence is too weak to call that a slip"
# The surprise of a number with about three digits, which is seldom met by chance, and the most.
TELLING, MOST_SURPRISE = 7.0, 12.0
# The shares of a value within which another is near it, and within which it is only a little out.
NEAR, SLIGHT = 0.2, 0.02
SIZES = 7.0  # the powers of e over which an order's amounts are spread


class Prior(NamedTuple):
    """What the words say, before any number is looked at."""

    meant: float  # less the logarithm of the number of formulas that were searched
    strict: float = 0.0  # a tariff method's own; that of a table's rule is fitted
    rule: str = ""

    def less(self, cost: float) -> "Prior":
        return self._replace(meant=self.meant - cost)


def pattern(prior: Prior, surprise: float, misfits: int) -> float:
    """The evidence that a pattern is no coincidence. `surprise` is that of its fits, together."""
    return prior.meant + surprise - GUESS * misfits


def weigh(prior: Prior, surprise: float, fits: int, misfits: int) -> float:
    """The evidence for a tariff method's relation.

    Misfits count against it as they do under a table's rule. Fits add little to its own odds.
    """
    alone, fitting = holding({}), holding(of_the_others(fits, 0))
    against = fitting - holding(of_the_others(fits, misfits))
    reaches = prior.strict + min(fitting - alone, _MOST_FROM_FITS, prior.strict) - against
    return both(pattern(prior, surprise, misfits), reaches)


def together(surprises: Iterable[float]) -> float:
    """Columns are often in proportion, so that further fits tell less than the best."""
    ranked = enumerate(sorted(surprises, reverse=True), 1)
    return sum([each / math.sqrt(rank) for rank, each in ranked])


def both(first: float, second: float) -> float:
    """The evidence that two independent things are both so."""
    return -any_of(-first, -second, -first - second)


def any_of(*evidence: float) -> float:
    """The evidence for one of several rivals: their odds add up."""
    most = max(evidence)
    return most + math.log(sum([math.exp(each - most) for each in evidence]))


@lru_cache(CACHE_SIZE)
def surprise(value: float, width: float) -> float:
    """How unlikely it is that an unrelated number lands within a span of `width` round `value`."""
    if not value:
        return 0.0
    return min(MOST_SURPRISE, max(0.0, math.log(abs(value) / max(width, grain(value)))))


@lru_cache(CACHE_SIZE)
def grain(value: float) -> float:
    """The place of a number's last digit that is no zero. Round numbers meet by chance."""
    digits, _, power = f"{abs(value):.8e}".partition("e")
    return 10.0 ** (int(power) - len(digits.rstrip("0")) + 2)
