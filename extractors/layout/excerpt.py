"""Chooses and draws the part of a page that lets a reader recognise a figure."""

import io
import re
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import pypdfium2 as pdfium
from PIL import Image, ImageDraw

from calc.records.figures import Box
from extractors.layout.geometry import Token, holds, touches, turn_box, union
from extractors.layout.model import Framing, Table
from extractors.layout.text_page import page_contents

_ACCUSED, _CITED = ((255, 220, 0, 50), (200, 30, 30)), ((40, 110, 220, 22), (40, 100, 190))
_TYPE_PIXELS = 19  # the height at which type is drawn, unless that makes the picture too wide
_WIDEST = 2400  # pixels
# In type sizes: around the figures, and the most that a picture takes in to reach a table's top.
_ABOVE, _BELOW, _TO_THE_TOP = 3.5, 2.5, 14
# In type sizes too. A picture is shown no wider than its card, so a wider one has smaller type.
_ACROSS, _NARROW, _BESIDE = 64, 36, 9
_GAP, _GAP_COLOUR = 10, (205, 205, 205)  # pixels, where rows or columns are left out
Span = tuple[float, float]


class _Cut(NamedTuple):
    """In the frame in which the figure's text is upright."""

    rows: Span
    columns: list[Span]
    turn: int = 0
    size: float = 9.0


def excerpt_png(
    page: pdfium.PdfPage, box: Box | None, framing: Framing, heading_page: pdfium.PdfPage | None
) -> bytes:
    """`heading_page` is the page of `framing.heading`, if that is another one."""
    sheet: Box = (0.0, 0.0, page.get_width(), page.get_height())
    marks = [(other, _CITED) for other in framing.others]
    if box is None or not touches(box, sheet):
        cut = _Cut((0, sheet[3]), [(0, sheet[2])], size=11.0)
    else:
        marks.append((box, _ACCUSED if framing.accused else _CITED))
        cut = _surroundings(page, box, framing, sheet, heading_page is not None)
    bands = [(page, cut.rows, marks)]
    if framing.heading:
        _, top, _, bottom = turn_box(framing.heading[1], cut.turn)
        if heading_page is None and bottom + cut.size > cut.rows[0]:
            bands = [(page, (min(top - 1, cut.rows[0]), cut.rows[1]), marks)]
        else:
            above = heading_page or page
            top = _clear_of(page_contents(above)[0], top - 1.5 * cut.size, cut.turn, -1)
            bands.insert(0, (above, (top, bottom + 1), []))
    longest = max(end - start for start, end in (cut.rows, *cut.columns))
    scale = min(_TYPE_PIXELS / cut.size, _WIDEST / longest)
    strips = [
        _joined([_drawn(on, (x0, y0, x1, y1), cut.turn, scale, its) for x0, x1 in cut.columns], 0)
        for on, (y0, y1), its in bands
    ]
    out = io.BytesIO()
    image = _joined(strips, 1).quantize(128, Image.Quantize.FASTOCTREE)
    # Fewer colours leave white paper a shade of grey.
    image.putpalette([255 if level > 247 else level for level in image.getpalette() or ()])
    image.save(out, "PNG")
    return out.getvalue()


def _joined(parts: list[Image.Image], axis: int) -> Image.Image:
    """Side by side on axis 0, one under the other on axis 1."""
    along = sum(part.size[axis] + _GAP for part in parts) - _GAP
    across = max(part.size[1 - axis] for part in parts)
    image, at = Image.new("RGB", (across, along) if axis else (along, across), _GAP_COLOUR), 0
    for part in parts:
        image.paste(part, (0, at) if axis else (at, 0))
        at += part.size[axis] + _GAP
    return image


def _drawn(
    page: pdfium.PdfPage, upright: Box, turn: int, scale: float, marks: Sequence[tuple[Box, tuple]]
) -> Image.Image:
    width, height = page.get_size()
    left, top, right, bottom = turn_box(upright, -turn)
    left, top = min(max(left, 0), width - 4), min(max(top, 0), height - 4)
    cut = (
        left,
        height - min(max(bottom, top + 4), height),
        max(width - max(right, left + 4), 0),
        top,
    )
    image: Image.Image = page.render(scale=scale, crop=cut).to_pil().convert("RGB")
    for box, (fill, line) in marks:
        x0, x1 = ((x - left) * scale for x in sorted(box[::2]))
        y0, y1 = ((y - top) * scale for y in sorted(box[1::2]))
        ImageDraw.Draw(image, "RGBA").rectangle((x0 - 2, y0 - 2, x1 + 2, y1 + 2), fill, line, 2)
    return image.rotate(90 * turn, expand=True)


