"""The words of a page's text layer, from PDFium's characters."""

import ctypes
import re
from collections.abc import Sequence
from contextlib import closing
from itertools import compress
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray
from pypdfium2 import raw

from calc.figures import Box
from extractors.layout import native
from extractors.layout.amounts import with_drawn_minus, with_rupee_signs, without_inner_spaces
from extractors.layout.drawing import Drawing
from extractors.layout.geometry import Token, is_level, token_of, turn_box
from extractors.layout.markup import raised
from extractors.layout.unseen import overflows, watermarks

_WORD_GAP = 0.17  # of the type size; the narrowest space is about 0.2
_FARTHEST_MARK = 0.45  # from its number
_TEXT = itemgetter(0)
_SPACES = [0, 9, 10, 13, 32, 0xA0, *range(0x2000, 0x200C), 0x202F, 0xFEFF]
_IS_SPACE = np.isin(np.arange(0x10001), _SPACES)
_BOLD = re.compile(rb"bold|black|heavy|demi", re.IGNORECASE)
# PDFium's marks for a hyphen that ends a line, ligatures, and the Symbol font's private codes.
_SPELLING = str.maketrans(
    {"\x02": "-", "\ufffe": "-", "\xad": "-", "ﬁ": "fi", "ﬂ": "fl", "ﬀ": "ff", "ﬃ": "ffi"}
    | {chr(0xF000 + ord(sign)): sign for sign in "%()+,-./0123456789="}
    | dict.fromkeys("\uf0b7\uf0a7\uf0d8\uf076\uf0fc", "•")
    | {"\uf0b4": "×", "\uf020": " "}
)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_COS, _SIN = np.array([1, 0, -1, 0]), np.array([0, 1, 0, -1])


class TextLayer(NamedTuple):
    words: list[Token]
    hidden: bool = False  # not drawn: a scanner's own OCR, laid over the picture


class _Styles(NamedTuple):
    """For each run of characters from one text object."""

    turn: NDArray[Any]
    base: NDArray[Any]
    size: NDArray[Any]
    bold: NDArray[Any]
    square: NDArray[Any]  # not a watermark set at a slant
    hidden: NDArray[Any]


class _Places(NamedTuple):
    """Of tokens, as arrays."""

    left: NDArray[Any]
    right: NDArray[Any]
    base: NDArray[Any]
    size: NDArray[Any]
    turn: NDArray[Any]


class _Pieces(NamedTuple):
    """Unbroken runs of characters, in the order drawn."""

    tokens: list[Token]
    places: _Places
    spaced: list[bool]  # whether a space came before each
    hidden: bool


def read_words(page: pdfium.PdfPage, drawing: Drawing) -> TextLayer:
    with closing(page.get_textpage()) as text_page:
        pieces = _pieces(page, text_page)
    if not pieces:
        return TextLayer([])
    words = _glued(pieces, drawing.rules)
    if _may_overprint(pieces.places):
        words = _without_overprint(words)
    words = without_inner_spaces(words, drawing.rules)
    return TextLayer(with_drawn_minus(words, drawing.dashes), pieces.hidden)


def _codes(text_page: pdfium.PdfTextPage) -> NDArray[Any]:
    count = text_page.count_chars()
    codes = np.zeros(2 * count + 1, np.uint16)
    buffer = codes.ctypes.data_as(ctypes.POINTER(ctypes.c_ushort))
    if count and raw.FPDFText_GetText(text_page, 0, count, buffer) == count + 1:
        return codes[:count].astype(np.uint32)
    # The text leaves out characters that it cannot name, so its offsets would be wrong.
    each = native.each(native.char_code, range(count), owner=native.address(text_page.raw))
    return np.array([code if 0 < code <= 0x10FFFF else 0xFFFD for code in each], np.uint32)


