"""Puts pages together into a Layout. Until then they wait compressed, to keep memory flat."""

import pickle
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from calc.figures import Box
from extractors.layout.model import Block, Cell, Layout, Table
from extractors.layout.page import Page
from extractors.layout.page_breaks import mend_page_breaks
from extractors.layout.prose import blocks_of
from extractors.layout.running import Edge, edges_of, find_running


class Packed(NamedTuple):
    page: Page  # without its items
    edges: list[Edge]
    items: bytes

    @classmethod
    def of(cls, page: Page) -> "Packed":
        items = zlib.compress(pickle.dumps(page.items, pickle.HIGHEST_PROTOCOL), 1)
        return cls(page._replace(items=[]), edges_of(page), items)

    def blocks(self, dropped: set[int]) -> Iterator[Block]:
        items = enumerate(pickle.loads(zlib.decompress(self.items)))
        page = self.page._replace(items=[item for index, item in items if index not in dropped])
        return (_shared(block) if isinstance(block, Table) else block for block in blocks_of(page))


def _shared(table: Table) -> Table:
    """The same table in less memory: its cells have most of their edges in common."""
    edges: dict[float, float] = {}

    def box(old: Box) -> Box:
        left, top, right, bottom = map(edges.setdefault, old, old)
        return left, top, right, bottom

    rows = (
        tuple(Cell(c.text, box(c.box), *c[2:]) if c.box else c for c in row) for row in table.rows
    )
    return replace(table, rows=tuple(rows))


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
