"""Adds ordinary highlights, each with a note and a bookmark, to a PDF."""

import io
from collections.abc import Sequence

import pypdfium2 as pdfium
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import Highlight, Popup, Text
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    Fit,
    FloatObject,
    NameObject,
    NumberObject,
    RectangleObject,
    TextStringObject,
)

from calc.records.figures import Box
from extractors.layout.geometry import turn_box
from extractors.layout.model import Note
from extractors.layout.page_view import page_view

_PRINTED = 4  # the flag that has an annotation printed
_MARGIN = 1.5  # points around a number
_ICON: Box = (12, 12, 32, 32)  # for a note whose place on the page is not known


def with_highlights(data: bytes, document: pdfium.PdfDocument, notes: Sequence[Note]) -> bytes:
    writer = _writer(data, document)
    for note in notes:
        page = document[note.page - 1]
        box = _in_user_space(page, page_view(page, [note.box]).boxes[0] if note.box else _ICON)
        page.close()
        annotation = _highlight(writer, box, note.colour) if note.box else Text(rect=box, text="")
        texts = {"/Contents": note.text, "/Subj": note.subject, "/T": note.author}
        annotation.update({NameObject(key): TextStringObject(v) for key, v in texts.items()})
        annotation[NameObject("/F")] = NumberObject(_PRINTED)
        added = writer.add_annotation(note.page - 1, annotation)
        window = box[0], box[1] - 150, box[0] + 260, box[1] - 4
        writer.add_annotation(note.page - 1, Popup(rect=window, parent=added))
        if note.bookmark:
            above = Fit.xyz(top=box[3] + 120)
            writer.add_outline_item(title=note.bookmark, page_number=note.page - 1, fit=above)
    out = io.BytesIO()
    writer.write(out)
    return out.getvalue()


def _writer(data: bytes, document: pdfium.PdfDocument) -> PdfWriter:
    """Appends to the file where it can, so that the bytes which a signature covers stay."""
    try:
        reader = PdfReader(io.BytesIO(data), strict=True)
        if not reader.is_encrypted and len(reader.pages) == len(document):
            return PdfWriter(reader, incremental=True)
    except Exception:  # pypdf raises errors of many kinds for damage that PDFium mends
        pass
    mended = io.BytesIO()
    document.save(mended, flags=pdfium.raw.FPDF_REMOVE_SECURITY)
    return PdfWriter(clone_from=mended)


def _in_user_space(page: pdfium.PdfPage, box: Box) -> Box:
    """From the page as a viewer shows it, to the page as it is stored: unturned, from below."""
    left, bottom, right, top = page.get_bbox()
    turn = page.get_rotation() // 90
    x0, y0, x1, y1 = turn_box(box, turn)
    start_x, start_y, _, _ = turn_box((0, 0, page.get_width(), page.get_height()), turn)
    left, top = min(left, right) - start_x, max(top, bottom) + start_y
    return left + x0 - _MARGIN, top - y1 - _MARGIN, left + x1 + _MARGIN, top - y0 + _MARGIN


def _highlight(writer: PdfWriter, box: Box, colour: str) -> DictionaryObject:
    """With an appearance of its own, as some viewers draw none."""
    left, bottom, right, top = box
    corners = ArrayObject(map(FloatObject, (left, top, right, top, left, bottom, right, bottom)))
    highlight = Highlight(rect=box, quad_points=corners, highlight_color=colour)
    fill = " ".join(f"{part / 255:.3f}" for part in bytes.fromhex(colour))
    area = f"{left:.2f} {bottom:.2f} {right - left:.2f} {top - bottom:.2f}"
    look = DecodedStreamObject()
    look.set_data(f"/Over gs {fill} rg {area} re f".encode())
    over = _dictionary(ExtGState=_dictionary(Over=_dictionary(BM=NameObject("/Multiply"))))
    form = _dictionary(Type=NameObject("/XObject"), Subtype=NameObject("/Form"), Resources=over)
    look.update(form | _dictionary(BBox=RectangleObject(box)))
    highlight.update(_dictionary(AP=_dictionary(N=writer._add_object(look))))
    return highlight


def _dictionary(**entries: object) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})
