"""Reads one scanned page: straighten it, find which way is up, read it, rebuild its tables."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import cv2
import numpy as np
import pypdfium2 as pdfium

from extractors.layout.geometry import Token
from extractors.layout.model import Table
from extractors.layout.page import Page, arrange
from extractors.layout.scans.doubts import with_doubts
from extractors.layout.scans.marks import Marks, Rect, find_marks, pieces_of
from extractors.layout.scans.picture import Picture, Pixels, straight_picture
from extractors.layout.scans.recognise import Letter, Recogniser, recogniser

_SURE = 0.9  # of every character of a number
_LEGIBLE = 0.6  # on average; below it a piece is a smudge, a seal or another script
_MOST_PIECES = 4000  # more is a photograph or noise
_SAMPLE = 12  # pieces read to tell which way is up


def read_scan(page: pdfium.PdfPage, number: int, threads: int) -> Page:
    cv2.setNumThreads(threads)
    reader = recogniser(threads)
    picture, marks, pieces = _upright(straight_picture(page), reader)
    if len(pieces) > _MOST_PIECES:
        return Page(number, [], page.get_height(), "ocr", pictured=True)
    words = list(_words(marks, pieces, reader, picture.scale))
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
        if score > 0.8:
            return turned, marks, pieces
        tried.append((score + (0.05 if not quarters else 0), quarters))
    turned = picture.turned(max(tried)[1])
    marks = find_marks(turned.grey)
    return turned, marks, pieces_of(marks)


def _legibility(marks: Marks, pieces: Sequence[Rect], reader: Recogniser) -> float:
    """The share of the ink that lies in lines, times how surely those lines read."""
    if not pieces:
        return 1.0 if not marks.ink.any() else 0.0
    lines = [p for p in pieces if p[2] - p[0] > 1.8 * (p[3] - p[1]) > 0.9 * marks.height]
    if not lines:
        return 0.0
    share = sum(p[2] - p[0] for p in lines) / sum(p[2] - p[0] for p in pieces)
    sample = [
        (left, top, min(right, left + 10 * (bottom - top)), bottom)
        for left, top, right, bottom in lines[:: 1 + len(lines) // _SAMPLE]
    ]
    readings = reader.read([_strip(marks, piece, 0.25) for piece in sample])
    sure = [
        min(1.0, sum(letter.certainty > 0.98 for letter in letters) / max(len(letters), 3))
        for letters in readings
    ]
    return min(1.0, share / 0.75) * float(np.mean(sure))


def _strip(marks: Marks, piece: Rect, margin: float) -> Pixels:
    left, top, right, bottom = piece
    cut = marks.clean[max(top - 2, 0) : bottom + 2, max(left - 2, 0) : right + 2]
    pad = round(margin * (bottom - top))
    return np.pad(cut, ((pad, pad), (_side(piece), _side(piece))), constant_values=255)


def _side(piece: Rect) -> int:
    return (piece[3] - piece[1]) // 3


def _words(
    marks: Marks, pieces: Sequence[Rect], reader: Recogniser, scale: float
) -> Iterator[Token]:
    """Whatever has a digit is read twice, at two sizes; it is in doubt unless both agree."""
    dashes = [piece for piece in pieces if piece[3] - piece[1] < 0.5 * marks.height]
    for left, _, right, bottom in dashes:
        base, size = bottom + 0.3 * marks.height, 1.4 * marks.height
        yield Token("-", left / scale, right / scale, base / scale, size / scale)
    pieces = [piece for piece in pieces if piece[3] - piece[1] >= 0.5 * marks.height]
    first = reader.read([_strip(marks, piece, 0.2) for piece in pieces])
    numeric = [at for at, letters in enumerate(first) if any(c.text.isdigit() for c in letters)]
    again = reader.read([_strip(marks, pieces[at], 0.35) for at in numeric], stretch=1.15)
    second = dict(zip(numeric, again, strict=True))
    for at, (piece, letters) in enumerate(zip(pieces, first, strict=True)):
        if letters and np.mean([letter.certainty for letter in letters]) > _LEGIBLE:
            check = "".join(letter.text for letter in second.get(at, letters))
            yield from _tokens(marks, piece, letters, check, scale)


def _tokens(
    marks: Marks, piece: Rect, letters: list[Letter], check: str, scale: float
) -> Iterator[Token]:
    left, top, right, bottom = piece
    ink = marks.ink[top:bottom, left:right]
    base, size = _baseline(ink, "".join(letter.text for letter in letters))
    words = [list(word) for space, word in groupby(letters, lambda c: c.text == " ") if not space]
    inked, offset = np.flatnonzero(ink.any(axis=0)), _side(piece) + 2
    if not len(inked) or not words:
        return
    gaps = [_gap(inked, a[-1].at - offset, b[0].at - offset) for a, b in pairwise(words)]
    edges = [0, *(edge for gap in gaps for edge in gap), right - left]
    confirmed = _numbers(check)
    for word, start, end in zip(words, edges[::2], edges[1::2], strict=True):
        text = "".join(letter.text for letter in word)
        unsure = min(letter.certainty for letter in word) < _SURE
        doubtful = bool(_numbers(text)) and (unsure or not _numbers(text) <= confirmed)
        x0, x1 = (left + start) / scale, (left + max(end, start + 1)) / scale
        yield Token(text, x0, x1, (top + base) / scale, size / scale, doubtful=doubtful)


def _numbers(text: str) -> set[str]:
    return set(re.findall(r"-?\d+(?:[.,]\d+)*", text))


def _baseline(ink: Pixels, text: str) -> tuple[float, float]:
    """The baseline from the top of a piece, and its type size."""
    tall = ink.shape[0]
    rises = re.search(r"[A-Z0-9bdfhiklt%&/(]", text)
    drop = 0.21 if re.search(r"[gjpqy()\[\]@]", text) else 0.12 if re.search("[,;]", text) else 0
    size = tall / ((0.73 if rises else 0.52) + drop)
    return tall - drop * size, size


def _gap(inked: Pixels, after: float, before: float) -> tuple[int, int]:
    """The widest white between two letters."""
    between = inked[(inked >= after - 4) & (inked <= before + 4)]
    if len(between) < 2:
        return int(after), int(before)
    widest = int(np.diff(between).argmax())
    return int(between[widest]) + 1, int(between[widest + 1])
