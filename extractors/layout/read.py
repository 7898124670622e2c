"""Turns a document's bytes into a Layout."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from extractors.errors import Refused
from extractors.layout.job import Job
from extractors.layout.model import Layout
from extractors.layout.pdf import read_pdf
from extractors.layout.workers import borrowed
from extractors.limits import Limits, current_limits
from extractors.tabular.office import encrypted, office_kind
from extractors.text.decoding import decode_text, is_text, without_fence

FILINGS = {"xlsx": "workbook", "xls": "workbook", "docx": "word"}
_SAVE_AS_PDF = "save it as a PDF"
_OTHER_TYPES = {
    b"PK\x03\x04": f"it is a ZIP archive or another office format; unpack it, or {_SAVE_AS_PDF}",
    b"\xd0\xcf\x11\xe0": f"it is an old Office file; {_SAVE_AS_PDF} or a .docx",
    b"{\\rtf": f"it is an RTF file; {_SAVE_AS_PDF}",
    b"\x1f\x8b": "it is a gzip archive; unpack it",
    b"Rar!\x1a": "it is a RAR archive; unpack it",
    b"7z\xbc\xaf": "it is a 7z archive; unpack it",
} | dict.fromkeys(
    (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"GIF8"), f"it is a picture; {_SAVE_AS_PDF}"
)
_WEB_PAGE = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head)\b", re.IGNORECASE)


def read_layout(
    data: bytes,
    name: str,
    *,
    all_pages: bool = False,
    pages: Collection[int] | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    meanwhile: Callable[[], object] = lambda: None,
    ocr_progress: Callable[[int, int], None] | None = None,
) -> Layout:
    """Reads a PDF, a text conversion, a workbook or a Word file, or raises `Refused`.

    `pages` count from 1. `all_pages` looks for tables on pages that have no figures too.
    `workers` caps the processes used. `progress` is called, in the caller's thread, with the
    pages done and the pages in all. While scans are read, `ocr_progress` is called instead, with
    the number of the scan in hand and of all. `meanwhile` is work for that thread while a PDF is
    read.
    """
    limits = current_limits()
    if not data or data.isspace():
        raise Refused(name, "the file is empty")
    if kind := office_kind(data):
        return _filing(Job(data, name, limits), kind)
    for magic, cause in _OTHER_TYPES.items():
        if data.startswith(magic):
            raise Refused(name, cause)
    if is_pdf(data):
        _check_size(data, name, limits, "megabytes")
        job = Job(data, name, limits)
        return read_pdf(job, all_pages, pages, workers, progress, meanwhile, ocr_progress)
    text = _text(data, name, limits)
    with borrowed() as worker:
        layout: Layout = Job(data, name, limits).call(
            worker, "reading it", "conversion", text, limits
        )
    if pages is None or layout.pages is None:
        return layout
    return replace(layout, blocks=tuple(block for block in layout.blocks if block.page in pages))


def _filing(job: Job, kind: str) -> Layout:
    if kind == "locked":
        raise encrypted(job.name, "file")
    if kind not in FILINGS:
        raise Refused(job.name, f"an .{kind} workbook is not read as a document; save it as .xlsx")
    _check_size(job.data, job.name, job.limits, "data_megabytes")
    with borrowed() as worker:
        layout: Layout = job.call(worker, "reading it", "filing", job.data, job.limits)
    return layout


def is_pdf(data: bytes) -> bool:
    return re.search(rb"%PDF-\d", data[:1024]) is not None or b"%PDF-".startswith(data[:5] or b"?")


def _check_size(data: bytes, name: str, limits: Limits, field: str) -> None:
    if len(data) > getattr(limits, field) * 1e6:
        raise Refused(name, limits.passed(field, f"it is {len(data) / 1e6:.1f} MB"))


def _text(data: bytes, name: str, limits: Limits) -> str:
    if not is_text(data):
        raise Refused(name, "it is neither a PDF nor a text conversion of one")
    _check_size(data, name, limits, "text_megabytes")
    text = without_fence(decode_text(data, name))
    if not text.strip():
        raise Refused(name, "the file is empty")
    if _WEB_PAGE.match(text):
        raise Refused(name, "it is a web page, not a PDF or a text conversion; download the order")
    if name.lower().endswith(".pdf"):
        raise Refused(name, "it is named as a PDF but holds plain text; download it again")
    if (count := text.count("\f")) > limits.pages:
        raise Refused(name, limits.passed("pages", f"it has {count} pages"))
    return text
