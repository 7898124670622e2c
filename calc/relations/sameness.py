"""Whether two printed numbers are one value, and whether two labels name one thing."""

import math
import re
from collections.abc import Hashable
from functools import lru_cache

from rapidfuzz.fuzz import ratio

from calc import units
from calc.engine.expr import Expr
from calc.figures import Figure, Line
from calc.relations.evidence import surprise
from calc.relations.relation import Relation, scale, slot
from calc.relations.working import BLUR

_NOT_LETTERS = re.compile(r"[\W_]+")
_LEAST_LIKENESS = 87  # one wrong letter in eight


def leading_digits(figure: Figure) -> str:
    """Much the same for one value in any unit and to any precision, so values can be indexed."""
    return f"{abs(figure.value or 0):.3e}"[:5]


@lru_cache(maxsize=1024)
def conversion(unit: str, into: str) -> float | None:
    """None if the two measure different things. A unit that is not known passes for the other."""
    if unit == into or not units.dimension(unit) or not units.dimension(into):
        return 1.0
    if units.dimension(unit) != units.dimension(into):
        return None
    return round(units.scale(unit) / units.scale(into), 12)


def agreement(first: Figure, second: Figure) -> float | None:
    """The surprise that two figures are equal; None if they are not.

    Signs are ignored: a surplus is a negative gap in one place and a positive one in the next.
    """
    if first.value == second.value and first.decimals == second.decimals:  # most, and quicker
        is_same = first.value is not None and conversion(second.unit, first.unit) == 1
        return surprise(first.value or 0.0, 10.0**-first.decimals) if is_same else None
    factor = conversion(second.unit, first.unit)
    if factor is None or first.value is None or second.value is None:
        return None
    # Two roundings of one number differ by half the coarser digit at most, or by one last digit.
    fine, coarse = sorted((10.0**-first.decimals, 10.0**-second.decimals * factor))
    coarse = max(coarse, _is_padded(first), _is_padded(second) * factor)
    if abs(abs(first.value) - abs(second.value) * factor) > (coarse + fine) / 2 * BLUR:
        return None
    return surprise(first.value, coarse if abs(first.value) == abs(second.value) else 3 * coarse)


def _is_padded(figure: Figure) -> bool:
    """A sentence may write a rounded amount with two zeros: "Rs 3499.00 crore"."""
    value = figure.value or 0.0
    return bool(figure.mention) and value >= 100 and value % 1 == 0 and figure.decimals > 0


def repeat(later: Figure, earlier: Figure, evidence: float, family: Hashable = None) -> Relation:
    factor = (conversion(earlier.unit, later.unit) or 1.0) * scale(later) / scale(earlier)
    factor = math.copysign(factor, (later.value or 0) * (earlier.value or 0) or 1)
    return Relation(
        "repeated",
        later,
        _times(factor),
        [earlier],
        evidence,
        family=family,
        leeway=max(_is_padded(later), _is_padded(earlier) * abs(factor)) / 2,
    )


@lru_cache(maxsize=256)
def _times(factor: float) -> Expr:
    return slot(0) if factor == 1 else slot(0) * round(factor, 12)


def label_key(line: Line) -> str:
    return _squeezed(line.label)


@lru_cache(maxsize=8192)
def _squeezed(label: str) -> str:
    return _NOT_LETTERS.sub("", label.casefold())


def likeness(first: Line, second: Line) -> float:
    """1 for the same label, down to 0 for labels that have too little in common."""
    if first.label and _squeezed(first.label) == _squeezed(second.label):
        return 1.0
    return _likeness(first.words, second.words) if first.words and second.words else 0.0


@lru_cache(maxsize=65536)
def _likeness(first: tuple[str, ...], second: tuple[str, ...]) -> float:
    ours, theirs = _unmatched(first, second), _unmatched(second, first)
    shared = 1 - (ours + theirs) / (len(first) + len(second))
    # "HT sales" and "LT sales" are two things; "sales" and "HT sales" may be one.
    return max(0.0, shared - 0.3) * (0.4 if ours and theirs else 1.0)


def _unmatched(words: tuple[str, ...], others: tuple[str, ...]) -> int:
    """Long words may be misspelt or cut short."""
    return sum([not _is_among(word, others) for word in words if word not in others])


@lru_cache(maxsize=16384)
def _is_among(word: str, others: tuple[str, ...]) -> bool:
    # Not rapidfuzz.process, whose first call imports pandas.
    return len(word) > 4 and max([ratio(word, other) for other in others]) >= _LEAST_LIKENESS
