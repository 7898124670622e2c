"""The process in which a document is read, so that a crash or a hang costs only this process.

It reads pickled (method, arguments) from standard input and answers (failed, result). Each method
imports what it needs, so that an index file does not wait for the readers of pages.
"""

import contextlib
import faulthandler
import gc
import os
import pickle
import re
import signal
import sys
import zlib
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import pypdfium2 as pdfium

from calc.records.figures import Box
from extractors.errors import Refused
from extractors.layout.model import Framing, Layout, Note, PageView
from extractors.limits import Limits

if TYPE_CHECKING:
    from extractors.layout.assemble import Leaf

_PAGES_PER_OPENING = 200  # PDFium keeps what it has parsed until the document is closed
_BEST_DEFLATE_RATIO = 1032


class Unreadable(Exception):
    """Holds the cause, in words for the user."""


class Reader:
    def __init__(self) -> None:
        self._data = b""
        self._document: pdfium.PdfDocument | None = None
        self._loaded = 0

    def open(self, data: bytes, limits: Limits) -> int:
        """The number of pages."""
        self.close()
        _limit_memory(limits.memory_megabytes + 2 * len(data) / 1e6)
        self._data = data
        return len(self._opened())

    def close(self) -> None:
        if self._document:
            self._document.close()
        self._data, self._document = b"", None

    def check_unpacked(self, limits: Limits) -> None:
        most = limits.unpacked_megabytes * 1e6
        for start in re.finditer(rb"stream(?<!endstream)\r?\n", self._data):
            end = self._data.find(b"endstream", start.end())
            if end < 0:
                return
            large = (end - start.end()) * _BEST_DEFLATE_RATIO > most
            if large and _unpacks_past(self._data[start.end() : end], most):
                raise Unreadable(
                    limits.passed("unpacked_megabytes", "a part of it unpacks to too many MB")
                )

    def parse(self, limits: Limits, function: Callable[..., object], *arguments: object) -> object:
        """The function's result, or its refusal."""
        _limit_memory(limits.memory_megabytes)
        try:
            return function(*arguments)
        except Refused as error:
            return Refused(error.name, error.cause)

    def conversion(self, text: str, limits: Limits) -> Layout:
        from extractors.layout.conversion import read_conversion

        _limit_memory(limits.memory_megabytes)
        return read_conversion(text)

    def filing(self, data: bytes, limits: Limits) -> Layout:
        from extractors.layout.filings.read import read_filing

        _limit_memory(limits.memory_megabytes)
        try:
            return read_filing(data, "", limits)
        except Refused as error:
            raise Unreadable(error.cause) from error

    def text(self, number: int, all_pages: bool) -> "Leaf":
        from extractors.layout.assemble import Leaf
        from extractors.layout.text_page import read_text_page

        with contextlib.closing(self._page(number)) as page:
            return Leaf.of(read_text_page(page, number, all_pages))

    def ocr(self, number: int, threads: int) -> "Leaf":
        from extractors.layout.assemble import Leaf
        from extractors.layout.scans.read import read_scan

        with contextlib.closing(self._page(number)) as page:
            return Leaf.of(read_scan(page, number, threads))

    def crop(self, number: int, box: Box | None, framing: Framing) -> bytes:
        from extractors.layout.excerpt import excerpt_png

        with contextlib.closing(self._page(number)) as page:
            if not framing.heading or framing.heading[0] == number:
                return excerpt_png(page, box, framing, None)
            assert self._document  # `_page` might open it anew, which would close `page`
            with contextlib.closing(self._document[framing.heading[0] - 1]) as earlier:
                return excerpt_png(page, box, framing, earlier)

    def view(self, number: int, boxes: Sequence[Box]) -> PageView:
        from extractors.layout.page_view import page_view

        with contextlib.closing(self._page(number)) as page:
            return page_view(page, boxes)

    def picture(self, number: int) -> bytes:
        from extractors.layout.page_view import page_picture

        with contextlib.closing(self._page(number)) as page:
            return page_picture(page)

    def highlight(self, notes: Sequence[Note]) -> bytes:
        from extractors.layout.highlights import with_highlights

        return with_highlights(self._data, self._opened(), notes)

    def _opened(self) -> pdfium.PdfDocument:
        if self._document and self._loaded < _PAGES_PER_OPENING:
            return self._document
        if self._document:
            self._document.close()
        self._document, self._loaded = None, 0
        try:
            self._document = pdfium.PdfDocument(self._data)
        except pdfium.PdfiumError as error:
            if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
                cause = "the PDF is encrypted; open it with its password and save a copy without"
            else:
                cause = "the PDF is damaged and cannot be opened; download it again"
            raise Unreadable(cause) from error
        return self._document

    def _page(self, number: int) -> pdfium.PdfPage:
        self._loaded += 1
        try:
            return self._opened()[number - 1]
        except pdfium.PdfiumError as error:
            raise Unreadable(f"page {number} of the PDF is missing or damaged") from error


def _unpacks_past(packed: bytes, most: float) -> bool:
    unpacker, size = zlib.decompressobj(), 0
    with contextlib.suppress(zlib.error):
        for start in range(0, len(packed), 8192):
            size += len(unpacker.decompress(packed[start : start + 8192]))
            if size > most or unpacker.eof:
                break
    return size > most


def _limit_memory(megabytes: float) -> None:
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        with contextlib.suppress(ValueError):  # a lower limit is in force already
            resource.setrlimit(resource.RLIMIT_DATA, (int(megabytes * 1e6), hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not spoil an answer
    gc.set_threshold(50_000)
    reader = Reader()
    while True:
        try:
            method, arguments, seconds = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        # Ends a hung process whose parent has been killed and so cannot end it.
        faulthandler.dump_traceback_later(seconds + 5, exit=True)
        try:
            answer = False, getattr(reader, method)(*arguments)
        except Unreadable as error:
            answer = True, str(error)
        except MemoryError:
            return  # the parent takes it for a crash, and names the limit
        except Exception as error:
            where = f"page {arguments[0]}" if method in ("text", "ocr", "crop") else "it"
            answer = True, f"{where} could not be read ({type(error).__name__}: {error})"
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
