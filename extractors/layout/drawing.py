"""The rules and pictures drawn on a page. Shading is not a rule."""

import ctypes
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray
from pypdfium2 import raw

from calc.records.figures import Box
from extractors.layout import native
from extractors.layout.rules import THICKEST, join_rules

_SHORTEST_DASH, _LONGEST_DASH = 1.5, 14.0
_DEEPEST_FORM = 8
_LONGEST_PATH = 20_000
_MOST_PAIRS = 1_000_000  # of boxes that are compared at once
_DARK = 40  # of 255
_LARGEST_PASTED = 60.0  # points; a larger picture over text is a watermark or a seal
_TOUCHING = 0.1  # points
_SAME_GAUGE = 0.2  # points
Point = tuple[float, float]
Boxes = NDArray[Any]  # four rows: the lefts, tops, rights and bottoms


@dataclass(slots=True)
class Drawing:
    rules: list[Box] = field(default_factory=list)
    dashes: list[Box] = field(default_factory=list)  # short enough to be a minus
    pictures: list[Box] = field(default_factory=list)
    curves: int = 0  # text turned into outlines has thousands
    fills: list[tuple[Boxes, NDArray[Any]]] = field(default_factory=list)  # with their colours
    # Every object's address, and its rank: what has a higher rank is painted later.
    objects: list[tuple[NDArray[Any], NDArray[Any]]] = field(default_factory=list)
    patches: list[tuple[Boxes, NDArray[Any]]] = field(default_factory=list)  # with their ranks

    def covers(self) -> tuple[Boxes, NDArray[Any]]:
        """The opaque shapes and small pictures that could hide a word, and their ranks."""
        boxes, ranks = zip((np.empty((4, 0)), np.empty(0)), *self.patches, strict=True)
        return np.hstack(boxes), np.concatenate(ranks)

    def ranks_of(self, wanted: NDArray[Any]) -> NDArray[Any]:
        addresses, ranks = map(np.concatenate, zip(*self.objects, strict=True))
        order = addresses.argsort()
        return ranks[order.take(addresses.searchsorted(wanted, sorter=order), mode="clip")]


def read_drawing(page: pdfium.PdfPage) -> Drawing:
    drawing = Drawing()
    _collect(drawing, native.page_objects(page), native.to_viewer(page), 0, (0.0, 1.0))
    if drawing.fills:
        boxes, colours = zip(*drawing.fills, strict=True)
        drawing.rules += _centre_lines(_bars(np.hstack(boxes), np.vstack(colours)))
    drawing.rules, drawing.dashes = _rules_and_dashes(drawing.rules)
    return drawing


def _rules_and_dashes(strokes: list[Box]) -> tuple[list[Box], list[Box]]:
    whole = join_rules(strokes, shortest=_SHORTEST_DASH)
    lengths = [rule[2] - rule[0] + rule[3] - rule[1] for rule in whole]
    return (
        [rule for rule, length in zip(whole, lengths, strict=True) if length > THICKEST],
        [rule for rule, length in zip(whole, lengths, strict=True) if length < _LONGEST_DASH],
    )


def _collect(
    drawing: Drawing,
    objects: list[int],
    matrix: pdfium.PdfMatrix,
    depth: int,
    span: tuple[float, float],
) -> None:
    """The objects' ranks lie within `span`, so those of a form come between its neighbours'."""
    kinds = np.fromiter(native.each(native.object_type, objects), int, len(objects))
    addresses = np.array(objects, np.uint64)
    step = (span[1] - span[0]) / max(len(objects), 1)
    ranks = span[0] + step * np.arange(len(objects))
    drawing.objects.append((addresses, ranks))
    if images := addresses[kinds == raw.FPDF_PAGEOBJ_IMAGE].tolist():
        boxes = _bounds(images, matrix)
        drawing.rules += _centre_lines(boxes[:, _thickness(boxes) <= THICKEST])
        drawing.pictures += zip(*boxes.tolist(), strict=True)
        small = (_thickness(boxes) > THICKEST) & (_thickness(boxes) < _LARGEST_PASTED)
        drawing.patches.append((boxes[:, small], ranks[kinds == raw.FPDF_PAGEOBJ_IMAGE][small]))
    if paths := addresses[kinds == raw.FPDF_PAGEOBJ_PATH].tolist():
        _add_paths(drawing, paths, ranks[kinds == raw.FPDF_PAGEOBJ_PATH], matrix)
    if depth < _DEEPEST_FORM:
        for at in np.flatnonzero(kinds == raw.FPDF_PAGEOBJ_FORM).tolist():
            form, within = objects[at], (ranks[at], ranks[at] + step)
            inner = [native.form_object(form, index) for index in range(native.form_size(form))]
            _collect(drawing, inner, _matrix(form).multiply(matrix), depth + 1, within)


