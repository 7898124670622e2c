"""The connected patches of ink on a picture."""

import cv2
import numpy as np

from extractors.layout.scans.picture import Pixels


class Blobs:
    """Each patch's place and size, measured from its own pixels.

    OpenCV's measuring visits every pixel, and nineteen in twenty are blank paper.
    """

    def __init__(self, ink: Pixels) -> None:
        count, labels = cv2.connectedComponents(ink)
        self._shape, self._inked = ink.shape, np.flatnonzero(ink != 0)
        self._owners = labels.ravel()[self._inked].astype(np.intp) - 1
        ys, xs = np.divmod(self._inked, ink.shape[1])
        self.area = np.bincount(self._owners, minlength=count - 1)
        self.left, self.width = self._extent(xs)
        self.top, self.height = self._extent(ys)
        self.level = np.bincount(self._owners, ys, count - 1) / self.area  # of its centre

    def _extent(self, places: Pixels) -> tuple[Pixels, Pixels]:
        first, last = np.full(len(self.area), max(self._shape)), np.zeros(len(self.area), int)
        np.minimum.at(first, self._owners, places)
        np.maximum.at(last, self._owners, places)
        return first, last - first + 1

    def boxes(self) -> list[list[int]]:
        """The left, top, width and height of each."""
        return list(np.column_stack([self.left, self.top, self.width, self.height]).tolist())

    def only(self, kept: Pixels) -> Pixels:
        """A picture of the patches for which `kept` is true."""
        ink = np.zeros(self._shape, np.uint8)
        ink.ravel()[self._inked[kept[self._owners]]] = 1
        return ink
