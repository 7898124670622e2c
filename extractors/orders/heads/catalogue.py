"""Which head a label names."""

import re
from functools import lru_cache
from typing import NamedTuple

from calc.facts.fact import MONEY, UNITS
from extractors.orders.defined_heads import heads_of
from extractors.orders.words import HEAD_SECTION, Vocabulary
from extractors.text.phrases import any_of

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_VOLTAGE = re.compile(r"\d[\d./ ]*$")


class Naming(NamedTuple):
    head: str
    words: frozenset[str]  # of the label that name the head
    is_plain: bool  # the label says nothing else that could make it a part of the head


class Catalogue:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.parents = {head.name: head.parent for head in heads_of(vocabulary)}
        by_unit: dict[str, dict[str, tuple[str, ...]]] = {unit: {} for unit in UNITS}
        for head in heads_of(vocabulary):
            wordings = vocabulary.phrases(HEAD_SECTION + head.name).get("wordings", ())
            by_unit[head.unit][head.name] = wordings
        same = {**vocabulary.phrases("same"), **vocabulary.phrases("head_same")}
        words = vocabulary.phrases("head_word")
        self._vocabulary = Vocabulary({"same": same, "words": words, **by_unit})
        self.patterns = {name: any_of(phrases) for name, phrases in words.items()}
        self._plain = {word for phrase in words["plain"] for word in self._vocabulary.words(phrase)}
        alone = vocabulary.phrases("head_alone").items()
        self._alone = {self._vocabulary.words(each): head for head, own in alone for each in own}
        self.named = lru_cache(maxsize=None)(self._named)

    def other_words(self, text: str) -> set[str]:
        """The words of a text that are not plain ones, numbers or single letters."""
        words = set(self._vocabulary.words(text)) - self._plain
        return {word for word in words if len(word) > 1 and not word[0].isdigit()}

    def mentions(self, sentence: str, head: str) -> bool:
        """Whether a sentence has the words of a head of money, whatever else it has."""
        words = set(self._vocabulary.words(sentence))
        wordings = self._vocabulary.phrases(MONEY)[head]
        return any(words.issuperset(self._vocabulary.words(w.split(" -")[0])) for w in wordings)

    def category_in(self, text: str) -> str:
        """From its first word for a kind of consumer to its last, with any voltage before."""
        found = list(self.patterns["category"].finditer(text))
        if not found:
            return ""
        voltage = _VOLTAGE.search(text, 0, found[0].start())
        category = text[(voltage or found[0]).start() : found[-1].end()]
        return category + ")" * (category.count("(") - category.count(")"))

    def is_bare_rate(self, label: str) -> bool:
        words = self.other_words(_BRACKETS.sub(" ", label))
        return "rate" in words and words <= {"rate", "interest"}

    def _named(self, label: str, unit: str) -> Naming | None:
        """None if it names no head in that unit, or several ("Interest on loans and deposits")."""
        aside = self.patterns["aside"].search(label, 1)
        label = label[: aside.start()] if aside else label
        if self.patterns["adjustment"].search(label):
            return None
        bare = _BRACKETS.sub(" ", label)
        matches = self._vocabulary.matches(unit, bare)
        if unit == MONEY and (head := self._alone.get(self._vocabulary.words(bare))):
            return Naming(head, frozenset(self._vocabulary.words(bare)), True)
        if not matches:
            bare, matches = label, self._vocabulary.matches(unit, label)
        if not matches or any(not rival.extra >= matches[0].extra for rival in matches[1:]):
            return None
        words = frozenset(self._vocabulary.words(bare)) - matches[0].extra
        return Naming(matches[0].name, words, self.other_words(bare) <= words)
