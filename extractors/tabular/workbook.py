"""The sheets of an .xlsx, .xls, .ods or .xlsb workbook."""

import io
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from extractors.errors import Refused
from extractors.limits import Limits, current_limits
from extractors.tabular.grid import Grid, filled_rows
from extractors.tabular.office import checked_archive, encrypted, office_kind, refusing_damage
from extractors.tabular.stored import Stored, StoredSheet
from extractors.tabular.xlsx import count_values, xlsx_sheets

# The largest WPI workbook has 150,000 cells.
MAX_SPAN = 5_000_000
_WIDEST_GAP = 200  # empty columns; what stands beyond them is no part of the sheet's table


def is_workbook(data: bytes) -> bool:
    return office_kind(data) not in ("", "docx")


def stored_sheets(data: bytes, name: str, limits: Limits) -> list[StoredSheet]:
    """The filled cells of each sheet. Raises `Refused`."""
    kind = office_kind(data)
    if kind == "locked":
        raise encrypted(name, "file")
    with refusing_damage(name):
        if kind == "xls":
            from extractors.tabular.xls import xls_sheets

            sheets = list(xls_sheets(data))
        else:
            with checked_archive(data, name) as archive:
                if kind == "xlsx":
                    limits.check_cells(count_values(archive), name)
                sheets = list(xlsx_sheets(archive) if kind == "xlsx" else _bare_sheets(data, name))
    limits.check_cells(sum(len(sheet.cells) for sheet in sheets if not sheet.hidden), name)
    return sheets


def _bare_sheets(data: bytes, name: str) -> Iterator[StoredSheet]:
    """The values of an .ods or .xlsb file, without their formats."""
    from python_calamine import CalamineWorkbook, PasswordError

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise encrypted(name, "workbook") from None
    for title in book.sheet_names:
        sheet = book.get_sheet_by_name(title)
        _check_span((sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0, name)
        cells = {
            (row, column): Stored(value)
            for row, values in enumerate(sheet.to_python(skip_empty_area=False))
            for column, value in enumerate(values)
            if value != ""
        }
        yield StoredSheet(title, cells, {})


def workbook_grids(data: bytes, name: str) -> list[Grid]:
    return list(_grids(data, name, current_limits()))


# To tell what a workbook is, several readers ask for it in turn.
@lru_cache(maxsize=1)
def _grids(data: bytes, name: str, limits: Limits) -> list[Grid]:
    form: Literal["xlsx", "xls"] = "xlsx" if office_kind(data) == "xlsx" else "xls"
    grids, span = [], 0
    for sheet in stored_sheets(data, name, limits):
        width, numbers = _width(sheet), sorted({row for row, _ in sheet.cells})
        span += width * len(numbers)
        _check_span(span, name)
        rows = {number: [""] * width for number in numbers}
        for (row, column), cell in sheet.cells.items():
            if column < width:
                rows[row][column] = (form == "xlsx" and cell.unrounded()) or _text(cell.value)
        numbered = ((number + 1, texts) for number, texts in rows.items())
        grids.append(Grid(name, filled_rows(numbered), form, f"sheet {sheet.name!r}"))
    return grids


def _width(sheet: StoredSheet) -> int:
    """The number of columns, less stray cells far to the right, such as Solver leaves."""
    columns = sorted({column for _, column in sheet.cells})
    ends = (left for left, right in pairwise(columns) if right - left > _WIDEST_GAP)
    return next(ends, max(columns, default=-1)) + 1


def _check_span(cells: int, name: str) -> None:
    if cells > MAX_SPAN:
        raise Refused(name, f"its sheets span more than the limit of {MAX_SPAN:,} cells")


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, date):
        return value.isoformat()[:10]
    return str(value).strip()
