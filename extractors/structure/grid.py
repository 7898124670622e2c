"""A table as every reader sees it: whole, however many pages it runs over."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from calc.records.figures import TableRole
from extractors.layout.model import Table
from extractors.structure.cells import read_cell
from extractors.text.numbers import Number

RowKind = Literal["item", "title", "total", "note", "blank"]


class Row(NamedTuple):
    table: Table  # the printed part in which it stands
    at: int  # in that part
    texts: list[str]
    numbers: list[Number | None]  # as `read_cell` reads each text

    @classmethod
    def all_of(cls, table: Table) -> list["Row"]:
        rows = enumerate(table.texts())
        return [cls(table, at, texts, [read_cell(text) for text in texts]) for at, texts in rows]


class Branch(NamedTuple):
    """A row's place in the tree of rows."""

    kind: RowKind
    parent: int | None  # the title or the item that it falls under; for a total, that it closes


@dataclass(slots=True)
class Grid:
    head: list[Row]  # once, though each page may repeat it
    rows: list[Row]
    parts: list[Table]
    caption: str = ""
    title: str = ""  # "Table 5.3"
    lead_in: str = ""  # the sentence that introduces it
    notes: list[str] = field(default_factory=list)  # the paragraphs that follow it
    value_columns: list[int] = field(default_factory=list)
    tree: list[Branch] = field(default_factory=list)  # one for each of `rows`
    role: TableRole = ""
    number: int = 0  # counts the document's tables that have values; `Line.table` is this

    @property
    def header(self) -> list[list[str]]:
        return [row.texts for row in self.head]

    @property
    def label_columns(self) -> range:
        """Those to the left of the values."""
        return range(self.value_columns[0] if self.value_columns else len(self.parts[0].rows[0]))

    @property
    def title_row(self) -> str:
        """A first row that has one text, from the left edge on."""
        first = self.head[0].texts if len(self.head) > 1 else []
        return first[0] if first and not any(first[1:]) else ""

    @property
    def corner(self) -> str:
        """The headings over the labels."""
        return " ".join(text for column in self.label_columns for text in self.heading(column))

    def heading(self, column: int) -> list[str]:
        """The column's path in the tree of headings, outermost first."""
        texts, header = [], self.header
        for depth, row in enumerate(header):
            text = row[column]
            if not text and column in self.value_columns and any(r[column] for r in header[depth:]):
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
        for column in self.label_columns:
            above = row.at
            while above > 0 and not row.table.rows[above][column].text:
                above -= 1
            if above < row.at < above + (cell := row.table.rows[above][column]).down:
                texts[column] = cell.text
        return texts

    def label(self, at: int) -> str:
        """A row's words to the left of its values, with its serial number."""
        return " ".join(filter(None, self.labels(at)[: len(self.label_columns)]))

    def parents(self, at: int) -> list[int]:
        """The rows that a row falls under, nearest first."""
        parent = self.tree[at].parent
        return [] if parent is None else [parent, *self.parents(parent)]

    def note(self, mark: str) -> str:
        """The words that a footnote mark points to; the mark itself if there are none."""
        lines = [
            *self.notes,
            *(" ".join(row.texts) for row in self.rows[-4:] if not any(row.numbers)),
        ]
        pattern = re.compile(rf"(?:^|[\s:(])\(?{re.escape(mark)}(?![*#\d])[\s.):–-]*([A-Za-z].*)")
        return next((m[1][:200] for line in lines if (m := pattern.search(line))), mark)
