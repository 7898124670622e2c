"""A workbook's cells as its file stores them, whether that is an .xls or an .xlsx.

Only filled cells are held, so one in a sheet's far corner costs no more than any other.
"""

import datetime
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

Slot = tuple[int, int]  # row and column, from 0
_LAST_DAY = 2_900_000  # before the year 10000


class Run(NamedTuple):
    """A stretch of a cell's text in one font."""

    text: str
    raised: bool = False
    struck: bool = False


class Style(NamedTuple):
    code: str = ""  # the number format
    struck: bool = False


class Stored(NamedTuple):
    value: object  # a number, a date, a truth value or a text, which may be an error's name
    style: Style = Style()
    runs: tuple[Run, ...] = ()  # of a text in several fonts
    unworked: bool = False  # a formula with no saved result

    def unrounded(self) -> str:
        """The number with at least the decimals that the sheet shows, or "" if it shows no more.

        Typed into a sheet, 12.50% is stored as 0.125. Only its format says what was meant.
        """
        if not isinstance(self.value, float):
            return ""
        code = _without_literals(self.style.code)
        zeros, percent = re.search(r"\.(0+)", code), "%" in code
        if not (zeros or percent) or "E" in code.upper():
            return ""
        number = Decimal(f"{self.value * 100 if percent else self.value:.15g}")
        decimals = max(len(zeros[1]) if zeros else 0, len(f"{number:f}".partition(".")[2]))
        return f"{number:.{decimals}f}{'%' if percent else ''}"


class StoredSheet(NamedTuple):
    name: str
    cells: dict[Slot, Stored]
    merged: dict[Slot, Slot]  # from the first cell of a merged range to its last
    hidden: bool = False


def number_or_date(number: float, code: str, from_1904: bool) -> object:
    """A stored number, or the date or time that its format makes of it."""
    if not _is_date_format(code) or not 0 <= number < _LAST_DAY:
        return number
    if re.search(r"(?i)\[[hms]+]", code):  # hours that go on past 24
        return datetime.timedelta(days=number)
    from xlrd import xldate_as_datetime

    moment = xldate_as_datetime(number, from_1904)
    return moment if number >= 1 else moment.time()


@lru_cache(maxsize=1024)
def _is_date_format(code: str) -> bool:
    return re.search(r"(?i)[dmyhs]", _without_literals(code).partition(";")[0]) is not None


@lru_cache(maxsize=1024)
def _without_literals(code: str) -> str:
    # An unquoted "Rs." is common in Indian formats, and its s is no count of seconds.
    return re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]|Rs\.?', "", code)
