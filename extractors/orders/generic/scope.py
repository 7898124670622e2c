"""Which cases a heading, a row or a sentence speaks of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from extractors.orders.words import Vocabulary

_SIZE = re.compile(
    r"(?<![\d.])(?:(\d+(?:\.\d+)?)\s*(?:-|–|to)\s*)?(\d+(?:\.\d+)?)\s*([mk])wp?\b", re.IGNORECASE
)
_ABOVE = re.compile(r"above|more than|exceed|greater|over\b|>|higher than", re.IGNORECASE)
_CLASS = re.compile(
    r"\b(?:zone|category|class|type|region|group)[-– ]*(\d|[IVX]{1,4}|[A-F])\b", re.IGNORECASE
)
_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4", "V": "5", "VI": "6"}
_FILLER = frozenset({
    "project", "power", "plant", "based", "energy", "the", "of", "for", "and", "to", "in", "with",
    "mw", "kw", "new",
})  # fmt: skip


@dataclass(frozen=True, slots=True)
class Traits:
    technologies: frozenset[str]
    sizes: frozenset[float]  # the ends of a capacity class, in MW
    classes: frozenset[str]  # wind zones and the like
    words: frozenset[str]

    @property
    def says_something(self) -> bool:
        return bool(self.technologies or self.sizes or self.classes)


def traits_of(text: str, vocabulary: Vocabulary) -> Traits:
    ends = [
        float(number) / (1000 if unit.casefold() == "k" else 1)
        for *numbers, unit in _SIZE.findall(text)
        for number in numbers
        if number
    ]
    sizes = set(ends) if len(ends) <= 2 else set()  # more ends are those of several classes
    if len(sizes) == 1:
        sizes.add(inf if _ABOVE.search(text) and "not exceed" not in text else 0.0)
    return Traits(
        frozenset(match.name for match in vocabulary.matches("technology", text)),
        frozenset(sizes),
        frozenset(_ROMAN.get(name.upper(), name.upper()) for name in _CLASS.findall(text)),
        frozenset(vocabulary.words(text)) - _FILLER,
    )


class Cases:
    """The cases of an order, by name."""

    def __init__(self, names: Sequence[str], vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.names = tuple(names)
        self.traits = {name: traits_of(name, vocabulary) for name in names}

    def of_technology(self, text: str) -> tuple[str, ...] | None:
        """The cases of the technologies that a text names; None if it names none."""
        named = traits_of(text, self.vocabulary).technologies
        if not named:
            return None
        return tuple(
            name
            for name, traits in self.traits.items()
            if traits.technologies & named or not traits.technologies
        )

    def named(self, text: str, within: Sequence[str], strict: bool = True) -> tuple[str, ...]:
        """Those of `within` that fit a text; the technology that it names overrides `within`.

        A strict reading takes a class that no case has to mean no case. Prose is read loosely,
        since a sentence often names several classes.
        """
        said = traits_of(text, self.vocabulary)
        if same := [n for n in self.names if said.words and self.traits[n].words == said.words]:
            return tuple(same)
        by_technology = self.of_technology(text)
        left = list(within)
        if by_technology is not None:
            left = [name for name in by_technology if name in within] or list(by_technology)
        for trait in ("sizes", "classes"):
            wanted = getattr(said, trait)
            fitting = [n for n in left if getattr(self.traits[n], trait) in (wanted, frozenset())]
            if wanted and (fitting or strict):
                left = fitting
        if len(left) > 1 and strict:
            common = frozenset.intersection(*(self.traits[name].words for name in left))
            shared = {name: len((self.traits[name].words - common) & said.words) for name in left}
            left = [name for name in left if shared[name] == max(shared.values())]
        return tuple(left)
