"""Sets of words, held so that the words which many pairs of them share are weighed at once."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy
from numpy.typing import NDArray

Words = frozenset[str]
Numbers = NDArray[numpy.intp]
Floats = NDArray[numpy.float64]


def unique(numbers: Numbers) -> Numbers:
    """The distinct numbers, in order. This is several times as quick as `numpy.unique`."""
    ordered = numpy.sort(numbers)
    return numpy.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def paired(firsts: Numbers, seconds: Numbers) -> Numbers:
    """One number for each pair, which sorts as the pairs do."""
    return (firsts << 32) + seconds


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
        sizes = numpy.fromiter(map(len, distinct), numpy.intp)
        owners = numpy.repeat(numpy.arange(len(sizes)), sizes)
        words = numpy.fromiter(map(number, chain.from_iterable(distinct)), numpy.intp)
        # In a fixed order, so that sums are the same in every run.
        self._words = words[numpy.argsort(paired(owners, words))]
        which = numpy.fromiter(map(distinct.__getitem__, bags), numpy.intp)
        self._starts, self._sizes = (numpy.cumsum(sizes) - sizes)[which], sizes[which]
        weights = numpy.bincount(owners, self._rarity[self._words], len(sizes))
        self.weight: Floats = weights.astype(float)[which]

    def _spread(self, amounts: Numbers) -> tuple[Numbers, Numbers]:
        """Each word of these amounts, after the position of its amount among them."""
        sizes = self._sizes[amounts]
        at = numpy.repeat(self._starts[amounts] - (numpy.cumsum(sizes) - sizes), sizes)
        at += numpy.arange(len(at))
        return numpy.repeat(numpy.arange(len(amounts)), sizes), self._words[at]

    def shared(self, places: Numbers, mentions: Numbers, *theirs: "Bags") -> Iterator[Floats]:
        """The weight of each place's words that its mention has too, in each of its bags."""
        pairs, words = self._spread(places)
        distinct = unique(mentions)
        cells = (distinct.searchsorted(mentions) * len(self._rarity))[pairs] + words
        for bags in theirs:
            has = numpy.zeros((len(distinct), len(self._rarity)), bool)
            has[bags._spread(distinct)] = True
            (found,) = has.ravel()[cells].nonzero()
            rarity = self._rarity[words[found]].astype(numpy.float32)
            yield numpy.bincount(pairs[found], rarity, len(places)).astype(float)
