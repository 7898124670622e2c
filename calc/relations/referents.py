"""How likely it is that a sentence's amount is the one printed in another place, by words alone.

The weights are those of a conditional logit, whose other choice is "printed nowhere else".
`python -m benchmarks.referents` fits them, taking equal values in real orders as its labels.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from operator import mul
from typing import NamedTuple

from calc.figures import SHORT_NAME, Figure

_WORDS_BEFORE, _WORDS_AFTER = 9, 6
_CONTRAST = re.compile(r"\b(?:against|compared|whereas|instead|than|from|would)\b\D*$", re.I)
_HEDGE = re.compile(
    r"\b(?:about|around|nearly|approx\w*|(?:more|less) than|over|up ?to|range of)\W*(?:Rs\W*)?$",
    re.I,
)
_TABLE = re.compile(r"\b(?:table|below|above|follows|following|tabulated)\b", re.I)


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
    table_before: float
    table_after: float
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
    is_total: float
    is_quoted: float  # another sentence gives the other place's value
    other_name: float  # each has a short name, such as a licensee's, that the other lacks
    same_name: float
    topic_in_topic: float
    # Of the amount alone: whether it is of a kind that orders print twice.
    is_ruled: float  # claimed or allowed
    is_hedged: float
    is_money: float
    cites_table: float
    passage_found: float  # the share of the amounts before and after it that a table prints


WEIGHTS = Clues(
    always=-9.8,
    in_prose=2.5,
    item_in_clause=0.8,
    item_in_sentence=0.5,
    clause_in_item=0.5,
    clause_in_topic=2.1,
    both_ways=1.6,
    column_in_sentence=1.2,
    topic_in_sentence=0.7,
    total_of_topic=1.4,
    same_period=0.4,
    other_period=-2.0,
    same_stage=0.7,
    other_stage=-0.9,
    other_entity=-5.6,
    same_unit=2.5,
    converted=-3.9,
    other_decimals=-2.1,
    pages_apart=0.1,
    same_section=-0.9,
    table_before=1.4,
    table_after=1.2,
    neighbour_in_row=1.2,
    neighbour_in_column=-2.2,
    neighbour_in_table=1.4,
    neighbours_found=0.7,
    same_page=0.0,
    last_column=0.6,
    last_row=0.6,
    no_item=1.5,
    item_in_section=1.0,
    is_earlier=0.7,
    is_contrast=-0.2,
    figures_apart=-0.2,
    item_in_paragraph=1.3,
    unnamed_words=-0.1,
    is_per_cent=-1.7,
    no_unit=1.4,
    is_total=0.4,
    is_quoted=-0.3,
    other_name=-2.8,
    same_name=1.1,
    topic_in_topic=1.6,
    is_ruled=-0.4,
    is_hedged=-1.1,
    is_money=-1.4,
    cites_table=0.4,
    passage_found=0.6,
)


class Described(NamedTuple):
    figure: Figure
    item: frozenset[str]
    topic: frozenset[str]
    around: frozenset[str]  # of a cell, its column's words; of a mention, its whole sentence's
    table: int  # of a mention, the last before it
    number: int  # counted through the order
    names: frozenset[str]  # in capitals: "TPCODL"
    is_contrast: bool = False
    is_hedged: bool = False
    cites_table: bool = False


class Neighbours(NamedTuple):
    """Where the sentence's other amounts are printed."""

    rows: set[tuple[int, int]]
    columns: set[tuple[int, int]]
    tables: set[int]
    found: float
    passage_found: float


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
                lead = mention.sentence[max(0, mention.start - 60) : mention.start]
                is_contrast = bool(_CONTRAST.search(lead))
                last = self.described[-1] if self.described else None
                # "As against Rs 4.20 lakh claimed" speaks of the item before it.
                if last and last.figure.mention and last.figure.mention.at == mention.at:
                    words = words | last.item if is_contrast or not words else words
                self.described.append(
                    Described(
                        figure,
                        words,
                        topic,
                        sentences[mention.at],
                        table,
                        number,
                        _names(figure.entity or mention.sentence),
                        is_contrast,
                        bool(_HEDGE.search(lead)),
                        bool(_TABLE.search(mention.sentence)),
                    )
                )
            elif figure.value and (row := figure.row) and (column := figure.column):
                table = row.table
                item, around = self._set(row.words or column.words), self._set(column.words)
                names = _names(column.label) or _names(row.label)
                self.described.append(Described(figure, item, topic, around, table, number, names))
        self._quoted = Counter(abs(f.value) for f in figures if f.mention and f.value)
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
        if not mention.topic.isdisjoint(other.item):
            return self._share(other.item, mention.topic) > max(share, 0.5)
        row = other.figure.row
        return bool(row and "total" in row.roles) and self._share(mention.item, other.topic) > share

    def _stage(self, figure: Figure) -> str:
        """What was allowed for a past year was allowed by an earlier order."""
        is_past = "" < figure.period < self._usual_period
        return "earlier" if is_past and figure.stage == "allowed" else _STAGES[figure.stage]

    def is_variant(self, mention: Described, other: Described) -> bool:
        """Whether the words point to another stage of the same thing."""
        stages = {self._stage(mention.figure), self._stage(other.figure)}
        return len(stages - {""}) > 1 or (mention.is_contrast and not mention.figure.stage)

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
        stages = {self._stage(ours), self._stage(theirs)}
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
            bool(row) and other.table == mention.table,
            bool(row) and other.table == mention.table + 1,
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
            bool(row and "total" in row.roles),
            self._quoted[abs(theirs.value or 0)] > (ours.value == theirs.value) + (row is None),
            bool(mention.names and other.names) and mention.names.isdisjoint(other.names),
            not mention.names.isdisjoint(other.names),
            share(mention.topic, item | other.topic),
            ours.stage in ("allowed", "claimed"),
            mention.is_hedged,
            ours.unit in ("Rs lakh", "Rs crore"),
            mention.cites_table,
            neighbours.passage_found,
        )


# A licensee claims what its accounts show.
_STAGES = {"": "", "earlier": "earlier", "claimed": "own", "actual": "own", "allowed": "allowed"}


@lru_cache(maxsize=4096)
def _names(text: str) -> frozenset[str]:
    return frozenset(SHORT_NAME.findall(text)) - {"TOTAL"}
