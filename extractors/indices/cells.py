"""The numbers and dates in an index file's cells."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from extractors.indices.names import is_headline, is_monthly, is_rate
from extractors.text.dates import parse_date, parse_month
from extractors.text.decoding import plain
from extractors.text.numbers import parse_number

_MISSING = frozenset(["", "-", "--", "–", "—", "..", "...", "na", "n/a", "n.a.", "nan", "null"])
_SIMPLE = re.compile(r"\d{1,15}(?:\.\d+)?(?:[eE][-+]?\d\d?)?", re.ASCII)
_NUMERIC_DATE = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?: .*)?", re.ASCII)
_SERIAL_ZERO = date(1899, 12, 30)


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def number(text: str) -> float | None:
    """Takes a decimal comma too, and the (P) that marks a value as provisional."""
    if _SIMPLE.fullmatch(text):
        return float(text)
    text = re.sub(r" ?(\([PFR]\)|P|p\.a\.)$", "", plain(text))
    text = re.sub(r"^(\d+),(\d{1,2}|\d{4,})(?=\D|$)", r"\1.\2", text)
    if _SIMPLE.fullmatch(text):
        return float(text)
    found = parse_number(text)
    return found.value if found else None


def implausible(series: str, value: float) -> str:
    """Why a series cannot take this value, or nothing. The bounds are far outside all history."""
    if is_rate(series) and not 1 <= value <= 30:
        return f"{value:g} is not plausible for {series}; rates are in per cent, like 8.55"
    low = 20 if is_headline(series) else 0.1
    if is_monthly(series) and not low <= value <= 10_000:
        return f"{value:g} is not plausible for {series}; an index is in points, like 152.3"
    return ""


def any_date(text: str) -> date | None:
    """A day or a month, in either order of day and month. Only to tell dates from other text."""
    return _day_first(text) or _month_first(text) or parse_month(plain(text))


def read_days(texts: Iterable[str], monthly: bool) -> dict[str, date]:
    """The days that one column's or row's texts stand for; months alone are left out.

    Raises ValueError where the column does not settle the order of day and month.
    """
    distinct = list(dict.fromkeys(texts))
    usual = {text: day for text in distinct if (day := _day_first(text))}
    swapped = {text: day for text in distinct if (day := _month_first(text))}
    numeric = {text: day for text, day in usual.items() if _NUMERIC_DATE.fullmatch(plain(text))}
    only_usual = [text for text in numeric if text not in swapped]
    only_swapped = [text for text in swapped if text not in usual]
    if only_usual and only_swapped:
        raise ValueError(
            f"its dates mix two orders: {only_usual[0]} has the day first and "
            f"{only_swapped[0]} the month; write them as YYYY-MM-DD"
        )
    # One impossible date among dotted ones is a slip: nobody writes 04.15.2019.
    if only_swapped and any("." not in text for text in only_swapped):
        return usual | swapped
    if only_usual or only_swapped or numeric == swapped:
        return usual
    return usual | _likelier(numeric, swapped, monthly)


def _likelier(usual: dict[str, date], swapped: dict[str, date], monthly: bool) -> dict[str, date]:
    """Where every date can be read both ways: values come about once a month."""
    crowded_usual, crowded_swapped = _crowded(usual), _crowded(swapped)
    firsts_usual, firsts_swapped = (all(d.day == 1 for d in x.values()) for x in (usual, swapped))
    if firsts_usual or (crowded_swapped and not crowded_usual):
        return usual
    if crowded_usual and not crowded_swapped and monthly and firsts_swapped:
        return swapped
    doubtful = (crowded_usual and not crowded_swapped) or (monthly and firsts_swapped)
    dotted = all("." in text for text in usual)
    if dotted or not (doubtful or any("/" in text for text in usual)):
        return usual
    text = next(text for text in usual if usual[text] != swapped[text])
    raise ValueError(
        f"the order of day and month is ambiguous: {text} could be {usual[text]:%d %B} or "
        f"{swapped[text]:%d %B}, and no other date settles it; write dates as YYYY-MM-DD"
    )


def _crowded(days: dict[str, date]) -> bool:
    return len({day.replace(day=1) for day in days.values()}) < len(set(days.values()))


def _day_first(text: str) -> date | None:
    text = plain(text)
    if re.fullmatch(r"[1-6]\d{4}(\.0+)?", text, re.ASCII):  # a spreadsheet's count of days
        return _SERIAL_ZERO + timedelta(days=int(text[:5]))
    return parse_date(text.rstrip("*#"))


def _month_first(text: str) -> date | None:
    found = _NUMERIC_DATE.fullmatch(plain(text))
    return parse_date(f"{found[3]}/{found[1]}/{found[4]}") if found else None
