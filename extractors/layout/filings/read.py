"""Turns the bytes of a workbook or a Word file into a Layout."""

from collections.abc import Iterable, Iterator

from extractors.layout.filings.regions import address, sheet_blocks
from extractors.layout.filings.sheets import UNWORKED, Sheet, shown_sheet
from extractors.layout.filings.word import count_cells, read_word
from extractors.layout.model import Block, Layout, Table
from extractors.limits import Limits
from extractors.tabular.office import checked_archive, office_kind, refusing_damage
from extractors.tabular.stored import StoredSheet
from extractors.tabular.workbook import stored_sheets

_MOST_NAMED = 5  # cells in one note


def read_filing(data: bytes, name: str, limits: Limits) -> Layout:
    """Raises `Refused`."""
    if office_kind(data) == "docx":
        with refusing_damage(name, "Word file"), checked_archive(data, name) as archive:
            limits.check_cells(count_cells(archive), name)
            layout = read_word(archive)
    else:
        layout = _of_sheets(stored_sheets(data, name, limits))
    tables = [block for block in layout.blocks if isinstance(block, Table)]
    limits.check_cells(sum(len(table.rows) * len(table.rows[0]) for table in tables), name)
    return layout


def _of_sheets(sheets: Iterable[StoredSheet]) -> Layout:
    blocks: list[Block] = []
    left_out: list[str] = []
    for stored in sheets:
        if stored.hidden and stored.cells:
            left_out.append(f"sheet {stored.name!r} is hidden, and was not read")
        elif not stored.hidden:
            sheet = shown_sheet(stored)
            blocks += sheet_blocks(sheet) if sheet.texts else ()
            left_out += _unread_cells(sheet)
    return Layout(tuple(blocks), left_out=tuple(left_out))


def _unread_cells(sheet: Sheet) -> Iterator[str]:
    if count := sum(text == UNWORKED for text in sheet.texts.values()):
        yield (
            f"sheet {sheet.name!r} has formulas with no result ({count}), which we never "
            "work out; recalculate it in a spreadsheet and save it"
        )
    if sheet.struck:
        places = ", ".join(address(sheet, *slot) for slot in sheet.struck[:_MOST_NAMED])
        more = len(sheet.struck) - _MOST_NAMED
        yield f"what is struck out was taken as deleted: {places}" + f" and {more} more" * (
            more > 0
        )
