"""A .docx file as it reads with its tracked changes accepted."""

import re
from collections.abc import Iterator
from itertools import groupby
from zipfile import ZipFile

from lxml import etree
from lxml.etree import _Element as Element

from extractors.layout.cells import is_number
from extractors.layout.filings.word_numbering import Numbering, attribute, whole_number
from extractors.layout.filings.word_tabs import TabbedLine, tabbed_tables
from extractors.layout.markup import raised
from extractors.layout.model import Block, Cell, Layout, Paragraph, Table
from extractors.tabular.xlsx import xml_part
from extractors.text.numbers import footnote_mark

_MOST_COLUMNS = 63  # Word's own limit
_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SYMBOLS = {"F02D": "-", "F02B": "+", "F0B4": "×", "F03D": "=", "F025": "%"}
# Deleted text, a second copy for older programs, and text boxes, which are read as blocks.
_NOT_IN_LINE = {"del", "moveFrom", "Fallback", "txbxContent"}
_Lines = list[str]


def count_cells(archive: ZipFile) -> int:
    """How many cells the tables have, counted in a moment, without parsing them."""
    return archive.read(_main_part(archive)).count(b"</w:tc>")


def _main_part(archive: ZipFile) -> str:
    return next(name for name in archive.namelist() if re.fullmatch(r"word/document\d*\.xml", name))


def read_word(archive: ZipFile) -> Layout:
    names = archive.namelist()
    root, reader = xml_part(archive, _main_part(archive)), _Reader(archive)
    blocks = tuple(tabbed_tables(reader.blocks(root)))
    margins = [name for name in names if re.fullmatch(r"word/(?:header|footer)\d*\.xml", name)]
    running = (reader.line(p) for name in margins for p in _within(xml_part(archive, name), "p"))
    pictures = sum(1 for _ in _within(root, "pic", "imagedata", "altChunk"))
    notes = {
        f"pictures and embedded files are not read ({pictures}), and may hold tables": pictures,
        "text that is struck out was taken as deleted": reader.has_struck_text,
    }
    return Layout(
        blocks,
        running=tuple(filter(None, dict.fromkeys(running))),
        left_out=tuple(note for note, applies in notes.items() if applies),
    )


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def _within(parent: Element, *names: str) -> Iterator[Element]:
    """The outermost elements with these names, through any wrappers such as content controls."""
    for child in parent:
        if _name(child) in names:
            yield child
        elif _name(child) not in _NOT_IN_LINE:
            yield from _within(child, *names)


