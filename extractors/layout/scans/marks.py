"""Tells the rules on a picture from its writing, and cuts the writing into pieces to read.

Cutting by ink keeps neighbouring cells apart and finds a digit that stands alone; a text
detector's boxes do neither reliably.
"""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from calc.records.figures import Box
from extractors.layout.rules import join_rules
from extractors.layout.scans.blobs import Blobs
from extractors.layout.scans.picture import Pixels, ink_of

Rect = tuple[int, int, int, int]  # left, top, right, bottom in pixels


class Marks(NamedTuple):
    rules: list[Box]  # in pixels
    clean: Pixels  # the picture without its rules
    ink: Pixels  # of the letters alone
    height: float  # of a usual letter


def find_marks(grey: Pixels) -> Marks:
    ink = ink_of(grey)
    height = _letter_height(ink)
    faint = _less_letters((grey < 205).astype(np.uint8), height)  # a hairline scans light
    level, level_rules = _rules(faint, height)
    upright, upright_rules = _rules(cv2.transpose(faint), height)
    ruled = (level | cv2.transpose(upright)).view(bool)
    rules = level_rules + [(top, left, bottom, right) for left, top, right, bottom in upright_rules]
    clean = grey.copy()
    clean[ruled], ink[ruled] = 255, 0
    return Marks(
        join_rules(rules, 0.4 * height, 1.2 * height), clean, _letters(ink, height), height
    )


def _letter_height(ink: Pixels) -> float:
    blobs = Blobs(ink)
    sides = np.maximum(blobs.width, blobs.height)
    sides = sides[(sides >= 9) & (sides < 150) & (blobs.area > 25)]
    return float(np.median(sides)) if len(sides) else 25.0


def _less_letters(ink: Pixels, height: float) -> Pixels:
    """The stems of a title's letters are as long as a short rule."""
    blobs = Blobs(ink)
    longer, shorter = np.maximum(blobs.width, blobs.height), np.minimum(blobs.width, blobs.height)
    return blobs.only((longer > 4.5 * height) | (shorter < 0.22 * height))


def _rules(ink: Pixels, height: float) -> tuple[Pixels, list[Box]]:
    """The level rules: their pixels, and their centre lines."""
    # A rule on paper wavers and breaks.
    thick = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, np.ones((1, 5), np.uint8))
    thick = cv2.dilate(thick, np.ones((3, 1), np.uint8))
    runs = cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones((1, int(1.9 * height) | 1), np.uint8))
    bridged = cv2.morphologyEx(runs, cv2.MORPH_CLOSE, np.ones((3, int(0.5 * height) | 1), np.uint8))
    blobs = Blobs(bridged)
    keep = np.zeros(len(blobs.area), bool)
    rules: list[Box] = []
    for at, (left, top, width, tall) in enumerate(blobs.boxes()):
        if blobs.area[at] / width > 0.5 * height + 2:
            continue
        # The feet of serif letters also run together, but have ink all along one side.
        beside = [ink[max(y, 0) : y + 1, left : left + width] for y in (top - 2, top + tall + 1)]
        if width > 12 * height or max(row.mean() if row.size else 0 for row in beside) < 0.22:
            keep[at] = True
            rules.append((left, float(blobs.level[at]), left + width, float(blobs.level[at])))
    return blobs.only(keep), rules


def _letters(ink: Pixels, height: float) -> Pixels:
    """Less specks, slivers of rules, seals and signatures."""
    blobs = Blobs(ink)
    wide, tall, size = blobs.width, blobs.height, blobs.area
    sliver = ((tall <= 2) & (wide > 0.8 * height)) | ((wide <= 2) & (tall > 1.2 * height))
    return blobs.only((size >= max(3, 0.008 * height**2)) & (tall < 4 * height) & ~sliver)


def pieces_of(marks: Marks) -> list[Rect]:
    """Stretches of one line, cut at rules and at gaps wider than a space."""
    height = marks.height
    joined = cv2.morphologyEx(
        marks.ink, cv2.MORPH_CLOSE, np.ones((1, int(0.9 * height) | 1), np.uint8)
    )
    # A point or a comma hangs below the digits on either side of it.
    joined = cv2.dilate(joined, np.ones((3, 1), np.uint8))
    for left, top, right, bottom in marks.rules:
        if left == right:
            cv2.line(joined, (int(left), int(top)), (int(left), int(bottom)), (0,), 2)
    boxes = Blobs(joined).boxes()
    blobs = [(left, top + 1, left + wide, top + tall - 1) for left, top, wide, tall in boxes]
    lines = [line for blob in blobs for line in _lines(marks, blob)]
    # No digit is as thin as what is left of a broken rule.
    lines = [b for b in lines if b[2] - b[0] > 0.24 * (b[3] - b[1]) or b[3] - b[1] < 0.5 * height]
    return _with_small_marks(lines, marks)


def _lines(marks: Marks, blob: Rect) -> Iterator[Rect]:
    """Parts lines whose letters touch, where the least ink crosses."""
    left, top, right, bottom = blob
    least = int(0.7 * marks.height)
    if bottom - top > 2.2 * marks.height:
        across = marks.ink[top:bottom, left:right].sum(axis=1)
        cut = least + int(across[least:-least].argmin())
        if across[cut] < 0.2 * min(across[:cut].max(), across[cut:].max()):
            yield from _lines(marks, (left, top, right, top + cut))
            yield from _lines(marks, (left, top + cut, right, bottom))
            return
    yield blob


def _with_small_marks(blobs: list[Rect], marks: Marks) -> list[Rect]:
    """Gives each piece the points and dashes beside it. A dash alone is a piece of its own."""
    height = marks.height
    tall = np.array([blob for blob in blobs if blob[3] - blob[1] >= 0.5 * height]).reshape(-1, 4)
    dashes = []
    for left, top, right, bottom in (blob for blob in blobs if blob[3] - blob[1] < 0.5 * height):
        gaps = np.maximum(tall[:, 0] - right, left - tall[:, 2])
        level = (tall[:, 1] - 0.15 * height < top) & (bottom < tall[:, 3] + 0.3 * height)
        near = np.flatnonzero(level & (gaps < 0.4 * height))
        if len(near):
            piece = tall[near[gaps[near].argmin()]]
            piece[0], piece[2] = min(piece[0], left), max(piece[2], right)
        elif 0.25 * height < right - left < 1.2 * height and 2 < bottom - top < 0.7 * (
            right - left
        ):
            dashes.append((left, top, right, bottom))
    return [(left, top, right, bottom) for left, top, right, bottom in tall.tolist()] + dashes
