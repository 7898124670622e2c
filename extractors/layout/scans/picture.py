"""A scanned page as a straight picture, and the way back from its pixels to the page."""

from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray

from calc.records.figures import Box

Pixels = NDArray[Any]
_DPI = 300
_LONGEST_SIDE = 5000  # pixels
_STEEPEST = 6.0  # degrees


@dataclass(frozen=True, slots=True)
class Picture:
    grey: Pixels
    scale: float  # pixels to the point
    to_page: Pixels  # an affine matrix, from these pixels to those first rendered

    def turned(self, quarters: int) -> "Picture":
        """Turned anticlockwise."""
        picture = self
        for _ in range(quarters % 4):
            back = np.array([[0, -1, picture.grey.shape[1]], [1, 0, 0], [0, 0, 1]])
            grey = cv2.rotate(picture.grey, cv2.ROTATE_90_COUNTERCLOCKWISE)
            picture = Picture(grey, self.scale, picture.to_page @ back)
        return picture

    def place(self, box: Box) -> Box:
        """From points on this picture to points on the page."""
        left, top, right, bottom = (value * self.scale for value in box)
        corners = np.array([[left, right, right, left], [top, top, bottom, bottom], [1, 1, 1, 1]])
        xs, ys, _ = (self.to_page @ corners / self.scale).tolist()
        return min(xs), min(ys), max(xs), max(ys)


def straight_picture(page: pdfium.PdfPage) -> Picture:
    scale = min(_DPI / 72, _LONGEST_SIDE / max(page.get_size()))
    grey = _evened(np.array(page.render(scale=scale, grayscale=True).to_pil().convert("L")))
    height, width = grey.shape
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), _skew(ink_of(grey)), 1)
    # Room for the corners that turning moves out.
    margin = int(abs(matrix[0, 1]) * max(height, width) / 2) + 8
    matrix[:, 2] += margin
    size = width + 2 * margin, height + 2 * margin
    grey = cv2.warpAffine(grey, matrix, size, flags=cv2.INTER_CUBIC, borderValue=(255,))
    return Picture(grey, scale, np.linalg.inv(np.vstack([matrix, [0, 0, 1]])))


def ink_of(grey: Pixels) -> Pixels:
    """1 where there is ink."""
    level, _ = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    return (grey < min(max(level, 128), 190)).astype(np.uint8)


def _evened(grey: Pixels) -> Pixels:
    """Makes the paper white: under shading, and where the lamp was uneven."""
    paper = cv2.morphologyEx(cv2.blur(grey, (3, 3)), cv2.MORPH_CLOSE, np.ones((21, 21), np.uint8))
    return cv2.divide(grey, np.maximum(paper, 90), scale=255)


def _skew(ink: Pixels) -> float:
    """The angle at which the ink falls most sharply into lines, across the page or down it."""
    ys, xs = np.divmod(np.flatnonzero(ink != 0), ink.shape[1])
    if len(xs) < 100:
        return 0.0
    step = 1 + len(xs) // 100_000
    ys, xs = ys[::step], xs[::step]

    def sharpness(degrees: float) -> float:
        sin, cos = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
        total = 0.0
        for along in (ys * cos - xs * sin, xs * cos + ys * sin):
            counts = np.bincount(((along - along.min()) / 2).astype(int))
            total += float(np.square(np.diff(counts)).sum())
        return total

    rough = max(np.arange(-_STEEPEST, _STEEPEST + 0.1, 0.2), key=sharpness)
    return float(max(rough + np.arange(-0.2, 0.21, 0.02), key=sharpness))
