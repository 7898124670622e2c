"""Official index series with their vintages, as the audit sees them.

`Indices` notes every question that it is asked. Asking the same questions of later data shows
whether an audit would come out differently, so only the documents concerned are recomputed.
"""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta


@dataclass(frozen=True, slots=True)
class IndexValue:
    """A value as a publisher gives it: per cent for a rate, points for a price index."""

    series: str
    date: date  # the day that a rate takes effect; the 1st for a monthly value
    value: float


@dataclass(frozen=True, slots=True)
class Observation:
    """One vintage of a value. `earlier` holds those that it revised, oldest first."""

    series: str
    date: date
    value: float
    vintage: int = 1
    seen_at: datetime | None = None
    earlier: tuple["Observation", ...] = ()


Question = tuple[str, str, str, str]  # method, series, and up to two ISO dates

# SBI reviews the MCLR monthly, but other rates have stood for years. A longer hole in what we
# hold means missing rows, not an unchanged rate.
_LONGEST_HOLD_DAYS = {"sbi/mclr": 70, "sbi/base_rate": 550, "sbi/eblr": 800}
_LONGEST_HOLD_DAYS |= {"rbi/bank_rate": 800, "rbi/repo_rate": 800}


class Indices:
    def __init__(self, load: Callable[[str], Iterable[Observation]]) -> None:
        """`load` gives one series' latest vintages; it is called once a series, when needed."""
        self._load = load
        self._series: dict[str, tuple[list[date], list[Observation]]] = {}
        self.questions: set[Question] = set()

    @classmethod
    def of(cls, values: Iterable[IndexValue]) -> "Indices":
        """From plain values; a later value for the same date is a new vintage."""
        held: dict[str, dict[date, Observation]] = {}
        for new in values:
            series = held.setdefault(new.series, {})
            old = series.get(new.date)
            if old is None or old.value != new.value:
                earlier = (*old.earlier, old) if old else ()
                series[new.date] = Observation(
                    new.series, new.date, new.value, len(earlier) + 1, None, earlier
                )
        return cls(lambda name: held.get(name, {}).values())

    def between(self, series: str, start: date, end: date) -> list[Observation]:
        """The values dated from `start` to `end`, both included."""
        self.questions.add(("between", series, start.isoformat(), end.isoformat()))
        dates, values = self._held(series)
        return values[bisect_left(dates, start) : bisect_right(dates, end)]

    def at(self, series: str, day: date) -> Observation | None:
        return next(iter(self.between(series, day, day)), None)

    def in_force(self, series: str, day: date) -> Observation | None:
        """The rate that applied on a day, or None where what we hold cannot tell."""
        self.questions.add(("in_force", series, day.isoformat(), ""))
        dates, values = self._held(series)
        after = bisect_right(dates, day)
        if after == 0:
            return None
        since = dates[after - 1]
        if after < len(dates):
            longest = _LONGEST_HOLD_DAYS.get("/".join(series.split("/")[:2]), 70)
            if (dates[after] - since).days <= longest:
                return values[after - 1]
        return values[after - 1] if day <= _next_review(since) else None

    def latest(self, series: str) -> Observation | None:
        """The newest value. An audit that asks this is recomputed whenever the series grows."""
        self.questions.add(("latest", series, "", ""))
        values = self._held(series)[1]
        return values[-1] if values else None

    def known_until(self, series: str) -> date | None:
        last = self.latest(series)
        return _next_review(last.date) if last else None

    def take_questions(self) -> list[Question]:
        """The questions asked since the last call."""
        asked, self.questions = sorted(self.questions), set()
        return asked

    def fingerprint(self, questions: Iterable[Question]) -> str:
        """A hash of the answers to these questions."""
        digest, asked = hashlib.sha256(), set(self.questions)
        for method, series, *days in questions:
            answer = getattr(self, method)(series, *(date.fromisoformat(d) for d in days if d))
            for found in answer if isinstance(answer, list) else [answer]:
                digest.update(repr(found and (found.date, found.value, found.vintage)).encode())
            digest.update(b";")
        self.questions = asked
        return digest.hexdigest()

    def _held(self, series: str) -> tuple[list[date], list[Observation]]:
        if series not in self._series:
            values = sorted(self._load(series), key=lambda found: found.date)
            self._series[series] = ([found.date for found in values], values)
        return self._series[series]


def _next_review(since: date) -> date:
    """The last day before the same day of the next month."""
    first = (since.replace(day=1) + timedelta(days=32)).replace(day=1)
    return first + timedelta(days=since.day - 2)
