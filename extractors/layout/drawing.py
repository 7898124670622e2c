"""The rules and pictures drawn on a page. Shading is not a rule."""

import ctypes
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from calc.figures import Box
from extractors.layout import native
from extractors.layout.geometry import touches
from extractors.layout.rules import THICKEST, join_rules

_SHORTEST_DASH, _LONGEST_DASH = 1.5, 14.0
_DEEPEST_FORM = 8
_LONGEST_PATH = 20_000
Colour = tuple[int, ...]
Point = tuple[float, float]


@dataclass(slots=True)
class Drawing:
    rules: list[Box] = field(default_factory=list)
    dashes: list[Box] = field(default_factory=list)  # short enough to be a minus
    pictures: list[Box] = field(default_factory=list)
    curves: int = 0  # text turned into outlines has thousands
    fills: dict[Colour, list[Box]] = field(default_factory=dict)


def read_drawing(page: pdfium.PdfPage) -> Drawing:
    drawing = Drawing()
    _collect(drawing, native.page_objects(page), native.to_viewer(page), 0)
    for colour, boxes in drawing.fills.items():
        drawing.rules += map(_centre_line, _bars(boxes, colour))
    drawing.rules, drawing.dashes = _rules_and_dashes(drawing.rules)
    return drawing


def _rules_and_dashes(strokes: list[Box]) -> tuple[list[Box], list[Box]]:
    whole = join_rules(strokes, shortest=_SHORTEST_DASH)
    lengths = [rule[2] - rule[0] + rule[3] - rule[1] for rule in whole]
    return (
        [rule for rule, length in zip(whole, lengths, strict=True) if length > THICKEST],
        [rule for rule, length in zip(whole, lengths, strict=True) if length < _LONGEST_DASH],
    )


def _collect(drawing: Drawing, objects: list[int], matrix: pdfium.PdfMatrix, depth: int) -> None:
    by_type: dict[int, list[int]] = {}
    for item, kind in zip(objects, native.each(native.object_type, objects), strict=True):
        by_type.setdefault(kind, []).append(item)
    for box in _bounds(by_type.get(raw.FPDF_PAGEOBJ_IMAGE, []), matrix):
        if _thin(box):
            drawing.rules.append(_centre_line(box))
        drawing.pictures.append(box)
    _add_paths(drawing, by_type.get(raw.FPDF_PAGEOBJ_PATH, []), matrix)
    if depth < _DEEPEST_FORM:
        for form in by_type.get(raw.FPDF_PAGEOBJ_FORM, []):
            inner = [native.form_object(form, index) for index in range(native.form_size(form))]
            _collect(drawing, inner, _matrix(form).multiply(matrix), depth + 1)


def _add_paths(drawing: Drawing, paths: list[int], matrix: pdfium.PdfMatrix) -> None:
    if not paths:
        return
    strokes = native.filled(native.path_mode, paths, 2, np.int32)[:, 1].tolist()
    colours = zip(*native.filled(native.fill_colour, paths, 4, np.uint32).T.tolist(), strict=True)
    sizes = native.each(native.path_size, paths)
    for path, box, stroked, colour, size in zip(
        paths, _bounds(paths, matrix), strokes, colours, sizes, strict=True
    ):
        if stroked and _thin(box):
            drawing.rules.append(_centre_line(box))
        elif stroked:
            for outline in _outlines(drawing, path, size, matrix):
                sides = (_around(pair) for pair in pairwise(outline))
                drawing.rules += [_centre_line(side) for side in sides if _thin(side, 0.8)]
        elif colour[3]:
            fills = drawing.fills.setdefault(colour, [])
            fills += (box,) if size <= 5 else map(_around, _outlines(drawing, path, size, matrix))


def _bounds(objects: list[int], matrix: pdfium.PdfMatrix) -> list[Box]:
    if not objects:
        return []
    found = native.filled(native.object_bounds, objects, 4, np.float32)
    return list(zip(*native.moved_boxes(found, matrix).tolist(), strict=True))


def _matrix(item: int) -> pdfium.PdfMatrix:
    values = (ctypes.c_float * 6)(1, 0, 0, 1, 0, 0)
    native.object_matrix(item, ctypes.addressof(values))
    return pdfium.PdfMatrix(*values)


def _outlines(
    drawing: Drawing, path: int, size: int, matrix: pdfium.PdfMatrix
) -> list[list[Point]]:
    """The straight stretches of a path."""
    if size > _LONGEST_PATH:
        drawing.curves += size
        return []
    segments = list(native.each(native.path_segment, range(size), owner=path))
    kinds = list(native.each(native.segment_type, segments))
    curves = kinds.count(raw.FPDF_SEGMENT_BEZIERTO)
    drawing.curves += curves
    if curves > 12:  # more than a box's rounded corners
        return []
    found = native.filled(native.segment_point, segments, 2, np.float32)
    points = native.moved(found, _matrix(path).multiply(matrix)).tolist()
    outlines: list[list[Point]] = [[]]
    for segment, kind, (x, y) in zip(segments, kinds, points, strict=True):
        if kind != raw.FPDF_SEGMENT_LINETO:
            outlines.append([])
        outlines[-1].append((x, y))
        if native.segment_closes(segment) and not curves:
            outlines[-1].append(outlines[-1][0])
    return [outline for outline in outlines if len(outline) > 1]


def _bars(boxes: list[Box], colour: Colour) -> list[Box]:
    """Thin fills, less the strips with which a word processor pads a shaded cell."""
    thin = [box for box in boxes if _thin(box)]
    if max(colour[:3]) < 40:
        return thin
    shaded = [box for box in boxes if min(box[2] - box[0], box[3] - box[1]) > THICKEST]
    return [bar for bar in thin if not any(touches(bar, box, 0.1) for box in shaded)]


def _around(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _thin(box: Box, most: float = THICKEST) -> bool:
    return box[2] - box[0] <= most or box[3] - box[1] <= most


def _centre_line(box: Box) -> Box:
    left, top, right, bottom = box
    x, y = (left + right) / 2, (top + bottom) / 2
    return (left, y, right, y) if right - left > bottom - top else (x, top, x, bottom)
