"""Reads one scanned page: straighten it, find which way is up, read it, rebuild its tables."""

import re
from collections.abc import Sequence
from operator import itemgetter

import cv2
import numpy as np
import pypdfium2 as pdfium

from extractors.layout.model import Table
from extractors.layout.page import Page, arrange
from extractors.layout.scans.doubts import with_doubts
from extractors.layout.scans.marks import Marks, Rect, find_marks, pieces_of
from extractors.layout.scans.picture import Picture, straight_picture
from extractors.layout.scans.recognise import Recogniser, recogniser
from extractors.layout.scans.words import read_pieces, strip_of

_MOST_PIECES = 4000  # more is a photograph or noise
_UPRIGHT = 0.55  # legibility; real pages turned upside down reach about 0.35
_LEAST_IN_LINES = 0.05  # of the ink; text on its side has less
_SAMPLE = 12  # pieces read to tell which way is up


def read_scan(page: pdfium.PdfPage, number: int, threads: int) -> Page:
    cv2.setNumThreads(1)  # Its share of the work is small, and its idle threads spin.
    reader = recogniser(threads)
    picture, marks, pieces = _upright(straight_picture(page), reader)
    if len(pieces) > _MOST_PIECES:
        return Page(number, [], page.get_height(), "ocr", pictured=True)
    words = read_pieces(marks, pieces, reader, picture.scale)
    scale = picture.scale
    rules = [(r[0] / scale, r[1] / scale, r[2] / scale, r[3] / scale) for r in marks.rules]
    items = arrange(number, words, rules, "ocr", place=picture.place)
    items = [with_doubts(item) if isinstance(item, Table) else item for item in items]
    items = [i for i in items if isinstance(i, Table) or re.search(r"\w", i.whole.text)]
    return Page(number, items, page.get_height(), "ocr")


def _upright(picture: Picture, reader: Recogniser) -> tuple[Picture, Marks, list[Rect]]:
    """The turn of the picture in which a sample of its ink reads best."""
    tried = []
    for quarters in (0, 3, 1, 2):
        turned = picture.turned(quarters)
        marks = find_marks(turned.grey)
        pieces = pieces_of(marks)
        score = _legibility(marks, pieces, reader)
        if score > _UPRIGHT:
            return turned, marks, pieces
        tried.append((score + (0.05 if not quarters else 0), (turned, marks, pieces)))
    return max(tried, key=itemgetter(0))[1]


def _legibility(marks: Marks, pieces: Sequence[Rect], reader: Recogniser) -> float:
    """The share of the ink that lies in lines, times how surely those lines read."""
    if not pieces:
        return 1.0 if not marks.ink.any() else 0.0
    lines = [p for p in pieces if p[2] - p[0] > 1.8 * (p[3] - p[1]) > 0.9 * marks.height]
    share = sum(p[2] - p[0] for p in lines) / sum(p[2] - p[0] for p in pieces)
    if share < _LEAST_IN_LINES:
        return 0.0
    sample = [
        (left, top, min(right, left + 10 * (bottom - top)), bottom)
        for left, top, right, bottom in lines[:: 1 + len(lines) // _SAMPLE]
    ]
    readings = reader.read([strip_of(marks, piece, 0.25) for piece in sample])
    sure = [
        min(1.0, sum(letter.certainty > 0.98 for letter in letters) / max(len(letters), 3))
        for letters in readings
    ]
    return min(1.0, share / 0.75) * float(np.mean(sure))
