"""Patterns that find a phrase however it is spaced and hyphenated."""

import re
from collections.abc import Sequence
from functools import lru_cache

LETTER = "(?-i:[A-Za-z])"  # a set that ignores case takes ten times as long to compile


@lru_cache(maxsize=256)
def any_of(phrases: tuple[str, ...]) -> re.Pattern[str]:
    """Finds any of the phrases, or its plural, however it is spaced and hyphenated."""

    def pattern(phrase: str) -> str:
        parts = re.findall(r"\w+|[^\w\s-]", phrase)
        loose = {"and": "(?:and|&)", "'": "['’]?", ".": r"\.?"}
        words = r"[\s-]*".join(loose.get(part, re.escape(part)) for part in parts)
        return words if phrase[:1].isalpha() else ""

    signs = [re.escape(p).replace("/", "/ ?") for p in phrases if p and not p[0].isalpha()]

    patterns = sorted(filter(None, map(pattern, phrases)), key=len, reverse=True)
    found = "|".join([f"(?<!{LETTER}){either(patterns)}", *signs])
    return re.compile(rf"(?:{found})s?(?!{LETTER})", re.I)


def either(patterns: Sequence[str]) -> str:
    """The first of them that matches. Grouped by first letter, for a quicker search."""
    if not all(p[0].isalnum() and p[1:2] not in ("?", "*", "+", "{") for p in patterns):
        return f"(?:{'|'.join(patterns)})"
    rests: dict[str, list[str]] = {}
    for pattern in patterns:
        rests.setdefault(pattern[0].lower(), []).append(pattern[1:])
    groups = (f"{first}(?:{'|'.join(rest)})" for first, rest in rests.items())
    return f"(?=[{''.join(rests)}])(?:{'|'.join(groups)})" if rests else "(?!)"
