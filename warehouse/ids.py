"""Short ids that stay the same across runs, rebuilds and machines."""

import hashlib

# No vowels, so that no word is spelt, and none of the digits and letters that look alike.
_LETTERS = "bcdfghjkmnpqrstvwxz"
_ALPHABET = _LETTERS + "23456789"
_PAIRS = [first + second for first in _ALPHABET for second in _ALPHABET]


def check_id(document: str, figure_id: str) -> str:
    """Eleven characters, the first a letter, so that no spreadsheet takes it for a number."""
    digest = hashlib.blake2b(f"{document}\n{figure_id}".encode(errors="replace"), digest_size=8)
    number, first = divmod(int.from_bytes(digest.digest()), len(_LETTERS))
    text = _LETTERS[first]
    for _ in range(5):
        number, pair = divmod(number, len(_PAIRS))
        text += _PAIRS[pair]
    return text


def digest(*parts: object) -> str:
    """A short hash of plain values, to tell whether an input has changed."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
