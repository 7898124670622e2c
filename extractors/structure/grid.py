"""Tables as grids of numbers, joined where they run over a page."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from calc.relations.notation import read_wording
from extractors.layout.model import Block, Paragraph, Table
from extractors.text.numbers import Number, parse_number
from extractors.text.sentences import SENTENCE_END

NIL = Number(0.0, 99)
GARBLED = Number(math.nan, 0)

_MOST_HEADER_ROWS = 8
_NIL = re.compile(r"[-‐‑‒–—−_]+|nil|n\.?a\.?|n/a", re.I)
_NUMBER_LIKE = re.compile(r"[-(]?\d[\d.,\s()%-]*[a-zA-Z|]?[\d.,\s()%]*")
_CLAUSE = re.compile(r"\d{1,3} ?(?:\( ?\w{1,3} ?\) ?){2,}")  # "24(1)(a)"
_WITH_NOTE = re.compile(r"(-?\d[\d,]*\.\d+) ?\(.*[a-zA-Z]{2}.*\)")
_YEARS = re.compile(
    r"(?:19|20)\d\d(?: ?-(?: ?\d{2,4})?)?|\d\d?[-./]\d\d?[-./]\d{2,4}|\d\d ?- ?\d\d"
)
_YEAR = re.compile(r"(?:19[89]|20[0-4])\d")
_CAPTION = re.compile(
    r"\b(?:table|annex\w*|form)\b[\s:.–-]*(?:no\.?\s*)?[A-Z]?\d+(?:[.-]\d+)*", re.I
)


class Row(NamedTuple):
    table: Table
    at: int  # in that table
    texts: list[str]
    numbers: list[Number | None]


@dataclass(slots=True)
class Grid:
    header: list[list[str]]
    rows: list[Row]
    caption: str
    title: str  # "Table 5.3"
    context: str  # the words before it, and the notes after it
    lead_in: str = ""  # the sentence that introduces it
    notes: list[str] = field(default_factory=list)  # the paragraphs that follow it
    value_columns: list[int] = field(default_factory=list)

    @property
    def title_row(self) -> str:
        """A first row that has one text, from the left edge on."""
        first = self.header[0] if len(self.header) > 1 else []
        return first[0] if first and not any(first[1:]) else ""

    def heading(self, column: int) -> list[str]:
        texts = []
        for depth, row in enumerate(self.header):
            text = row[column]
            under = self.header[depth:]
            if not text and column in self.value_columns and any(r[column] for r in under):
                # A merged heading stands in the first of its columns.
                owner = next((c for c in range(column, -1, -1) if row[c]), -1)
                text = row[owner] if owner >= self.value_columns[0] else ""
            if text and text not in texts:
                texts.append(text)
        return texts

    def labels(self, at: int) -> list[str]:
        """A row's texts, with those of merged cells that reach down to it."""
        row = self.rows[at]
        texts = list(row.texts)
        for column in range(self.value_columns[0]):
            above = row.at
            while above > 0 and not row.table.rows[above][column].text:
                above -= 1
            if above < row.at < above + (cell := row.table.rows[above][column]).down:
                texts[column] = cell.text
        return texts

    def note(self, mark: str) -> str:
        """The words that a footnote mark points to; the mark itself if there are none."""
        lines = [
            *self.notes,
            *(" ".join(row.texts) for row in self.rows[-4:] if not any(row.numbers)),
        ]
        pattern = re.compile(rf"(?:^|[\s:(])\(?{re.escape(mark)}(?![*#\d])[\s.):–-]*([A-Za-z].*)")
        return next((m[1][:200] for line in lines if (m := pattern.search(line))), mark)


@lru_cache(maxsize=16384)
def read_cell(text: str) -> Number | None:
    """A number, NIL for a dash, GARBLED for a broken number, None for a blank or for words."""
    if not text or len(text) > 40:
        return None
    if number := parse_number(text.removesuffix(".")):
        return number
    if _NIL.fullmatch(text):
        return NIL
    if _CLAUSE.fullmatch(text):
        return None
    if noted := _WITH_NOTE.fullmatch(text):
        return parse_number(noted[1]) or GARBLED
    return GARBLED if _NUMBER_LIKE.fullmatch(text) and not _YEARS.fullmatch(text) else None


def grids(blocks: Sequence[Block]) -> Iterator[Grid]:
    grid, last = None, -1
    for at, block in enumerate(blocks):
        if not isinstance(block, Table) or not block.rows or len(block.rows[0]) < 2:
            continue
        header, rows = _split(block)
        if grid and _continues(grid, blocks[last : at + 1], header):
            _extend(grid, header, rows)
        else:
            if grid and _finished(grid, blocks[last + 1 : last + 3]):
                yield grid
            shared = grid.lead_in if grid and at - last <= 4 else ""  # a table for each asset
            grid = _begun(header, rows, blocks[max(last + 1, at - 4) : at])
            grid.lead_in = grid.lead_in or shared
        last = at
    if grid and _finished(grid, blocks[last + 1 : last + 3]):
        yield grid


