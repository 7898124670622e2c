"""Sets of words, held so that the words which many pairs of them share are weighed at once."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy
from numpy.typing import NDArray

Words = frozenset[str]
Numbers = NDArray[numpy.intp]
Floats = NDArray[numpy.float64]


class Lexicon:
    """Rare words tell more, but one that is printed once can match nothing."""

    def __init__(self, phrases: Iterable[Words], others: Iterable[Words] = ()) -> None:
        distinct = set(phrases)
        words = sorted(frozenset[str]().union(*distinct, *set(others)))
        self.numbers = {word: at for at, word in enumerate(words)}
        used = numpy.fromiter(map(self.numbers.__getitem__, chain(*distinct)), numpy.intp)
        counts = numpy.bincount(used, minlength=len(words))
        rarity = numpy.log1p(len(distinct) / numpy.maximum(counts, 1))
        self.rarity: Floats = numpy.where(counts > 1, rarity, 1.0)


class Bags:
    """One set of words for each amount."""

    def __init__(self, bags: Sequence[Words], lexicon: Lexicon) -> None:
        distinct = {bag: at for at, bag in enumerate(dict.fromkeys(bags))}
        self._rarity, number = lexicon.rarity, lexicon.numbers.__getitem__
        # In a fixed order, so that sums are the same in every run.
        words = chain.from_iterable(sorted(map(number, bag)) for bag in distinct)
        self._words = numpy.fromiter(words, numpy.intp)
        sizes = numpy.fromiter(map(len, distinct), numpy.intp)
        which = numpy.fromiter(map(distinct.__getitem__, bags), numpy.intp)
        self._starts, self._sizes = (numpy.cumsum(sizes) - sizes)[which], sizes[which]
        owners = numpy.repeat(numpy.arange(len(sizes)), sizes)
        weights = numpy.bincount(owners, self._rarity[self._words], len(sizes))
        self.weight: Floats = weights.astype(float)[which]

    def _spread(self, amounts: Numbers) -> tuple[Numbers, Numbers]:
        """Each word of these amounts, after the position of its amount among them."""
        sizes = self._sizes[amounts]
        owners = numpy.repeat(numpy.arange(len(amounts)), sizes)
        shifts = self._starts[amounts] - (numpy.cumsum(sizes) - sizes)
        return owners, self._words[numpy.arange(len(owners)) + shifts[owners]]

    def shared(self, places: Numbers, mentions: Numbers, *theirs: "Bags") -> Iterator[Floats]:
        """The weight of each place's words that its mention has too, in each of its bags."""
        pairs, words = self._spread(places)
        distinct, rows = numpy.unique(mentions, return_inverse=True)
        cells = rows[pairs] * len(self._rarity) + words
        for bags in theirs:
            has = numpy.zeros((len(distinct), len(self._rarity)), numpy.float32)
            row, word = bags._spread(distinct)
            has[row, word] = self._rarity[word]
            yield numpy.bincount(pairs, has.ravel()[cells], len(places)).astype(float)
