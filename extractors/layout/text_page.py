"""Reads one page of a PDF from its text layer, and tells a scan from a typeset page."""

import re
from collections.abc import Sequence
from contextlib import closing
from itertools import chain

import pypdfium2 as pdfium

from calc.records.figures import Box
from extractors.layout.drawing import Drawing, read_drawing
from extractors.layout.geometry import Token, area, holds
from extractors.layout.glyphs import read_words
from extractors.layout.model import Table
from extractors.layout.page import Page, arrange
from extractors.layout.two_up import halves
from extractors.layout.typed_on import flatten, is_typed_on

_FEW_CHARACTERS = 300  # a heading, a footer, or the stamp of a digital signature
_MARGIN = 0.1  # of the page's height
_DELETED = "text that is struck out or painted over was taken as deleted"
_TYPED_ON = "a form field or typed-on text could not be read"
_GARBLED = re.compile("[\ufffd\ue000-\uf8ff]")


def read_text_page(page: pdfium.PdfPage, number: int, all_pages: bool) -> Page:
    printed = _read(page, number, all_pages)
    if printed.scanned or not is_typed_on(page):  # OCR sees what is typed on a scan.
        return printed
    is_whole = flatten(page.pdf, number - 1)
    with closing(page.pdf[number - 1]) as flattened:
        filled = _read(flattened, number, all_pages)
    return filled if is_whole else filled._replace(left_out=(*filled.left_out, _TYPED_ON))


def _read(page: pdfium.PdfPage, number: int, all_pages: bool) -> Page:
    width, height = page.get_size()
    drawing = read_drawing(page)
    words, hidden, has_deletions = read_words(page, drawing)
    text = "".join([word.text for word in words])
    pictured = sum(map(area, _bare_pictures(drawing, words))) / (width * height or 1)
    if hidden and drawing.pictures:
        # Another program's OCR says nothing of how sure it was.
        unsure = [word._replace(doubtful=True) for word in words]
        return Page(number, arrange(number, unsure, [], "ocr"), height, "ocr", scanned=True)
    if len(_GARBLED.findall(text)) > 0.3 * len(text):
        return Page(number, [], height, scanned=True)
    little_text = len(text) < _FEW_CHARACTERS
    scanned = little_text and (pictured > (0.3 if text else 0.03) or drawing.curves > 3000)
    find_tables = all_pages or _may_hold_figures(words, height)
    first, *rest = (
        arrange(number, own, rules, find_tables=find_tables)
        for own, rules in halves(words, drawing.rules, (width, height))
    )
    return Page(
        number,
        list(chain(first, *rest)),
        height,
        scanned=scanned,
        pictured=not scanned and pictured > 0.1,
        fold=len(first) if rest else 0,
        left_out=(_DELETED,) if has_deletions else (),
    )


def page_contents(page: pdfium.PdfPage) -> tuple[list[Token], list[Table]]:
    drawing = read_drawing(page)
    words = read_words(page, drawing).words
    return words, [item for item in arrange(0, words, drawing.rules) if isinstance(item, Table)]


def _bare_pictures(drawing: Drawing, words: Sequence[Token]) -> list[Box]:
    """A picture with text written over it is a watermark or a background."""
    return [
        box
        for box in drawing.pictures
        if area(box) < 10_000
        or sum(len(word.text) for word in words if holds(box, word.centre())) < _FEW_CHARACTERS
    ]


def _may_hold_figures(words: Sequence[Token], height: float) -> bool:
    """False only for a page with no digit in its body, whose last words end a sentence.

    A page that ends in any other way may hold the header of the next page's table.
    """
    body = [w for w in words if w.base < (1 - _MARGIN) * height or w.turn]
    if len(words) - len(body) > 20 or any(re.search(r"\d", word.text) for word in body):
        return True
    return bool(body) and not max(body, key=lambda w: (w.base, w.left)).text.endswith(".")
