"""PDFium calls that take plain addresses, for those made once a character or once an object.

Through `each` and `filled` they cost a fifth of what the typed bindings do.
"""

import ctypes
from collections.abc import Callable, Iterable, Iterator
from ctypes import c_double, c_int, c_void_p
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray
from pypdfium2 import raw

_pointer = c_void_p.from_param
_STRIDE = 4


def _plain(function: Any, result: Any, *arguments: Any) -> Callable[..., Any]:
    call: Any = ctypes.PYFUNCTYPE(result, *arguments)(address(function))
    # Checking the arguments takes as long as the call. Unchecked, an address must be a `_pointer`.
    call.unchecked = ctypes.PYFUNCTYPE(result)(address(function))
    call.unchecked.argtypes = None
    return call  # type: ignore[no-any-return]


def address(handle: Any) -> int:
    return ctypes.cast(handle, c_void_p).value or 0


char_box = _plain(raw.FPDFText_GetLooseCharBox, c_int, c_void_p, c_int, c_void_p)
char_code = _plain(raw.FPDFText_GetUnicode, c_int, c_void_p, c_int)
char_matrix = _plain(raw.FPDFText_GetMatrix, c_int, c_void_p, c_int, c_void_p)
char_object = _plain(raw.FPDFText_GetTextObject, ctypes.c_size_t, c_void_p, c_int)
char_origin = _plain(raw.FPDFText_GetCharOrigin, c_int, c_void_p, c_int, c_void_p, c_void_p)
char_size = _plain(raw.FPDFText_GetFontSize, c_double, c_void_p, c_int)
text_font = _plain(raw.FPDFTextObj_GetFont, c_void_p, c_void_p)
text_mode = _plain(raw.FPDFTextObj_GetTextRenderMode, c_int, c_void_p)
font_name = _plain(raw.FPDFFont_GetBaseFontName, c_int, c_void_p, c_void_p, ctypes.c_size_t)
page_object = _plain(raw.FPDFPage_GetObject, c_void_p, c_void_p, c_int)
form_size = _plain(raw.FPDFFormObj_CountObjects, c_int, c_void_p)
form_object = _plain(raw.FPDFFormObj_GetObject, c_void_p, c_void_p, ctypes.c_ulong)
object_type = _plain(raw.FPDFPageObj_GetType, c_int, c_void_p)
object_bounds = _plain(raw.FPDFPageObj_GetBounds, c_int, *[c_void_p] * 5)
object_matrix = _plain(raw.FPDFPageObj_GetMatrix, c_int, c_void_p, c_void_p)
set_active = _plain(raw.FPDFPageObj_SetIsActive, c_int, c_void_p, c_int)
fill_colour = _plain(raw.FPDFPageObj_GetFillColor, c_int, *[c_void_p] * 5)
path_mode = _plain(raw.FPDFPath_GetDrawMode, c_int, *[c_void_p] * 3)
path_size = _plain(raw.FPDFPath_CountSegments, c_int, c_void_p)
path_segment = _plain(raw.FPDFPath_GetPathSegment, c_void_p, c_void_p, c_int)
object_clip = _plain(raw.FPDFPageObj_GetClipPath, c_void_p, c_void_p)
clip_size = _plain(raw.FPDFClipPath_CountPaths, c_int, c_void_p)
clip_path_size = _plain(raw.FPDFClipPath_CountPathSegments, c_int, c_void_p, c_int)
clip_segment = _plain(raw.FPDFClipPath_GetPathSegment, c_void_p, c_void_p, c_int, c_int)
segment_point = _plain(raw.FPDFPathSegment_GetPoint, c_int, *[c_void_p] * 3)
segment_type = _plain(raw.FPDFPathSegment_GetType, c_int, c_void_p)
segment_closes = _plain(raw.FPDFPathSegment_GetClose, c_int, c_void_p)


def each(call: Any, items: Iterable[int], *more: Any, owner: int | None = None) -> Iterator[Any]:
    """Calls for each item: an object's address, or with `owner` a place in that."""
    if owner is None:
        return map(call.unchecked, map(_pointer, items), *more)
    return map(call.unchecked, repeat(_pointer(owner)), items, *more)


def filled(
    call: Callable[..., Any],
    items: list[int],
    width: int,
    dtype: type,
    *,
    owner: int | None = None,
    struct: bool = False,
) -> NDArray[Any]:
    """A row for each item, which `call` fills as one struct or through a pointer to each value."""
    out: NDArray[Any] = np.zeros((len(items), width), dtype)
    start, step = out.ctypes.data, out.itemsize * width
    pointers = [
        map(_pointer, range(start + column * out.itemsize, start + out.nbytes, step))
        for column in range(1 if struct else width)
    ]
    sum(each(call, items, *pointers, owner=owner))
    return out if np.isfinite(out).all() else np.nan_to_num(out)


def in_runs(call: Any, places: NDArray[Any], owner: int) -> NDArray[Any]:
    """The address for each place, where places with one address stand together.

    Between two that have the same, nothing need be asked.
    """

    def asked(some: NDArray[Any]) -> NDArray[Any]:
        return np.fromiter(each(call, some.tolist(), owner=owner), np.uint64, len(some))

    samples = asked(places[::_STRIDE])
    found = samples.repeat(_STRIDE)[: len(places)]
    is_open = np.append(samples[1:] != samples[:-1], True).repeat(_STRIDE)[: len(places)]
    is_open[::_STRIDE] = False
    found[is_open] = asked(places[is_open])
    return found


def page_objects(page: pdfium.PdfPage) -> list[int]:
    return list(each(page_object, range(raw.FPDFPage_CountObjects(page)), owner=address(page.raw)))


def to_viewer(page: pdfium.PdfPage) -> pdfium.PdfMatrix:
    """From the PDF's coordinates to points from the top left of the page as it is shown."""
    left, bottom, right, top = page.get_bbox()
    by_rotation = {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }
    return pdfium.PdfMatrix(*by_rotation[page.get_rotation()])


def moved(points: NDArray[Any], matrix: pdfium.PdfMatrix) -> NDArray[Any]:
    """`points` has x and y in its last axis."""
    a, b, c, d, e, f = matrix.get()
    x, y = points[..., 0].astype(float), points[..., 1].astype(float)
    out = np.empty(points.shape)
    out[..., 0], out[..., 1] = a * x + c * y + e, b * x + d * y + f
    return out


def moved_boxes(boxes: NDArray[Any], matrix: pdfium.PdfMatrix) -> NDArray[Any]:
    """From a row for each box to four rows: the lefts, tops, rights and bottoms."""
    a, b, c, d, e, f = matrix.get()
    corners = boxes.T.astype(float, order="C")
    x, y = corners[::2], corners[1::2]
    (x0, x1), (y0, y1) = a * x + c * y + e, b * x + d * y + f
    return np.array(
        [np.minimum(x0, x1), np.minimum(y0, y1), np.maximum(x0, x1), np.maximum(y0, y1)]
    )
