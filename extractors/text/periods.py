"""The financial years that a text covers, however it gives them."""

import re
from collections.abc import Iterable
from datetime import date
from itertools import pairwise

from extractors.text.dates import financial_year_name, find_dates, find_financial_years

# A tariff period, such as 2019-24. Only the words about it tell it from a case's number.
_SPAN = re.compile(r"(?<![\d/.-])((?:19|20)\d\d) ?[-–] ?(?:20)?(\d\d)(?!\d|[/.-]\d)")
_UNTIL = re.compile(r",? ?(?:to|till|until|up ?to|[-–]) ?", re.I)
_IN_FORCE = re.compile(r"\b(?:effective|effect from|w\.e\.f|in(?:to)? force)\b", re.I)
_NEAR = 110  # characters from those words to their date
_LONGEST_SPAN = 10  # years


def financial_year_of(day: date) -> int:
    return day.year - (day.month < 4)


def find_spans(text: str) -> list[range]:
    """Each run of several financial years that is written as "2019-24"."""
    spans = ((int(m[1]), (int(m[2]) - int(m[1])) % 100) for m in _SPAN.finditer(text))
    return [range(first, first + count) for first, count in spans if 1 < count <= _LONGEST_SPAN]


def years_covered(text: str) -> set[int]:
    """By financial years, tariff periods such as 2019-24, and runs from one date to another."""
    years = {found.year for found in find_financial_years(text)}.union(*find_spans(text))
    for first, last in pairwise(find_dates(text)):
        if _UNTIL.fullmatch(text, first.end, last.start):
            years.update(range(financial_year_of(first.date), financial_year_of(last.date) + 1))
    return years


def year_in_force(text: str) -> list[int]:
    """The year in which something is first said to take effect, if the text says."""
    for words in _IN_FORCE.finditer(text):
        if dates := find_dates(text[words.end() : words.end() + _NEAR]):
            return [financial_year_of(dates[0].date)]
    return []


def period_of(years: Iterable[int]) -> str:
    """One financial year, or the first and the last of several: "FY 2019-20/FY 2023-24"."""
    ordered = sorted(years)
    return "/".join(dict.fromkeys(map(financial_year_name, ordered[:1] + ordered[-1:])))
