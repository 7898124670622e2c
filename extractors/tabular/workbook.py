"""The sheets of an .xls, .xlsx or .ods workbook, and what it shares with a Word file."""

import contextlib
import io
import zipfile
from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

from extractors.errors import Refused
from extractors.tabular.grid import Grid, filled_rows
from extractors.tabular.xlsx import check_span, stored_cells

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, SheetMetadata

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


def is_workbook(data: bytes) -> bool:
    return office_kind(data) not in ("", "docx")


def workbook_grids(data: bytes, name: str) -> list[Grid]:
    formats = None
    with refusing_damage(name):
        if data.startswith(_ZIP):
            with checked_archive(data, name) as archive:
                if "xl/workbook.xml" in archive.namelist():
                    formats = stored_cells(archive, name)
        sheets = calamine_sheets(data, name)
        cells = {about.name: sheet.to_python(skip_empty_area=False) for about, sheet in sheets}
    grids = []
    for title, values in cells.items():
        texts = [[_text(value) for value in row] for row in values]
        for (row, column), stored in (formats or {}).get(title, {}).items():
            if row < len(texts) and column < len(texts[row]):
                texts[row][column] = stored.unrounded(values[row][column]) or texts[row][column]
        rows = filled_rows(enumerate(texts, 1))
        grids.append(Grid(name, rows, "xls" if formats is None else "xlsx", f"sheet {title!r}"))
    return grids


def calamine_sheets(data: bytes, name: str) -> "list[tuple[SheetMetadata, CalamineSheet]]":
    from python_calamine import CalamineWorkbook, PasswordError

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise encrypted(name, "workbook") from None
    sheets = [(about, book.get_sheet_by_name(about.name)) for about in book.sheets_metadata]
    check_span(sum((s.end[0] + 1) * (s.end[1] + 1) for _, s in sheets if s.end), name)
    return sheets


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


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, date):
        return value.isoformat()[:10]
    return str(value).strip()
