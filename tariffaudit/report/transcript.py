"""A document that has no page to draw, set out again as text and tables with its figures in place.

A conversion, a workbook or a Word file is read anew from the archive. Of a figures file there are
only the figures.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from extractors.errors import Refused
from extractors.layout.model import Block, Layout, Paragraph, Table
from extractors.layout.read import read_layout
from extractors.limits import current_limits
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.links import name_of
from warehouse.archive import Archive
from warehouse.errors import WarehouseError
from warehouse.read import Record

_ROWS_A_PART, _MOST_ROWS = 60, 200  # where it is cut between tables, and within one
_MOST_HEADING_ROWS = 4


class Piece(NamedTuple):
    """A cell, or a stretch of a paragraph."""

    text: str
    figure: Record | None = None
    across: int = 1  # 0 for the rest of a merged cell


class Row(NamedTuple):
    line: int | None
    pieces: list[Piece]


class Passage(NamedTuple):
    """A table, or a paragraph as one row."""

    rows: list[Row]
    is_table: bool = False
    headings: int = 0  # how many of the rows
    letters: tuple[str, ...] = ()  # of a sheet's columns

    @property
    def label_column(self) -> int | None:
        """Of a table: the column before its first amounts that has the most words."""
        body = [row.pieces for row in self.rows[self.headings :]]
        first = min((at for row in body for at, p in enumerate(row) if p.figure), default=0)
        return max(range(first), key=lambda at: sum(len(r[at].text) for r in body), default=None)


class Part(NamedTuple):
    """As much as is shown at once: a page, a sheet, or some sixty lines."""

    name: str
    passages: list[Passage]

    def figures(self) -> list[Record]:
        rows = (row for passage in self.passages for row in passage.rows)
        return [piece.figure for row in rows for piece in row.pieces if piece.figure]


def transcript(evidence: Evidence) -> list[Part]:
    """Every figure is in it: one that can't be placed is listed at the end."""
    figures, document = evidence.where("true"), evidence.document
    parts: list[Part] = []
    if document["content"] != "figures":
        with suppress(Refused, WarehouseError):
            archive = evidence.warehouse.folder.archive
            layout = _layout(archive.folder, document["sha256"], document["file_name"])
            parts = list(_parts(layout, _Placer(figures), document["content"] == "workbook"))
    placed = {figure["figure_id"] for part in parts for figure in part.figures()}
    rest = [figure for figure in figures if figure["figure_id"] not in placed]
    return [*parts, *_listed(rest, "other figures" if parts else "")] or [Part("page 1", [])]


@lru_cache(maxsize=2)
def _layout(archive: Path, sha256: str, name: str) -> Layout:
    return read_layout(Archive(archive).read(sha256), name)


class _Placer:
    """Hands each figure out once, to the cell or the words at its address, or on its line."""

    def __init__(self, figures: Sequence[Record]) -> None:
        self._left: dict[int | str | None, list[Record]] = defaultdict(list)
        for figure in figures:
            self._left[figure["line"] or figure["paragraph"]].append(figure)

    def table(self, table: Table) -> Passage:
        rows = []
        for at, cells in enumerate(table.rows):
            line, pieces, covered = table.row_lines[at] if table.row_lines else table.line, [], 0
            for column, cell in enumerate(cells):
                figure = self._cell(cell.address or line, column, cell.text) if cell.text else None
                hidden = column < covered and not cell.text
                pieces.append(Piece(cell.text, figure, 0 if hidden else cell.across))
                covered = max(covered, column + cell.across)
            rows.append(Row(line, pieces))
        body = next((at for at, row in enumerate(rows) if any(p.figure for p in row.pieces)), 1)
        body = min(body, _MOST_HEADING_ROWS)
        first = min((at for row in rows for at, p in enumerate(row.pieces) if p.figure), default=0)
        # A row with nothing over the amounts is the title of the rows below it, and no heading.
        while body > 1 and not any(piece.text for piece in rows[body - 1].pieces[first:]):
            body -= 1
        addresses = (
            next(filter(None, (c.address for c in cells)), "")
            for cells in zip(*table.rows, strict=True)
        )
        letters = tuple(a.rpartition("!")[2].rstrip("0123456789") * ("!" in a) for a in addresses)
        return Passage(rows, True, body, letters if any(letters) else ())

    def _cell(self, place: int | str | None, column: int, text: str) -> Record | None:
        left = self._left[place]
        for figure in left:
            own_column = not figure["column_heading"] or figure["column_heading"]["at"] <= column
            if figure["raw"] == text and (own_column or isinstance(place, str)):
                left.remove(figure)
                return figure
        return None

    def paragraph(self, paragraph: Paragraph) -> Passage:
        text, left = paragraph.text, self._left[paragraph.address or paragraph.line]
        starts: dict[int, Record] = {}
        for figure in list(left):
            mention = figure["mention"]
            at = text.find(mention["sentence"]) if mention else 0
            if at < 0 or not figure["raw"] or figure["row_heading"]:
                continue
            near = at + mention["start"] if mention else 0
            found = re.finditer(rf"(?<!\d)(?<!\d\.){re.escape(figure['raw'])}(?!\.?\d)", text)
            if free := [match.start() for match in found if match.start() not in starts]:
                starts[min(free, key=lambda start: abs(start - near))] = figure
                left.remove(figure)
        pieces, end = [], 0
        for start, figure in sorted(starts.items()):
            if start >= end:
                pieces += [Piece(text[end:start]), Piece(figure["raw"], figure)]
                end = start + len(figure["raw"])
        return Passage([Row(paragraph.line, [*pieces, Piece(text[end:])])])


