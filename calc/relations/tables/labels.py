"""Whether the labels of two rows or columns name one thing."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from rapidfuzz.fuzz import ratio
from rapidfuzz.process import extract

from calc.records.figures import Line

_NOT_LETTERS = re.compile(r"[\W_]+")
_LEAST_LIKENESS = 87  # one wrong letter in eight
_SHORTEST_MISSPELT = 5
_BY_CHANCE = 0.3  # the share of their words that unrelated labels have in common


class Label(NamedTuple):
    is_printed: bool
    key: str  # its letters and digits
    words: frozenset[str]
    spellings: tuple[frozenset[str], ...]  # for each of its words, those that pass for it


class Labels:
    """The labels of one order. Long words may be misspelt or cut short."""

    def __init__(self, lines: Iterable[Line]) -> None:
        distinct = {(line.label, line.words) for line in lines}
        spellings = _spellings(list({word for _, words in distinct for word in words}))
        self._labels = {
            (label, words): Label(
                bool(label),
                _NOT_LETTERS.sub("", label.casefold()),
                frozenset(words),
                tuple(map(spellings.__getitem__, words)),
            )
            for label, words in distinct
        }

    def of(self, line: Line) -> Label:
        return self._labels[line.label, line.words]


def _spellings(words: list[str]) -> dict[str, frozenset[str]]:
    found = {word: frozenset({word}) for word in words}
    for word in (word for word in words if len(word) >= _SHORTEST_MISSPELT):
        alike = extract(word, words, scorer=ratio, score_cutoff=_LEAST_LIKENESS, limit=None)
        found[word] = frozenset(other for other, _, _ in alike)
    return found


def likeness(first: Label, second: Label) -> float:
    """How alike two labels are: 1 if the same, down to 0 if they have too little in common."""
    if first.key == second.key and first.is_printed:
        return 1.0
    if not first.words or not second.words:
        return 0.0
    ours = sum(map(second.words.isdisjoint, first.spellings))
    theirs = sum(map(first.words.isdisjoint, second.spellings))
    shared = 1 - (ours + theirs) / (len(first.spellings) + len(second.spellings))
    # "HT sales" and "LT sales" are two things; "sales" and "HT sales" may be one.
    return max(shared - _BY_CHANCE, 0.0) / (2 if ours and theirs else 1)