def _begun(header: list[list[str]], rows: list[Row], blocks: Sequence[Block]) -> Grid:
    before = [block.text for block in blocks if isinstance(block, Paragraph)]
    short = list(takewhile(lambda text: len(text) < 200, reversed(before)))
    titles = (found for text in short if (found := _CAPTION.match(text)))
    title = next((re.sub(r"\s*[–-]\s*(?=\d)", " ", found[0], count=1) for found in titles), "")
    captions = list(takewhile(_is_caption, reversed(before)))
    lead = before[-len(captions) - 1] if len(before) > len(captions) else ""
    lead_in = SENTENCE_END.split(lead)[-1]
    if len(lead_in) < 45:  # "The details are given below."
        lead_in = " ".join(SENTENCE_END.split(lead)[-2:])
    caption = " ".join(reversed(captions))
    return Grid(header, rows, caption, title, " ".join(before)[-600:], lead_in)


def _is_caption(text: str) -> bool:
    is_sentence = text.endswith((":", ";", ":-")) or (text.endswith(".") and len(text) > 60)
    return len(text) < 200 and (not is_sentence or bool(_CAPTION.match(text)))


def _split(table: Table) -> tuple[list[list[str]], list[Row]]:
    """The header's rows, and the body's."""
    texts = table.texts()
    rows = [Row(table, i, row, [read_cell(t) for t in row]) for i, row in enumerate(texts)]
    size = 0
    for row in rows[:_MOST_HEADER_ROWS]:
        # Words over the values; a body row may have its label in the second column.
        over_values = row.texts[1 if len(row.texts) == 2 or row.at == 0 else 2 :]
        if _is_numbering(row.texts):
            size = row.at + 1
        elif _has_figures(row):
            break
        elif any(over_values) and size in (0, row.at):
            size = row.at + 1
    # A merged heading with none under it heads each of its columns.
    for column, cell in enumerate(table.rows[size - 1][1:] if size else (), 1):
        for other in range(column + 1, min(column + cell.across, len(texts[0]))):
            texts[size - 1][other] = texts[size - 1][other] or cell.text
    return texts[:size], rows[size:]


def _has_figures(row: Row) -> bool:
    cells = zip(row.numbers[1:], row.texts[1:], strict=True)
    return any(number and not _YEARS.fullmatch(text) for number, text in cells)


def _is_numbering(texts: list[str]) -> bool:
    """The row "1 | 2 | 3 | 4=2+3", or "A | B | C"."""
    filled = [text for text in texts if text]
    if len(filled) < 3 or any(len(text) > 30 for text in filled) or len(filled[0]) > 4:
        return False
    keys = [wording.keys[0] for text in filled if (wording := read_wording(text)).keys]
    if len(keys) < max(3, len(filled) - 2) or not all(k.isdigit() or len(k) == 1 for k in keys):
        return False
    places = [int(key) if key.isdigit() else ord(key) for key in keys]
    steps = [b - a for a, b in pairwise(places)]
    return (
        min(steps) >= 1 and steps.count(1) >= len(steps) - 1 and (places[0] < 4 or places[0] > 64)
    )


def _continues(grid: Grid, blocks: Sequence[Block], header: list[list[str]]) -> bool:
    before, *between, table = blocks
    assert isinstance(before, Table) and isinstance(table, Table)
    if len(before.rows[0]) != len(table.rows[0]):
        return False
    if before.page is None or table.page != before.page + 1:
        return False
    for block in between:  # at most a running footer and header
        if not isinstance(block, Paragraph) or len(block.text) > 110 or block.text.endswith(":"):
            return False
        if _CAPTION.match(block.text) and not re.search(r"\bcont", block.text, re.I):
            return False
    if len(between) > 3:
        return False
    return not header or _squeezed(header[:1]) == _squeezed(grid.header[:1])


def _squeezed(rows: list[list[str]]) -> str:
    return "".join("".join(text.split()) for row in rows for text in row)


def _extend(grid: Grid, header: list[list[str]], rows: list[Row]) -> None:
    if not grid.rows and len(header) > len(grid.header):
        grid.header = header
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


def _finished(grid: Grid, after: Sequence[Block]) -> bool:
    """Finds the columns of values. False if there are none."""
    grid.context += " ".join(b.text[:200] for b in after if isinstance(b, Paragraph))
    grid.notes = [block.text for block in after if isinstance(block, Paragraph)]
    if not grid.rows:
        return False
    width = len(grid.rows[0].texts)
    numeric, worded = [], []
    for column in range(width):
        numbers = sum(row.numbers[column] is not None for row in grid.rows)
        filled = sum(bool(row.texts[column]) for row in grid.rows)
        if numbers and 2 * numbers >= filled and not _is_years(grid, column):
            numeric.append(column)
        elif filled:
            worded.append(column)
    # Numbers to the left of the labels are serial numbers.
    labels = next((c for c in worded if any(len(r.texts[c]) > 5 for r in grid.rows)), -1)
    first = labels if labels <= 3 and any(c > labels for c in numeric) else -1
    grid.value_columns = [c for c in numeric if c > first and not (c == 0 and _is_serial(grid))]
    return bool(grid.value_columns)


def _is_serial(grid: Grid) -> bool:
    return all(len(row.texts[0]) <= 3 or row.numbers[0] is None for row in grid.rows)


def _is_years(grid: Grid, column: int) -> bool:
    texts = [row.texts[column] for row in grid.rows if row.numbers[column]]
    return len(texts) > 1 and all(_YEAR.fullmatch(text) for text in texts)
