"""The grids in a file, told by its content."""

from extractors.tabular.delimited import csv_grid
from extractors.tabular.grid import Grid
from extractors.tabular.html import html_grids, is_html
from extractors.tabular.workbook import is_workbook, workbook_grids
from extractors.text.decoding import decode_text, is_text, without_fence


def read_grids(data: bytes, name: str) -> list[Grid]:
    """A workbook's sheets, a page's tables, or text as one CSV. Empty for a PDF and the like."""
    if is_workbook(data):
        return workbook_grids(data, name)
    if not is_text(data):
        return []
    text = without_fence(decode_text(data, name))
    return html_grids(text, name) if is_html(text) else [csv_grid(text, name)]