def _pieces(page: pdfium.PdfPage, text_page: pdfium.PdfTextPage) -> _Pieces | None:
    handle, viewer = native.address(text_page.raw), native.to_viewer(page)
    codes = _codes(text_page)
    at = np.flatnonzero(~_IS_SPACE.take(codes, mode="clip"))
    if not len(at):
        return None
    boxes = native.filled(native.char_box, at.tolist(), 4, np.float32, owner=handle, struct=True)
    edges = native.moved_boxes(boxes, viewer)
    objects = native.in_runs(native.char_object, at, handle)
    new_object = np.append(True, objects[1:] != objects[:-1])
    run = np.cumsum(new_object) - 1
    firsts, owners = np.flatnonzero(new_object), objects[new_object].tolist()
    styles = _styles(handle, at[firsts].tolist(), owners, viewer)
    turn = styles.turn[run]
    along = edges[::2] * _COS[turn] + edges[1::2] * _SIN[turn]
    left, right = np.minimum(*along), np.maximum(*along)
    letters = np.bincount(run)
    sizes = _plausible(styles.size, np.bincount(run, right - left) / letters)
    size = sizes[run]
    lows, highs = (
        np.minimum.reduceat(edges[:2], firsts, 1),
        np.maximum.reduceat(edges[2:], firsts, 1),
    )
    extents = np.concatenate([lows, highs]).T
    overflow = overflows(owners, extents, styles.turn, page)
    seen = styles.square & ~np.isnan(overflow)
    if not styles.hidden.any():
        seen[seen] = ~watermarks(
            list(compress(owners, seen)), extents[seen], sizes[seen], letters[seen]
        )

    gap = np.append(0, left[1:] - right[:-1]) / size
    # The letters of a ligature, such as ff, all have its box.
    gap[1:][(left[1:] == left[:-1]) & (right[1:] == right[:-1]) & (codes[at[1:]] > 96)] = 0
    after_space = np.append(True, np.diff(at) > 1)
    is_start = new_object | after_space | (gap > _WORD_GAP) | (gap < -0.6)
    starts = np.flatnonzero(is_start)
    centre = (edges[:2, starts] + edges[2:, starts]).T / 2
    shown = seen[run[starts]] & ((centre >= 0) & (centre <= page.get_size())).all(axis=1)
    texts = list(compress(_texts(codes[at], is_start), shown.tolist()))
    lefts, rights = np.minimum.reduceat(left, starts), np.maximum.reduceat(right, starts)
    starts = starts[shown]
    own, before = run[starts], codes[at[starts] - 1]
    places = _Places(lefts[shown], rights[shown], styles.base[own], sizes[own], styles.turn[own])
    columns = (*places, styles.bold[own], np.zeros(len(own), bool), overflow[own])
    tokens = list(map(token_of, zip(texts, *(column.tolist() for column in columns), strict=True)))
    if (codes == ord("¹")).any():
        tokens = with_rupee_signs(tokens)
    spaced = after_space[starts] & (before != 10) & (before != 13)
    return _Pieces(tokens, places, spaced.tolist(), bool(styles.hidden[run].mean() > 0.5))


def _texts(codes: NDArray[Any], is_start: NDArray[Any]) -> list[str]:
    pieces = is_start.cumsum() - 1
    parted = np.full(len(codes) + pieces[-1], ord(" "), "<u4")
    parted[pieces + np.arange(len(codes))] = codes
    texts = parted.tobytes().decode("utf-32-le", "replace").split(" ")
    for piece in set(pieces[(codes < 32) | (codes > 126)].tolist()):
        texts[piece] = _UNPRINTABLE.sub("\ufffd", texts[piece].translate(_SPELLING)).strip()
    return texts


def _styles(
    handle: int, firsts: list[int], objects: list[int], viewer: pdfium.PdfMatrix
) -> _Styles:
    matrices = native.filled(native.char_matrix, firsts, 6, np.float32, owner=handle, struct=True)
    matrices = matrices.astype(float)
    nominal = np.fromiter(native.each(native.char_size, firsts, owner=handle), float)
    heading = native.moved(matrices[:, :2] * np.sign(nominal)[:, None], viewer) - viewer.get()[4:]
    quarters = np.arctan2(heading[:, 1], heading[:, 0]) / (np.pi / 2)
    turn = np.rint(quarters).astype(int) % 4
    origins = native.filled(native.char_origin, firsts, 2, np.float64, owner=handle)
    x, y = native.moved(origins, viewer).T
    fonts = list(native.each(native.text_font, objects))
    bold = {font: _is_bold(font) for font in set(fonts)}
    modes = np.fromiter(native.each(native.text_mode, objects), int)
    return _Styles(
        turn,
        y * _COS[turn] - x * _SIN[turn],
        np.abs(nominal) * np.hypot(matrices[:, 2], matrices[:, 3]),
        np.array([bold[font] for font in fonts]) | (modes == raw.FPDF_TEXTRENDERMODE_FILL_STROKE),
        np.abs(quarters - np.rint(quarters)) < 0.1,
        modes == raw.FPDF_TEXTRENDERMODE_INVISIBLE,
    )


def _is_bold(font: int | None) -> bool:
    name = ctypes.create_string_buffer(256)
    native.font_name(font, ctypes.addressof(name), len(name))
    return _BOLD.search(name.value) is not None


def _plausible(size: NDArray[Any], width: NDArray[Any]) -> NDArray[Any]:
    """Bitmap fonts state any size at all; then the characters' width tells it."""
    wrong = (width > 2 * size) | ((width > 0.5) & (width < 0.08 * size))
    return np.maximum(np.where(wrong, 2 * width, size), 0.1)


