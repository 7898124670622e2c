"""When each publisher's next value is due, and whether what we hold is stale."""

from datetime import date, timedelta
from typing import NamedTuple


class Freshness(NamedTuple):
    stale: bool
    next_due: date | None  # None for a closed base, and where there is no calendar
    note: str


class _Calendar(NamedTuple):
    months: int  # from the date of one value to the release of the next
    day: int | None  # of that month; None for the same day as the last value
    grace_days: int
    note: str


_CALENDARS = {
    "wpi/": _Calendar(2, 14, 7, "released about the 14th of the next month"),
    "cpi/": _Calendar(2, 12, 7, "released about the 12th of the next month"),
    "cpi_iw/": _Calendar(2, 31, 14, "released on the last working day of the next month"),
    "sbi/mclr/": _Calendar(1, None, 7, "reviewed every month"),
    "sbi/base_rate": _Calendar(3, None, 31, "reviewed every quarter"),
}
_CLOSED_BASES = (
    *("wpi/1981-82", "wpi/1993-94", "wpi/2004-05", "wpi/2011-12"),
    *("cpi_iw/1960", "cpi_iw/1982", "cpi_iw/2001", "cpi/2010", "cpi/2012"),
)


def freshness(series: str, latest: date, today: date) -> Freshness:
    """Judges a series by the date of the newest value that we hold of it."""
    if series.startswith(_CLOSED_BASES):
        return Freshness(False, None, "closed: this base is no longer published")
    calendar = next((c for start, c in _CALENDARS.items() if f"{series}/".startswith(start)), None)
    if calendar is None:
        return Freshness(False, None, "no release calendar")
    year, month = divmod(latest.year * 12 + latest.month + calendar.months, 12)
    month_end = date(year, month + 1, 1) - timedelta(days=1)
    due = month_end.replace(day=min(calendar.day or latest.day, month_end.day))
    return Freshness((today - due).days > calendar.grace_days, due, calendar.note)
