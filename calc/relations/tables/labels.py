"""Whether the labels of two rows or columns name one thing."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy
from rapidfuzz.fuzz import ratio

from calc.records.figures import Line

_NOT_LETTERS = re.compile(r"[\W_]+")
_LEAST_LIKENESS = 87  # one wrong letter in eight
_SHORTEST_MISSPELT = 5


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
    """Only words that have nearly the same letters are compared."""
    letters = numpy.array([sum({1 << ord(c) % 32 for c in word}) for word in words], numpy.uint32)
    found = {word: frozenset({word}) for word in words}
    for word, own in zip(words, letters, strict=True):
        if len(word) >= _SHORTEST_MISSPELT:
            (near,) = (numpy.bitwise_count(letters ^ own) <= 0.3 * len(word)).nonzero()
            others = map(words.__getitem__, near.tolist())
            found[word] = frozenset(o for o in others if ratio(word, o) >= _LEAST_LIKENESS)
    return found


def likeness(first: Label, second: Label) -> float:
    """1 for the same label, down to 0 for labels that have too little in common."""
    if first.key == second.key and first.is_printed:
        return 1.0
    if not first.words or not second.words:
        return 0.0
    ours = sum(map(second.words.isdisjoint, first.spellings))
    theirs = sum(map(first.words.isdisjoint, second.spellings))
    shared = 1 - (ours + theirs) / (len(first.spellings) + len(second.spellings))
    # "HT sales" and "LT sales" are two things; "sales" and "HT sales" may be one.
    return (shared - 0.3) * (0.4 if ours and theirs else 1.0) if shared > 0.3 else 0.0
