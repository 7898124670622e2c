"""Makes a figure of every amount in tables and sentences. It does no arithmetic."""

from extractors.layout.model import Paragraph
from extractors.orders.amounts.cells import CellReader
from extractors.orders.amounts.coordinates import Namer
from extractors.orders.amounts.grid import grids
from extractors.orders.amounts.numbering import sections
from extractors.orders.amounts.sentences import SentenceReader
from extractors.orders.amounts.wording import Wording
from extractors.orders.document import Document


def read(document: Document) -> None:
    blocks, wording = document.layout.blocks, Wording(document.vocabulary)
    namer = Namer(wording)
    cells, sentences = (
        CellReader(document, wording, namer),
        SentenceReader(document, wording, namer),
    )
    starting = {id(grid.rows[0].table): (n, grid) for n, grid in enumerate(grids(blocks), 1)}
    for block, section in zip(blocks, sections(blocks), strict=True):
        if isinstance(block, Paragraph):
            sentences.read(block, section)
            continue
        if id(block) in starting:
            number, grid = starting[id(block)]
            cells.read(grid, number, section)
        sentences.read_remarks(block, section)