def _add_paths(
    drawing: Drawing, paths: list[int], ranks: NDArray[Any], matrix: pdfium.PdfMatrix
) -> None:
    boxes = _bounds(paths, matrix)
    painted, stroked = native.filled(native.path_mode, paths, 2, np.int32).T != 0
    colours = native.filled(native.fill_colour, paths, 4, np.uint32)
    sizes = np.fromiter(native.each(native.path_size, paths), int, len(paths))
    opaque = painted & (colours[:, 3] == 255) & (_thickness(boxes) > THICKEST)
    drawing.patches.append((boxes[:, opaque], ranks[opaque]))

    def outlines(at: int) -> list[list[Point]]:
        return _outlines(drawing, paths[at], int(sizes[at]), matrix)

    if stroked.any():
        thin = _thickness(boxes) <= THICKEST
        lines = [line for at in np.flatnonzero(stroked & ~thin).tolist() for line in outlines(at)]
        sides = _around(pair for line in lines for pair in pairwise(line))
        drawing.rules += _centre_lines(boxes[:, stroked & thin])
        drawing.rules += _centre_lines(sides[:, _thickness(sides) <= 0.8])
    filled, is_box = ~stroked & (colours[:, 3] > 0), sizes <= 5
    drawing.fills.append((boxes[:, filled & is_box], colours[filled & is_box]))
    for at in np.flatnonzero(filled & ~is_box).tolist():
        if parts := outlines(at):
            drawing.fills.append((_around(parts), colours[[at] * len(parts)]))


def _bounds(objects: list[int], matrix: pdfium.PdfMatrix) -> Boxes:
    return native.moved_boxes(native.filled(native.object_bounds, objects, 4, np.float32), matrix)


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


def _bars(boxes: Boxes, colours: NDArray[Any]) -> Boxes:
    """Thin fills, less the strips with which a word processor pads a shaded cell."""
    thickness = _thickness(boxes)
    lengths = np.maximum(boxes[2] - boxes[0], boxes[3] - boxes[1])
    kept = thickness <= THICKEST
    pale = colours[:, :3].max(axis=1) >= _DARK
    tints = colours @ (256 ** np.arange(4))
    for tint in set(tints[pale & kept].tolist()) & set(tints[~kept].tolist()):
        strips = np.flatnonzero(kept & (tints == tint))
        cells = boxes[:, (tints == tint) & (thickness > THICKEST)]
        for some in np.array_split(strips, 1 + len(strips) * cells.shape[1] // _MOST_PAIRS):
            own, others = boxes[:, some, None], cells[:, None]
            meet = (own[:2] - _TOUCHING <= others[2:]) & (others[:2] - _TOUCHING <= own[2:])
            kept[some] = ~(meet[0] & meet[1]).any(axis=1)
        # Where the table is ruled in the colour of its heading, a strip as thick as a rule is one.
        rules = strips[kept[strips] & (lengths[strips] > _LONGEST_DASH)]
        gauges = np.unique(thickness[rules].round(1))
        kept[strips] |= (abs(thickness[strips, None] - gauges) <= _SAME_GAUGE).any(axis=1)
    return boxes[:, kept]


def _around(outlines: Iterable[Iterable[Point]]) -> Boxes:
    axes = (zip(*points, strict=True) for points in outlines)
    return np.array([(min(xs), min(ys), max(xs), max(ys)) for xs, ys in axes]).reshape(-1, 4).T


def _thickness(boxes: Boxes) -> NDArray[Any]:
    return np.minimum(boxes[2] - boxes[0], boxes[3] - boxes[1])


def _centre_lines(boxes: Boxes) -> list[Box]:
    left, top, right, bottom = boxes
    x, y = (left + right) / 2, (top + bottom) / 2
    lines = np.where(right - left > bottom - top, (left, y, right, y), (x, top, x, bottom))
    return list(zip(*lines.tolist(), strict=True))
