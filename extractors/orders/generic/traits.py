"""What tells one case from another in a heading: technology, variant, state and size."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import inf

from extractors.orders.words import Vocabulary

# A clause such as "except small hydro", up to its bracket, its stop or its verb.
EXCEPTION = re.compile(
    r"\b(?:except(?:ing)?|other than|excluding|apart from|barring)\b"
    r"((?:(?!\b(?:is|are|shall|will|has|have|with)\b)[^;:|()\[\]\d])*)",
    re.IGNORECASE,
)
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
    excepted: frozenset[str]  # technologies that it expressly leaves out
    variants: frozenset[tuple[str, str]]  # the point on which plants differ, and the choice
    states: frozenset[str]
    sizes: frozenset[float]  # the ends of a capacity class, in MW
    classes: frozenset[str]  # wind zones and the like
    words: frozenset[str]

    @property
    def says_something(self) -> bool:
        return bool(self.technologies or self.variants or self.sizes or self.classes)

    def conflicts(self, other: "Traits") -> list[str]:
        """The traits on which the two differ. Silence on either side is no conflict."""
        points = {point for point, _ in self.variants} & {point for point, _ in other.variants}
        differs = {
            "sizes": self.sizes and other.sizes and self.sizes != other.sizes,
            "classes": self.classes and other.classes and self.classes != other.classes,
            "states": self.states and other.states and self.states.isdisjoint(other.states),
            "variants": points - {point for point, _ in self.variants & other.variants},
        }
        return [trait for trait, differ in differs.items() if differ]

    def adds_to(self, other: "Traits") -> bool:
        """Whether it names a variant, state, size or class on which `other` is silent."""
        pairs = (
            (self.states, other.states),
            (self.sizes, other.sizes),
            (self.classes, other.classes),
        )
        points = {point for point, _ in self.variants} - {point for point, _ in other.variants}
        return bool(points) or any(ours and not theirs for ours, theirs in pairs)


@lru_cache(maxsize=4096)
def traits_of(text: str, vocabulary: Vocabulary) -> Traits:
    rest = EXCEPTION.sub(" ", text)
    left_out = [found[1] for found in EXCEPTION.finditer(text)]
    variants = _variants([rest], vocabulary)
    variants |= {(point, f"not {choice}") for point, choice in _variants(left_out, vocabulary)}
    # "Other than rice straw" leaves out one fuel, and is still about biomass.
    of_variants = [clause for clause in left_out if _variants([clause], vocabulary)]
    technologies = _technologies([" ".join([rest, *of_variants])], vocabulary)
    return Traits(
        technologies,
        _technologies(set(left_out) - set(of_variants), vocabulary) - technologies,
        variants,
        frozenset(name for name, pattern in _states(vocabulary) if pattern.search(rest)),
        _sizes(text),
        frozenset(_ROMAN.get(name.upper(), name.upper()) for name in _CLASS.findall(text)),
        frozenset(vocabulary.words(text)) - _FILLER,
    )


def _technologies(texts: Iterable[str], vocabulary: Vocabulary) -> frozenset[str]:
    return frozenset(m.name for text in texts for m in vocabulary.matches("technology", text))


def _variants(texts: Iterable[str], vocabulary: Vocabulary) -> frozenset[tuple[str, str]]:
    names = (match.name for text in texts for match in vocabulary.matches("variant", text))
    return frozenset((point, choice) for point, _, choice in (n.partition("_") for n in names))


def _sizes(text: str) -> frozenset[float]:
    ends = [
        float(number) / (1000 if unit.casefold() == "k" else 1)
        for *numbers, unit in _SIZE.findall(text)
        for number in numbers
        if number
    ]
    sizes = set(ends) if len(ends) <= 2 else set()  # more ends are those of several classes
    if len(sizes) == 1:
        sizes.add(inf if _ABOVE.search(text) and "not exceed" not in text else 0.0)
    return frozenset(sizes)


@lru_cache(maxsize=4)
def _states(vocabulary: Vocabulary) -> list[tuple[str, re.Pattern[str]]]:
    """Initials count only in capitals, and the "UP" of "UP TO 5 MW" is none."""

    def written(phrase: str) -> str:
        words = r"[\s-]*".join(map(re.escape, phrase.split()))
        return rf"{words}(?! TO\b)" if phrase.isupper() else f"(?i:{words})"

    return [
        (name, re.compile(rf"(?<!\w)(?:{'|'.join(map(written, phrases))})(?!\w)"))
        for name, phrases in vocabulary.phrases("state").items()
        if phrases
    ]
