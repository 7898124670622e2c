"""Refuses a file that is too large for its kind, before any of it is parsed."""

import re
from pathlib import Path

from extractors.errors import Refused
from extractors.limits import current_limits
from extractors.text.decoding import is_text

_HEAD = 4096  # bytes that tell the kind
_OFFICE = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PDF = re.compile(rb"%PDF-\d")
_INDEX_HEADER = re.compile(rb"^\W*series\W+date\W+value\W*$", re.IGNORECASE | re.MULTILINE)


def check_size(name: str, data: bytes, size: int | None = None) -> None:
    """With `size`, `data` need only be the file's beginning."""
    limits, field = current_limits(), _limit_for(data[:_HEAD])
    megabytes = (len(data) if size is None else size) / 1e6
    for each in ("megabytes", field):
        if megabytes > getattr(limits, each):
            raise Refused(name, limits.passed(each, f"it is {megabytes:.1f} MB"))


def read_file(path: Path, name: str = "") -> bytes:
    """A file's bytes, or `Refused`. One that is too large is never held in memory."""
    name = name or str(path)
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise Refused(name, "it is not a regular file")
        with path.open("rb") as file:
            check_size(name, file.read(_HEAD), size)
        return path.read_bytes()
    except FileNotFoundError:
        raise Refused(name, "there is no such file or folder") from None
    except OSError as error:
        raise Refused(name, f"it can't be read: {error.strerror}") from None


def _limit_for(head: bytes) -> str:
    if head.startswith(_OFFICE):
        return "data_megabytes"
    if _PDF.search(head[:1024]) or not is_text(head):
        return "megabytes"
    return "data_megabytes" if _INDEX_HEADER.search(head.replace(b"\0", b"")) else "text_megabytes"
