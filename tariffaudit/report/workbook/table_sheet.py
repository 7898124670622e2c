"""The tables in which findings lie, one under the other, with their amounts as numbers."""

from collections.abc import Sequence

from tariffaudit.report.tables import FindingTable
from tariffaudit.report.workbook.cells import Sheet
from warehouse.read import Record

_LABEL_WIDTH, _AMOUNT_WIDTH = 50, 15


def write_tables(sheet: Sheet, tables: Sequence[FindingTable], *, named: bool) -> None:
    """`named` has each table say which document it is from."""
    widths = [_LABEL_WIDTH, *[_AMOUNT_WIDTH] * max(len(table.columns) for table in tables)]
    sheet.widths(widths)
    sheet.print_across(sum(widths))
    sheet.worksheet.hide_gridlines(2)
    row = 0
    for table in tables:
        row = _write(sheet, table, row, named) + 1


def _write(sheet: Sheet, table: FindingTable, row: int, named: bool) -> int:
    """Gives the row after its last."""
    sheet.put(row, 0, f"{table.document}: " * named + table.where, "title")
    sheet.put(row + 1, 0, table.caption, "note")
    for column, heading in enumerate(["", *table.columns.values()]):
        sheet.put(row + 2, column, heading, "head")
    row += 3
    for label, cells in table.rows:
        sheet.put(row, 0, label, "wrap" if cells else "bold")
        for column, at in enumerate(table.columns, 1):
            if figure := cells.get(at):
                mark = table.marks.get(figure["figure_id"])
                value = figure["raw"] if figure["value"] is None else figure["value"]
                sheet.put(row, column, value, mark.kind if mark else "", _format(figure))
        row += 1
    for finding in table.findings:
        said = (
            f"should be {finding.right}" if finding.pinned and finding.right else "is in question"
        )
        text = f"Finding {finding.number}: {finding.printed} ({finding.name}) {said}."
        sheet.put(row, 0, text, "alarm")
        row += 1
    return row


def _format(figure: Record) -> str:
    decimals = "." + "0" * figure["decimals"] if figure["decimals"] > 0 else ""
    return f"0{decimals}" + '"%"' * (figure["unit"] == "%")
