"""The vocabulary's phrases as patterns, and the pieces that statements of rates are made of."""

import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from extractors.layout.model import Block, Paragraph
from extractors.orders.words import Vocabulary
from extractors.text.phrases import LETTER, either

_GAP = r"(?-i:[\s\-‐-–]*(?:[\xad\ufffe]\s*)?)"  # one set would be slow to compile
_SIGNS = bytes(code for code in range(128) if not chr(code).isalnum())
PER_CENT = r"(?:%|per\s?cent(?:age)?(?:\s+points?)?\b)"
_PERCENT = re.compile(rf"(?<![\d,])(?<!\d\.)(\d{{1,3}}(?:\.\d+)?)\s*{PER_CENT}", re.I)


class Span(NamedTuple):
    """A number in a text. The offsets cover its digits; `after` is the end of its unit."""

    start: int
    end: int
    after: int
    value: float
    unit: str = "%"
    decimals: int = 0

    @property
    def points(self) -> float:
        return self.value / 100 if self.unit == "bps" else self.value


class Mention(NamedTuple):
    name: str
    start: int
    end: int


class Wording:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self.pattern = cache(self._pattern)
        self._squashed = cache(self._squashed_phrases)

    def _squashed_phrases(self, section: str, *names: str) -> list[str]:
        """Without those that hold another."""
        entries = self.phrases(section)
        phrases = {squashed(p) for name in names or entries for p in entries.get(name, ())}
        return [p for p in phrases if not any(other in p for other in phrases - {p})]

    def _pattern(self, section: str, *names: str) -> re.Pattern[str]:
        """Any phrase of these entries, or of the whole section."""
        entries = self._vocabulary.phrases(section)
        return _any_of(tuple(p for name in names or entries for p in entries.get(name, ())))

    def phrases(self, section: str) -> Mapping[str, tuple[str, ...]]:
        return self._vocabulary.phrases(section)

    def _possible(self, letters: str, section: str, *names: str) -> bool:
        """A quick test that spares most of a long order the patterns, and their compiling."""
        return any(map(letters.__contains__, self._squashed(section, *names)))

    def has(self, section: str, name: str, text: str) -> bool:
        return self.may_have(section, text, name)

    def may_have(self, section: str, text: str, *names: str) -> bool:
        possible = self._possible(squashed(text), section, *names)
        return possible and bool(self.pattern(section, *names).search(text))

    def says(self, name: str, text: str) -> bool:
        return self.has("rate_word", name, text)

    def mentions(self, section: str, text: str) -> list[Mention]:
        """In order. Of two that overlap, the longer counts."""
        letters = squashed(text)
        found = [
            Mention(name, *match.span())
            for name in self._vocabulary.phrases(section)
            if self._possible(letters, section, name)
            for match in self.pattern(section, name).finditer(text)
        ]
        kept: list[Mention] = []
        for each in sorted(found, key=lambda m: (m.start, -m.end)):
            if not kept or each.start >= kept[-1].end:
                kept.append(each)
        return kept


def text_of(block: Block) -> str:
    if isinstance(block, Paragraph):
        return block.text
    return " ; ".join(cell.text for row in block.rows for cell in row if cell.text)


def squashed(text: str) -> str:
    """Only the letters and digits, for words that were broken across cells or lines."""
    return text.lower().encode("ascii", "ignore").translate(None, _SIGNS).decode()


@lru_cache(maxsize=256)
def _any_of(phrases: tuple[str, ...]) -> re.Pattern[str]:
    def written(phrase: str) -> str:
        body = _GAP.join(re.escape(word) for word in re.split(r"[\s-]+", phrase))
        return body + "s?" * (phrase[-1].isalpha() and len(phrase) > 2)

    ordered = sorted({phrase.strip() for phrase in phrases} - {""}, key=lambda p: (-len(p), p))
    numbers = either([written(p) for p in ordered if p[0].isdigit()])
    words = either([written(p) for p in ordered if p[0].isalpha()])
    signs = either([written(p) for p in ordered if not p[0].isalnum()])
    # Text layers lose spaces: "1-yearEBLR".
    edge = "(?-i:(?<=[a-z])(?=[A-Z]{3}))"
    return re.compile(
        rf"(?:(?:(?<!{LETTER})|{edge}){words}|(?<![\d.]){numbers}|{signs})"
        rf"(?:(?!{LETTER})|(?<!{LETTER})|{edge})",
        re.I,
    )


def span_of(match: re.Match[str], group: int | str = 1, unit: str = "%") -> Span:
    digits = match[group]
    decimals = len(digits.partition(".")[2])
    return Span(*match.span(group), match.end(), float(digits), unit, decimals)


def percents(text: str) -> list[Span]:
    return [span_of(match) for match in _PERCENT.finditer(text)]


def blanked(text: str, spans: Iterable[tuple[int, int]]) -> str:
    """The text with these stretches turned to spaces, so that offsets still hold."""
    for start, end in spans:
        text = text[:start] + " " * (end - start) + text[end:]
    return text
