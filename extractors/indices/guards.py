"""Reasons to set a publisher's delivery aside, so that it never replaces good data."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise

from calc.records.series import IndexValue, Observation
from extractors.indices.cells import implausible
from extractors.indices.names import is_headline, is_monthly, is_rate

# For each series, its first and last ISO date and how many values came. Fit to store as JSON.
Delivery = Mapping[str, Sequence[str | int]]
_History = dict[date, float]

_RATE_STEP = 2.5  # points; the largest real step is under 1
_RATE_REVISION = 1.0
_HEADLINE_STEP = 1.12  # the largest real monthly step is under 5%
_HEADLINE_REVISION = 1.05
_COMMODITY_FACTOR = 8.0  # tomatoes have quadrupled in a month; a slipped point makes 10
_WINDOW = 12  # a page with no more values than this shows the latest, and is no history
_DAYS_AHEAD = 120


def describe_delivery(values: Iterable[IndexValue]) -> dict[str, list[str | int]]:
    """What to remember of a source's delivery, to compare its next one with."""
    return {
        series: [min(history).isoformat(), max(history).isoformat(), len(history)]
        for series, history in _histories(values).items()
    }


def objection(
    new: Sequence[IndexValue],
    held: Iterable[IndexValue | Observation],
    last_delivery: Delivery | None = None,
    today: date | None = None,
) -> str | None:
    """Why `new` should not be published, or None.

    `held` is the latest vintage of what we hold of these series, from any source.
    `last_delivery` describes the last accepted delivery of this same source.
    """
    if not new:
        return "it holds no values"
    if cause := _shrunk(describe_delivery(new), last_delivery or {}):
        return cause
    known, horizon = _histories(held), (today or date.today()) + timedelta(days=_DAYS_AHEAD)
    for series, history in _histories(new).items():
        before = known.get(series, {})
        changed = {day: value for day, value in history.items() if before.get(day) != value}
        if not changed:
            continue
        if max(changed) > horizon:
            return f"an implausible date: {series} has a value for {max(changed)}"
        cause = (
            next(filter(None, (implausible(series, value) for value in changed.values())), "")
            or _rewritten(series, history, before)
            or _jump(series, changed, before)
        )
        if cause:
            return cause
    return None


def _histories(values: Iterable[IndexValue | Observation]) -> dict[str, _History]:
    histories: dict[str, _History] = defaultdict(dict)
    for each in values:
        histories[each.series][each.date] = each.value
    return histories


def _shrunk(now: Delivery, last: Delivery) -> str:
    gone = sorted(set(last) - set(now))
    # A workbook may drop the odd commodity.
    if len(gone) > len(last) // 50 or any(map(is_headline, gone)):
        more = f" and {len(gone) - 1} more series" if len(gone) > 1 else ""
        return f"the table changed shape: it no longer holds {gone[0]}{more}"
    for series in sorted(set(last) & set(now)):
        (first, end, count), (_, old_end, old_count) = now[series], last[series]
        if str(end) < str(old_end):
            return f"the history shrank: {series} ends on {end}, and ended on {old_end} before"
        moved_on = int(old_count) <= _WINDOW and str(first) > str(old_end)
        if int(count) < int(old_count) and not moved_on:
            return f"the history shrank: {series} has {count} values, and had {old_count}"
    return ""


def _rewritten(series: str, history: _History, before: _History) -> str:
    shared = history.keys() & before.keys()
    revised = sorted(day for day in shared if history[day] != before[day])
    # Publishers revise the last few values. Most of them at once is a moved column or a new base.
    if len(revised) > max(6, len(shared) // 2) and (is_rate(series) or is_headline(series)):
        count = f"{len(revised)} of the {len(shared)} values"
        return f"the table changed shape: {count} that we hold of {series} would change"
    for day in revised:
        if _too_far(series, before[day], history[day], _RATE_REVISION, _HEADLINE_REVISION):
            change = f"from {before[day]:g} to {history[day]:g}"
            return f"an implausible jump: {series} for {day} is revised {change}"
    return ""


def _jump(series: str, changed: _History, before: _History) -> str:
    for (day, value), (later, next_value) in pairwise(sorted((before | changed).items())):
        if day not in changed and later not in changed:
            continue
        years = (later - day).days // 183 / 2  # across a hole, more can have happened
        if _too_far(series, value, next_value, _RATE_STEP + years, _HEADLINE_STEP * 1.15**years):
            change = f"from {value:g} on {day} to {next_value:g} on {later}"
            return f"an implausible jump: {series} goes {change}"
    return ""


def _too_far(series: str, old: float, new: float, points: float, factor: float) -> bool:
    if is_rate(series):
        return abs(new - old) > points
    limit = factor if is_headline(series) else _COMMODITY_FACTOR
    return is_monthly(series) and max(old, new) > limit * min(old, new)
