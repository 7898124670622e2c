"""Text that is not where the text layer puts it: what overflows its cell, and watermarks.

A word processor writes what overflows a row of fixed height, and clips it. A watermark is written
over or under the text. Either would land in the cell of some other figure.
"""

import ctypes
from collections.abc import Iterator
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray

from calc.records.figures import Box
from extractors.layout import native
from extractors.layout.geometry import turn_box

_LARGE = 2.0  # times the page's usual type size
_PALE = 0.45  # the most ink in a watermark's colour; black has 1
_UNCLIPPED = -np.inf, np.inf
_LONGEST_CLIP = 8  # segments; a longer path is no cell's outline


def overflows(
    objects: list[int], boxes: NDArray[Any], turns: NDArray[Any], page: pdfium.PdfPage
) -> tuple[NDArray[Any], NDArray[Any]]:
    """How far below the middle of its clip each text object lies: 0 if it shows, NaN if beside it.

    Second, the left and right of each one's clip, in its own frame. `boxes` are the objects', as
    the page is shown.
    """
    below, sides = np.zeros(len(objects)), np.tile(_UNCLIPPED, (len(objects), 1))
    clips = list(native.each(native.object_clip, objects))
    # PDFium forgets a clip that cuts nothing, so few objects have one.
    counts = np.fromiter(native.each(native.clip_size, clips), int, len(clips))
    windows: dict[int | None, Box] = {}
    for at in np.flatnonzero(counts > 0).tolist():
        paths, turn = int(counts[at]), int(turns[at])
        key = native.clip_segment(clips[at], paths - 1, 0)  # shared by the objects of one cell
        if key not in windows:
            windows[key] = _window(clips[at], paths, native.to_viewer(page))
        box, window = turn_box(boxes[at].tolist(), turn), turn_box(windows[key], turn)
        below[at] = _overflow(box, window)
        if box[0] < window[0] or window[2] < box[2]:
            sides[at] = window[0], window[2]
    if below.any() or np.isfinite(sides).any():
        # The clip of an object in a form is in the form's own coordinates, which we do not know.
        on_page = set(native.page_objects(page))
        in_form = [item not in on_page for item in objects]
        below[in_form], sides[in_form] = 0, _UNCLIPPED
    return below, sides


def _window(clip: int, paths: int, viewer: pdfium.PdfMatrix) -> Box:
    left = top = -np.inf
    right = bottom = np.inf
    for path in range(paths):
        size = native.clip_path_size(clip, path)
        if 0 < size <= _LONGEST_CLIP:
            segments = list(map(native.clip_segment, repeat(clip), repeat(path), range(size)))
            points = native.filled(native.segment_point, segments, 2, np.float32).tolist()
            xs, ys = zip(*(viewer.on_point(x, y) for x, y in points), strict=True)
            left, top = max(left, min(xs)), max(top, min(ys))
            right, bottom = min(right, max(xs)), min(bottom, max(ys))
    return left, top, right, bottom


def _overflow(box: Box, window: Box) -> float:
    if min(box[2], window[2]) < max(box[0], window[0]):
        return np.nan
    middle = (box[1] + box[3]) / 2
    return 0.0 if window[1] < middle < window[3] else middle - (window[1] + window[3]) / 2


def watermarks(
    objects: list[int], boxes: NDArray[Any], size: NDArray[Any], letters: NDArray[Any]
) -> NDArray[Any]:
    """Which text objects are large and pale, or one of the two and written across other text."""
    gone = np.zeros(len(objects), bool)
    if not objects:
        return gone
    rank = np.argsort(size)
    usual = size[rank[np.searchsorted(np.cumsum(letters[rank]), letters.sum() // 2, "right")]]
    for members in _by_size(size):
        if letters[members].sum() >= 0.5 * letters.sum():
            continue
        large = size[members[0]] > _LARGE * usual
        pale = _ink(objects[members[0]]) < _PALE and _ink(objects[members[-1]]) < _PALE
        if large or pale:
            others = np.delete(boxes, members, axis=0)
            white = not _ink(objects[members[0]])  # a title on a dark ground
            crossed = any(_crosses(box, others) for box in boxes[members[:50]])
            gone[members] = crossed or (large and pale and not white)
    return gone


def _by_size(size: NDArray[Any]) -> Iterator[NDArray[Any]]:
    rounded = size.round(1)
    return (np.flatnonzero(rounded == each) for each in set(rounded.tolist()))


def _ink(item: int) -> float:
    found = (ctypes.c_uint * 4)()
    native.fill_colour(item, *range(ctypes.addressof(found), ctypes.addressof(found) + 16, 4))
    *colour, alpha = found
    return float((1 - sum(colour) / 765) * alpha / 255)


def _crosses(box: NDArray[Any], others: NDArray[Any]) -> bool:
    """Whether the middle of other text lies well within the box."""
    x, y = (others[:, 0] + others[:, 2]) / 2, (others[:, 1] + others[:, 3]) / 2
    margin = 0.25 * min(box[2] - box[0], box[3] - box[1])
    across = (others[:, 0] < box[2] - margin) & (box[0] + margin < others[:, 2])
    down = (others[:, 1] < box[3] - margin) & (box[1] + margin < others[:, 3])
    level = box[2] - box[0] > box[3] - box[1]
    middle = np.abs(y - (box[1] + box[3]) / 2) if level else np.abs(x - (box[0] + box[2]) / 2)
    return bool((across & down & (middle < 1.2 * margin)).any())
