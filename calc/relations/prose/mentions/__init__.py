"""The same fact in a sentence and in a table, or in two sentences."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.sameness import agreement, repeat
from calc.evidence.tables import Table
from calc.records.figures import Figure
from calc.relations.prose.mentions import derived
from calc.relations.prose.mentions.bags import Floats, Numbers
from calc.relations.prose.mentions.clues import Referents
from calc.relations.prose.mentions.described import Described, described
from calc.relations.prose.mentions.index import Index
from calc.scoring.evidence import ADMITTED, ANNOUNCED, GUESS, SIZES, SLIGHT, UNANNOUNCED, any_of

_MOST_RELATIONS, _MOST_EQUAL = 2, 10
_BATCH = 250  # mentions
# Below this evidence only a slight difference could make a finding, and below twice it, nothing.
_FAINT = UNANNOUNCED
_VERY_NEAR = SLIGHT / 10
# Against a slip, the most that an equal cell can say: the amount may be copied from the wrong one.
_WRONG_CELL = 6.0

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
        unsettled = {m: index.unequal(m) for m in mentions if rivals[m] < ANNOUNCED}
        for mention, others, evidence in self._weighed(unsettled):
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
        others, evidence = others[evidence > 2 * _FAINT], evidence[evidence > 2 * _FAINT]
        is_slight = abs(index.sizes[others] / _size(figure) - 1) < _VERY_NEAR
        is_likely = is_slight | index.is_keystroke(mention, others) | (evidence > _FAINT)
        facts: dict[float, dict[int, float]] = defaultdict(dict)
        for at, e in zip(others[is_likely].tolist(), evidence[is_likely].tolist(), strict=True):
            facts[_size(self._figures[at])][at] = e
        totals = {size: any_of(*places.values()) for size, places in facts.items()}
        # A value that is out by rounding twice is no slip, but it is the one that is meant.
        meant = any_of(
            0.0, *(e + _WRONG_CELL for size, e in totals.items() if _is_close(figure, size))
        )
        beside = set(map(_size, self._paragraphs[figure.page, figure.paragraph])) - {_size(figure)}
        for size, places in facts.items():
            # A table is cited, unless it fits much worse.
            at = max(places, key=lambda at: places[at] + GUESS * bool(self._figures[at].row))
            fact = self._figures[at]
            # A "lakh" or "crore" that is left out misleads nobody.
            is_bare = figure.unit == "Rs" and size == _size(figure)
            if not is_bare and agreement(figure, fact) is None:
                relation = repeat(figure, fact, totals[size] - meant)
                is_variant = self._referents.coordinates.is_variant(mention, at)
                relation.clues = {
                    "it is of another stage, or supposed": is_variant,
                    "its paragraph gives both values": size in beside,
                }
                yield relation


def _against_slip(surprise: float, same: Figure) -> float:
    """A mistyped amount seldom lands on another, but one may be copied from the wrong cell."""
    return min(surprise + math.log(SIZES), _WRONG_CELL if same.row else math.inf)


def _size(figure: Figure) -> float:
    return abs(figure.value or 0.0)


def _is_close(figure: Figure, size: float) -> bool:
    """Whether a long number is within two last digits of this one."""
    apart = abs(_size(figure) - size)
    return 0 < round(apart * 10**figure.decimals) <= 2 and apart < _VERY_NEAR * size
