"""One document that a listing offers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from urllib.parse import unquote, urldefrag, urljoin

from extractors.text.dates import find_dates


@dataclass(frozen=True, slots=True)
class Entry:
    url: str
    title: str = ""
    case: str = ""
    category: str = ""
    day: date | None = None

    def matches(self, pattern: re.Pattern[str]) -> bool:
        fields = (unquote(self.url), self.url, self.title, self.case, self.category)
        return any(pattern.search(text) for text in fields)


def absolute(link: str, base: str) -> str:
    """As a browser reads a link. Letter case is kept: servers differ on whether it matters."""
    path, mark, query = link.strip().partition("?")
    try:
        url = urljoin(base, path.replace("\\", "/") + mark + query)
    except ValueError:
        return link
    return urldefrag(url).url.replace(" ", "%20")


def listed_day(text: str) -> date | None:
    return next((found.date for found in find_dates(text)), None)


def newest_first(entries: Iterable[Entry]) -> list[Entry]:
    """Each address once. Entries of one day, or of none, keep the listing's order."""
    first: dict[str, Entry] = {}
    for entry in entries:
        first.setdefault(entry.url, entry)
    return sorted(first.values(), key=lambda entry: entry.day or date.min, reverse=True)
