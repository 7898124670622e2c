"""What the words round each amount say of it, with what its paragraph and section leave unsaid."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from calc.records.figures import SHORT_NAME, Figure, Line, Mention, Stage
from calc.records.record import CACHE_SIZE
from calc.relations.prose.mentions.bags import Words

_WORDS_BEFORE, _WORDS_AFTER, _LEAD = 9, 6, 60
_CONTRAST = re.compile(r"\b(?:against|compared|whereas|instead|than|from|would)\b\D*$", re.I)
_AGAINST = re.compile(r"\b(?:against|compared)\b\D*$", re.I)
_HEDGE = re.compile(
    r"\b(?:about|around|nearly|approx\w*|(?:more|less) than|over|up ?to|range of)\W*(?:Rs\W*)?$",
    re.I,
)
_PARTS = re.compile(r"includ|inclusive|of which|out of|compris|consist", re.I)
_SUPPOSING = re.compile(r"\b(?:if|would|without)\b", re.I)
# A date, or the number of a case.
_MARK = re.compile(r"\d+(?:[./]\w+){2,}|\d+/\d{4}")
_STOCK_HEADING = 3  # returns, from which a heading such as "Analysis" names no subject
_PEERS = 3  # columns of one table with a short name each, which makes them licensees
_NONE: Words = frozenset()
_ALL_PEERS: Words = frozenset({"all"})


class Manner(NamedTuple):
    """How a sentence brings an amount in."""

    is_contrast: bool = False  # "as against" leads to another year's or another stage's
    is_hedged: bool = False
    is_part: bool = False
    is_supposed: bool = False


class Described(NamedTuple):
    figure: Figure
    item: Words
    around: Words  # of a cell, its column's words; of a mention, its whole sentence's
    topic: Words
    subject: Words  # of its section
    owners: Words  # the assets or licensees that it may be of
    marks: Words  # dates and the numbers of cases
    period: str
    stage: Stage
    table: int  # of a mention, the last before it
    manner: Manner = Manner()


def described(figures: Sequence[Figure]) -> list[Described]:
    """The amounts in the order of their pages."""
    amounts = [f for f in figures if f.value and (f.mention or (f.row and f.column))]
    return list(_Describer(amounts).of(sorted(amounts, key=lambda each: each.page or 0)))


class _Describer:
    def __init__(self, amounts: Sequence[Figure]) -> None:
        self._sentences: dict[int, Words] = defaultdict(frozenset)
        named: dict[int, Words] = defaultdict(frozenset)
        for figure in amounts:
            if mention := figure.mention:
                self._sentences[mention.at] |= {*mention.before, *mention.after}
        for column in {figure.column for figure in amounts}:
            if column and len(names := _names(column.label)) == 1:
                named[column.table] |= names
        self._by_peer = {table for table, names in named.items() if len(names) >= _PEERS}
        self._peers = _NONE.union(*(named[table] for table in self._by_peer))
        self._headings = Counter(
            topic for topic, _ in groupby(f.topic for f in amounts if f.mention)
        )

    def of(self, amounts: Sequence[Figure]) -> Iterator[Described]:
        table, subject, last = 0, _NONE, None
        for figure in amounts:
            if figure.mention:
                if figure.topic and self._headings[figure.topic] < _STOCK_HEADING:
                    subject = _set(figure.topic)
                last = self._mention(figure, figure.mention, subject, table, last)
                yield last
            elif (row := figure.row) and (column := figure.column):
                table = row.table
                item, around, topic = map(
                    _set, (row.words or column.words, column.words, figure.topic)
                )
                owners = self._owners_of_cell(figure.entity, row.label, column)
                marks, stage = _marks(column.label) or _marks(row.label), _stage(figure)
                yield Described(
                    figure, item, around, topic, subject, owners, marks, figure.period, stage, table
                )

    def _owners_of_cell(self, entity: str, row: str, column: Line) -> Words:
        if entity:
            return frozenset({entity})
        peers = _names(column.label) & self._peers or _names(row) & self._peers
        return peers or (_ALL_PEERS if column.table in self._by_peer else _NONE)

    def _mention(
        self, figure: Figure, mention: Mention, subject: Words, table: int, last: Described | None
    ) -> Described:
        sentence, period, stage = mention.sentence, figure.period, _stage(figure)
        item = _set(mention.before[-_WORDS_BEFORE:] + mention.after[:_WORDS_AFTER])
        lead = sentence[max(0, mention.start - _LEAD) : mention.start]
        manner = Manner(
            bool(_CONTRAST.search(lead)),
            bool(_HEDGE.search(lead)),
            bool(_PARTS.search(sentence, 0, mention.start)),
            bool(_SUPPOSING.search(sentence)),
        )
        owners = frozenset({figure.entity}) if figure.entity else _names(sentence) & self._peers
        if last and _section(last.figure) == _section(figure):
            owners, period = owners or last.owners, period or last.period
            # "As against Rs 4.20 lakh claimed" speaks of the item before it.
            is_same = last.figure.mention and last.figure.mention.at == mention.at
            if is_same and (manner.is_contrast or not item):
                item |= last.item
            # The verb before it governs only the first of two that are set against each other.
            if is_same and is_contrasted(figure) and stage == last.stage:
                stage = ""
        around, topic = self._sentences[mention.at], _set(figure.topic)
        words = item, around, topic, subject, owners, _marks(sentence)
        return Described(figure, *words, period, stage, table, manner)


def is_contrasted(figure: Figure) -> bool:
    """Whether its sentence brings an amount in with "as against" or "compared to"."""
    mention = figure.mention
    return bool(mention and _AGAINST.search(mention.sentence[: mention.start][-_LEAD:]))


def _section(figure: Figure) -> tuple[str, str]:
    return figure.paragraph, figure.caption


def _stage(figure: Figure) -> Stage:
    return figure.stage or ("claimed" if figure.party == "petitioner" else "")


@lru_cache(CACHE_SIZE)
def _set(words: tuple[str, ...]) -> Words:
    return frozenset(words)


@lru_cache(CACHE_SIZE)
def _names(text: str) -> Words:
    return frozenset(SHORT_NAME.findall(text)) - {"TOTAL"}


@lru_cache(CACHE_SIZE)
def _marks(text: str) -> Words:
    """The dates and case numbers in a text, without leading zeros, which come and go."""
    return frozenset(re.sub(r"\b0", "", mark) for mark in _MARK.findall(text))
