"""Dates, months and financial years as Indian orders and people's files spell them. Day first."""

import re
from datetime import date
from typing import NamedTuple


class FoundDate(NamedTuple):
    date: date
    start: int
    end: int


class FinancialYear(NamedTuple):
    year: int  # in which it begins: 2019 for FY 2019-20, and for FY20
    start: int
    end: int

    @property
    def period(self) -> str:
        return financial_year_name(self.year)


_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH_NAME = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t(?:ember)?)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_NAME = rf"(?<![a-z])(?P<month>{MONTH_NAME})(?![a-z])\.?"
_DAY = r"(?P<day>\d\d?)(?: ?(?:st|nd|rd|th))?"
FULL_YEAR = r"(?:19|20)\d\d"
_YEAR = rf"(?P<year>{FULL_YEAR}|\d\d)"
# Not within a longer number, or a clause number such as 4.1.2.19.
_OPEN, _CLOSE = r"(?<!\d)(?<!\d[.,])", r"(?!\d|\.\d)"
_TIME = re.compile(r"[ T]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|ist|[+-]\d\d:?\d\d)?$", re.I)
_TWO_DIGITS = re.compile("[0-9]{2}")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.I)
# Each character keeps its place, so that offsets hold for the original text.
_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("‘’`", "'")
    | dict.fromkeys("\t\n\r\xa0\u2009\u202f", " ")
    | dict(zip("०१२३४५६७८९ˢᵗⁿᵈʳʰ", "0123456789stndrh", strict=True))
)


def _compile(*patterns: str) -> tuple[re.Pattern[str], ...]:
    return tuple(re.compile(pattern, re.IGNORECASE | re.ASCII) for pattern in patterns)


_DATES_IN_PROSE = _compile(
    rf"{_OPEN}(?P<year>{FULL_YEAR})(?P<s>[-/.])(?P<month>\d\d?)(?P=s)(?P<day>\d\d?){_CLOSE}",
    rf"{_OPEN}(?P<day>\d\d?) ?(?P<s>[-/.]) ?(?P<month>\d\d?) ?(?P=s) ?"
    rf"(?P<year>{FULL_YEAR}){_CLOSE}",
    # 4.2.19 is a paragraph more often than a date, so with points it takes 04.02.19.
    rf"{_OPEN}(?P<day>\d\d?)(?P<s>[-/]|(?<=\d\d)\.(?=\d\d))(?P<month>\d\d?)(?P=s)"
    rf"(?P<year>\d\d){_CLOSE}",
    rf"{_OPEN}{_DAY}(?: +day)?(?: +of)?[-/., ]{{0,3}}{_NAME}[-/, ]{{0,3}}"
    rf"(?P<year>{FULL_YEAR})(?!\d)",
    rf"{_NAME}[-/ ]{{0,2}}{_DAY}[-/, ]{{1,3}}(?P<year>{FULL_YEAR})(?!\d)",
    rf"{_OPEN}(?<!-){_DAY}[-/ ]?{_NAME}(?:[-/]|,? ?')(?P<year>\d\d){_CLOSE}",
)
_DATES = _DATES_IN_PROSE + _compile(
    rf"(?P<day>\d\d?)(?P<s>[. ])(?P<month>\d\d?)(?P=s){_YEAR}",
    rf"{_DAY}[-/. ]?{_NAME},? ?{_YEAR}",
    rf"{_NAME} ?{_DAY}, ?'?{_YEAR}",
    rf"(?P<year>{FULL_YEAR})[-/ ]{_NAME}[-/ ]{_DAY}",
    rf"(?P<year>{FULL_YEAR})(?P<month>\d\d)(?P<day>\d\d)",
)
_MONTHS = _compile(
    rf"{_NAME}[-/,' ]{{0,3}}{_YEAR}",
    rf"(?P<year>{FULL_YEAR})[-/,: ]{{0,3}}{_NAME}",
    rf"(?P<year>{FULL_YEAR})(?:[-/]| ?m)(?P<month>\d\d?)",
    rf"(?P<month>\d\d?)[-/.](?P<year>{FULL_YEAR})",
)
_FY = r"(?<![a-z])(?:f\.? ?y\.?|(?:financial|fiscal) +year)[-:' ]{0,3}"
_FINANCIAL_YEARS = _compile(
    rf"{_FY}(?P<first>{FULL_YEAR}|\d\d) ?[-/] ?{_YEAR}(?!\d)",
    rf"{_OPEN}(?P<first>{FULL_YEAR}) ?- ?{_YEAR}(?!\d|[-/.]\d\d?(?!\d))",
    rf"{_FY}{_YEAR}(?!\d|[.,]\d| ?%)",
)
FINANCIAL_YEAR = r"(?:FY )?20\d\d-\d\d"  # as a column is headed, for use within a pattern
_ANY_YEAR = re.compile(rf"fy ?[\d-]+|{FULL_YEAR}(?:-\d{{2,4}})?", re.I)
_BARE_PERIOD = re.compile(
    rf"{FULL_YEAR}(?: ?-(?: ?\d{{2,4}})?)?|\d\d?[-./]\d\d?[-./]\d{{2,4}}|\d\d ?- ?\d\d"
)