def _surroundings(
    page: pdfium.PdfPage, box: Box, framing: Framing, sheet: Box, continued: bool
) -> _Cut:
    words, tables = page_contents(page)
    inside = [word for word in words if holds(box, word.centre())]
    if not inside:
        return _on_a_scan(box, union([box, *framing.others]), sheet)
    turn, size = inside[0].turn, median(word.size for word in inside)
    own, marked = turn_box(box, turn), turn_box(union([box, *framing.others]), turn)
    top, bottom = marked[1] - _ABOVE * size, marked[3] + _BELOW * size
    table = _table_at(tables, inside[0])
    if table and table.box:
        _, start, _, end = turn_box(table.box, turn)
        bottom = min(bottom, max(end, marked[3]) + 3)
        # With no heading to set above the rows, only the table's own top can show it.
        if start > marked[1] - _TO_THE_TOP * size * (1 if framing.heading else 3):
            top = start - (3 if continued else size * (1.5 if framing.narrow else 2))
        across = (_NARROW if framing.narrow else _ACROSS) * size
        wanted = marked if marked[2] - marked[0] < across else own
        columns = _columns(table, (wanted[0], own[1], wanted[2], own[3]), turn, size, across)
    else:
        near = (w for w in words if w.turn == turn and top < w.base < bottom)
        left, _, right, _ = union([marked, *(w.box for w in near if not _table_at(tables, w))])
        right = min(right, max(marked[2] + _BESIDE * size, left + _ACROSS * size))
        columns = [(min(marked[0], max(left, right - _ACROSS * size)) - size, right + size)]
    return _Cut(
        (_clear_of(words, top, turn, -1), _clear_of(words, bottom, turn, 1)), columns, turn, size
    )


def _clear_of(words: Sequence[Token], edge: float, turn: int, outwards: int) -> float:
    """The edge, moved up (-1) or down (1) so that it cuts no line of type in two."""
    cut = [word.box for word in words if word.turn == turn and word.box[1] < edge < word.box[3]]
    return (union(cut)[2 + outwards] + outwards) if cut else edge


def _columns(table: Table, own: Box, turn: int, size: float, across: float) -> list[Span]:
    """From the table's left edge to past the cell; or, if that is far, the labels and the cell."""
    cells = [(c.text, turn_box(c.box, turn)) for row in table.rows for c in row if c.box]
    left, _, right, _ = union(box for _, box in cells)
    row = [(text, box) for text, box in cells if box[1] <= (own[1] + own[3]) / 2 <= box[3]]
    labels = [b[2] for text, b in row if b[2] <= own[0] + 1 and re.search("[A-Za-z]{2}", text)]
    labels_end = min(max(labels, default=right), left + across / 2)
    beside = _BESIDE * size * (across / size / _ACROSS) ** 2
    end = min(right, max(own[2] + beside, left + across))
    start = min(own[0] - beside, end - across + labels_end - left)
    # Cut between columns where one begins near enough, so that no number is cut in two.
    edges = [*(box[0] for _, box in row), right + 2]
    start = max((x for x in edges if start - _BESIDE * size < x <= start), default=start)
    end = min((x for x in edges if end <= x < end + _BESIDE * size), default=end + size / 2)
    if start < labels_end + beside:
        return [(left - size / 2, end)]
    return [(left - size / 2, labels_end), (start, end)]


def _table_at(tables: list[Table], word: Token) -> Table | None:
    return next((table for table in tables if table.box and holds(table.box, word.centre())), None)


def _on_a_scan(box: Box, marked: Box, sheet: Box) -> _Cut:
    """With no text to go by, a band across the page that runs the way the box does."""
    if box[3] - box[1] > 1.6 * (box[2] - box[0]):
        return _Cut((0, sheet[3]), [(marked[0] - 200, marked[2] + 200)])
    return _Cut((min(box[1] - 200, marked[1] - 20), marked[3] + 50), [(0, sheet[2])])
