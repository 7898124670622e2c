"""An order's amounts by value and by place, so that no mention is compared with them all."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import chain

import numpy
from rapidfuzz.distance import OSA

from calc.evidence.sameness import agreement, conversion, leading_digits
from calc.records import units
from calc.records.figures import Figure
from calc.records.record import CACHE_SIZE
from calc.relations.prose.mentions.bags import Numbers, unique
from calc.relations.prose.mentions.described import Described
from calc.scoring.evidence import NEAR, SLIGHT

_LONG = 100
# So that time grows no faster than the pages: the places with given digits that are weighed, and
# the amounts in a stretch. A value that is merely near is sought in three stretches.
_MOST_PLACES, _STRETCH = 40, 4000


class Index:
    """Amounts are known by their number in the order."""

    def __init__(self, amounts: Sequence[Described]) -> None:
        self.amounts = amounts
        self.figures = figures = [each.figure for each in amounts]
        self.mentions = [at for at, figure in enumerate(figures) if figure.mention]
        self.sizes = numpy.abs(numpy.array([figure.value for figure in figures], float))
        self._stems = [_stem(figure) for figure in figures]
        self._by_digits, self._by_table = defaultdict(list), defaultdict(list)
        self._printing, self._by_mask = defaultdict(list), defaultdict(list)
        for at, figure in enumerate(figures):
            self._by_digits[leading_digits(figure)].append(at)
            self._printing[self._stems[at]].append(at)
            if figure.row:
                self._by_table[figure.row.table].append(at)
        for printed in self._printing:
            for mask in _masks(printed) if len(printed) > 2 else ():
                self._by_mask[mask].append(printed)
        ranks = [
            start + numpy.argsort(self.sizes[start : start + _STRETCH], kind="stable")
            for start in range(0, len(figures), _STRETCH)
        ]
        self._by_size = [(self.sizes[rank], rank) for rank in ranks]
        names = {unit: at for at, unit in enumerate(dict.fromkeys(f.unit for f in figures))}
        self.units = numpy.array([names[figure.unit] for figure in figures], numpy.intp)
        self.factors = numpy.array([[_factor(other, own) for other in names] for own in names])
        self.sentences = numpy.array([f.mention.at if f.mention else -1 for f in figures], int)
        self._round: dict[int, Numbers] = {}  # the cells of a table and of the next
        self._keystrokes = cache(self._keystrokes_from)
        self.equal = {mention: self._equal(mention) for mention in self.mentions}

    def _equal(self, mention: int) -> list[tuple[int, float]]:
        """The other places that print its value, the nearest first, and the surprise at each."""
        figure = self.figures[mention]
        places = set(_nearest(self._by_digits[leading_digits(figure)], mention))
        # Printed to another precision, the value may have other leading digits.
        beside = self._beside(mention)
        factors = self.factors[self.units[mention], self.units[beside]]
        apart = numpy.abs(self.sizes[beside] * factors / self.sizes[mention] - 1)
        places.update(beside[apart < SLIGHT].tolist())
        nearest = numpy.array(sorted(places, key=lambda other: (abs(other - mention), other)))
        return [
            (other, fit)
            for other in nearest[self.comparable(mention, nearest)].tolist()
            if (fit := agreement(figure, self.figures[other]))
        ]

    def unequal(self, mention: int) -> Numbers:
        """The places that it may be misquoting: beside it, near it in value or a keystroke away."""
        near = self._keystrokes(self._stems[mention])
        typed = chain.from_iterable(_nearest(self._printing[each], mention) for each in near)
        found = [numpy.fromiter(typed, numpy.intp), self._beside(mention)]
        size, own = self.sizes[mention], mention // _STRETCH
        for sizes, rank in self._by_size[max(own - 1, 0) : own + 2]:
            low, high = numpy.searchsorted(sizes, (size / (1 + NEAR), size * (1 + NEAR)))
            found.append(rank[low:high])
        places = unique(numpy.concatenate(found))
        is_equal = (self.sizes[places] == size) & (self.units[places] == self.units[mention])
        return places[self.comparable(mention, places) & ~is_equal]

    def is_keystroke(self, mention: int, places: Numbers) -> numpy.ndarray:
        near = set(self._keystrokes(self._stems[mention]))
        return numpy.array([self._stems[at] in near for at in places.tolist()], bool)

    def _keystrokes_from(self, printed: str) -> list[str]:
        """The digits that the order prints, and that are a keystroke at most from these."""
        keyed = {each for mask in _masks(printed) for each in self._by_mask.get(mask, ())}
        return [
            each for each in {printed, *keyed} if OSA.distance(printed, each, score_cutoff=1) < 2
        ]

    def comparable(self, mention: int, places: Numbers) -> numpy.ndarray:
        has_factor = self.factors[self.units[mention], self.units[places]] > 0
        is_so: numpy.ndarray = has_factor & (self.sentences[places] != self.sentences[mention])
        return is_so

    def _beside(self, mention: int) -> Numbers:
        table = self.amounts[mention].table
        if table not in self._round:
            cells = self._by_table[table] + self._by_table[table + 1]
            self._round[table] = numpy.array(cells, numpy.intp)
        return self._round[table]


def _stem(figure: Figure) -> str:
    """A figure's digits, but for the last of a long number, which may be rounded another way."""
    size, decimals = abs(figure.value or 0.0), figure.decimals
    digits = f"{size:.{decimals}f}".replace(".", "")
    return digits[:-1] if decimals > 1 and size >= _LONG else digits


def _masks(printed: str) -> set[str]:
    """Keys that two numbers share if they are a keystroke apart: each leaves one digit out."""
    return {printed, *[printed[:at] + printed[at + 1 :] for at in range(len(printed))]}


def _nearest(places: list[int], mention: int) -> list[int]:
    if len(places) <= _MOST_PLACES:
        return places
    start = bisect_left(places, mention) - _MOST_PLACES // 2
    start = max(min(start, len(places) - _MOST_PLACES), 0)
    return places[start : start + _MOST_PLACES]


@lru_cache(CACHE_SIZE)
def _factor(unit: str, into: str) -> float:
    """The factor between two units; 0 if they measure different things."""
    is_price = units.dimension(into) == "money" and "/" in unit
    return 0.0 if is_price else conversion(unit, into) or 0.0
