"""The cover and the lists of contents, which state no amounts of their own."""

import re
from collections.abc import Iterator, Sequence

from extractors.layout.model import Block, Paragraph, Table

_LEADER = re.compile(r"[._…]{4,} ?\d{1,4}\b|…+ ?\d{1,4}$")
_ENDS_WITH_PAGE = re.compile(r"[A-Za-z)].*(?<![-–])[\s._…]\d{1,4}$")
_PAGE_COLUMN = re.compile(r"pages?(?: ?(?:no|number)s?\.?)?", re.I)
_PAGE = re.compile(r"\d{1,4}(?: ?[-–] ?\d{1,4})?")
_FEWEST_LEADERS = 5  # in a paragraph, for it to be a list of contents without a heading
_MOST_WRAPPED = 3  # lines of one entry, or of a page's header, before the next page number
_LONGEST_ENTRY = 200
_COVER_BLOCKS, _COVER_PAGES = 120, 3
_FIRST_PARAGRAPH = re.compile(r"1\.(?:1\.?)? ")
_AS_LABEL = re.compile(r"(?<= of)|(?:\(s\))?(?: ?:|$| \d.{5,25}$)", re.I)
_RUNNING_TEXT = 300  # characters


def contents(blocks: Sequence[Block], heading: re.Pattern[str]) -> Iterator[int]:
    """The places of the blocks that list sections or tables with their pages."""
    opened = -_MOST_WRAPPED - 2  # the place of the heading, or of the last entry
    for at, block in enumerate(blocks):
        is_open = at - opened <= _MOST_WRAPPED + 1
        if isinstance(block, Paragraph) and heading.fullmatch(block.text.strip(" :")):
            opened = at
        elif _lists_pages(block, is_open):
            yield from range(opened if is_open else at, at + 1)
            opened = at
        elif not isinstance(block, Paragraph) or len(block.text) > _LONGEST_ENTRY:
            opened = -_MOST_WRAPPED - 2


def _lists_pages(block: Block, is_open: bool) -> bool:
    if isinstance(block, Table):
        last = [row[-1].text for row in block.rows if row and row[-1].text]
        is_headed = bool(last) and bool(_PAGE_COLUMN.fullmatch(last[0]))
        has_pages = len(last) > 1 and all(map(_PAGE.fullmatch, last[1:]))
        return has_pages and (is_headed or (is_open and len(block.rows[0]) <= 3))
    leaders = len(_LEADER.findall(block.text))
    if not is_open:
        return leaders >= _FEWEST_LEADERS and "Rs" not in block.text
    # "Chapter 1" ends with a number too, but begins the text.
    is_entry = 12 < len(block.text) <= _LONGEST_ENTRY and _ENDS_WITH_PAGE.search(block.text)
    return bool(leaders or is_entry)


def cover_length(blocks: Sequence[Block], marks: re.Pattern[str]) -> int:
    """The blocks up to the last line that names the bench, a party or a date, before the text."""
    length, has_matter, in_subject = 0, False, False
    for at, block in enumerate(blocks[:_COVER_BLOCKS]):
        text = block.text if isinstance(block, Paragraph) else " ".join(block.texts()[0])
        is_order = text.replace(" ", "").endswith("ORDER")
        mark = marks.match(text := text.lstrip("….- "))
        # "Petitioner: X" is a line of the cover; "Petitioner has claimed" is a sentence.
        is_marked = is_order or bool(
            mark and text[0].isupper() and _AS_LABEL.match(text, mark.end())
        )
        is_text = len(text) > _RUNNING_TEXT and (text.endswith(".") or _FIRST_PARAGRAPH.match(text))
        if (block.page or 1) > _COVER_PAGES or (is_text and not (is_marked or in_subject)):
            break
        if in_subject or (is_marked and (len(text) < _RUNNING_TEXT or not text.endswith("."))):
            length = at + 1
        if is_order and has_matter:
            return length
        has_matter |= "matter" in text.casefold()
        in_subject = bool(re.search(r"matters? of\W*$", text, re.I))
    return length
