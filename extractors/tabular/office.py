"""What workbooks and Word files share: telling their kind, and refusing those we cannot open."""

import contextlib
import io
import zipfile
from collections.abc import Iterator

from extractors.errors import Refused

# The largest WPI workbook unpacks to under 10 MB.
MAX_UNPACKED_BYTES = 100_000_000
_OLE, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_ZIP_PARTS = {b"word/document": "docx", b"xl/workbook.bin": "xlsb", b"xl/work": "xlsx"}
_OLE_PARTS = {"EncryptedPackage": "locked", "Workbook": "xls", "Book\0": "xls"}


def office_kind(data: bytes) -> str:
    """Its usual suffix, or "locked" for one with a password; empty for any other file."""
    if data.startswith(_OLE):
        kinds = [kind for part, kind in _OLE_PARTS.items() if part.encode("utf-16-le") in data]
        return kinds[0] if kinds else ""
    if not data.startswith(_ZIP):
        return ""
    if b".spreadsheet" in data[:200]:
        return "ods"
    # One file may be embedded in another, so go by the list of parts if that is whole.
    with contextlib.suppress(Exception):
        data = " ".join(zipfile.ZipFile(io.BytesIO(data)).namelist()).encode()
    return next((kind for part, kind in _ZIP_PARTS.items() if part in data), "")


def encrypted(name: str, what: str) -> Refused:
    return Refused(name, f"the {what} is encrypted; save a copy without a password")


@contextlib.contextmanager
def refusing_damage(name: str, what: str = "workbook") -> Iterator[None]:
    try:
        yield
    except (Refused, KeyboardInterrupt, SystemExit, MemoryError, ImportError):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        if "encrypted" in str(error):
            raise encrypted(name, what) from None
        raise Refused(name, f"the {what} is cut short or damaged ({error})") from None


def checked_archive(data: bytes, name: str) -> zipfile.ZipFile:
    """A zipped file that is whole, and unpacks to no more than the limit."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 1_000_000
        raise Refused(name, f"it unpacks to more than the limit of {limit} MB")
    # This stops at each part's declared size, so a part that understates it fails here.
    if damaged := archive.testzip():
        raise zipfile.BadZipFile(f"bad part {damaged!r}")
    return archive
