"""A table of texts that knows where its rows stand, for messages that name the line."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal, NamedTuple

from extractors.errors import Refused

_ROW_NAMES = {"csv": "line", "json": "record"}


class Row(NamedTuple):
    line: int  # of a text file, or the row number in a sheet or an HTML table
    cells: list[str]

    def at(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True, slots=True)
class Grid:
    """Cells are trimmed and empty rows left out. A workbook's dates are ISO."""

    name: str  # of the file
    rows: list[Row]
    form: Literal["csv", "xlsx", "xls", "html", "json"] = "csv"
    sheet: str = ""
    headings: tuple[str, ...] = ()  # HTML: the text before the table, nearest first
    page_title: str = ""

    def refuse(self, row: Row, cause: str) -> Refused:
        where = f"{_ROW_NAMES.get(self.form, 'row')} {row.line}"
        return Refused(self.name, f"{self.sheet}{', ' if self.sheet else ''}{where}: {cause}")


def filled_rows(numbered: Iterable[tuple[int, list[str]]]) -> list[Row]:
    return [Row(line, cells) for line, cells in numbered if any(cells)]


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or all of them."""
    names = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), names, n=1)
    return f"did you mean {names[near[0]]}?" if near else f"use one of {', '.join(names.values())}"
