"""Takes running headers, footers and page numbers off the pages."""

import re
from collections import Counter
from collections.abc import Sequence

from extractors.layout.cells import CAPTION
from extractors.layout.model import Table
from extractors.layout.page import Page, ProseLine

_MARGIN = 0.16  # of the page's height
_MOST_LINES = 3
_PAGE_NUMBER = re.compile(r"\W*(?:p ?a ?g ?e\W*(?:no\W*)?)?\d{1,4}(?: ?(?:of|/) ?\d+)?\W*", re.I)
_UNIT = re.compile(r"₹|\b(?:rs|inr|lakhs?|lacs?|crores?|million|paise|kwh)\b", re.IGNORECASE)
Key = tuple[str, int | None]  # the text, and how far a number in it runs ahead of the page


def without_running(pages: Sequence[Page]) -> tuple[list[Page], tuple[str, ...]]:
    """The pages, and each text that was taken off them."""
    keyed = [_candidates(page) for page in pages]
    on_page = [{key for keys in found.values() for key in keys} for found in keyed]
    seen = Counter(key for keys in on_page for key in keys)
    enough = min(max(3, 0.6 * len(pages)), 12)
    removed: dict[Key, str] = {}
    result = []
    for at, (page, found) in enumerate(zip(pages, keyed, strict=True)):
        recent = set().union(*on_page[max(at - 2, 0) : at])
        dropped = set()
        for index, keys in found.items():
            item = page.items[index]
            text = _text(item)
            needed = 2 if _PAGE_NUMBER.fullmatch(text) else enough
            key = max(sorted(keys, key=str), key=seen.__getitem__)
            # A title that is repeated as the header is still a title where it first stands.
            title = key not in recent and key[1] is None and _level(item) < page.height / 2
            if seen[key] >= needed and not title:
                dropped.add(index)
                removed.setdefault(key, text)
        items = [item for index, item in enumerate(page.items) if index not in dropped]
        result.append(page._replace(items=items))
    return result, tuple(text for text in removed.values() if not _PAGE_NUMBER.fullmatch(text))


def _candidates(page: Page) -> dict[int, set[Key]]:
    indices = range(len(page.items))
    found = {}
    for index in {*indices[:_MOST_LINES], *indices[-_MOST_LINES:]}:
        item = page.items[index]
        text = _text(item)
        if isinstance(item, Table) and (len(item.rows) > 1 or len(item.rows[0]) > 3):
            continue
        if CAPTION.match(text) or _UNIT.search(text):
            continue
        if not _MARGIN < _level(item) / page.height < 1 - _MARGIN:
            found[index] = _keys(text, page.number)
    return found


def _text(item: Table | ProseLine) -> str:
    return " ".join(item.texts()[0]).strip() if isinstance(item, Table) else item.whole.text


def _level(item: Table | ProseLine) -> float:
    box = (item.box if isinstance(item, Table) else item.words[0].box) or (0, 0, 0, 0)
    return (box[1] + box[3]) / 2


def _keys(text: str, page: int) -> set[Key]:
    text = re.sub(r"(?<!\d)\W+|\W+(?!\d)", "", text.lower())  # OCR is careless of punctuation
    keys: set[Key] = {(text, None)}
    for number in re.finditer(r"(?<!\d)[0-9]{1,4}(?!\d)", text):
        keys.add((f"{text[: number.start()]}#{text[number.end() :]}", int(number[0]) - page))
    return keys
