"""Tells index files, figures files and orders apart by their content, and reads each."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath

from calc.figures import Reading
from calc.series import IndexValue
from extractors.errors import Refused
from extractors.figures_file import read_figures_file
from extractors.indices.read import read_index_file
from extractors.layout.model import Layout, Paragraph, Table
from extractors.layout.read import is_pdf, read_layout
from extractors.layout.workers import warm_up
from extractors.orders.words import Vocabulary
from extractors.sizes import check_size

_CONVERSION_SUFFIXES = (".txt", ".text", ".md", ".markdown", "")
_SHEET_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".ods")
_SUBJECT = re.compile(r"tariff|electricity|regulatory\s+commission", re.IGNORECASE)
_NO_KNOWN_TABLE = (
    "it is neither an index file nor a figures file. An index file has the columns series, date "
    "and value, or a publisher's own layout"
)
_NO_ORDER = "it is not a tariff order, an index file or a figures file"


@dataclass(frozen=True, slots=True)
class Content:
    kind: str  # "indices", "figures", "pdf" or "text"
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
) -> Content:
    """Raises `Refused` for a file that is broken, or none of the three."""
    check_size(name, data)
    if not data or data.isspace():
        raise Refused(name, "the file is empty")
    suffix, pdf = PurePath(name).suffix.casefold(), is_pdf(data)
    if not pdf:
        if (reading := read_figures_file(data, name)) is not None:
            return Content("figures", reading=reading)
        if values := read_index_file(data, name, series):
            return Content("indices", tuple(values))
        if suffix in _SHEET_SUFFIXES:
            raise Refused(name, _NO_KNOWN_TABLE)

    warm_up(workers or 1 + len(data) // 1_000_000)
    from extractors.orders.read import read_order  # half a second that an index file can save

    layout = read_layout(data, name, all_pages=all_pages, workers=workers, progress=progress)
    reading = read_order(layout, vocabulary)
    if not pdf and not _is_an_order(layout, reading, suffix):
        raise Refused(name, _NO_ORDER)
    tables = tuple(block for block in layout.blocks if isinstance(block, Table))
    kind = "pdf" if pdf else "text"
    return Content(kind, (), reading, tables, layout.unread_pages, layout.ocr_pages)


def _is_an_order(layout: Layout, reading: Reading, suffix: str) -> bool:
    """Any text can be read as a conversion. A server's error message must not become a document."""
    if suffix not in _CONVERSION_SUFFIXES:
        return bool(reading.figures and reading.identity.regulator)
    paragraphs = (block.text for block in layout.blocks if isinstance(block, Paragraph))
    return bool(reading.figures or reading.gaps) or any(map(_SUBJECT.search, paragraphs))
