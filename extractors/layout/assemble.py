"""Puts pages together into a Layout. Until then they wait compressed, to keep memory flat."""

import pickle
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import starmap
from typing import Any, NamedTuple

from calc.figures import Box
from extractors.layout.geometry import token_of
from extractors.layout.model import Block, Cell, Layout, Table, Words
from extractors.layout.page import Page, ProseLine
from extractors.layout.page_breaks import mend_page_breaks
from extractors.layout.prose import blocks_of
from extractors.layout.running import Edge, edges_of, find_running


class Packed(NamedTuple):
    page: Page  # without its items
    edges: list[Edge]
    items: bytes

    @classmethod
    def of(cls, page: Page) -> "Packed":
        items = pickle.dumps(list(map(_plain, page.items)), pickle.HIGHEST_PROTOCOL)
        return cls(page._replace(items=[]), edges_of(page), zlib.compress(items, 1))

    def blocks(self, dropped: set[int]) -> Iterator[Block]:
        items = enumerate(pickle.loads(zlib.decompress(self.items)))
        kept = [_restored(item) for index, item in items if index not in dropped]
        return blocks_of(self.page._replace(items=kept))


def _plain(item: Table | ProseLine) -> tuple[Any, ...]:
    """Plain tuples pickle ten times as fast as named ones."""
    if isinstance(item, Table):
        return replace(item, rows=()), [list(map(tuple, row)) for row in item.rows]
    return tuple(item.whole), item.first_word, item.words.packed


def _restored(item: tuple[Any, ...]) -> Table | ProseLine:
    if not isinstance(item[0], Table):
        return ProseLine(token_of(item[0]), item[1], Words(item[2]))
    edges: dict[float, float] = {}  # cells have most of theirs in common, which saves memory

    def cell(text: str, box: Box | None, *rest: Any) -> Cell:
        return Cell._make((text, box and tuple(map(edges.setdefault, box, box)), *rest))

    return replace(item[0], rows=tuple(tuple(starmap(cell, row)) for row in item[1]))


def assemble(packed: Sequence[Packed], count: int) -> Layout:
    dropped, running = find_running([each.edges for each in packed])
    blocks = mend_page_breaks(
        block for each, gone in zip(packed, dropped, strict=True) for block in each.blocks(gone)
    )
    pages = [each.page for each in packed]
    return Layout(
        tuple(blocks),
        count,
        unread_pages=tuple(page.number for page in pages if page.scanned),
        ocr_pages=tuple(page.number for page in pages if page.method == "ocr" and not page.scanned),
        picture_pages=tuple(page.number for page in pages if page.pictured),
        running=running,
    )
