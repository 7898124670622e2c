"""Where the amounts round a mention are printed again. It is likely to be printed there too."""

from collections.abc import Hashable, Iterable

import numpy

from calc.relations.prose.mentions.bags import Floats, Numbers, unique
from calc.relations.prose.mentions.index import Index
from calc.scoring.evidence import ADMITTED

_TELLING = ADMITTED + 2  # the surprise from which an equal value is no chance
_LINES_IN_PASSAGE = 60  # of a conversion, which has no pages


def numbered(keys: Iterable[Hashable]) -> Numbers:
    numbers: dict[Hashable, int] = {}
    return numpy.array([numbers.setdefault(key, len(numbers)) for key in keys], numpy.intp)


class _Tally:
    """How often each pair of numbers occurs."""

    def __init__(self, firsts: Numbers, seconds: Numbers) -> None:
        self._keys = numpy.sort(self._key(firsts, seconds))

    @staticmethod
    def _key(firsts: Numbers, seconds: Numbers) -> Numbers:
        return (firsts << 32) + seconds

    def of(self, firsts: Numbers, seconds: Numbers) -> Numbers:
        keys = self._key(firsts, seconds)
        return self._keys.searchsorted(keys, "right") - self._keys.searchsorted(keys)


class Neighbours:
    """Each mention's neighbours: the amounts of another value in its sentence, or its passage.

    Leaving its own value out keeps the evidence apart from the figure under test.
    """

    def __init__(self, index: Index, groups: Numbers) -> None:
        self._groups = groups
        self._own = numbered(zip(groups.tolist(), index.sizes.tolist(), strict=True))
        self._mentions = numpy.array(index.mentions, numpy.intp)
        found = [(m, o) for m, equal in index.equal.items() for o, fit in equal if fit > _TELLING]
        self._found, self._places = numpy.array(found, numpy.intp).reshape(-1, 2).T

    def _count(self, members: Numbers, keys: Numbers, mentions: Numbers, of: Numbers) -> Numbers:
        every = _Tally(self._groups[members], keys).of(self._groups[mentions], of)
        return every - _Tally(self._own[members], keys).of(self._own[mentions], of)

    def size(self, mentions: Numbers) -> Numbers:
        return self._count(self._mentions, self._mentions * 0, mentions, mentions * 0)

    def share_found(self, mentions: Numbers, among: numpy.ndarray) -> Floats:
        """The share of the neighbours printed again `among` these places; a half if none."""
        members = unique(self._found[among[self._places]])
        found, size = self._count(members, members * 0, mentions, mentions * 0), self.size(mentions)
        return numpy.where(size > 0, found / numpy.maximum(size, 1), 0.5)

    def printed_in(self, kinds: Numbers, mentions: Numbers, places: Numbers) -> Numbers:
        """How often neighbours are printed in each place's row, table or the like (-1: none)."""
        counts = self._count(self._found, kinds[self._places], mentions, kinds[places])
        return counts * (kinds[places] >= 0)

    def stands_in(self, kinds: Numbers, mentions: Numbers, places: Numbers) -> Numbers:
        """How many of the neighbours are of the same kind as each place."""
        return self._count(self._mentions, kinds[self._mentions], mentions, kinds[places])


def passages(index: Index) -> Numbers:
    return numbered(f.page or (f.line or 0) // _LINES_IN_PASSAGE for f in index.figures)
