"""Tells English from Indian scripts, also where an old font stores those as Latin letters."""

import re

# Kruti Dev and its like put Hindi on the Latin keys, so that "fo|qr vk;ksx" is two words of Hindi.
_LEGACY_WORD = re.compile(r"[a-z]{2}[A-Z]|[a-z][;|\[\]{}~][a-z]|[jhsvd]k[a-z]|k[sjk]|^[dhjkz]{2}")
_ENGLISH = frozenset(("the", "of", "and", "in", "for", "order", "date", "petition", "commission"))
_LEAST_FOREIGN, _MOST_ENGLISH = 0.3, 0.02  # shares of the words


def is_foreign(text: str) -> bool:
    """Whether a text is in a script that we do not read, with no English beside it."""
    words = [word for word in text.split() if any(map(str.isalpha, word))]
    if sum(word.casefold() in _ENGLISH for word in words) > _MOST_ENGLISH * len(words):
        return False
    return sum(map(_is_foreign_word, words)) > max(1, _LEAST_FOREIGN * len(words))


def _is_foreign_word(word: str) -> bool:
    return any(c.isalpha() and not c.isascii() for c in word) or bool(_LEGACY_WORD.search(word))
