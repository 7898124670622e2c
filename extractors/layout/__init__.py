"""Turns a PDF or a text conversion into paragraphs and tables."""

import os
from importlib.util import find_spec


def ocr_available() -> bool:
    """Whether the `ocr` extra is installed, and not switched off by TARIFF_AUDIT_OCR=0."""
    if os.environ.get("TARIFF_AUDIT_OCR", "").strip().lower() in ("0", "no", "off", "false"):
        return False
    return all(find_spec(module) for module in ("rapidocr", "onnxruntime"))
