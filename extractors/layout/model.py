"""A document as paragraphs and tables in reading order, whatever form it came in."""

from dataclasses import dataclass
from typing import NamedTuple

from calc.figures import Box, Method


class Cell(NamedTuple):
    text: str  # on one line; "" for an empty cell and for the rest of a merged one
    box: Box | None = None
    doubtful: bool = False  # OCR was not sure of it


class Word(NamedTuple):
    start: int  # in the paragraph's text
    end: int
    box: Box
    doubtful: bool = False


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
    words: tuple[Word, ...] = ()  # may be empty: a conversion has no boxes
    line: int | None = None

    def box_of(self, start: int, end: int) -> Box | None:
        boxes = [word.box for word in self.words if word.start < end and start < word.end]
        if not boxes:
            return None
        left, top, right, bottom = zip(*boxes, strict=True)
        return min(left), min(top), max(right), max(bottom)

    def doubtful(self, start: int, end: int) -> bool:
        return any(w.doubtful for w in self.words if w.start < end and start < w.end)


Block = Table | Paragraph


@dataclass(frozen=True, slots=True)
class Layout:
    blocks: tuple[Block, ...]
    pages: int | None = None  # None in a conversion that has no page breaks
    unread_pages: tuple[int, ...] = ()  # scans that no OCR has read
    ocr_pages: tuple[int, ...] = ()
