"""The cells of a workbook as they are shown, with the results last saved for its formulas."""

import io
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple
from zipfile import ZipFile

from extractors.layout.filings.number_format import shown
from extractors.layout.markup import raised
from extractors.tabular import xlsx
from extractors.tabular.workbook import calamine_sheets, checked_archive

UNWORKED = "#N/A"  # for a formula that was saved without a result
Slot = tuple[int, int]  # row and column, from 0


class Sheet(NamedTuple):
    name: str
    texts: dict[Slot, str]  # of the cells that show something
    merged: dict[Slot, Slot]  # from the first cell of a merged range to its last
    hidden: bool = False


def xlsx_sheets(data: bytes, name: str) -> Iterator[Sheet]:
    from python_calamine import SheetVisibleEnum

    with checked_archive(data, name) as archive:
        stored, marked = xlsx.stored_cells(archive, name), _with_superscripts(archive)
    for about, sheet in calamine_sheets(data, name):
        cells, texts = stored.get(about.name, {}), {}
        for row, values in enumerate(sheet.to_python(skip_empty_area=False)):
            for column, value in enumerate(values):
                if value != "":
                    text = shown(value, cells.get((row, column), xlsx.Stored()).code)
                    texts[row, column] = marked.get(text, text) if value is text else text
        texts |= {slot: cell.error for slot, cell in cells.items() if cell.error}
        texts |= {slot: UNWORKED for slot, cell in cells.items() if cell.unworked}
        yield Sheet(
            about.name,
            _tidied(texts),
            dict(sheet.merged_cell_ranges or ()),
            about.visible != SheetVisibleEnum.Visible,
        )


def _with_superscripts(archive: ZipFile) -> dict[str, str]:
    """calamine gives 2.35 with a raised 1 as 2.351."""
    if "xl/sharedStrings.xml" not in archive.namelist():
        return {}
    found = {}
    for item in xlsx.xml_part(archive, "xl/sharedStrings.xml"):
        runs = [
            (run.findtext("{*}t") or "", run.find("{*}rPr/{*}vertAlign[@val='superscript']"))
            for run in item.iterfind("{*}r")
        ]
        if any(up is not None for _, up in runs):
            plain = "".join(text for text, _ in runs)
            found[plain] = _joined((text, up is not None) for text, up in runs)
    return found


def xls_sheets(data: bytes) -> Iterator[Sheet]:
    """With xlrd, as calamine does not give an .xls file's number formats."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        texts = {
            (row, column): _xls_text(book, cell, sheet.rich_text_runlist_map.get((row, column)))
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.value != ""
        }
        merged = {(top, left): (end - 1, stop - 1) for top, end, left, stop in sheet.merged_cells}
        yield Sheet(sheet.name, _tidied(texts), merged, bool(sheet.visibility))


def _xls_text(book: Any, cell: Any, runs: list[tuple[int, int]] | None) -> str:
    import xlrd

    value = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#ERROR"))
    if runs:
        starts = [(0, False), *((at, book.font_list[font].escapement == 1) for at, font in runs)]
        return _joined((value[a:b], up) for (a, up), (b, _) in pairwise([*starts, (None, False)]))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    elif cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 2_900_000:  # before the year 10000
        moment = xlrd.xldate_as_datetime(value, book.datemode)
        value = moment if value >= 1 else moment.time()
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return shown(value, (number_format and number_format.format_str) or "")


def _joined(runs: Iterable[tuple[str, bool]]) -> str:
    return "".join(raised(text.strip()) if up else text for text, up in runs)


def _tidied(texts: dict[Slot, str]) -> dict[Slot, str]:
    return {slot: line for slot, text in texts.items() if (line := " ".join(text.split()))}
