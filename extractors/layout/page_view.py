"""A whole page for the screen: its picture, and just where its numbers stand on it."""

import io
from collections import Counter
from collections.abc import Sequence

import pypdfium2 as pdfium

from calc.records.figures import Box
from extractors.layout.drawing import read_drawing
from extractors.layout.geometry import Token, holds, turn_box, union
from extractors.layout.glyphs import read_words
from extractors.layout.model import PageView

_PIXELS_A_POINT, _LONGEST_PIXELS = 2.4, 2600


def page_view(page: pdfium.PdfPage, boxes: Sequence[Box]) -> PageView:
    words = read_words(page, read_drawing(page)).words
    turns = Counter(word.turn for word in words).most_common(1)
    numbers = [(word.centre(), word) for word in words if any(map(str.isdigit, word.text))]
    fitted = [_fitted(box, numbers) for box in boxes]
    return PageView(page.get_width(), page.get_height(), turns[0][0] if turns else 0, fitted)


def _fitted(box: Box, numbers: Sequence[tuple[tuple[float, float], Token]]) -> Box:
    """A cell's box is often far larger than its number."""
    inside = [turn_box(word.box, -word.turn) for centre, word in numbers if holds(box, centre)]
    return union(inside) if inside else box


def page_picture(page: pdfium.PdfPage) -> bytes:
    """Turned so that most of its text is upright. A JPEG is far quicker to make than a PNG."""
    turn = page_view(page, ()).turn
    scale = min(_PIXELS_A_POINT, _LONGEST_PIXELS / max(*page.get_size(), 1))
    image = page.render(scale=scale, rotation=-90 * turn % 360).to_pil().convert("RGB")
    out = io.BytesIO()
    image.save(out, "JPEG", quality=85)
    return out.getvalue()
