"""A document as paragraphs and tables in reading order, whatever form it came in.

A box is (left, top, right, bottom) in points from the top left of the page as a viewer shows it.
"""

import struct
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, overload

from calc.records.figures import Box, Method


class Cell(NamedTuple):
    text: str  # on one line; "" for an empty cell and for the rest of a merged one
    box: Box | None = None
    doubtful: bool = False  # OCR was not sure of it
    across: int = 1  # columns and rows that a merged cell covers
    down: int = 1
    mark: str = ""  # the footnote mark on it: "*", or "1" if raised, which is no digit of `text`
    address: str = ""  # in a workbook, "Sheet name!C7"; in Word, "table 2, row 3, column 4"


# From all of its fields, in a third of the time.
cell_of: Callable[[tuple[Any, ...]], Cell] = partial(tuple.__new__, Cell)


class Word(NamedTuple):
    start: int  # in the paragraph's text
    end: int
    box: Box
    doubtful: bool = False


@dataclass(frozen=True, slots=True)
class Words(Sequence[Word]):
    """Words packed into a tenth of the memory: a long order has a hundred thousand."""

    packed: bytes = b""

    @classmethod
    def of(cls, words: Iterable[Word]) -> "Words":
        if isinstance(words, Words):
            return words
        return cls.of_fields(
            [value for w in words for value in (w.start, w.end, *w.box, w.doubtful)]
        )

    @classmethod
    def of_fields(cls, flat: list[float]) -> "Words":
        return cls(struct.pack(f"{len(flat)}f", *flat))

    @classmethod
    def joined(cls, parts: Iterable[tuple[int, "Words"]]) -> "Words":
        """Each part moved to its offset in a longer text."""
        packed = []
        for offset, part in parts:
            flat = array("f", part.packed)
            for at in range(0, len(flat) if offset else 0, 7):
                flat[at] += offset
                flat[at + 1] += offset
            packed.append(flat)
        return cls(b"".join(packed))

    def __len__(self) -> int:
        return len(self.packed) // 28

    def __iter__(self) -> Iterator[Word]:
        values = [iter(array("f", self.packed))] * 7
        for start, end, left, top, right, bottom, doubtful in zip(*values, strict=True):
            yield Word(int(start), int(end), (left, top, right, bottom), bool(doubtful))

    @overload
    def __getitem__(self, index: int) -> Word: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Word]: ...
    def __getitem__(self, index: int | slice) -> Word | Sequence[Word]:
        return tuple(self)[index]

    def between(self, start: int, end: int) -> "Words":
        """Those that share a character with that part of the text."""
        flat = memoryview(self.packed).cast("f")
        first, stop = bisect_right(flat[1::7], start), bisect_left(flat[::7], end)
        return Words(self.packed[28 * first : 28 * stop])


@dataclass(frozen=True, slots=True)
class Table:
    """Upright whichever way it is printed. All rows have the same number of cells."""

    page: int | None
    rows: tuple[tuple[Cell, ...], ...]
    method: Method = "text"
    box: Box | None = None
    line: int | None = None  # conversions: of the first row
    row_lines: tuple[int, ...] = ()  # conversions: of each row

    def texts(self) -> list[list[str]]:
        return [[cell.text for cell in row] for row in self.rows]


@dataclass(frozen=True, slots=True)
class Paragraph:
    """Running text or a heading, with its lines joined by single spaces."""

    page: int | None
    text: str
    method: Method = "text"
    words: Sequence[Word] = ()  # may be empty: a conversion has no boxes
    line: int | None = None
    overleaf: int | None = None  # where a sentence cut by a page break goes on to the next page
    address: str = ""  # in Word, "paragraph 12"; in a workbook, its first cell

    def page_at(self, offset: int) -> int | None:
        turned = self.overleaf is not None and offset >= self.overleaf
        return self.page + 1 if self.page and turned else self.page

    def box_of(self, start: int, end: int) -> Box | None:
        """On the page of `start`."""
        if self.overleaf is not None and start < self.overleaf:
            end = min(end, self.overleaf)
        boxes = [word.box for word in Words.of(self.words).between(start, end)]
        if not boxes:
            return None
        left, top, right, bottom = zip(*boxes, strict=True)
        return min(left), min(top), max(right), max(bottom)

    def doubtful(self, start: int, end: int) -> bool:
        return any(word.doubtful for word in Words.of(self.words).between(start, end))


Block = Table | Paragraph


@dataclass(frozen=True, slots=True)
class Layout:
    blocks: tuple[Block, ...]
    pages: int | None = None  # None in a conversion that has no page breaks
    unread_pages: tuple[int, ...] = ()  # scans that no OCR has read
    ocr_pages: tuple[int, ...] = ()
    picture_pages: tuple[int, ...] = ()  # text pages with a large picture, which is not read
    running: tuple[str, ...] = ()  # the headers and footers left out of the blocks, once each
    left_out: tuple[str, ...] = ()  # what else was not read, and why

    @property
    def is_workbook(self) -> bool:
        """One begins with the name of a sheet."""
        return any(isinstance(b, Paragraph) and "!" in b.address for b in self.blocks[:1])


class Framing(NamedTuple):
    """What a crop takes in beside its figure."""

    others: tuple[Box, ...] = ()  # figures on the same page, which are marked more lightly
    heading: tuple[int, Box] | None = None  # the page and the rows of the column headings
    accused: bool = True  # whether the figure itself is marked as the one at fault
    narrow: bool = False  # for a side panel: fewer columns, so that the type is larger


class PageView(NamedTuple):
    width: float
    height: float
    turn: int  # of most of its text, in quarter turns clockwise
    boxes: list[Box]  # those asked about, each drawn in to its number


class Note(NamedTuple):
    """A highlight on a PDF, and what it says."""

    page: int
    box: Box | None
    colour: str  # six hexadecimal digits
    subject: str
    text: str
    author: str
    bookmark: str = ""
