"""Puts pages together into a Layout, as they come from the workers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from extractors.layout.geometry import token_of
from extractors.layout.model import Block, Layout, Table, Words, cell_of
from extractors.layout.page import Page, ProseLine
from extractors.layout.page_breaks import mend_fold, mend_page_breaks
from extractors.layout.prose import blocks_of
from extractors.layout.running import Edge, edges_of, find_running


class Leaf(NamedTuple):
    """A page, with the lines that may be its running header or footer."""

    page: Page
    edges: list[Edge]

    @classmethod
    def of(cls, page: Page) -> "Leaf":
        return cls(page, edges_of(page))

    def __reduce__(self) -> tuple[Any, ...]:
        """Plain tuples pickle ten times as fast as named ones."""
        items = list(map(_plain, self.page.items))
        return _restored, (self.page._replace(items=[]), self.edges, items)

    def take_blocks(self, dropped: set[int]) -> list[Block]:
        """Leaves the page empty, so that no text is held twice."""
        first, second = (
            self.page._replace(items=[self.page.items[at] for at in half if at not in dropped])
            for half in (range(self.page.fold), range(self.page.fold, len(self.page.items)))
        )
        self.page.items.clear()
        return mend_fold(list(blocks_of(first)), list(blocks_of(second)))


def _plain(item: Table | ProseLine) -> tuple[Any, ...]:
    if isinstance(item, Table):
        return replace(item, rows=()), [list(map(tuple, row)) for row in item.rows]
    return tuple(item.whole), item.first_word, item.words.packed


def _restored(page: Page, edges: list[Edge], items: list[tuple[Any, ...]]) -> Leaf:
    for item in items:
        if isinstance(item[0], Table):
            rows = tuple([tuple(map(cell_of, row)) for row in item[1]])
            page.items.append(replace(item[0], rows=rows))
        else:
            page.items.append(ProseLine(token_of(item[0]), item[1], Words(item[2])))
    return Leaf(page, edges)


def assemble(leaves: Sequence[Leaf], count: int) -> Layout:
    dropped, running = find_running([each.edges for each in leaves])
    blocks = mend_page_breaks(
        block
        for leaf, gone in zip(leaves, dropped, strict=True)
        for block in leaf.take_blocks(gone)
    )
    pages = [each.page for each in leaves]
    return Layout(
        tuple(blocks),
        count,
        unread_pages=tuple(page.number for page in pages if page.scanned),
        ocr_pages=tuple(page.number for page in pages if page.method == "ocr" and not page.scanned),
        picture_pages=tuple(page.number for page in pages if page.pictured),
        running=running,
        left_out=tuple(_left_out(pages)),
    )


def _left_out(pages: Sequence[Page]) -> Iterator[str]:
    """Each note once, with its pages."""
    for note in dict.fromkeys(note for page in pages for note in page.left_out):
        numbers = [str(page.number) for page in pages if note in page.left_out]
        yield f"{note}, on page{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
