"""What each reader of an order works on."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from calc.records.figures import Collector, Figure, Gap, Identity, Party, Passage
from extractors.layout.model import Block, Layout, Paragraph, Table, Word
from extractors.orders.licensees.labels import Licensees
from extractors.orders.words import Vocabulary
from extractors.structure import Structure
from extractors.text.numbers import parse_number

_OPENING = 60  # blocks, among which an order introduces its licensees
_UNSURE = "the scan is not clear enough to be sure of it"


class _Remark(NamedTuple):
    paragraph: Paragraph  # kept, so that no other takes its id()
    table: Table
    party: Party


@dataclass(slots=True)
class Document:
    layout: Layout
    structure: Structure
    vocabulary: Vocabulary
    identity: Identity
    # Whose figures a block gives, at a table's column or at an offset in a paragraph.
    party_at: Callable[[Block, int], Party]
    licensees: Licensees = field(init=False)  # those that it is for
    collector: Collector = field(default_factory=Collector)
    gaps: list[Gap] = field(default_factory=list)
    understood: set[int] = field(default_factory=set)  # id() of the blocks that gave figures
    # Where in the collector the figures of each cell, and of each paragraph, stand.
    _cells: dict[tuple[int, int, int], int] = field(default_factory=dict)
    _spans: dict[int, list[tuple[int, int, int]]] = field(default_factory=dict)
    _remarks: dict[int, _Remark] = field(default_factory=dict)  # by id()

    def __post_init__(self) -> None:
        opening = (b.text for b in self.layout.blocks[:_OPENING] if isinstance(b, Paragraph))
        self.licensees = Licensees(self.identity.licensees, " ".join(opening), self.vocabulary)

    def as_paragraph(self, table: Table, row: int, column: int) -> Paragraph:
        """A cell of words, to be read as a sentence."""
        cell = table.rows[row][column]
        words = [Word(0, len(cell.text), cell.box, cell.doubtful)] if cell.box else []
        line = table.row_lines[row] if table.row_lines else table.line
        remark = Paragraph(table.page, cell.text, table.method, words, line, address=cell.address)
        self._remarks[id(remark)] = _Remark(remark, table, self.party_at(table, column))
        return remark

    def party_in(self, paragraph: Paragraph, offset: int) -> Party:
        remark = self._remarks.get(id(paragraph))
        return remark.party if remark else self.party_at(paragraph, offset)

    def _passage_in(self, paragraph: Paragraph, offset: int) -> Passage:
        remark = self._remarks.get(id(paragraph))
        return self.structure.passages.at(remark.table if remark else paragraph, offset)

    def taken(self, table: Table, row: int, column: int) -> bool:
        """Whether an earlier reader has made a figure of this cell."""
        return (id(table), row, column) in self._cells

    def taken_span(self, paragraph: Paragraph, start: int, end: int) -> bool:
        spans = self._spans.get(id(paragraph), ())
        return any(first < end and start < last for first, last, _ in spans)

    def add_cell(
        self, table: Table, row: int, column: int, /, quantity: str, **fields: Any
    ) -> Figure:
        """A figure for a cell; one that is no number comes out unreadable."""
        cell = table.rows[row][column]
        self._cells.setdefault((id(table), row, column), len(self.collector.figures))
        line = table.row_lines[row] if table.row_lines else table.line
        fields.setdefault("box", cell.box)
        fields.setdefault("line", None if cell.address else line)
        fields.setdefault("paragraph", cell.address)
        fields["passage"] = self.structure.passages.at(table)
        fields["table_role"] = self.structure.grid_of(table).role
        if "party" not in fields:
            fields["party"] = self.party_at(table, column)
        return self._add(table, cell.text, cell.doubtful, quantity, fields)

    def add_span(
        self, paragraph: Paragraph, start: int, end: int, /, quantity: str, **fields: Any
    ) -> Figure:
        """A figure for the number at `paragraph.text[start:end]`."""
        self._spans.setdefault(id(paragraph), []).append((start, end, len(self.collector.figures)))
        found = {
            "page": paragraph.page_at(start),
            "box": paragraph.box_of(start, end),
            "line": None if paragraph.address else paragraph.line,
            "paragraph": paragraph.address,
            "place": "prose",
            "passage": self._passage_in(paragraph, start),
            "party": fields.get("party") or self.party_in(paragraph, start),
        }
        text, doubtful = paragraph.text[start:end], paragraph.doubtful(start, end)
        return self._add(paragraph, text, doubtful, quantity, found | fields)

    def place_cell(self, table: Table, row: int, column: int, coordinates: dict[str, Any]) -> None:
        """Gives a cell that is taken the coordinates which its figure lacks."""
        self._place(self._cells[id(table), row, column], coordinates)

    def place_span(
        self, paragraph: Paragraph, start: int, end: int, coordinates: dict[str, Any]
    ) -> bool:
        """The same for a number in a sentence. False if no reader has made a figure of it."""
        spans = self._spans.get(id(paragraph), ())
        at = next((at for first, last, at in spans if first < end and start < last), None)
        if at is not None:
            self._place(at, coordinates)
        return at is not None

    def _place(self, at: int, coordinates: dict[str, Any]) -> None:
        # A unit or a period is for the figure's own reader to give: its check depends on them.
        fresh = {k: v for k, v in coordinates.items() if k not in ("unit", "period")}
        self.collector.figures[at] = replace(self.collector.figures[at], **fresh)

    def _add(
        self, block: Block, raw: str, doubtful: bool, quantity: str, fields: dict[str, Any]
    ) -> Figure:
        self.understood.add(id(block))
        number = parse_number(raw)
        value = fields.pop("value", number.value if number else None)
        fields.setdefault("decimals", number.decimals if number else 0)
        fields.setdefault("raw", raw)
        fields.setdefault("page", block.page)
        fields.setdefault("method", block.method)
        if number and number.percent and fields.get("unit") != "years":
            fields["unit"] = "%"
        if doubtful and not fields.get("damage"):
            fields["damage"] = _UNSURE
        implied = fields.pop("implied_period", "")
        figure = self.collector.add(quantity, value, **fields)
        if implied and not figure.period:
            # An id holds only the period that is printed, and so outlasts a better inference.
            self.collector.figures[-1] = figure = replace(figure, period=implied)
        return figure
