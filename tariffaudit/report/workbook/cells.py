"""Writing cells so that text stays text, and the few styles that the sheets share."""

import datetime
import re
import textwrap
from collections.abc import Iterable, Sequence
from math import ceil, isfinite
from typing import Any, NamedTuple

import xlsxwriter

from tariffaudit.terminal.text import plain

STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 14},
    "long title": {"bold": True, "font_size": 12, "text_wrap": True},
    "wrong": {"bold": True, "font_color": "#8F1D16", "bg_color": "#FAD9D6", "border": 2},
    "doubt": {"bold": True, "bg_color": "#FFEFC2", "border": 8},
    "carried": {"italic": True, "bg_color": "#FDEEE2"},
    "bold": {"bold": True},
    "head": {"bold": True, "bottom": 1, "bg_color": "#E4E7EC", "text_wrap": True},
    "note": {"font_color": "#566173"},
    "wrap": {"text_wrap": True},
    "source": {"font_color": "#566173", "text_wrap": True},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9E5"},
    "fixed": {"font_color": "#566173", "bg_color": "#E4E7EC"},
    "alarm": {"bold": True, "font_color": "#B3261E"},
}
_LONGEST_SHEET_NAME = 31
_LINE_POINTS, _MOST_LINES = 15, 25
_LEGIBLE_WIDTH = 185  # characters across a landscape page, in type of about 8 points


class Column(NamedTuple):
    heading: str
    width: float
    number_format: str = "General"
    style: str = ""


class Book:
    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self._workbook = workbook
        self._formats: dict[object, Any] = {}

    def sheet(self, name: str) -> "Sheet":
        worksheet = self._workbook.add_worksheet(name)
        worksheet.set_landscape()
        worksheet.set_paper(9)  # A4
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(0.4, 0.4, 0.5, 0.6)
        worksheet.set_footer("&L&A&RPage &P of &N")
        return Sheet(self, worksheet)

    def format(self, style: str, number_format: str = "General", **more: object) -> Any:
        key = style, number_format, *more.items()
        if key not in self._formats:
            own = {"num_format": number_format, "valign": "top"}
            self._formats[key] = self._workbook.add_format(STYLES[style] | own | more)
        return self._formats[key]


class Sheet:
    def __init__(self, book: Book, worksheet: Any) -> None:
        self._book, self.worksheet = book, worksheet
        self._widths: dict[int, float] = {}
        self._lines: dict[int, int] = {}

    def put(
        self, row: int, column: int, value: object, style: str = "", number_format: str = "General"
    ) -> None:
        """Never a formula or a link, whatever the text."""
        if value is None or value == "":
            self.worksheet.write_blank(row, column, None, self._book.format(style))
        elif isinstance(value, datetime.date):
            self.worksheet.write_datetime(
                row, column, value, self._book.format(style, "yyyy-mm-dd")
            )
        elif isinstance(value, int | float) and isfinite(value):
            self.worksheet.write_number(row, column, value, self._book.format(style, number_format))
        else:
            text = plain(value)
            # XlsxWriter would copy "<r>...</r>" into the file as XML.
            text = f" {text}" if text.startswith("<r>") else text
            # The prefix keeps it text even after someone has edited the cell.
            quoted = text.lstrip().startswith(("=", "+", "-", "@"))
            cell_format = self._book.format(
                style, quote_prefix=quoted, align="left", indent=min(column, 1)
            )
            self.worksheet.write_string(row, column, text, cell_format)
            if STYLES[style].get("text_wrap"):
                self._make_room(row, column, text, "bold" in STYLES[style])

    def _make_room(self, row: int, column: int, text: str, bold: bool) -> None:
        """Not every viewer makes a row as tall as its wrapped text."""
        room = (self._widths[column] - 2) * (0.85 if bold else 1)
        lines = min(len(textwrap.wrap(text, int(room))), _MOST_LINES)
        if lines > self._lines.get(row, 1):
            self._lines[row] = lines
            self.worksheet.set_row(row, lines * _LINE_POINTS)

    def widths(self, widths: Iterable[float]) -> None:
        self._widths = dict(enumerate(widths))
        for column, width in self._widths.items():
            self.worksheet.set_column(column, column, width)

    def print_across(self, width: float) -> None:
        """A wide sheet goes on over further pages, and does not shrink out of sight."""
        self.worksheet.fit_to_pages(ceil(width / _LEGIBLE_WIDTH), 0)
        self.worksheet.repeat_columns(0)

    def formula(
        self, row: int, column: int, formula: str, value: object, style: str, number_format: str
    ) -> None:
        """`value` is what a viewer shows if it does not recalculate."""
        cell_format = self._book.format(style, number_format)
        self.worksheet.write_formula(row, column, f"={formula}", cell_format, value)

    def headings(self, row: int, columns: Sequence[Column]) -> None:
        self.widths(column.width for column in columns)
        for number, column in enumerate(columns):
            self.put(row, number, column.heading, "head")

    def table(self, columns: Sequence[Column], rows: Iterable[Sequence[object]]) -> None:
        """Fills the sheet, with headings that stay in view and can filter."""
        self.headings(0, columns)
        last = 0
        for last, values in enumerate(rows, 1):
            for number, (column, value) in enumerate(zip(columns, values, strict=True)):
                self.put(last, number, value, column.style, column.number_format)
        self.worksheet.freeze_panes(1, 1)
        self.worksheet.repeat_rows(0)
        self.worksheet.autofilter(0, 0, last, len(columns) - 1)


def sheet_name(number: int, case_name: str) -> str:
    """The number makes it unique, and only harmless characters are kept, as formulas quote it."""
    kept = re.sub(r"[^\w .,%()-]|[\U00010000-\U0010ffff]", " ", case_name)
    return " ".join(f"{number} {kept}".split())[:_LONGEST_SHEET_NAME].rstrip()


def number_format(unit: str) -> str:
    """Values are in base units, in which a percentage is a fraction."""
    return {"%": "0.00##%", "Rs/kWh": "0.0000", "": "0.0000", "MU": "0.000"}.get(unit, "#,##0.00")
