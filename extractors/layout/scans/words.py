"""Turns pieces of ink into words, and says which numbers were not read for certain."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from extractors.layout.geometry import Token
from extractors.layout.scans.blobs import Blobs
from extractors.layout.scans.marks import Marks, Rect
from extractors.layout.scans.picture import Pixels
from extractors.layout.scans.recognise import Letter, Recogniser

_SURE = 0.9  # of every character of a number
# On a page that reads badly, the model is also wrong where it is fairly sure.
_SURE_IF_POOR = 0.995
_POOR_PAGE = 0.06  # the share of its numbers that are not sure
_LEGIBLE = 0.6  # on average; below it a piece is a smudge, a seal or another script
_DIGIT_WIDTH = 0.8  # of its height


class _Word(NamedTuple):
    letters: list[Letter]
    start: int  # pixels from the left of its piece
    end: int


def strip_of(marks: Marks, piece: Rect, margin: float) -> Pixels:
    """The piece alone on white paper."""
    left, top, right, bottom = piece
    cut = marks.clean[max(top - 2, 0) : bottom + 2, max(left - 2, 0) : right + 2]
    pad = round(margin * (bottom - top))
    return np.pad(cut, ((pad, pad), (_side(piece), _side(piece))), constant_values=255)


def _side(piece: Rect) -> int:
    return (piece[3] - piece[1]) // 3


def read_pieces(
    marks: Marks, pieces: Sequence[Rect], reader: Recogniser, scale: float
) -> list[Token]:
    """Each number is read twice, at two sizes; it is in doubt unless both agree."""
    written = [piece for piece in pieces if piece[3] - piece[1] >= 0.5 * marks.height]
    first = reader.read([strip_of(marks, piece, 0.2) for piece in written])
    numeric = [at for at, letters in enumerate(first) if any(c.text.isdigit() for c in letters)]
    unsure = sum(min(letter.certainty for letter in first[at]) < _SURE for at in numeric)
    sure = _SURE_IF_POOR if unsure > max(3, _POOR_PAGE * len(numeric)) else _SURE
    lines = {
        at: _words(marks, written[at], letters)
        for at, letters in enumerate(first)
        if letters and np.mean([letter.certainty for letter in letters]) > _LEGIBLE
    }
    parts = [
        (at, part) for at, line in lines.items() for part in _numeric_parts(written[at], line, sure)
    ]
    again = reader.read([strip_of(marks, part, 0.35) for _, part in parts], stretch=1.15)
    second = dict.fromkeys(lines, "")
    for (at, _), letters in zip(parts, again, strict=True):
        second[at] += f" {_text(letters)}"
    words = [
        token
        for at, line in lines.items()
        for token in _tokens(marks, written[at], line, second[at], sure)
    ]
    words += list(_dashes([p for p in pieces if p[3] - p[1] < 0.5 * marks.height], words))
    return [
        w._replace(
            left=w.left / scale, right=w.right / scale, base=w.base / scale, size=w.size / scale
        )
        for w in words
    ]


def _text(letters: Sequence[Letter]) -> str:
    return "".join(letter.text for letter in letters)


def _dashes(pieces: Sequence[Rect], words: Sequence[Token]) -> Iterator[Token]:
    """A dash for "none" is level with the middle of its line; a speck is anywhere."""
    for left, top, right, bottom in pieces:
        for word in words:
            if 0.15 < (word.base - (top + bottom) / 2) / word.size < 0.42:
                yield Token("-", left, right, word.base, word.size)
                break


def _words(marks: Marks, piece: Rect, letters: list[Letter]) -> list[_Word]:
    left, top, right, bottom = piece
    placed = [letter._replace(at=letter.at - _side(piece) - 2) for letter in letters]
    words = [list(word) for space, word in groupby(placed, lambda c: c.text == " ") if not space]
    inked = np.flatnonzero(marks.ink[top:bottom, left:right].any(axis=0))
    if not len(inked) or not words:
        return []
    gaps = [_gap(inked, a[-1].at, b[0].at) for a, b in pairwise(words)]
    edges = [0, *(edge for gap in gaps for edge in gap), right - left]
    return list(map(_Word, words, edges[::2], edges[1::2]))


def _numeric_parts(piece: Rect, line: Sequence[_Word], sure: float) -> Iterator[Rect]:
    """The stretches of a line that need a second reading: its numbers that are not yet in doubt."""
    left, top, _, bottom = piece
    numeric = [
        at
        for at, (letters, _, _) in enumerate(line)
        if _numbers(_text(letters)) and min(letter.certainty for letter in letters) >= sure
    ]
    wanted = set(numeric)
    for at in numeric:  # A digit or two alone could as well be letters.
        if len(line[at].letters) < 3:
            wanted.add(at - 1 if at else 1)
    for is_wanted, group in groupby(range(len(line)), wanted.__contains__):
        places = list(group)
        start, end = line[places[0]].start, line[places[-1]].end
        if is_wanted:
            yield left + start, top, left + max(end, start + 1), bottom


def _tokens(
    marks: Marks, piece: Rect, line: Sequence[_Word], check: str, sure: float
) -> Iterator[Token]:
    """The words of a piece, in pixels. `check` is the second reading of its numbers."""
    left, top, right, bottom = piece
    ink, read = marks.ink[top:bottom, left:right], " ".join(_text(word.letters) for word in line)
    base, size = _baseline(ink, read)
    # 12.5 with a digit rubbed out reads as "12." and "5".
    confirmed = _numbers(check) - _numbers(" ".join(re.findall(r"\S*\d\. \d\S*", read)))
    for word, start, end in line:
        text = _text(word)
        doubtful = bool(_numbers(text)) and (
            min(letter.certainty for letter in word) < sure
            or not _numbers(text) <= confirmed
            or _blotted(word, ink[:, start : max(end, start + 1)], start)
            or (len(line) == 1 and _sign_disputed(text, ink))
        )
        yield Token(
            text, left + start, left + max(end, start + 1), top + base, size, doubtful=doubtful
        )


def _numbers(text: str) -> set[str]:
    return set(re.findall(r"-?\d+(?:[.,]\d+)*", text))


def _blotted(word: Sequence[Letter], ink: Pixels, start: int) -> bool:
    """The model passes over a blot in silence; but it stands taller, or leaves room for a digit."""
    heights = Blobs(np.ascontiguousarray(ink)).height
    heights = np.sort(heights[heights > 0.4 * heights.max(initial=0)])
    if not len(heights):
        return True
    usual = heights[(len(heights) - 1) // 2]
    if re.fullmatch(r"[-\d.,]+", _text(word)) and heights[-1] > 1.4 * usual and len(heights) > 2:
        return True
    places = [(0, "|"), *((c.at - start, c.text) for c in word), (ink.shape[1], "|")]
    halves = dict.fromkeys("0123456789", 0.5) | {".": 0.3, ",": 0.3, "|": 0.1}
    return any(
        (there - here) / (_DIGIT_WIDTH * max(usual, 0.7 * heights[-1]))
        > halves[one] + halves[other] + 0.6
        for (here, one), (there, other) in pairwise(places)
        if one in halves and other in halves
    )


def _sign_disputed(text: str, ink: Pixels) -> bool:
    """The model both invents a minus and overlooks one, so the ink's shape must agree."""
    if not re.match(r"-?\d", text):
        return False
    tall = ink.shape[0]
    start = int(ink.any(axis=0).argmax())
    lead = ink[:, start : start + max(round(0.24 * tall), 2)]
    rows = np.flatnonzero(lead.any(axis=1)) / tall
    dash = lead.any(axis=0).all() and rows[0] > 0.3 and rows[-1] < min(0.8, rows[0] + 0.27)
    return bool(dash) != text.startswith("-")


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
