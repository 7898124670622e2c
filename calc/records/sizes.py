"""The one list of how lakh, crore and the other sizes of an amount are spelt."""

import re

SIZES = {
    "lakh": r"la(?:kh|c)s?",
    "crore": r"(?:crores?|crs?)",
    "million": r"(?:millions?|mn|mio)",
    "thousand": r"(?:thousands?|'000)",
}
SIZE = f"(?:{'|'.join(SIZES.values())})"  # any of them, for a pattern that ignores case
_NAMED = re.compile(
    "(?<![a-z])(?:" + "|".join(f"(?P<{name}>{word})" for name, word in SIZES.items()) + r")\b", re.I
)


def size_in(text: str) -> str:
    """The name of the first size in `text`, or ""."""
    found = _NAMED.search(text)
    return (found and found.lastgroup) or ""


def with_sizes_named(text: str) -> str:
    """The text with "lakh" for "Lacs", "crore" for "Cr" and so on."""
    return _NAMED.sub(lambda found: found.lastgroup or "", text)
