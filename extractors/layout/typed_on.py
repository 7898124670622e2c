"""Makes form fields, and what is typed or drawn on a page, a part of its text layer."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

# Notes, highlights, stamps and signatures are remarks on a page, and change nothing that it says.
_CORRECTIONS = (raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STRIKEOUT, raw.FPDF_ANNOT_SQUARE)
_TEXT_FIELDS = (raw.FPDF_FORMFIELD_TEXTFIELD, raw.FPDF_FORMFIELD_COMBOBOX)
_NOT_SHOWN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_NORMAL = raw.FPDF_ANNOT_APPEARANCEMODE_NORMAL
_SIZE = 9.0  # points, for a text that does not say how it is to be drawn


def is_typed_on(page: pdfium.PdfPage) -> bool:
    """Whether the page has a form field or a correction."""
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        with _annotation(page, index) as annotation:
            is_field = raw.FPDFAnnot_GetSubtype(annotation) == raw.FPDF_ANNOT_WIDGET
            if is_field and _string(raw.FPDFAnnot_GetStringValue, annotation, b"FT") != "Sig":
                return True
            if raw.FPDFAnnot_GetSubtype(annotation) in _CORRECTIONS:
                return True
    return False


def flatten(document: pdfium.PdfDocument, index: int) -> bool:
    """Draws them into the page, for when it is next loaded. False if some text may be lost."""
    document.init_forms()
    is_whole = True
    with closing(document[index]) as page:
        remarks = []
        for at in range(raw.FPDFPage_GetAnnotCount(page)):
            with _annotation(page, at) as annotation:
                text = _typed_text(document, annotation)
                if text is None:
                    remarks.append(at)
                elif text.strip() and not _string(raw.FPDFAnnot_GetAP, annotation, _NORMAL):
                    is_whole &= _give_appearance(annotation, text)
        for at in reversed(remarks):
            raw.FPDFPage_RemoveAnnot(page, at)
        flattened = raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY) != raw.FLATTEN_FAIL
    return flattened and is_whole


def _typed_text(document: pdfium.PdfDocument, annotation: Any) -> str | None:
    """The text of a field or a correction, which may be empty. None for anything else."""
    kind, form = raw.FPDFAnnot_GetSubtype(annotation), document.formenv
    if raw.FPDFAnnot_GetFlags(annotation) & _NOT_SHOWN:
        return None
    if kind == raw.FPDF_ANNOT_FREETEXT:
        return _string(raw.FPDFAnnot_GetStringValue, annotation, b"Contents")
    if kind != raw.FPDF_ANNOT_WIDGET:
        return "" if kind in _CORRECTIONS else None
    if form and raw.FPDFAnnot_GetFormFieldType(form, annotation) in _TEXT_FIELDS:
        return _string(raw.FPDFAnnot_GetFormFieldValue, form, annotation)
    # Joining PDFs often drops the form's list of fields, and leaves the fields on their pages.
    if _string(raw.FPDFAnnot_GetStringValue, annotation, b"FT") == "Tx":
        return _string(raw.FPDFAnnot_GetStringValue, annotation, b"V")
    return None


def _give_appearance(annotation: Any, text: str) -> bool:
    """Sets the text on one line, as a viewer would. False if it does not fit or is not Latin."""
    box = raw.FS_RECTF()
    raw.FPDFAnnot_GetRect(annotation, box)
    text = " ".join(text.replace("₹", "Rs ").replace("−", "-").split())
    size = min(_SIZE, abs(box.top - box.bottom), abs(box.right - box.left) / (0.6 * len(text)))
    if size < _SIZE / 3 or not text.isascii():
        return False
    x, y = min(box.left, box.right), (box.top + box.bottom) / 2 - 0.3 * size
    # PDFium draws in Helvetica where a font is not defined.
    stream = f"BT /Helv {size:.2f} Tf {x:.2f} {y:.2f} Td <{text.encode().hex()}> Tj ET\0"
    wide = ctypes.cast(ctypes.create_string_buffer(stream.encode("utf-16-le")), raw.FPDF_WIDESTRING)
    return bool(raw.FPDFAnnot_SetAP(annotation, _NORMAL, wide))


@contextmanager
def _annotation(page: pdfium.PdfPage, index: int) -> Iterator[Any]:
    annotation = raw.FPDFPage_GetAnnot(page, index)
    try:
        yield annotation
    finally:
        raw.FPDFPage_CloseAnnot(annotation)


def _string(getter: Callable[..., int], *arguments: object) -> str:
    """The text from a PDFium call that first gives its length, and then fills a buffer."""
    size = getter(*arguments, None, 0)
    buffer = ctypes.create_string_buffer(size)
    getter(*arguments, ctypes.cast(buffer, ctypes.POINTER(raw.FPDF_WCHAR)), size)
    return buffer.raw[:-2].decode("utf-16-le", "replace")
