"""Reads new, small PDFs in a team's processes. A long PDF or a scan shares out its own pages."""

import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from extractors.layout import ocr_available
from extractors.orders.words import load_vocabulary
from flows.step1_extract.file import Extracted, Item, Options, extract

_LARGEST = 1_500_000  # bytes


class ReadAhead(NamedTuple):
    """It counts only if the file and the settings are still these when its turn comes."""

    sha256: str
    vocabulary: str
    all_pages: bool
    extracted: Extracted


def is_small_pdf(place: Path | str) -> bool:
    with suppress(OSError, ValueError):
        if isinstance(place, Path) and place.suffix.casefold() == ".pdf":
            return place.is_file() and place.stat().st_size <= _LARGEST
    return False


def read_ahead(item: Item, vocabulary_folder: Path, all_pages: bool) -> ReadAhead | None:
    """Runs in a team's process. None for a scan: an OCR model in each would fill the memory."""
    vocabulary = load_vocabulary(vocabulary_folder)
    could_ocr, before = ocr_available(), os.environ.get("TARIFF_AUDIT_OCR", "")
    os.environ["TARIFF_AUDIT_OCR"] = "0"
    extracted = extract(item, Options(vocabulary, all_pages, workers=1))
    os.environ["TARIFF_AUDIT_OCR"] = before
    if could_ocr and extracted.content and extracted.content.unread_pages:
        return None
    return ReadAhead(item.sha256, vocabulary.digest, all_pages, extracted)
