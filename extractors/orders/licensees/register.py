"""The licensees that the vocabulary knows, and where a text names one."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from extractors.orders.words import Vocabulary
from extractors.text.phrases import any_of

_BUSINESSES = {
    "distribution_licensee": "distribution",
    "transmission_licensee": "transmission",
    "generating_company": "generation",
}
_WORD = re.compile(r"[^\W\d_]+|&")
# A licensee keeps its name through changes of legal form and of spelling.
_LEGAL_FORMS = ("limited", "ltd", "private", "pvt", "company", "co", "corporation", "corp")
_NO_NAME = frozenset(("the", "of", "and", "&", *_LEGAL_FORMS))
_COMMISSION = re.compile(r"\s*regulatory", re.I)  # after "Tripura State Electricity"
_SPELLINGS = {"vitaran": "vitran", "vidhyut": "vidyut", "bijlee": "bijli", "govt": "government"}
_MOST_WORDS = 14


class Naming(NamedTuple):
    name: str
    start: int
    end: int


def letters(name: str) -> str:
    """What is left of a name for comparing it: "M.P. Genco Ltd." and "MP GENCO" are one."""
    words = (word for word in _WORD.findall(name.casefold()) if word not in _NO_NAME)
    return "".join(_SPELLINGS.get(word, word) for word in words)


class Aliases:
    def __init__(self, aliases: Mapping[str, Iterable[str]]) -> None:
        self._names = {
            letters(alias): name for name, others in aliases.items() for alias in (name, *others)
        }
        self._names.pop("", None)

    def whole(self, text: str) -> str:
        """The licensee of which all of `text` is a name, or ""."""
        return self._names.get(letters(text), "")

    def within(self, text: str) -> Iterator[Naming]:
        """The longest name at each place. One in small letters is only words: "the power grid"."""
        words = [(letters(w[0]), w) for w in _WORD.finditer(text)]
        done = 0
        for at, (first, word) in enumerate(words):
            if not first or word.start() < done or word[0].islower():
                continue
            so_far, found = "", None
            for part, last in words[at : at + _MOST_WORDS]:
                so_far += part
                if part and so_far in self._names:
                    found = Naming(self._names[so_far], word.start(), last.end())
            if found and not _COMMISSION.match(text, found.end):
                done = found.end
                yield found


class Register(Aliases):
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.aliases: dict[str, list[str]] = {}
        self._businesses: dict[str, str] = {}
        for section, business in _BUSINESSES.items():
            for name, others in vocabulary.phrases(section).items():
                self.aliases.setdefault(name, []).extend(others)
                self._businesses.setdefault(name, business)
        self._business_words = vocabulary.phrases("business")
        super().__init__(self.aliases)

    def business(self, name: str) -> str:
        """Distribution, transmission or generation; "" if neither we nor its name can tell."""
        told = (kind for kind, words in self._business_words.items() if any_of(words).search(name))
        return self._businesses.get(name) or next(told, "")


@lru_cache(maxsize=4)
def register(vocabulary: Vocabulary) -> Register:
    return Register(vocabulary)
