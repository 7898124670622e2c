"""Makes a figure of every amount in tables and sentences. It does no arithmetic."""

from extractors.layout.model import Paragraph
from extractors.orders.amounts.cells import CellReader
from extractors.orders.amounts.coordinates import Namer
from extractors.orders.amounts.grid import grids
from extractors.orders.amounts.numbering import sections
from extractors.orders.amounts.sentences import SentenceReader
from extractors.orders.amounts.wording import Wording
from extractors.orders.document import Document


class Survey:
    """What the headings say, which does not depend on what other readers take."""

    def __init__(self, document: Document) -> None:
        self._blocks, wording = document.layout.blocks, Wording(document.vocabulary)
        namer = Namer(wording)
        self._cells = CellReader(document, wording, namer)
        self._sentences = SentenceReader(document, wording, namer)
        self._sections = dict(zip(map(id, self._blocks), sections(self._blocks), strict=True))
        self._tables = {}
        for number, grid in enumerate(grids(self._blocks), 1):
            first = id(grid.rows[0].table)
            self._tables[first] = list(self._cells.survey(grid, number, self._sections[first]))

    def read(self) -> None:
        for block in self._blocks:
            section = self._sections[id(block)]
            if isinstance(block, Paragraph):
                self._sentences.read(block, section)
            else:
                self._cells.read(self._tables.pop(id(block), ()))
                self._sentences.read_remarks(block, section)
