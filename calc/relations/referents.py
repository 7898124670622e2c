"""How likely it is that a sentence's amount is the one printed in another place, by words alone.

The weights are those of a conditional logit, whose other choice is "printed nowhere else".
`python -m benchmarks.referents` fits them, taking equal values in real orders as its labels.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from operator import mul
from typing import NamedTuple

from calc.figures import Figure

_WORDS_BEFORE, _WORDS_AFTER = 9, 6
_CONTRAST = re.compile(r"\b(?:against|compared|whereas|instead|than|from)\b\D*$", re.I)


class Clues(NamedTuple):
    """Each is from 0 to 1, but for the logarithms."""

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
    neighbour_in_row: float  # another amount of the sentence is printed there
    neighbour_in_column: float
    neighbour_in_table: float
    neighbours_found: float  # the share of the sentence's other amounts that are printed elsewhere
    same_page: float
    last_column: float
    last_row: float
    no_item: float  # the clause names nothing, and the section must say what is meant
    item_in_section: float
    is_earlier: float
    is_contrast: float  # "as against" leads to a figure of another year or another stage
    figures_apart: float  # a logarithm
    item_in_paragraph: float
    unnamed_words: float  # how much of the clause the other place does not account for
    is_per_cent: float
    no_unit: float


WEIGHTS = Clues(
    always=-9.1,
    in_prose=2.4,
    item_in_clause=0.6,
    item_in_sentence=1.1,
    clause_in_item=0.8,
    clause_in_topic=1.8,
    both_ways=0.6,
    column_in_sentence=1.3,
    topic_in_sentence=0.8,
    total_of_topic=1.6,
    same_period=0.6,
    other_period=-2.0,
    same_stage=0.5,
    other_stage=-0.9,
    other_entity=-6.0,
    same_unit=1.5,
    converted=-3.7,
    other_decimals=-2.2,
    pages_apart=0.1,
    same_section=0.1,
    next_table=1.3,
    neighbour_in_row=1.3,
    neighbour_in_column=-2.1,
    neighbour_in_table=1.5,
    neighbours_found=0.8,
    same_page=0.0,
    last_column=0.4,
    last_row=0.6,
    no_item=0.9,
    item_in_section=1.3,
    is_earlier=0.7,
    is_contrast=-0.3,
    figures_apart=-0.2,
    item_in_paragraph=1.5,
    unnamed_words=-0.4,
    is_per_cent=-0.7,
    no_unit=0.4,
)


class Described(NamedTuple):
    figure: Figure
    item: frozenset[str]
    topic: frozenset[str]
    around: frozenset[str]  # of a cell, its column's words; of a mention, its whole sentence's
    table: int  # of a mention, the last before it
    number: int  # counted through the order
    is_contrast: bool = False


class Neighbours(NamedTuple):
    """Where the sentence's other amounts are printed."""

    rows: set[tuple[int, int]]
    columns: set[tuple[int, int]]
    tables: set[int]
    found: float


class Referents:
    def __init__(self, figures: Sequence[Figure]) -> None:
        sentences: dict[int, frozenset[str]] = defaultdict(frozenset)
        self._paragraphs: dict[tuple[int | None, str], frozenset[str]] = defaultdict(frozenset)
        for figure in figures:
            if mention := figure.mention:
                sentences[mention.at] |= {*mention.before, *mention.after}
                self._paragraphs[figure.page, figure.paragraph] |= sentences[mention.at]
        self._sets: dict[tuple[str, ...], frozenset[str]] = {}
        self.described: list[Described] = []
        table = 0
        for number, figure in enumerate(sorted(figures, key=lambda each: each.page or 0)):
            topic = self._set(figure.topic)
            if figure.value and (mention := figure.mention):
                words = self._set(mention.before[-_WORDS_BEFORE:] + mention.after[:_WORDS_AFTER])
                contrast = bool(
                    _CONTRAST.search(mention.sentence, max(0, mention.start - 60), mention.start)
                )
                self.described.append(
                    Described(figure, words, topic, sentences[mention.at], table, number, contrast)
                )
            elif figure.value and (row := figure.row) and (column := figure.column):
                table = row.table
                item, around = self._set(row.words or column.words), self._set(column.words)
                self.described.append(Described(figure, item, topic, around, table, number))
        phrases = {each.item for each in self.described}
        counts = Counter(word for phrase in phrases for word in phrase)
        # Rare words tell more, but one that is printed once can match nothing.
        self._rarity = {
            word: math.log(1 + len(phrases) / count) if count > 1 else 1.0
            for word, count in counts.items()
        }
        self._weight = cache(self._weight_of)
        periods = Counter(each.figure.period for each in self.described if each.figure.period)
        cells = [(f.row, f.column) for f in figures if f.row and f.column]
        self._last_row = {row.table: row.at for row, _ in cells}
        self._last_column = {row.table: c.at for row, c in sorted(cells, key=lambda e: e[1].at)}
        self._usual_period = max(periods, key=periods.__getitem__, default="")

    def _set(self, words: tuple[str, ...]) -> frozenset[str]:
        if words not in self._sets:
            self._sets[words] = frozenset(words)
        return self._sets[words]

    def _weight_of(self, words: frozenset[str]) -> float:
        return sum([self._rarity.get(word, 1.0) for word in sorted(words)])

    def _share(self, words: frozenset[str], among: frozenset[str]) -> float:
        shared = words & among
        return self._weight(shared) / self._weight(words) if shared else 0.0

    def is_named(self, mention: Described, other: Described, share: float) -> bool:
        """Whether the clause has over that share of an item's words. A total has its table's."""
        if not mention.item.isdisjoint(other.item):
            return self._share(other.item, mention.item) > share
        row = other.figure.row
        return bool(row and "total" in row.roles) and self._share(mention.item, other.topic) > share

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
        is_converted = len({ours.unit, theirs.unit} - {""}) > 1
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
            is_converted,
            ours.decimals != theirs.decimals,
            math.log1p(abs((ours.page or 0) - (theirs.page or 0))),
            bool(mention.topic) and mention.topic <= other.topic,
            bool(row) and 0 <= other.table - mention.table <= 1,
            bool(row and (row.table, row.at) in neighbours.rows),
            bool(column and (column.table, column.at) in neighbours.columns),
            bool(row) and other.table in neighbours.tables,
            neighbours.found,
            ours.page == theirs.page,
            bool(column and column.at == self._last_column[column.table]),
            bool(row and row.at == self._last_row[row.table]),
            share(other.item, mention.topic) if not mention.item else 0.0,
            share(mention.topic, other.item),
            ours.stage == "earlier",
            mention.is_contrast,
            math.log1p(abs(mention.number - other.number)),
            share(other.item, self._paragraphs[ours.page, ours.paragraph]),
            math.log1p(self._weight(mention.item - item - other.topic)),
            ours.unit == "%",
            not theirs.unit,
        )


# A licensee claims what its accounts show.
_STAGES = {"": "", "earlier": "earlier", "claimed": "own", "actual": "own", "allowed": "allowed"}


def is_variant(mention: Described, other: Described) -> bool:
    """Whether the words point to another stage of the same thing."""
    stages = {_STAGES[mention.figure.stage], _STAGES[other.figure.stage]} - {""}
    return len(stages) > 1 or (mention.is_contrast and not mention.figure.period)
