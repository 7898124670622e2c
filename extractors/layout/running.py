"""Finds running headers, footers and page numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from calc.records.sizes import SIZE
from extractors.layout.cells import CAPTION
from extractors.layout.model import Table
from extractors.layout.page import Page, ProseLine

_MARGIN = 0.16  # of the page's height
_MOST_LINES = 3
_MOST_KEYS = 3  # a page number is near one end of its line
_PAGE_NUMBER = re.compile(r"\W*(?:p ?a ?g ?e\W*(?:no\W*)?)?\d{1,4}(?: ?(?:of|/) ?\d+)?\W*", re.I)
_NAMES_THE_PAGE = re.compile(r"\bpage\W*\d+(?: ?(?:of|/) ?\d+)?\W*$|^\W*page\W*\d", re.I)
_UNIT = re.compile(rf"₹|\b(?:rs|inr|{SIZE}|paise|kwh)\b", re.IGNORECASE)
Key = tuple[str, int | None]  # the text, and how far a number in it runs ahead of the page


class Edge(NamedTuple):
    """A line in the top or bottom margin."""

    item: int  # its place on the page
    text: str
    at_top: bool
    keys: tuple[Key, ...]


def edges_of(page: Page) -> list[Edge]:
    if not page.fold:
        return _edges(page, range(len(page.items)), page.number)
    left = _edges(page, range(page.fold), 2 * page.number - 1)
    return left + _edges(page, range(page.fold, len(page.items)), 2 * page.number)


def _edges(page: Page, indices: range, number: int) -> list[Edge]:
    """The edges among those items, which make up the page of that number."""
    found = []
    for index in sorted({*indices[:_MOST_LINES], *indices[-_MOST_LINES:]}):
        item = page.items[index]
        if isinstance(item, Table) and not _may_be_a_letterhead(item):
            continue
        level = _level(item) / (page.height or 1)
        if _MARGIN < level < 1 - _MARGIN:
            continue
        if not CAPTION.match(text := _text(item)) and not _UNIT.search(text):
            found.append(Edge(index, text, level < 0.5, _keys(text, number)))
    return found


def find_running(pages: Sequence[list[Edge]]) -> tuple[list[set[int]], tuple[str, ...]]:
    """The items to take off each page, and their texts once each."""
    on_page = [{key for edge in edges for key in edge.keys} for edges in pages]
    seen = Counter(key for keys in on_page for key in keys)
    enough = min(max(3, 0.6 * len(pages)), 12)
    texts: dict[Key, str] = {}
    dropped: list[set[int]] = [set() for _ in pages]
    for at, edges in enumerate(pages):
        recent = set().union(*on_page[max(at - 2, 0) : at])
        for edge in edges:
            key = max(edge.keys, key=seen.__getitem__)
            # A title that is repeated as the header is still a title where it first stands.
            title = edge.at_top and key[1] is None and key not in recent
            counts_pages = key[1] is not None and _NAMES_THE_PAGE.search(edge.text)
            least = 2 if counts_pages or _PAGE_NUMBER.fullmatch(edge.text) else enough
            # A stock sentence may end many pages by chance, but seldom neighbours.
            stray = key[1] is None and key not in recent.union(*on_page[at + 1 : at + 3])
            if seen[key] >= least and not title and not stray:
                dropped[at].add(edge.item)
                texts.setdefault(key, edge.text)
    return dropped, tuple(text for text in texts.values() if not _PAGE_NUMBER.fullmatch(text))


def _may_be_a_letterhead(table: Table) -> bool:
    small = len(table.rows) <= _MOST_LINES and len(table.rows[0]) <= 3
    return small and (
        len(table.rows) == 1 or not re.search(r"(?<![.\d])\d+\.\d+(?![.\d])", _text(table))
    )


def _text(item: Table | ProseLine) -> str:
    if isinstance(item, Table):
        return " ".join(cell.text for row in item.rows for cell in row if cell.text)
    return item.whole.text


def _level(item: Table | ProseLine) -> float:
    box = (item.box if isinstance(item, Table) else next(iter(item.words)).box) or (0, 0, 0, 0)
    return (box[1] + box[3]) / 2


def _keys(text: str, page: int) -> tuple[Key, ...]:
    text = re.sub(r"(?<!\d)\W+|\W+(?!\d)", "", text.lower())  # OCR is careless of punctuation
    keys: list[Key] = [(text, None)]
    for number in re.finditer(r"(?<!\d)[0-9]{1,4}(?!\d)", text):
        keys.append((f"{text[: number.start()]}#{text[number.end() :]}", int(number[0]) - page))
    return tuple(keys[:_MOST_KEYS] + keys[_MOST_KEYS:][-_MOST_KEYS:])
