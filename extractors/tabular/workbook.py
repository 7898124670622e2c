"""The sheets of an .xls, .xlsx or .ods workbook."""

import io
import zipfile
from datetime import date

from extractors.errors import Refused
from extractors.tabular.grid import Grid, filled_rows
from extractors.tabular.xlsx import Shown, number_formats

# The largest WPI workbook has 150,000 cells and unpacks to under 10 MB.
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 5_000_000
_OLE, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"


def is_workbook(data: bytes) -> bool:
    """Word files come in the same two containers, so look for a workbook's own parts."""
    if data.startswith(_OLE):
        parts = ("Workbook", "Book\0", "EncryptedPackage")
        return any(part.encode("utf-16-le") in data for part in parts)
    return data.startswith(_ZIP) and (b"xl/work" in data or b".spreadsheet" in data[:200])


def workbook_grids(data: bytes, name: str) -> list[Grid]:
    from python_calamine import CalamineWorkbook, PasswordError

    try:
        formats = _inspect(data, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {title: book.get_sheet_by_name(title) for title in book.sheet_names}
        ends = [sheet.end for sheet in sheets.values() if sheet.end]
        if sum((rows + 1) * (columns + 1) for rows, columns in ends) > MAX_CELLS:
            raise Refused(name, f"its sheets span more than the limit of {MAX_CELLS:,} cells")
        cells = {title: sheet.to_python(skip_empty_area=False) for title, sheet in sheets.items()}
    except (Refused, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise Refused(name, "the workbook is encrypted; save a copy without a password") from None
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise Refused(name, f"the workbook is cut short or damaged ({error})") from None
    grids = []
    for title, values in cells.items():
        texts = [[_text(value) for value in row] for row in values]
        for (row, column), shown in (formats or {}).get(title, {}).items():
            if row < len(texts) and column < len(texts[row]):
                texts[row][column] = shown.apply(values[row][column]) or texts[row][column]
        rows = filled_rows(enumerate(texts, 1))
        grids.append(Grid(name, rows, "xls" if formats is None else "xlsx", f"sheet {title!r}"))
    return grids


def _inspect(data: bytes, name: str) -> dict[str, dict[tuple[int, int], Shown]] | None:
    """Holds a zipped workbook to the limits, and gives its number formats if it is an .xlsx."""
    if not data.startswith(_ZIP):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 1_000_000
            raise Refused(name, f"it unpacks to more than the limit of {limit} MB")
        # This stops at each part's declared size, so a part that understates it fails here.
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(f"bad part {damaged!r}")
        if "xl/workbook.xml" not in archive.namelist():
            return None
        return number_formats(archive, name, MAX_CELLS)


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, date):
        return value.isoformat()[:10]
    return str(value).strip()
