"""Chooses and draws the part of a page that lets a reader recognise a figure."""

import io
from statistics import median

import pypdfium2 as pdfium
from PIL import Image, ImageDraw

from calc.figures import Box
from extractors.layout.geometry import Token, holds, touches, turn_box, union
from extractors.layout.model import Table
from extractors.layout.text_page import page_contents

_MARK = (200, 30, 30)
_TYPE_PIXELS = 19  # the height at which type is drawn, unless that makes the picture too wide
_WIDEST = 2400  # pixels
_LINES_ABOVE, _LINES_BELOW = 42, 5  # in type sizes: the reach for a table's header, and below


def excerpt_png(page: pdfium.PdfPage, box: Box | None) -> bytes:
    sheet: Box = (0.0, 0.0, page.get_width(), page.get_height())
    if box is not None and not touches(box, sheet):
        box = None
    window, turn, size = _surroundings(page, box, sheet) if box else (sheet, 0, 11.0)
    window = (
        max(window[0], 0),
        max(window[1], 0),
        min(window[2], sheet[2]),
        min(window[3], sheet[3]),
    )
    scale = min(_TYPE_PIXELS / size, _WIDEST / max(window[2] - window[0], window[3] - window[1]))
    cut = window[0], sheet[3] - window[3], sheet[2] - window[2], window[1]
    image = page.render(scale=scale, crop=cut).to_pil().convert("RGB")
    if box:
        left, right = ((x - window[0]) * scale for x in sorted(box[::2]))
        top, bottom = ((y - window[1]) * scale for y in sorted(box[1::2]))
        outline = left - 4, top - 4, right + 4, bottom + 4
        ImageDraw.Draw(image, "RGBA").rectangle(outline, (255, 220, 0, 50), _MARK, 2)
    out = io.BytesIO()
    upright = image.rotate(90 * turn, expand=True)
    upright.quantize(128, Image.Quantize.FASTOCTREE).save(out, "PNG")
    return out.getvalue()


def _surroundings(page: pdfium.PdfPage, box: Box, sheet: Box) -> tuple[Box, int, float]:
    """The window to draw, the turn of the text in `box`, and its type size."""
    words, tables = page_contents(page)
    inside = [word for word in words if holds(box, word.centre())]
    if not inside:
        return _on_a_scan(box, sheet)
    turn, size = inside[0].turn, median(word.size for word in inside)
    own = turn_box(box, turn)
    table = _table_at(tables, box)
    top, bottom = own[1] - _LINES_BELOW * size, own[3] + _LINES_BELOW * size
    if table:
        around = turn_box(table, turn)
        reach = own[1] - _LINES_ABOVE * size
        top = around[1] - 3.5 * size if around[1] > reach else own[1] - 12 * size
        left, right = around[0], min(around[2], max(own[2] + 14 * size, around[0] + 75 * size))
    else:
        left, _, right, _ = union([own, *(w.box for w in _between(words, turn, top, bottom))])
    return turn_box((left - size, top, right + size, bottom), -turn), turn, size


def _table_at(tables: list[Table], box: Box) -> Box | None:
    centre = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    return next((table.box for table in tables if table.box and holds(table.box, centre)), None)


def _between(words: list[Token], turn: int, top: float, bottom: float) -> list[Token]:
    return [word for word in words if word.turn == turn and top < word.base < bottom]


def _on_a_scan(box: Box, sheet: Box) -> tuple[Box, int, float]:
    """With no text to go by, a band across the page that runs the way the box does."""
    if box[3] - box[1] > 1.6 * (box[2] - box[0]):
        return (box[0] - 200, 0, box[2] + 200, sheet[3]), 0, 9.0
    return (0, box[1] - 200, sheet[2], box[3] + 50), 0, 9.0
