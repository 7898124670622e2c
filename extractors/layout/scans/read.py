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
_SURE_IF_POOR = 0.995
_POOR_PAGE = 0.06  # the share of its numbers that are not sure
_LEGIBLE = 0.6  # on average; below it a piece is a smudge, a seal or another script
_MOST_PIECES = 4000  # more is a photograph or noise
_SAMPLE = 12  # pieces read to tell which way is up


def read_scan(page: pdfium.PdfPage, number: int, threads: int) -> Page:
    cv2.setNumThreads(threads)
    reader = recogniser(threads)
    picture, marks, pieces = _upright(straight_picture(page), reader)
    if len(pieces) > _MOST_PIECES:
        return Page(number, [], page.get_height(), "ocr", pictured=True)
    words = _words(marks, pieces, reader, picture.scale)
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


def _words(marks: Marks, pieces: Sequence[Rect], reader: Recogniser, scale: float) -> list[Token]:
    """Whatever has a digit is read twice, at two sizes; it is in doubt unless both agree."""
    written = [piece for piece in pieces if piece[3] - piece[1] >= 0.5 * marks.height]
    first = reader.read([_strip(marks, piece, 0.2) for piece in written])
    numeric = [at for at, letters in enumerate(first) if any(c.text.isdigit() for c in letters)]
    again = reader.read([_strip(marks, written[at], 0.35) for at in numeric], stretch=1.15)
    second = dict(zip(numeric, again, strict=True))
    least = [min(letter.certainty for letter in first[at]) for at in numeric]
    # On a page that reads badly, the model is also wrong where it is fairly sure.
    poor = sum(certainty < _SURE for certainty in least) > max(3, _POOR_PAGE * len(least))
    words: list[Token] = []
    for at, (piece, letters) in enumerate(zip(written, first, strict=True)):
        if letters and np.mean([letter.certainty for letter in letters]) > _LEGIBLE:
            check = "".join(letter.text for letter in second.get(at, letters))
            words += _tokens(marks, piece, letters, check, _SURE_IF_POOR if poor else _SURE)
    words += list(_dashes([p for p in pieces if p[3] - p[1] < 0.5 * marks.height], words))
    return [Token(w.text, *(value / scale for value in w[1:5]), *w[5:]) for w in words]


def _dashes(pieces: Sequence[Rect], words: Sequence[Token]) -> Iterator[Token]:
    """A dash for "none" is level with the middle of its line; a speck is anywhere."""
    for left, top, right, bottom in pieces:
        for word in words:
            if 0.15 < (word.base - (top + bottom) / 2) / word.size < 0.42:
                yield Token("-", left, right, word.base, word.size)
                break


def _tokens(
    marks: Marks, piece: Rect, letters: list[Letter], check: str, sure: float
) -> Iterator[Token]:
    """The words of a piece, in pixels."""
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
        unsure = min(letter.certainty for letter in word) < sure
        if len(words) == 1 and re.match(r"-?\d", text):
            unsure = unsure or text.startswith("-") != _starts_with_dash(ink)
        doubtful = bool(_numbers(text)) and (unsure or not _numbers(text) <= confirmed)
        yield Token(
            text, left + start, left + max(end, start + 1), top + base, size, 0, False, doubtful
        )


def _starts_with_dash(ink: Pixels) -> bool:
    """A second opinion on a minus, which the model both invents and overlooks."""
    tall = ink.shape[0]
    start = int(ink.any(axis=0).argmax())
    lead = ink[:, start : start + max(round(0.24 * tall), 2)]
    rows = np.flatnonzero(lead.any(axis=1))
    return bool(
        len(rows)
        and lead.any(axis=0).all()
        and 0.3 * tall < rows[0] <= rows[-1] < 0.8 * tall
        and rows[-1] - rows[0] < 0.27 * tall
    )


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
