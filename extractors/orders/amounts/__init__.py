"""Makes a figure of every amount in tables and sentences. It does no arithmetic."""

from extractors.layout.model import Paragraph
from extractors.orders.amounts.cells import CellReader
from extractors.orders.amounts.coordinates import Namer
from extractors.orders.amounts.sentences import SentenceReader
from extractors.orders.amounts.wording import Wording
from extractors.orders.document import Document


def read(document: Document) -> None:
    structure, wording = document.structure, Wording(document.vocabulary)
    namer = Namer(wording, sets_tariff=document.identity.kind in ("retail", "multi-year"))
    cells = CellReader(document, wording, namer)
    sentences = SentenceReader(document, wording, namer)
    grids = {id(grid.rows[0].table): grid for grid in structure.grids}
    for block in document.layout.blocks:
        if structure.passages.at(block) == "contents":  # its numbers are of sections and pages
            continue
        section = structure.section_of(block)
        if isinstance(block, Paragraph):
            sentences.read(block, section)
            continue
        if grid := grids.get(id(block)):
            cells.read(grid, section)
        sentences.read_remarks(block, section)
