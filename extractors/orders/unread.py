"""Names the places that we could not read, so that silence never reads as approval."""

import re

from calc.records.figures import Gap
from extractors.layout.model import Block, Paragraph
from extractors.orders.document import Document

_SCANNED = "the page is a scan and was not read; pip install '.[ocr]' in the checkout adds OCR"
_PICTURE = "a large picture on the page was not read, and may hold a table"
_LOOSE_FIGURES = "not checked: figures that could not be read as a table"
_LEAST_WORDS = 6
_FIGURE = re.compile(r"(?<![\d.])\d[\d,]*\.\d+(?![\d.]\d)")


def read(document: Document) -> None:
    layout = document.layout
    document.gaps += [Gap(page, "scanned", _SCANNED) for page in layout.unread_pages]
    # A cover's picture is an emblem; later ones may be tables pasted in.
    document.gaps += [Gap(page, "picture", _PICTURE) for page in layout.picture_pages if page > 1]
    reported = {(gap.page, gap.line) for gap in document.gaps if gap.kind == "not understood"}
    for block in layout.blocks:
        place = block.page, None if block.page else block.line
        if place not in reported and _has_loose_figures(block):
            reported.add(place)
            document.gaps.append(Gap(place[0], "not understood", _LOOSE_FIGURES, place[1]))


def _has_loose_figures(block: Block) -> bool:
    """Whether it has rows of figures whose columns could not be told apart."""
    if isinstance(block, Paragraph):
        return _is_figures(block.text)
    return any(len(row) == 1 and len(_FIGURE.findall(row[0].text)) > 1 for row in block.rows)


def _is_figures(text: str) -> bool:
    return (
        text.count(".") > _LEAST_WORDS / 2
        and 2 * len(_FIGURE.findall(text)) > len(text.split()) >= _LEAST_WORDS
    )
