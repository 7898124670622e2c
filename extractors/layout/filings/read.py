"""Turns the bytes of a workbook or a Word file into a Layout."""

from collections.abc import Iterable

from extractors.errors import Refused
from extractors.layout.filings.regions import sheet_blocks
from extractors.layout.filings.sheets import UNWORKED, Sheet, xls_sheets, xlsx_sheets
from extractors.layout.filings.word import read_word
from extractors.layout.limits import Limits
from extractors.layout.model import Block, Layout, Table
from extractors.tabular.workbook import checked_archive, office_kind, refusing_damage


def read_filing(data: bytes, name: str, limits: Limits) -> Layout:
    """Raises `Refused`."""
    kind = office_kind(data)
    if kind == "docx":
        with refusing_damage(name, "Word file"), checked_archive(data, name) as archive:
            layout = read_word(archive)
    else:
        with refusing_damage(name):
            sheets = list(xls_sheets(data) if kind == "xls" else xlsx_sheets(data, name))
        _check_cells(sum(len(sheet.texts) for sheet in sheets if not sheet.hidden), name, limits)
        layout = _of_sheets(sheets)
    tables = [block for block in layout.blocks if isinstance(block, Table)]
    _check_cells(sum(len(table.rows) * len(table.rows[0]) for table in tables), name, limits)
    return layout


def _check_cells(count: int, name: str, limits: Limits) -> None:
    if count > limits.cells:
        raise Refused(name, limits.passed("cells", f"it has {count} cells"))


def _of_sheets(sheets: Iterable[Sheet]) -> Layout:
    blocks: list[Block] = []
    left_out = []
    for sheet in sheets:
        if sheet.hidden and sheet.texts:
            left_out.append(f"sheet {sheet.name!r} is hidden, and was not read")
        elif sheet.texts:
            blocks += sheet_blocks(sheet)
            if count := sum(text == UNWORKED for text in sheet.texts.values()):
                left_out.append(
                    f"sheet {sheet.name!r} has formulas with no result ({count}), which we never "
                    "work out; recalculate it in a spreadsheet and save it"
                )
    return Layout(tuple(blocks), left_out=tuple(left_out))
