"""Makes a figure of every amount in tables and sentences. It does no arithmetic."""

from extractors.layout.model import Paragraph
from extractors.orders.amounts.cells import CellReader, Entry
from extractors.orders.amounts.coordinates import Namer
from extractors.orders.amounts.sentences import SentenceReader, Sentences
from extractors.orders.amounts.wording import Wording
from extractors.orders.document import Document
from extractors.structure.grid import grids
from extractors.structure.sections import sections

Prose = dict[int, Sentences]  # by the paragraph's place among the blocks
Tables = dict[int, list[Entry]]  # by the id() of the table's first part


class Amounts:
    """A survey finds what the words say, which does not depend on what other readers take."""

    def __init__(self, document: Document) -> None:
        self._blocks, wording = document.layout.blocks, Wording(document.vocabulary)
        namer = Namer(wording)
        self._cells = CellReader(document, wording, namer)
        self._sentences = SentenceReader(document, wording, namer)
        self._sections = sections(self._blocks)

    def survey_prose(self) -> Prose:
        return {
            at: self._sentences.survey(block, self._sections[at])
            for at, block in enumerate(self._blocks)
            if isinstance(block, Paragraph)
        }

    def survey_tables(self) -> Tables:
        section_of, tables = dict(zip(map(id, self._blocks), self._sections, strict=True)), Tables()
        for number, grid in enumerate(grids(self._blocks), 1):
            first = id(grid.rows[0].table)
            tables[first] = list(self._cells.survey(grid, number, section_of[first]))
        return tables

    def read(self, prose: Prose, tables: Tables) -> None:
        for at, block in enumerate(self._blocks):
            if isinstance(block, Paragraph):
                self._sentences.read(block, prose[at])
            else:
                self._cells.read(tables.pop(id(block), ()))
                self._sentences.read_remarks(block, self._sections[at])
