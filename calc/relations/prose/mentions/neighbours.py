"""Where the amounts round a mention are printed again. It is likely to be printed there too."""

from collections.abc import Hashable, Iterable

import numpy

from calc.relations.prose.mentions.bags import Floats, Numbers, paired, unique
from calc.relations.prose.mentions.index import Index
from calc.scoring.evidence import ADMITTED

_BEYOND_CHANCE = ADMITTED + 2  # the surprise at an equal value
_LINES_IN_PASSAGE = 60  # of a conversion, which has no pages


def numbered(keys: Iterable[Hashable]) -> Numbers:
    numbers: dict[Hashable, int] = {}
    return numpy.array([numbers.setdefault(key, len(numbers)) for key in keys], numpy.intp)


def _times(firsts: Numbers, seconds: Numbers, first: Numbers, second: Numbers) -> Numbers:
    """How often each pair of `first` and `second` occurs among those of `firsts` and `seconds`."""
    keys, wanted = numpy.sort(paired(firsts, seconds)), paired(first, second)
    return keys.searchsorted(wanted, "right") - keys.searchsorted(wanted)


class Neighbours:
    """Each mention's neighbours: the amounts of another value in its sentence, or its passage.

    Leaving its own value out keeps the evidence apart from the figure under test.
    """

    def __init__(self, index: Index, groups: Numbers) -> None:
        self._groups = groups
        self._own = numbered(zip(groups.tolist(), index.sizes.tolist(), strict=True))
        self._mentions = numpy.array(index.mentions, numpy.intp)
        found = [
            (m, o) for m, equal in index.equal.items() for o, fit in equal if fit > _BEYOND_CHANCE
        ]
        self._found, self._places = numpy.array(found, numpy.intp).reshape(-1, 2).T

    def _count(self, members: Numbers, keys: Numbers, mentions: Numbers, of: Numbers) -> Numbers:
        every = _times(self._groups[members], keys, self._groups[mentions], of)
        return every - _times(self._own[members], keys, self._own[mentions], of)

    def size(self, mentions: Numbers) -> Numbers:
        return self._count(self._mentions, self._mentions * 0, mentions, mentions * 0)

    def share_found(self, mentions: Numbers) -> Floats:
        """The share of the neighbours that are printed again; a half if there are none."""
        members = unique(self._found)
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
