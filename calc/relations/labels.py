"""Whether the labels of two rows or columns name one thing."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import compress, repeat
from typing import NamedTuple

from rapidfuzz.fuzz import ratio

from calc.figures import Line

_NOT_LETTERS = re.compile(r"[\W_]+")
_LEAST_LIKENESS = 87  # one wrong letter in eight
_SHORTEST_MISSPELT = 5


class Label(NamedTuple):
    is_printed: bool
    key: str  # its letters and digits
    words: frozenset[str]
    spellings: tuple[frozenset[str], ...]  # for each of its words, those that pass for it


class Labels:
    """Of one order. Long words may be misspelt or cut short."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self._by_length: dict[int, list[str]] = defaultdict(list)
        distinct = {(line.label, line.words) for line in lines}
        words = {word for _, words in distinct for word in words}
        for word in words:
            self._by_length[len(word)].append(word)
        spellings = {word: self._spellings(word) for word in words}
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

    def _spellings(self, word: str) -> frozenset[str]:
        # Not rapidfuzz.process, whose first call imports pandas.
        found, size = {word}, len(word)
        for length in range(3 * size // 4, 4 * size // 3 + 1) if size >= _SHORTEST_MISSPELT else ():
            others = self._by_length.get(length, ())
            ratios = map(ratio, repeat(word), others)
            found.update(compress(others, [each >= _LEAST_LIKENESS for each in ratios]))
        return frozenset(found)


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