def _glued(pieces: _Pieces, rules: Sequence[Box]) -> list[Token]:
    """Joins the pieces of a word, and writes a superscript so that it stays a mark."""
    tokens, (left, right, base, size, turn) = pieces.tokens, pieces.places
    # Most pieces are the next word of their line, or stand well clear of the last.
    gap = (left[1:] - right[:-1]) / size[:-1]
    same_line = (base[1:] == base[:-1]) & (size[1:] == size[:-1]) & (turn[1:] == turn[:-1])
    new_line = (left[1:] < left[:-1] - 0.1 * size[:-1]) & (abs(base[1:] - base[:-1]) > size[:-1])
    is_clear = new_line | np.where(same_line, gap > _WORD_GAP, gap > _FARTHEST_MARK)
    doubts = (np.flatnonzero(~is_clear) + 1).tolist()
    if not all(map(_TEXT, tokens)):
        doubts = list(range(len(tokens)))
    words: list[Token] = []
    at = 0
    for doubt in doubts:
        words += tokens[at:doubt]
        at = max(at, doubt)
        # A word that has grown is no longer the piece that its neighbour was measured from.
        while at < len(tokens) and (at == doubt or (words and words[-1] is not tokens[at - 1])):
            piece = tokens[at]
            if (
                words
                and piece.text
                and (word := _joined(words[-1], piece, pieces.spaced[at], rules))
            ):
                words[-1] = word
            elif piece.text:
                words.append(piece)
            at += 1
    return words + tokens[at:]


def _joined(last: Token, piece: Token, space: bool, rules: Sequence[Box]) -> Token | None:
    """None if the piece is another word."""
    gap = (piece.left - last.right) / last.size
    if gap > _WORD_GAP and piece[3:6] == last[3:6]:
        return None
    if len(piece.text) == 1 and _comes_just_before(piece, last):
        return last._replace(text=piece.text + last.text, left=piece.left)
    reach = _FARTHEST_MARK if piece.size < 0.86 * last.size and last.text[-1].isdigit() else 0.3
    if gap > reach or piece.turn != last.turn or piece.left < last.left - 0.1 * last.size:
        return None
    rise = (last.base - piece.base) / last.size
    if piece.size < 0.86 * last.size and 0.15 < rise < 0.7 and len(piece.text) <= 4:
        # The letters of 1st may come one by one.
        text = re.sub(r"\[(\w)\]\[(\w)\]$", r"\1\2", last.text + raised(piece.text))
        return last._replace(text=text, right=piece.right)
    if _marks_what_follows(last, piece, rise):
        return piece._replace(text=raised(last.text) + piece.text, left=last.left)
    if not -0.35 < rise < 0.15 or _apart(last, piece, gap, space, rules):
        return None
    if _struck_again(last, piece):
        return last
    return token_of((last.text + piece.text, last.left, piece.right, *last[3:]))


def _marks_what_follows(mark: Token, piece: Token, rise: float) -> bool:
    small = mark.size < 0.86 * piece.size and len(mark.text) <= 2
    return small and -1.0 < rise < -0.2 and piece.text[0].isdigit()


def _comes_just_before(piece: Token, word: Token) -> bool:
    """PDFium gives upside-down characters that are placed one by one in reverse."""
    near = 0.1 * word.size
    level = piece.turn == word.turn and abs(piece.base - word.base) < near
    return level and abs(word.left - piece.right) < near


def _apart(last: Token, piece: Token, gap: float, space: bool, rules: Sequence[Box]) -> bool:
    if _struck_again(last, piece):
        return False
    if gap > _WORD_GAP or gap < -0.3:
        return True
    numeric = last.text[-1] in "0123456789.,%)" and piece.text[0] in "0123456789.,%(-"
    # A slanted letter can overhang all of a space; elsewhere a space with no width is none.
    if space and (gap > 0.08 or not (numeric or "₹" in last.text[-1] + piece.text[0])):
        return True
    if abs(gap) < 0.02 or piece.text[0].islower():
        return False
    # Numbers that fill their cells have nothing but the rule between them.
    slack, y = 0.25 * piece.size, piece.base - 0.3 * piece.size
    return any(
        abs(rule[0] - piece.left) < slack and rule[1] < y < rule[3] and not is_level(rule)
        for rule in (turn_box(rule, piece.turn) for rule in rules)
    )


def _struck_again(last: Token, piece: Token) -> bool:
    """Bold made by printing the same characters again, a hair to one side."""
    width = piece.right - piece.left
    near = abs(piece.right - last.right) < min(0.15 * piece.size, 0.5 * width)
    return near and last.text.endswith(piece.text)


def _may_overprint(places: _Places) -> bool:
    """False if no two pieces of a line start together, which spares most pages the search."""
    left, _, base, size, _ = places
    if len(left) < 2:
        return False
    near, down = 0.15 * size.max(), base.argsort()
    left, base = left[down], base[down]
    left[1:] += (base[1:] - base[:-1] >= near).cumsum() * (left.max() - left.min() + 2 * near)
    left.sort()
    return bool((left[1:] - left[:-1] <= near).any())


def _without_overprint(words: list[Token]) -> list[Token]:
    seen: dict[str, list[tuple[float, float]]] = {}
    kept = []
    for word in words:
        text, left, _, base, size = word[:5]
        twins, near = seen.setdefault(text, []), 0.15 * size
        for other_left, other_base in twins[-200:]:
            if -near < other_left - left < near and -near < other_base - base < near:
                break
        else:
            twins.append((left, base))
            kept.append(word)
    return kept
