"""Makes grids of a document's tables: joins their parts, and finds their captions and notes."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from extractors.layout.model import Block, Paragraph, Table
from extractors.structure.grid import Grid, Row
from extractors.structure.header import split
from extractors.text.sentences import SENTENCE_END

_CAPTION = re.compile(
    r"\b(?:table|annex\w*|form)\b[\s:.–-]*(?:no\.?\s*)?[A-Z]?\d+(?:[.-]\d+)*", re.I
)
_CONTINUED = re.compile(r"\bcont", re.I)
_NEARBY = 4  # blocks before a table in which its caption and its lead-in may stand
_LONGEST_RUNNING_LINE = 110  # characters of a page's header or footer


def joined(blocks: Sequence[Block]) -> Iterator[Grid]:
    """A grid for each table of two columns or more, in reading order."""
    grid, last = None, -1
    for at, block in enumerate(blocks):
        if not isinstance(block, Table) or not block.rows or len(block.rows[0]) < 2:
            continue
        head, rows = split(block)
        # What is left of a label at the top of a page looks like a header.
        is_cut = len(head) == 1 and _is_rest_of_label(head[0])
        repeated, more = ([], [*head, *rows]) if is_cut else (head, rows)
        if grid and _continues(grid, blocks[last + 1 : at], block, repeated):
            _extend(grid, block, repeated, more)
        else:
            shared = ""
            if grid:
                yield grid
                shared = grid.lead_in if at - last <= _NEARBY else ""  # a table for each asset
            grid = _begun(block, head, rows, blocks[max(last + 1, at - _NEARBY) : at])
            grid.lead_in = grid.lead_in or shared
        grid.notes = [b.text for b in blocks[at + 1 : at + 3] if isinstance(b, Paragraph)]
        last = at
    if grid:
        yield grid


def _begun(table: Table, head: list[Row], rows: list[Row], blocks: Sequence[Block]) -> Grid:
    before = [block.text for block in blocks if isinstance(block, Paragraph)]
    short = list(takewhile(lambda text: len(text) < 200, reversed(before)))
    titles = (found for text in short if (found := _CAPTION.match(text)))
    title = next((re.sub(r"\s*[–-]\s*(?=\d)", " ", found[0], count=1) for found in titles), "")
    captions = list(takewhile(_is_caption, reversed(before)))
    lead = before[-len(captions) - 1] if len(before) > len(captions) else ""
    lead_in = SENTENCE_END.split(lead)[-1]
    if len(lead_in) < 45:  # "The details are given below."
        lead_in = ". ".join(SENTENCE_END.split(lead)[-2:])
    caption = " ".join(reversed(captions))
    return Grid(head, rows, [table], caption, title, lead_in)


def _is_caption(text: str) -> bool:
    is_sentence = text.endswith((":", ";", ":-")) or (text.endswith(".") and len(text) > 60)
    return len(text) < 200 and (not is_sentence or bool(_CAPTION.match(text)))


def _continues(grid: Grid, between: Sequence[Block], table: Table, head: list[Row]) -> bool:
    before = grid.parts[-1]
    if len(before.rows[0]) != len(table.rows[0]):
        return False
    if head and _squeezed(head[:1]) != _squeezed(grid.head[:1]):
        return False
    if before.page is not None and table.page == before.page + 1:
        return len(between) <= 3 and all(map(_is_page_margin, between))
    # An author splits a table in Word where the page ended on their own screen.
    return _is_in_word(table) and all(map(_says_continued, between))


def _is_page_margin(block: Block) -> bool:
    if not isinstance(block, Paragraph) or len(block.text) > _LONGEST_RUNNING_LINE:
        return False
    is_new_caption = _CAPTION.match(block.text) and not _CONTINUED.search(block.text)
    return not is_new_caption and not block.text.endswith(":")


def _says_continued(block: Block) -> bool:
    return isinstance(block, Paragraph) and bool(
        _is_page_margin(block) and re.search(r"\bcont(?:d|'d|inued|\.)", block.text, re.I)
    )


def _is_in_word(table: Table) -> bool:
    return any(cell.address.startswith("table ") for cell in table.rows[0])


def _squeezed(rows: list[Row]) -> str:
    return "".join("".join(text.split()) for row in rows for text in row.texts)


def _extend(grid: Grid, table: Table, head: list[Row], rows: list[Row]) -> None:
    grid.parts.append(table)
    if not grid.rows and len(head) > len(grid.head):
        grid.head = head
    if grid.rows and rows and _is_rest_of_label(rows[0]):
        last = grid.rows[-1].texts
        last[:] = [f"{a} {b}".strip() for a, b in zip(last, rows[0].texts, strict=True)]
        rows = rows[1:]
    grid.rows += rows


def _is_rest_of_label(row: Row) -> bool:
    """The page broke within a row. The rest has neither a key nor a figure of its own."""
    filled = [text for text in row.texts if text]
    if any(row.numbers) or len(filled) != 1:
        return False
    return not filled[0][0].isupper() or (not row.texts[0] and len(filled[0]) < 25)
