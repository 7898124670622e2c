"""The filled cells of an .xls file, read with xlrd, which also gives their formats and fonts."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd

from extractors.tabular.stored import Run, Stored, StoredSheet, Style, number_or_date

_SUPERSCRIPT = 1  # a font's escapement


def xls_sheets(data: bytes) -> Iterator[StoredSheet]:
    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # Some exporters share sectors, and Excel accepts that.
        logfile=io.StringIO(),
    )
    styles = [_style(book, each) for each in book.xf_list]
    for sheet in book.sheets():
        cells = {}
        for row in range(sheet.nrows):
            for column, value in enumerate(sheet.row_values(row)):
                if value != "":
                    style = styles[sheet.cell_xf_index(row, column)]
                    cells[row, column] = _stored(book, sheet.cell_type(row, column), value, style)
        for slot, starts in sheet.rich_text_runlist_map.items():
            if cell := cells.get(slot):
                cells[slot] = cell._replace(runs=tuple(_runs(book, cell, starts)))
        merged = {(top, left): (end - 1, stop - 1) for top, end, left, stop in sheet.merged_cells}
        yield StoredSheet(sheet.name, cells, merged, bool(sheet.visibility))


def _style(book: Any, cell_format: Any) -> Style:
    number_format = book.format_map.get(cell_format.format_key)
    fonts = book.font_list[cell_format.font_index : cell_format.font_index + 1]
    return Style(
        (number_format and number_format.format_str) or "", any(font.struck_out for font in fonts)
    )


def _stored(book: Any, kind: int, value: Any, style: Style) -> Stored:
    if kind == xlrd.XL_CELL_ERROR:
        value = xlrd.error_text_from_code.get(value, "#ERROR")
    elif kind == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    elif kind == xlrd.XL_CELL_DATE:
        value = number_or_date(value, style.code or "dd.mm.yyyy", bool(book.datemode))
    return Stored(value, style)


def _runs(book: Any, cell: Stored, starts: list[tuple[int, int]]) -> Iterator[Run]:
    """`starts` has each run's offset and font. The text before the first has the cell's font."""
    text = str(cell.value)
    yield Run(text[: starts[0][0]], struck=cell.style.struck)
    for (start, number), (end, _) in pairwise([*starts, (len(text), 0)]):
        font = book.font_list[number]
        yield Run(text[start:end], font.escapement == _SUPERSCRIPT, bool(font.struck_out))