def _parts(layout: Layout, placer: _Placer, by_sheet: bool) -> Iterator[Part]:
    def passages(blocks: Iterator[Block] | list[Block]) -> Iterator[Passage]:
        for block in blocks:
            if isinstance(block, Paragraph):
                yield placer.paragraph(block)
            else:
                yield from _cut(placer.table(block))

    if layout.pages:
        pages = defaultdict(list)
        for block in layout.blocks:
            pages[block.page].append(block)
        for number in range(1, layout.pages + 1):
            yield Part(f"page {number}", list(passages(pages[number])))
        return
    for sheet, blocks in groupby(layout.blocks, _sheet if by_sheet else lambda _: ""):
        runs = list(_runs(passages(blocks), _MOST_ROWS if by_sheet else _ROWS_A_PART))
        for run in runs:
            span = f"{run[0].rows[0].line}-{run[-1].rows[-1].line}"
            yield Part(
                f"{sheet}, rows {span}" if runs[1:] and sheet else sheet or f"lines {span}", run
            )


def _sheet(block: Block) -> str:
    if isinstance(block, Paragraph):
        return block.address.rpartition("!")[0]
    addresses = (cell.address for row in block.rows for cell in row if cell.address)
    return next(addresses, "").rpartition("!")[0]


def _cut(table: Passage) -> Iterator[Passage]:
    headings, body = table.rows[: table.headings], table.rows[table.headings :]
    for start in range(0, len(body) or 1, _MOST_ROWS):
        yield table._replace(rows=headings + body[start : start + _MOST_ROWS])


def _runs(passages: Iterator[Passage], rows: int) -> Iterator[list[Passage]]:
    """A part ends after a table where it can, so that a caption stays with its table."""
    run: list[Passage] = []
    count = 0
    for passage in passages:
        run.append(passage)
        count += len(passage.rows)
        if count >= rows * (1 if passage.is_table else 1.5):
            yield run
            run, count = [], 0
    if run:
        yield run


def _listed(figures: list[Record], name: str) -> Iterator[Part]:
    """By page, unless they come under one `name`."""
    heading = Row(None, [Piece(text) for text in ("Figure", "Case or period", "Printed", "Unit")])
    pages: dict[int, list[Row]] = defaultdict(list)
    most = current_limits().pages
    for figure in figures:
        page = 0 if name else figure["page"] or 0
        pages[page if 0 < page <= most else 0].append(_entry(figure))
    for page in range(1, max(pages, default=0) + 1):
        yield Part(f"page {page}", [Passage([heading, *pages[page]], True, 1)] * bool(pages[page]))
    for passage in _cut(Passage([heading, *pages[0]], True, 1)) if pages[0] else ():
        yield Part(name or "figures with no page", [passage])


def _entry(figure: Record) -> Row:
    about = ", ".join(filter(None, (figure["case_name"], figure["period"])))
    text = (
        figure["raw"]
        if figure["value"] is None
        else words.digits(figure["value"], figure["decimals"])
    )
    return Row(
        None, [Piece(name_of(figure)), Piece(about), Piece(text, figure), Piece(figure["unit"])]
    )
