"""Turns a PDF or a text conversion into paragraphs and tables."""

from importlib.util import find_spec


def ocr_available() -> bool:
    """Whether the `ocr` extra is installed."""
    return all(find_spec(module) for module in ("rapidocr", "onnxruntime"))
