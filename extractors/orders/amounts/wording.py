"""What the vocabulary makes of a label or a phrase: its item, its roles and its unit."""

import re
from functools import lru_cache

from extractors.orders.words import Vocabulary, rewritten, tokens
from extractors.text.phrases import any_of
from extractors.text.units import label_unit, units_in

# These words make no rate: "As per accounts", "Rent, rates and taxes".
_NO_RATE = re.compile(r"\bas\s+per\b|\brates?\s*(?:&|and)\s*tax", re.I)
# The first and the last day of a financial year.
_DATES = {
    "opening": re.compile(r"(?<![\d.])0?1(?:[./-]0?4[./-]\d\d|(?:st)? April)", re.I),
    "closing": re.compile(r"(?<![\d.])31(?:[./-]0?3[./-]\d\d|(?:st)? March)", re.I),
}


class Wording:
    def __init__(self, vocabulary: Vocabulary) -> None:
        def patterns(section: str) -> dict[str, re.Pattern[str]]:
            return {name: any_of(phrases) for name, phrases in vocabulary.phrases(section).items()}

        self.stages, self.entities = patterns("stage"), patterns("entity")
        self._roles, self._units = patterns("table_line"), patterns("table_unit")
        self._rewrites = [vocabulary.rewrites("same"), vocabulary.rewrites("same_item")]
        self._fillers = {w for p in vocabulary.phrases("item_filler")["any"] for w in tokens(p)}
        self.words = lru_cache(maxsize=None)(self._words)
        self.roles = lru_cache(maxsize=None)(self._roles_of)
        self.unit = lru_cache(maxsize=None)(self._unit)

    def _words(self, text: str) -> tuple[str, ...]:
        words = tokens(text)
        for table in self._rewrites:
            words = rewritten(words, table)
        return tuple(w for w in words if w not in self._fillers and not w[0].isdigit())

    def _roles_of(self, label: str) -> tuple[str, ...]:
        def has(role: str, pattern: re.Pattern[str]) -> bool:
            if role == "less":
                return self.is_deduction(label)
            if role == "rate":
                return bool(pattern.search(_NO_RATE.sub("", label)))
            return bool(pattern.search(label) or (role in _DATES and _DATES[role].search(label)))

        return tuple(role for role, pattern in self._roles.items() if has(role, pattern))

    def is_deduction(self, label: str) -> bool:
        """Only the label's first word says so."""
        less = self._roles["less"]
        return bool(less.match(label) or (label[:1] in "( " and less.match(label.lstrip("( "))))

    def _unit(self, text: str) -> str:
        return next(iter(self._own_units(text)), "") or label_unit(text)

    def units(self, text: str) -> list[str]:
        return self._own_units(text) or units_in(text)

    def _own_units(self, text: str) -> list[str]:
        """By the wordings that a user has added."""
        return [name for name, pattern in self._units.items() if pattern.search(text)]
