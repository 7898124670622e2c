"""The logistic models by which clues become odds. `weights` has what each clue is worth."""

import math
from collections.abc import Iterable, Mapping

from calc.scoring import weights

# By name, which is a phrase that `explain` can show. Most are true or false; the rest are sizes.
Clues = Mapping[str, float]


def holding(clues: Clues) -> float:
    """The log odds that a rule which a table follows is meant for one more of its figures."""
    return _sum(weights.HOLDS, clues)


def repeating(clues: Clues) -> float:
    """The log odds that two rows which share figures are meant to share one more."""
    return _sum(weights.REPEATS, clues)


def slipping(clues: Iterable[str]) -> float:
    """The log odds that an author has made such a slip, before any relation bears it out."""
    return sum([weights.SLIPS.get(name, 0.0) for name in clues])


def _sum(table: Mapping[str, float], clues: Clues) -> float:
    return table[weights.ALWAYS] + sum([table.get(k, 0.0) * size for k, size in clues.items()])


def added(clues: Clues) -> dict[str, float]:
    """What each clue adds to the log odds that a mismatch is the author's error."""
    every = {weights.ALWAYS: 1.0, **clues}
    return {name: weights.ERROR.get(name, 0.0) * size for name, size in every.items() if size}


def of_the_others(fits: int, misfits: int) -> Clues:
    """The clues in how the other figures of a row follow its rule."""
    return {
        "another fits": fits > 0,
        "a second fits": fits > 1,
        "several fit": math.log(fits or 1),
        "another misfits": misfits > 0,
        "several misfit": math.log(misfits or 1),
    }


def chance(log_odds: float) -> float:
    return (1 + math.tanh(log_odds / 2)) / 2
