"""A page's text layer as unbroken runs of PDFium's characters, with their type and place."""

import ctypes
import re
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray
from pypdfium2 import raw

from extractors.layout import native
from extractors.layout.amounts import with_rupee_signs
from extractors.layout.geometry import Token, token_of
from extractors.layout.unseen import overflows, watermarks

WORD_GAP = 0.17  # of the type size; the narrowest space is about 0.2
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


class _Styles(NamedTuple):
    """For each run of characters from one text object."""

    turn: NDArray[Any]
    base: NDArray[Any]
    size: NDArray[Any]
    bold: NDArray[Any]
    square: NDArray[Any]  # not a watermark set at a slant
    hidden: NDArray[Any]


class Places(NamedTuple):
    """Of tokens, as arrays."""

    left: NDArray[Any]
    right: NDArray[Any]
    base: NDArray[Any]
    size: NDArray[Any]
    turn: NDArray[Any]


class Pieces(NamedTuple):
    """Unbroken runs of characters, in the order drawn."""

    tokens: list[Token]
    places: Places
    spaced: list[bool]  # whether a space came before each
    hidden: bool
    objects: NDArray[Any]  # the address of each one's text object
    centres: NDArray[Any]  # on the page as it is shown

    def only(self, kept: NDArray[Any]) -> "Pieces":
        return Pieces(
            list(compress(self.tokens, kept)),
            Places(*(column[kept] for column in self.places)),
            list(compress(self.spaced, kept)),
            self.hidden,
            self.objects[kept],
            self.centres[kept],
        )


def _codes(text_page: pdfium.PdfTextPage) -> NDArray[Any]:
    count = text_page.count_chars()
    codes = np.zeros(2 * count + 1, np.uint16)
    buffer = codes.ctypes.data_as(ctypes.POINTER(ctypes.c_ushort))
    if count and raw.FPDFText_GetText(text_page, 0, count, buffer) == count + 1:
        return codes[:count].astype(np.uint32)
    # The text leaves out characters that it cannot name, so its offsets would be wrong.
    each = native.each(native.char_code, range(count), owner=native.address(text_page.raw))
    return np.array([code if 0 < code <= 0x10FFFF else 0xFFFD for code in each], np.uint32)


def read_pieces(page: pdfium.PdfPage, text_page: pdfium.PdfTextPage) -> Pieces | None:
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
    overflow, windows = overflows(owners, extents, styles.turn, page)
    seen = styles.square & ~np.isnan(overflow)
    if not styles.hidden.any():
        seen[seen] = ~watermarks(
            list(compress(owners, seen)), extents[seen], sizes[seen], letters[seen]
        )

    gap = np.append(0, left[1:] - right[:-1]) / size
    # The letters of a ligature, such as ff, all have its box.
    gap[1:][(left[1:] == left[:-1]) & (right[1:] == right[:-1]) & (codes[at[1:]] > 96)] = 0
    after_space = np.append(True, np.diff(at) > 1)
    is_start = new_object | after_space | (gap > WORD_GAP) | (gap < -0.6)
    starts = np.flatnonzero(is_start)
    centre = (edges[:2, starts] + edges[2:, starts]).T / 2
    shown = seen[run[starts]] & ((centre >= 0) & (centre <= page.get_size())).all(axis=1)
    lefts, rights = np.minimum.reduceat(left, starts), np.maximum.reduceat(right, starts)
    # The rest of a label that its cell cuts off would land in the next cell.
    middles, (first, last) = (lefts + rights) / 2, windows[run[starts]].T
    shown &= (first <= middles) & (middles <= last)
    texts = list(compress(_texts(codes[at], is_start), shown.tolist()))
    starts = starts[shown]
    own, before = run[starts], codes[at[starts] - 1]
    places = Places(lefts[shown], rights[shown], styles.base[own], sizes[own], styles.turn[own])
    columns = (*places, styles.bold[own], np.zeros(len(own), bool), overflow[own])
    tokens = list(map(token_of, zip(texts, *(column.tolist() for column in columns), strict=True)))
    if (codes == ord("¹")).any():
        tokens = with_rupee_signs(tokens)
    spaced = after_space[starts] & (before != 10) & (before != 13)
    hidden = bool(styles.hidden[run].mean() > 0.5)
    return Pieces(tokens, places, spaced.tolist(), hidden, objects[starts], centre[shown])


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