class _Reader:
    def __init__(self, archive: ZipFile) -> None:
        def part(name: str) -> Element:
            path = f"word/{name}.xml"
            return xml_part(archive, path) if path in archive.namelist() else etree.Element(name)

        self._styles = {attribute(style, "styleId"): style for style in part("styles")}
        self._numbering = Numbering(part("numbering"), self._styles)
        self._notes = {attribute(note, "id"): note for note in part("footnotes")}
        self._cited: list[Element] = []
        self._paragraphs = self._tables = self._notes_given = self._lines = 0
        self.has_struck_text = False

    def blocks(self, parent: Element) -> Iterator[Block | TabbedLine]:
        for element in _within(parent, "p", "tbl"):
            if _name(element) == "tbl":
                yield from self._table(element)
            elif (typed := self._labelled(element)).strip():
                self._paragraphs += 1
                whole = self._paragraph(" ".join(typed.split()), f"paragraph {self._paragraphs}")
                yield TabbedLine(whole, typed) if "\t" in typed else whole
            while self._notes_given < len(self._cited):
                note = self._cited[self._notes_given]
                number = self._notes_given = self._notes_given + 1
                text = " ".join(self.line(p, cite=False) for p in _within(note, "p"))
                yield self._paragraph(f"{raised(str(number))} {text}", f"footnote {number}")
            for box in _within(element, "txbxContent"):
                yield from self.blocks(box)

    def line(self, paragraph: Element, cite: bool = False) -> str:
        return " ".join(self._text(paragraph, cite).split())

    def _paragraph(self, text: str, address: str) -> Paragraph:
        self._lines += 1
        return Paragraph(None, text, line=self._lines, address=address)

    def _labelled(self, paragraph: Element) -> str:
        return f"{self._numbering.next_label(paragraph)} {self._text(paragraph, cite=True)}"

    def _text(self, paragraph: Element, cite: bool) -> str:
        shown = [run for run in _within(paragraph, "r") if not self._has(run, "vanish")]
        runs = [run for run in shown if not (self._has(run, "strike") or self._has(run, "dstrike"))]
        self.has_struck_text |= len(runs) < len(shown)
        parts = []
        for up, group in groupby(runs, self._is_raised):
            text = "".join(self._piece(piece, cite) for run in group for piece in run)
            parts.append(text.replace(text.strip(), raised(text.strip())) if up else text)
        return "".join(parts)

    def _piece(self, piece: Element, cite: bool) -> str:
        name = _name(piece)
        if name == "footnoteReference" and cite and attribute(piece, "id") in self._notes:
            self._cited.append(self._notes[attribute(piece, "id")])
            return raised(str(len(self._cited)))
        if name == "sym":
            return _SYMBOLS.get(attribute(piece, "char").upper(), "")
        return (piece.text or "") if name == "t" else _SIGNS.get(name, "")

    def _look(self, run: Element, name: str) -> Element | None:
        if not len(run) or _name(run[0]) != "rPr":  # Most runs have no look of their own.
            return None
        own = run.find("{*}rPr/{*}" + name)
        style = self._styles.get(attribute(run.find("{*}rPr/{*}rStyle")) or "-")
        return style.find("{*}rPr/{*}" + name) if own is None and style is not None else own

    def _has(self, run: Element, name: str) -> bool:
        switch = self._look(run, name)
        return switch is not None and attribute(switch) not in ("0", "false", "off")

    def _is_raised(self, run: Element) -> bool:
        return attribute(self._look(run, "vertAlign")) == "superscript"

    def _table(self, table: Element) -> Iterator[Block | TabbedLine]:
        rows = _rows(table)
        if all(len(list(_within(row, "tc"))) < 2 for row in rows):  # a frame round text
            yield from (block for row in rows for block in self.blocks(row))
            return
        self._tables += 1
        cells: list[list[Cell]] = []
        tops: dict[int, int] = {}  # for each column, the row in which its last cell began
        for number, row in enumerate(rows, 1):
            self._add_row(cells, tops, row, f"table {self._tables}, row {number}")
        width, first = max(map(len, cells)), self._lines + 1
        self._lines += len(cells)
        if any(cell.text for row in cells for cell in row):
            padded = tuple((*row, *[Cell("")] * (width - len(row))) for row in cells)
            yield Table(None, padded, line=first, row_lines=tuple(range(first, self._lines + 1)))
        for inner in (each for row in rows for each in _inner_tables(row)):
            yield from self._table(inner)

    def _cell_lines(self, cell: Element) -> Iterator[str]:
        for element in _within(cell, "p", "tbl"):
            if _name(element) == "p":
                yield from self._labelled(element).split("\n")
            elif _is_frame(element):
                for row in _rows(element):
                    parts = (part for each in _within(row, "tc") for part in self._cell_lines(each))
                    yield " ".join(parts)
            else:  # It is read after this table. An empty cell would be counted as zero.
                yield "see the table in this cell"

    def _add_row(self, rows: list[list[Cell]], tops: dict[int, int], row: Element, at: str) -> None:
        column = min(whole_number(row.find("{*}trPr/{*}gridBefore"), 0), _MOST_COLUMNS)
        found: dict[int, tuple[Cell, _Lines]] = {}
        continued = []
        for number, cell in enumerate(_within(row, "tc"), 1):
            across = min(whole_number(cell.find("{*}tcPr/{*}gridSpan"), 1) or 1, _MOST_COLUMNS)
            merge = cell.find("{*}tcPr/{*}vMerge")
            if merge is not None and attribute(merge) != "restart" and column in tops:
                continued.append(column)
            else:
                typed = self._cell_lines(cell)
                place = Cell("", across=across, address=f"{at}, column {number}")
                found[column] = place, [" ".join(line.split()) for line in typed if line.strip()]
                tops[column] = len(rows)
            column += across
        height = _stacked([lines for _, lines in found.values()])
        for part in range(height):
            rows.append([Cell("")] * column)
            for start, (place, lines) in found.items():
                text = " ".join(lines[part : part + 1] if height > 1 else lines)
                rows[-1][start] = place._replace(text=text, mark=footnote_mark(text))
        for start in continued:
            above = rows[tops[start]]
            above[start] = above[start]._replace(down=len(rows) - tops[start])


def _rows(table: Element) -> list[Element]:
    return [row for row in _within(table, "tr") if row.find("{*}trPr/{*}del") is None]


def _is_frame(table: Element) -> bool:
    """Whether a table in a cell only arranges that cell's text: one column, or "Rs | 412.54"."""
    widths = [len(list(_within(row, "tc"))) for row in _rows(table)]
    return widths == [2] or max(widths, default=0) < 2


def _inner_tables(parent: Element) -> Iterator[Element]:
    for table in _within(parent, "tbl"):
        yield from _inner_tables(table) if _is_frame(table) else [table]


def _stacked(cells: list[_Lines]) -> int:
    """How many rows were typed into one, with a line each in every cell."""
    heights = {len(lines) for lines in cells if len(lines) > 1}
    numbers = [lines for lines in cells if lines and all(map(is_number, lines))]
    return heights.pop() if len(heights) == 1 and any(len(lines) > 1 for lines in numbers) else 1
