"""Chooses and draws the part of a page that lets a reader recognise a figure."""

import io
import re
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
# In type sizes too. A picture is shown no wider than its card, so a wider one has smaller type.
_ACROSS, _LABELS, _BESIDE = 64, 32, 9
_GAP, _GAP_COLOUR = 14, (205, 205, 205)  # pixels, where columns are left out


def excerpt_png(page: pdfium.PdfPage, box: Box | None) -> bytes:
    sheet: Box = (0.0, 0.0, page.get_width(), page.get_height())
    if box is not None and not touches(box, sheet):
        box = None
    windows, turn, size = _surroundings(page, box, sheet) if box else ([sheet], 0, 11.0)
    windows = [
        (max(left, 0), max(top, 0), min(right, sheet[2]), min(bottom, sheet[3]))
        for left, top, right, bottom in windows
    ]
    longest = max(max(right - left, bottom - top) for left, top, right, bottom in windows)
    scale = min(_TYPE_PIXELS / size, _WIDEST / longest)
    parts = [_drawn(page, window, scale, box).rotate(90 * turn, expand=True) for window in windows]
    width = sum(part.width + _GAP for part in parts) - _GAP
    image, left = Image.new("RGB", (width, parts[0].height), _GAP_COLOUR), 0
    for part in parts:
        image.paste(part, (left, 0))
        left += part.width + _GAP
    out = io.BytesIO()
    image.quantize(128, Image.Quantize.FASTOCTREE).save(out, "PNG")
    return out.getvalue()


def _drawn(page: pdfium.PdfPage, window: Box, scale: float, box: Box | None) -> Image.Image:
    cut = window[0], page.get_height() - window[3], page.get_width() - window[2], window[1]
    image: Image.Image = page.render(scale=scale, crop=cut).to_pil().convert("RGB")
    if box:
        left, right = ((x - window[0]) * scale for x in sorted(box[::2]))
        top, bottom = ((y - window[1]) * scale for y in sorted(box[1::2]))
        outline = left - 4, top - 4, right + 4, bottom + 4
        ImageDraw.Draw(image, "RGBA").rectangle(outline, (255, 220, 0, 50), _MARK, 2)
    return image


def _surroundings(page: pdfium.PdfPage, box: Box, sheet: Box) -> tuple[list[Box], int, float]:
    """The windows to draw side by side, the turn of the text in `box`, and its type size."""
    words, tables = page_contents(page)
    inside = [word for word in words if holds(box, word.centre())]
    if not inside:
        return [_on_a_scan(box, sheet)], 0, 9.0
    turn, size = inside[0].turn, median(word.size for word in inside)
    own = turn_box(box, turn)
    top, bottom = own[1] - _LINES_BELOW * size, own[3] + _LINES_BELOW * size
    table = _table_at(tables, inside[0])
    if table and table.box:
        around = turn_box(table.box, turn)
        reach = own[1] - _LINES_ABOVE * size
        top = around[1] - 3.5 * size if around[1] > reach else own[1] - 12 * size
        spans = _columns(table, own, turn, size)
    else:
        near = (w for w in words if w.turn == turn and top < w.base < bottom)
        left, _, right, _ = union([own, *(w.box for w in near if not _table_at(tables, w))])
        right = min(right, max(own[2] + _BESIDE * size, left + _ACROSS * size))
        spans = [(min(own[0], max(left, right - _ACROSS * size)) - size, right + size)]
    return [turn_box((left, top, right, bottom), -turn) for left, right in spans], turn, size


def _columns(table: Table, own: Box, turn: int, size: float) -> list[tuple[float, float]]:
    """From the table's left edge to past the cell; or, if that is far, the labels and the cell."""
    cells = [(c.text, turn_box(c.box, turn)) for row in table.rows for c in row if c.box]
    left, _, right, _ = union(box for _, box in cells)
    row = [(text, box) for text, box in cells if box[1] <= (own[1] + own[3]) / 2 <= box[3]]
    labels = [box[2] for text, box in row if box[2] <= own[0] and re.search("[A-Za-z]{2}", text)]
    labels_end = min(max(labels, default=right), left + _LABELS * size)
    end = min(right, max(own[2] + _BESIDE * size, left + _ACROSS * size))
    start = min(own[0] - _BESIDE * size, end - _ACROSS * size + labels_end - left)
    # Cut between columns where one begins near enough, so that no number is cut in two.
    edges = [box[0] for _, box in row]
    start = max((x for x in edges if start - _BESIDE * size < x <= start), default=start)
    end = min((x for x in edges if end <= x < end + _BESIDE * size), default=end + size)
    if start < labels_end + _BESIDE * size:
        return [(left - size, end)]
    return [(left - size, labels_end), (start, end)]


def _table_at(tables: list[Table], word: Token) -> Table | None:
    return next((table for table in tables if table.box and holds(table.box, word.centre())), None)


def _on_a_scan(box: Box, sheet: Box) -> Box:
    """With no text to go by, a band across the page that runs the way the box does."""
    if box[3] - box[1] > 1.6 * (box[2] - box[0]):
        return box[0] - 200, 0, box[2] + 200, sheet[3]
    return 0, box[1] - 200, sheet[2], box[3] + 50
