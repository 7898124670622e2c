"""The same fact in a sentence and in a table, or in two sentences."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy
from rapidfuzz.distance import OSA

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.sameness import agreement, repeat
from calc.evidence.tables import Table
from calc.records.figures import Figure
from calc.relations.prose.mentions import derived
from calc.relations.prose.mentions.bags import Floats, Numbers
from calc.relations.prose.mentions.clues import Referents
from calc.relations.prose.mentions.described import Described, described
from calc.relations.prose.mentions.index import Index, stem
from calc.scoring.evidence import ADMITTED, any_of

_MOST_RELATIONS, _MOST_EQUAL = 2, 12
_BATCH = 250  # mentions
_SETTLED = 5.0  # the evidence for a place with the same value, from which no other is sought
# Below which not even a keystroke could make a finding, and below which only that could.
_LEAST_EVIDENCE, _LEAST_FOR_ANY = -9.0, -3.0
_VERY_NEAR = 0.002
_SIZES = 2.0  # the logarithm of the spread of amounts, which is seven powers of e
_WRONG_CELL = 6.0
# The weights foretell equal values, and a claim often equals the approval. It need not.
_VARIANT = 2.0
_TABLE_FIRST, _BOTH_MEANT = 1.0, 4.0
_STANDING = 1.0  # a value that three sentences give is as firm as a table's
# Words that fit many places fit each less well, and weak words that fit only one fit it better.
_CROWDING, _ALONE = 0.35, -6.0

_Weighed = tuple[int, Numbers, Floats]  # a mention, other places, and the evidence for each


def relate(order: Order) -> Iterator[Relation]:
    if any(figure.mention and figure.value for figure in order.unscheduled):
        yield from _Mentions(Index(described(order.unscheduled)), order.tables).relations()


class _Mentions:
    def __init__(self, index: Index, tables: Sequence[Table]) -> None:
        self._index, self._figures, self._referents = index, index.figures, Referents(index)
        self._tables = {table.upright.rows[0].line.table: table for table in tables}
        self._paragraphs: dict[tuple[int | None, str], list[Figure]] = defaultdict(list)
        for figure in (index.figures[at] for at in index.mentions):
            self._paragraphs[figure.page, figure.paragraph].append(figure)

    def relations(self) -> Iterator[Relation]:
        mentions = self._index.mentions
        for start in range(0, len(mentions), _BATCH):
            yield from self._of(mentions[start : start + _BATCH])

    def _weighed(self, places: Mapping[int, Sequence[int] | Numbers]) -> Iterator[_Weighed]:
        sizes = [len(each) for each in places.values()]
        ours = numpy.repeat(numpy.array(list(places), numpy.intp), sizes)
        theirs = numpy.concatenate([[], *places.values()]).astype(numpy.intp)
        evidence, ends = self._referents.evidence(ours, theirs), numpy.cumsum(sizes, dtype=int)
        return zip(places, numpy.split(theirs, ends), numpy.split(evidence, ends), strict=False)

    def _of(self, mentions: Sequence[int]) -> Iterator[Relation]:
        index, figures = self._index, self._figures
        rivals = {}
        places = {m: [other for other, _ in index.equal[m][:_MOST_EQUAL]] for m in mentions}
        for mention, _, evidence in self._weighed(places):
            pairs = zip(evidence.tolist(), index.equal[mention], strict=False)
            equal = [(e, fit, figures[other]) for e, (other, fit) in pairs]
            # Tables first: a sentence that repeats a sentence bears out little.
            equal.sort(key=lambda each: (each[0] + each[1] < ADMITTED, not each[2].row, -each[0]))
            yield from (repeat(figures[mention], same, e) for e, _, same in equal[:_MOST_RELATIONS])
            rivals[mention] = any_of(0.0, *(e + _against_slip(fit, same) for e, fit, same in equal))
        unsettled = {m: index.unequal(m) for m in mentions if rivals[m] < _SETTLED}
        for mention, others, evidence in self._weighed(unsettled):
            evidence = evidence - _CROWDING * numpy.logaddexp.reduce(evidence, initial=_ALONE)
            misquoted = list(self._misquoted(mention, others, evidence - rivals[mention]))
            yield from misquoted
            yield from islice(self._derived(index.amounts[mention], misquoted), 1)

    def _derived(self, mention: Described, misquoted: list[Relation]) -> Iterator[Relation]:
        """The rival of a misquotation: the author worked the amount out."""
        figure = mention.figure
        likely = sorted(misquoted, key=lambda each: -each.evidence)[:_MOST_RELATIONS]
        homes = [fact.row.table if (fact := each.inputs[0]).row else -1 for each in likely]
        numbers = dict.fromkeys((mention.table, mention.table + 1, *homes))
        yield from derived.from_words(
            mention, [self._tables[n] for n in numbers if n in self._tables]
        )
        neighbours = [
            each for each in self._paragraphs[figure.page, figure.paragraph] if each is not figure
        ]
        for each, home in zip(likely, homes, strict=True):
            table = self._tables.get(home)
            yield from derived.from_fact(figure, each.inputs[0], each.evidence, table, neighbours)

    def _misquoted(self, mention: int, others: Numbers, evidence: Floats) -> Iterator[Relation]:
        """A value is one fact, however many places print it."""
        figure, index = self._figures[mention], self._index
        is_keystroke = index.is_keystroke(mention, others)
        is_slight = is_keystroke | (abs(index.sizes[others] / _size(figure) - 1) < _VERY_NEAR)
        is_likely = evidence > numpy.where(is_slight, _LEAST_EVIDENCE - 1, _LEAST_FOR_ANY - 3)
        is_variant = self._referents.is_variant(mention, others)
        evidence = evidence - _VARIANT * is_variant * numpy.where(is_keystroke, 0.5, 1)
        facts: dict[float, list[tuple[float, Figure]]] = defaultdict(list)
        for at, e in zip(others[is_likely].tolist(), evidence[is_likely].tolist(), strict=True):
            facts[_size(self._figures[at])].append((e, self._figures[at]))
        ranked = [self._fact(self._index.amounts[mention], places) for places in facts.values()]
        # A value that is out by rounding twice is no slip, but it is the one that is meant.
        meant = any_of(0.0, *(e + _WRONG_CELL for e, fact in ranked if _is_close(figure, fact)))
        for total, fact in ranked:
            least = _LEAST_EVIDENCE if _is_slight(figure, fact) else _LEAST_FOR_ANY
            # A "lakh" or "crore" that is left out misleads nobody.
            is_bare = figure.unit == "Rs" and _size(fact) == _size(figure)
            if total - meant > least and not is_bare and agreement(figure, fact) is None:
                yield repeat(figure, fact, total - meant)

    def _fact(self, mention: Described, places: list[tuple[float, Figure]]) -> tuple[float, Figure]:
        """The evidence for a value, and the place to cite: a table, unless it fits much worse."""
        fact = max(places, key=lambda place: place[0] + _TABLE_FIRST * bool(place[1].row))[1]
        figure, evidence = mention.figure, any_of(*(e for e, _ in places))
        if _is_keystroke(figure, fact):
            return evidence, fact
        # An author who writes two near values in one paragraph, and once each, means both.
        if _size(fact) in map(_size, self._paragraphs[figure.page, figure.paragraph]):
            evidence -= _BOTH_MEANT / (1 if mention.manner.is_supposed else len(places))
        return evidence + _STANDING * (not fact.row and len(places) > 2), fact


def _against_slip(surprise: float, same: Figure) -> float:
    """A mistyped amount seldom lands on another, but one may be copied from the wrong cell."""
    return min(surprise + _SIZES, _WRONG_CELL if same.row else math.inf)


def _size(figure: Figure) -> float:
    return abs(figure.value or 0.0)


def _is_keystroke(first: Figure, second: Figure) -> bool:
    return OSA.distance(stem(first), stem(second), score_cutoff=1) < 2


def _is_close(figure: Figure, other: Figure) -> bool:
    last = 10.0**-figure.decimals
    return _size(figure) > 1000 * last and 0 < abs(_size(figure) - _size(other)) < 2.1 * last


def _is_slight(figure: Figure, other: Figure) -> bool:
    """Whether the two differ so little that weak words suffice to pair them."""
    return _is_keystroke(figure, other) or abs(_size(other) / _size(figure) - 1) < _VERY_NEAR
