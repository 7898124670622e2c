"""How likely it is that a sentence's amount is the one printed in another place, by words alone.

The weights are those of a conditional logit, whose other choice is "printed nowhere else".
`python -m benchmarks.referents` fits them, taking equal values in real orders as its labels.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from operator import mul
from typing import NamedTuple

from calc.figures import Figure

_WORDS_BEFORE, _WORDS_AFTER = 9, 6


class Clues(NamedTuple):
    """Each is from 0 to 1, but for the distance."""

    always: float
    in_prose: float  # the other place is a sentence too
    item_in_clause: float  # the share of the other's item words that stand round the amount
    item_in_sentence: float
    clause_in_item: float  # and the other way round
    clause_in_topic: float
    both_ways: float
    column_in_sentence: float
    topic_in_sentence: float
    total_of_topic: float
    same_period: float
    other_period: float
    same_stage: float
    other_stage: float
    other_entity: float
    same_unit: float
    converted: float
    other_decimals: float
    pages_apart: float  # a logarithm
    same_section: float
    next_table: float  # or the one just before
    cited: float
    neighbour_in_row: float  # another amount of the sentence is printed there
    neighbour_in_column: float
    neighbour_in_table: float


WEIGHTS = Clues(
    always=-8.4,
    in_prose=1.9,
    item_in_clause=-0.4,
    item_in_sentence=2.5,
    clause_in_item=1.5,
    clause_in_topic=1.3,
    both_ways=1.5,
    column_in_sentence=1.5,
    topic_in_sentence=0.5,
    total_of_topic=1.9,
    same_period=0.5,
    other_period=-2.5,
    same_stage=0.6,
    other_stage=-0.5,
    other_entity=-5.5,
    same_unit=1.0,
    converted=-4.2,
    other_decimals=-2.2,
    pages_apart=-0.2,
    same_section=0.5,
    next_table=1.4,
    cited=-0.0,
    neighbour_in_row=1.5,
    neighbour_in_column=-1.8,
    neighbour_in_table=1.4,
)


class Described(NamedTuple):
    figure: Figure
    item: frozenset[str]
    topic: frozenset[str]
    around: frozenset[str]  # of a cell, its column's words; of a mention, its whole sentence's
    table: int  # of a mention, the last before it


class Neighbours(NamedTuple):
    """Where the sentence's other amounts are printed."""

    rows: set[tuple[int, int]]
    columns: set[tuple[int, int]]
    tables: set[int]


class Referents:
    def __init__(self, figures: Sequence[Figure]) -> None:
        sentences: dict[int, set[str]] = defaultdict(set)
        for figure in figures:
            if mention := figure.mention:
                sentences[mention.at].update(mention.before, mention.after)
        self._sets: dict[tuple[str, ...], frozenset[str]] = {}
        self.described: list[Described] = []
        table = 0
        for figure in figures:
            if not figure.value:
                continue
            topic = self._set(figure.topic)
            if mention := figure.mention:
                words = self._set(mention.before[-_WORDS_BEFORE:] + mention.after[:_WORDS_AFTER])
                around = frozenset(sentences[mention.at])
                self.described.append(Described(figure, words, topic, around, table))
            elif (row := figure.row) and (column := figure.column):
                table = row.table
                item, around = self._set(row.words or column.words), self._set(column.words)
                self.described.append(Described(figure, item, topic, around, table))
        phrases = {each.item for each in self.described}
        counts = Counter(word for phrase in phrases for word in phrase)
        # Rare words tell more, but one that is printed once can match nothing.
        self._rarity = {
            word: math.log(1 + len(phrases) / count) if count > 1 else 1.0
            for word, count in counts.items()
        }
        self._weights: dict[frozenset[str], float] = {}
        periods = Counter(each.figure.period for each in self.described if each.figure.period)
        self._usual_period = max(periods, key=periods.__getitem__, default="")

    def _set(self, words: tuple[str, ...]) -> frozenset[str]:
        if words not in self._sets:
            self._sets[words] = frozenset(words)
        return self._sets[words]

    def _weight(self, words: Iterable[str]) -> float:
        return sum([self._rarity.get(word, 1.0) for word in words])

    def _share(self, words: frozenset[str], among: frozenset[str]) -> float:
        if words.isdisjoint(among):
            return 0.0
        if words not in self._weights:
            self._weights[words] = self._weight(words)
        return self._weight(words & among) / self._weights[words]

    def evidence(self, mention: Described, other: Described, neighbours: Neighbours) -> float:
        total: float = sum(map(mul, WEIGHTS, self.clues(mention, other, neighbours)))
        return total

    def clues(self, mention: Described, other: Described, neighbours: Neighbours) -> Clues:
        ours, theirs, share = mention.figure, other.figure, self._share
        row, column = theirs.row, theirs.column
        context = mention.around | mention.topic
        item = other.item | other.around if row else other.item
        item_in_clause, clause_in_item = share(other.item, mention.item), share(mention.item, item)
        periods = {ours.period or self._usual_period, theirs.period or self._usual_period}
        stages = {_STAGES[ours.stage], _STAGES[theirs.stage]}
        sentence = ours.mention.sentence if ours.mention else ""
        return Clues(
            1.0,
            row is None,
            item_in_clause,
            share(other.item, context),
            clause_in_item,
            share(mention.item, item | other.topic),
            item_in_clause * clause_in_item,
            (share(other.around, context) if other.around else 1.0) if row else 0.0,
            share(other.topic, context),
            share(mention.item, other.topic) if row and "total" in row.roles else 0.0,
            len(periods) == 1 and bool(ours.period and theirs.period),
            len(periods) > 1,
            len(stages) == 1 and "" not in stages,
            len(stages - {""}) > 1,
            len({ours.entity, theirs.entity} - {""}) > 1,
            ours.unit == theirs.unit != "",
            len({ours.unit, theirs.unit} - {""}) > 1,
            ours.decimals != theirs.decimals,
            math.log1p(abs((ours.page or 0) - (theirs.page or 0))),
            bool(mention.topic) and mention.topic <= other.topic,
            bool(row) and 0 <= other.table - mention.table <= 1,
            bool(row and theirs.paragraph) and f"{theirs.paragraph}." in f"{sentence}.",
            bool(row and (row.table, row.at) in neighbours.rows),
            bool(column and (column.table, column.at) in neighbours.columns),
            bool(row) and other.table in neighbours.tables,
        )


# A licensee claims what its accounts show.
_STAGES = {"": "", "earlier": "earlier", "claimed": "own", "actual": "own", "allowed": "allowed"}
