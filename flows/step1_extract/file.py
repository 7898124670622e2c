"""Reads one file, or says why it can't be read."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from extractors.errors import Refused
from extractors.orders.words import Vocabulary
from warehouse.errors import is_interrupt

if TYPE_CHECKING:
    from extractors.intake import Content


@dataclass(frozen=True, slots=True)
class Item:
    """A file that has arrived."""

    name: str
    data: bytes = field(repr=False)
    origin: str  # its address or absolute path; changed bytes there are a new version
    source: str = ""  # empty if it is added by hand
    series: str | None = None  # for an index file that does not name its own
    slot: str = ""  # what its releases share, where each has an address of its own
    sha256: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "sha256", hashlib.sha256(self.data).hexdigest())
        for name in ("name", "origin"):  # a file's name need not be valid Unicode
            text = getattr(self, name).encode(errors="backslashreplace").decode()
            object.__setattr__(self, name, text)


@dataclass(frozen=True, slots=True)
class Options:
    vocabulary: Vocabulary = field(repr=False)  # with the user's additions
    all_pages: bool = False
    workers: int | None = None  # processes for one PDF; None for all cores


@dataclass(frozen=True, slots=True)
class Extracted:
    """What a file holds, or why it could not be read."""

    content: "Content | None"
    refusal: str = ""
    all_pages: bool = False
    is_our_fault: bool = False


def extract(
    item: Item, options: Options, progress: Callable[[str], None] | None = None
) -> Extracted:
    """Raises for no file, so that one never stops the others. `progress` is told of each page."""
    from extractors.intake import read_content  # a run with nothing new never needs the readers

    def counting(what: str) -> Callable[[int, int], None] | None:
        if progress is None:
            return None
        return lambda at, count: progress(f"Reading {item.name}: {what} {at} of {count}")

    try:
        content = read_content(
            item.data,
            item.name,
            options.vocabulary,
            series=item.series,
            all_pages=options.all_pages,
            workers=options.workers,
            progress=counting("page"),
            ocr_progress=counting("by OCR, scanned page"),
        )
    except Refused as error:
        return Extracted(None, error.cause if error.name == item.name else str(error))
    except Exception as error:
        return Extracted(None, f"reading it broke off: {our_fault(error)}", is_our_fault=True)
    return Extracted(content, all_pages=options.all_pages)


def our_fault(error: Exception) -> str:
    """Describes an error that no input should cause, or raises it under TARIFF_AUDIT_DEBUG."""
    if is_interrupt(error):
        raise KeyboardInterrupt from error
    if os.environ.get("TARIFF_AUDIT_DEBUG"):
        raise error
    said = str(error).partition("\n")[0]  # DuckDB goes on to quote the statement.
    return f"a fault in tariff-audit ({type(error).__name__}: {said})"
