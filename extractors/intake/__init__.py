"""Reads any file that arrives: an index file, a figures file, an order or a filing."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import PurePath

from calc.records.figures import Gap, Reading
from calc.records.series import IndexValue
from extractors.errors import Refused
from extractors.intake.sniffing import Sniffed, sniff
from extractors.layout.job import in_worker
from extractors.layout.model import Layout, Paragraph, Table
from extractors.layout.read import FILINGS, read_layout
from extractors.layout.workers import warm_up, workers_for
from extractors.limits.sizes import check_size
from extractors.orders.words import Vocabulary

_CONVERSION_SUFFIXES = (".txt", ".text", ".md", ".markdown", "")
_SUBJECT = re.compile(r"tariff|electricity|regulatory\s+commission", re.IGNORECASE)
_NO_ORDER = "it is not a tariff order, an index file or a figures file"
_NO_REGULATOR = (
    "we could not tell which regulator issued it, so no regulator's norms were applied; its cover "
    "may be a picture or in another script, or the regulator new to the vocabulary"
)


@dataclass(frozen=True, slots=True)
class Content:
    kind: str  # "indices", "figures", "pdf", "text", "workbook" or "word"
    values: tuple[IndexValue, ...] = ()
    reading: Reading | None = None
    tables: tuple[Table, ...] = ()
    unread_pages: tuple[int, ...] = ()
    ocr_pages: tuple[int, ...] = ()


def read_content(
    data: bytes,
    name: str,
    vocabulary: Vocabulary,
    *,
    series: str | None = None,
    all_pages: bool = False,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    ocr_progress: Callable[[int, int], None] | None = None,
) -> Content:
    """Raises `Refused` for a file that is broken, or none of these."""
    check_size(name, data)
    if not data or data.isspace():
        raise Refused(name, "the file is empty")
    sniffed = Sniffed("pdf") if data.startswith(b"%PDF-") else in_worker(sniff, data, name, series)
    kind, suffix = sniffed.kind, PurePath(name).suffix.casefold()
    if kind in ("indices", "figures"):
        return Content(kind, sniffed.values, sniffed.reading)

    if kind == "pdf":
        warm_up(workers or workers_for(len(data)))
    layout = read_layout(
        data,
        name,
        all_pages=all_pages,
        workers=workers,
        progress=progress,
        meanwhile=_import_rest,
        ocr_progress=ocr_progress,
    )
    from extractors.orders.read import read_order

    if kind in FILINGS.values() and not layout.blocks:
        raise Refused(name, "; ".join(layout.left_out) or "it has no text")
    tables = tuple(block for block in layout.blocks if isinstance(block, Table))
    reading = read_order(layout, vocabulary)
    if kind in ("text", "word") and not _is_an_order(layout, reading, suffix * (kind == "text")):
        raise Refused(name, _NO_ORDER)
    gaps = [Gap(None, "not read", detail) for detail in layout.left_out]
    if not reading.identity.regulator and reading.identity.kind not in ("paper", "petition"):
        gaps.append(Gap(None, "identity", _NO_REGULATOR))
    reading = replace(reading, gaps=(*reading.gaps, *gaps))
    return Content(kind, (), reading, tables, layout.unread_pages, layout.ocr_pages)


def _import_rest() -> None:
    """A second that an index file saves, and that a PDF spends while its pages are read."""
    import_module("extractors.orders.read")
    import_module("calc.audit.run")


def _is_an_order(layout: Layout, reading: Reading, suffix: str) -> bool:
    """Any text can be read as a conversion. A server's error message must not become a document."""
    if suffix not in _CONVERSION_SUFFIXES:
        return bool(reading.figures and reading.identity.regulator)
    paragraphs = (block.text for block in layout.blocks if isinstance(block, Paragraph))
    return bool(reading.figures or reading.gaps) or any(map(_SUBJECT.search, paragraphs))
