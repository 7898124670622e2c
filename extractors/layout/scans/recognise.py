"""Reads a strip of one line with the recognition model that comes in RapidOCR's wheel.

The model is run directly: that gives each character's place and certainty, and nothing is ever
downloaded.
"""

import os
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from extractors.layout.scans.picture import Pixels

_HEIGHT = 48  # pixels, as the model was trained
_BATCH_PIXELS = 800  # of width; a batch is padded to its widest strip, so larger ones waste more
_LOOKALIKES = ("0Oo", "1lI")  # letters that take nothing from a digit's certainty
_SIGNS = "₹–—−×÷±≤≥‘’“”•°"


class Letter(NamedTuple):
    text: str
    at: float  # pixels from the left of the strip
    certainty: float


class Recogniser:
    def __init__(self, threads: int) -> None:
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        # A thread that spins while it waits takes the core from the thread that it waits for.
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        options.enable_mem_pattern = False  # Each batch has a shape of its own.
        options.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(
            _model(), options, providers=["CPUExecutionProvider"]
        )
        known = self._session.get_modelmeta().custom_metadata_map["character"].splitlines()
        alphabet = ["", *known, " "]
        # The model knows Chinese too; its full-width signs count as their ASCII forms.
        self._kept = [i for i, c in enumerate(alphabet) if c.isascii() or c in _SIGNS or _wide(c)]
        letters = [_wide(alphabet[index]) or alphabet[index] for index in self._kept]
        self._alphabet = list(dict.fromkeys(letters))
        self._folding = (np.array(letters)[:, None] == np.array(self._alphabet)).astype(np.float32)
        self._alike = np.eye(len(self._alphabet), dtype=np.float32)
        for group in _LOOKALIKES:
            places = [self._alphabet.index(letter) for letter in group]
            self._alike[places[0], places] = 1

    def read(self, strips: Sequence[Pixels], stretch: float = 1.0) -> list[list[Letter]]:
        widths = [max(round(s.shape[1] * stretch * _HEIGHT / s.shape[0]), 8) for s in strips]
        waiting = sorted(range(len(strips)), key=widths.__getitem__)
        results: list[list[Letter]] = [[] for _ in strips]
        while waiting:
            width = widths[waiting[-1]] // 16 * 16 + 16
            batch = [waiting.pop() for _ in range(min(len(waiting), 1 + _BATCH_PIXELS // width))]
            canvas = np.full((len(batch), _HEIGHT, width), 255, np.uint8)
            for row, index in zip(canvas, batch, strict=True):
                size = widths[index], _HEIGHT
                row[:, : size[0]] = cv2.resize(strips[index], size, interpolation=cv2.INTER_AREA)
            tensor = np.repeat(canvas[:, None].astype(np.float32) / 127.5 - 1, 3, axis=1)
            scores = self._session.run(None, {self._session.get_inputs()[0].name: tensor})[0]
            for steps, index in zip(scores, batch, strict=True):
                pitch = width / len(steps) * strips[index].shape[1] / widths[index]
                results[index] = self._decode(steps[:, self._kept] @ self._folding, pitch)
        return results

    def _decode(self, steps: Pixels, pitch: float) -> list[Letter]:
        """The likeliest letter at each step; a repeat with no blank between is the same letter."""
        letters: list[Letter] = []
        best = steps.argmax(axis=1)
        # Doubt between a letter and a blank is mostly about the step at which it falls.
        whole, own = steps.sum(axis=1), (steps * self._alike[best]).sum(axis=1)
        certainties = (own * whole / np.maximum(whole - steps[:, 0], 1e-6)).tolist()
        before = 0
        for step, (index, certainty) in enumerate(zip(best.tolist(), certainties, strict=True)):
            if index and index != before:
                letters.append(Letter(self._alphabet[index], (step + 0.5) * pitch, certainty))
            elif index and certainty > letters[-1].certainty:
                letters[-1] = letters[-1]._replace(certainty=certainty)
            before = index
        return letters


def _wide(letter: str) -> str:
    return chr(ord(letter) - 0xFEE0) if len(letter) == 1 and "！" <= letter <= "～" else ""


def _model() -> str:
    spec = find_spec("rapidocr")
    models = sorted(Path(spec.origin or "").parent.glob("models/*_rec_*.onnx")) if spec else []
    if not models:
        raise FileNotFoundError("RapidOCR's recognition model is missing; reinstall the ocr extra")
    return str(models[0])


@cache
def recogniser(threads: int) -> Recogniser:
    return Recogniser(threads)
