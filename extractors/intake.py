"""Tells index files, figures files, orders and filings apart by their content, and reads each."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import PurePath

from calc.figures import Gap, Reading
from calc.series import IndexValue
from extractors.errors import Refused
from extractors.figures_file import read_figures_file
from extractors.forms import LIKELY, SURE, signs_of_forms
from extractors.indices.read import read_index_file
from extractors.indices.source import Unnamed
from extractors.layout.model import Layout, Paragraph, Table
from extractors.layout.read import FILINGS, is_pdf, read_layout
from extractors.layout.workers import warm_up, workers_for
from extractors.orders.words import Vocabulary
from extractors.sizes import check_size
from extractors.tabular.office import office_kind
from extractors.tabular.workbook import is_workbook

_CONVERSION_SUFFIXES = (".txt", ".text", ".md", ".markdown", "")
_SHEET_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".ods")
_SUBJECT = re.compile(r"tariff|electricity|regulatory\s+commission", re.IGNORECASE)
_NO_KNOWN_TABLE = (
    "it is neither an index file nor a figures file. An index file has the columns series, date "
    "and value, or a publisher's own layout"
)
_NO_FILING = ". Nor has it the words of a tariff filing, such as Particulars or Rs lakh"
_NO_ORDER = "it is not a tariff order, an index file or a figures file"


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
) -> Content:
    """Raises `Refused` for a file that is broken, or none of these."""
    check_size(name, data)
    if not data or data.isspace():
        raise Refused(name, "the file is empty")
    suffix, pdf = PurePath(name).suffix.casefold(), is_pdf(data)
    kind = (
        "workbook"
        if is_workbook(data)
        else FILINGS.get(office_kind(data), "pdf" if pdf else "text")
    )
    if kind in ("text", "workbook"):
        if (reading := read_figures_file(data, name)) is not None:
            return Content("figures", reading=reading)
        signs = signs_of_forms(data, name) if kind == "workbook" and not series else 0
        if values := _index_values(data, name, series, signs):
            return Content("indices", tuple(values))
        if not signs and (kind == "workbook" or suffix in _SHEET_SUFFIXES):
            raise Refused(name, _NO_KNOWN_TABLE + _NO_FILING * (kind == "workbook"))

    if pdf:
        warm_up(workers or workers_for(len(data)))
    layout = read_layout(
        data, name, all_pages=all_pages, workers=workers, progress=progress, meanwhile=_import_rest
    )
    from extractors.orders.read import read_order

    if kind in FILINGS.values() and not layout.blocks:
        raise Refused(name, "; ".join(layout.left_out) or "it has no text")
    tables = tuple(block for block in layout.blocks if isinstance(block, Table))
    reading = read_order(layout, vocabulary)
    if kind in ("text", "word") and not _is_an_order(layout, reading, suffix * (kind == "text")):
        raise Refused(name, _NO_ORDER)
    gaps = (Gap(None, "not read", detail) for detail in layout.left_out)
    reading = replace(reading, gaps=(*reading.gaps, *gaps))
    return Content(kind, (), reading, tables, layout.unread_pages, layout.ocr_pages)


def _import_rest() -> None:
    """A second that an index file saves, and that a PDF spends while its pages are read."""
    import_module("extractors.orders.read")
    import_module("calc.audit.run")


def _index_values(data: bytes, name: str, series: str | None, signs: int) -> list[IndexValue]:
    """None from a filing: the indices that it quotes are to be audited, not taken as official."""
    if signs >= SURE:
        return []
    try:
        return read_index_file(data, name, series) or []
    except Unnamed:  # any table by month looks like an index that lacks its name
        if signs < LIKELY:
            raise
        return []


def _is_an_order(layout: Layout, reading: Reading, suffix: str) -> bool:
    """Any text can be read as a conversion. A server's error message must not become a document."""
    if suffix not in _CONVERSION_SUFFIXES:
        return bool(reading.figures and reading.identity.regulator)
    paragraphs = (block.text for block in layout.blocks if isinstance(block, Paragraph))
    return bool(reading.figures or reading.gaps) or any(map(_SUBJECT.search, paragraphs))