def is_calendar_year(text: str) -> bool:
    """Whether `text` is a year alone, and so no amount."""
    return len(text) == 4 and text.isdigit() and "1900" <= text < "2100"


def is_year(text: str) -> bool:
    """Whether a calendar year, a financial year or a run such as 2019-24 fills `text`."""
    return bool(_ANY_YEAR.fullmatch(text.translate(_PLAIN)))


def is_bare_period(text: str) -> bool:
    """Whether `text` is a year or a date in digits alone, even one that a line break has cut."""
    return bool(_BARE_PERIOD.fullmatch(text))


def month_number(text: str) -> int | None:
    """1 to 12 for a month's name, whole or short."""
    found = re.fullmatch(_NAME, text.strip(), re.IGNORECASE | re.ASCII)
    return _NAMES.index(found["month"][:3].lower()) + 1 if found else None


def financial_year_name(year: int) -> str:
    return f"FY {year}-{(year + 1) % 100:02d}"


def parse_date(text: str) -> date | None:
    """The day that fills `text`. A weekday before it and a time after it are passed over."""
    return _whole(_DATES, _WEEKDAY.sub("", _TIME.sub("", _tidy(text))))


def parse_month(text: str) -> date | None:
    """The 1st of the month that fills `text`: Apr-14, April 2014, 2014-04, 04/2014.

    A whole date gives None. 2011-12 is December 2011: look for a financial year first where
    either could stand.
    """
    return _whole(_MONTHS, _tidy(text))


def find_dates(text: str) -> list[FoundDate]:
    """Every whole date in `text`, in order, with its offsets."""
    plain, found = text.translate(_PLAIN), list[FoundDate]()
    for pattern in _DATES_IN_PROSE if _TWO_DIGITS.search(plain) else ():
        for match in pattern.finditer(plain):
            if (day := _date(match)) and _is_free(match, found):
                found.append(FoundDate(day, *match.span()))
    return sorted(found, key=lambda each: each.start)


def find_financial_years(text: str) -> list[FinancialYear]:
    """Every financial year in `text`, in order. A span such as 2019-24 is none."""
    plain, found = text.translate(_PLAIN), list[FinancialYear]()
    spans: list[FinancialYear] = []
    for pattern in _FINANCIAL_YEARS:
        for match in pattern.finditer(plain):
            first = match.groupdict().get("first")
            year = _year(first) if first else _year(match["year"]) - 1
            each = FinancialYear(year, *match.span())
            if _is_free(match, spans):
                spans.append(each)
                if (year + 1) % 100 == int(match["year"]) % 100:
                    found.append(each)
    return sorted(found, key=lambda each: each.start)


def _tidy(text: str) -> str:
    return " ".join(text.translate(_PLAIN).split()).strip("'").removesuffix(".")[:80]


def _whole(patterns: tuple[re.Pattern[str], ...], text: str) -> date | None:
    matches = (pattern.fullmatch(text) for pattern in patterns)
    return next((_date(match) for match in matches if match), None)


def _is_free(match: re.Match[str], taken: list[FoundDate] | list[FinancialYear]) -> bool:
    return all(match.end() <= each.start or each.end <= match.start() for each in taken)


def _year(text: str) -> int:
    year = int(text)
    return year if year > 99 else year + (2000 if year < 70 else 1900)


def _date(match: re.Match[str]) -> date | None:
    month = month_number(match["month"]) or int(match["month"])
    try:
        return date(_year(match["year"]), month, int(match.groupdict().get("day", 1)))
    except ValueError:
        return None
