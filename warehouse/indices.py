"""Index values with their vintages: a revision adds a row and removes none.

The reference set's values only fill dates for which nobody has given one. A real value takes such
a value's place without counting as a revision.

An old download that is added after a newer one does not bring its provisional months back: they
become the vintage before the latest, as if the files had come in their own order.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from calc.records.series import IndexValue, Indices, Observation
from warehouse.archive import Delivery
from warehouse.database import Database
from warehouse.draft import Draft, Row

# A value that went through a spreadsheet differs in its last bits; that is no revision.
_DIFFERS = "abs(new.value - old.value) > 1e-9 * abs(old.value)"
_SAME = "o.series = f.series AND o.date = f.date"
_VINTAGES = (
    "SELECT date, value, vintage, seen_at FROM index_vintages WHERE series = ?"
    " ORDER BY date, vintage"
)
_PROVISIONAL_DAYS = 62  # a price index's last three months
_SHORTEST_HISTORY = 12  # values; a shorter file is somebody's correction, not an edition


class IndexChange(NamedTuple):
    series: str
    date: date
    value: float
    previous: float | None  # None for a new date


def stored_indices(database: Database) -> Indices:
    return Indices(lambda series: _latest(series, database.execute(_VINTAGES, series).fetchall()))


def stored_series(draft: Draft, series: str) -> list[Observation]:
    """Any thread may call this. It does not see rows that are only staged."""
    with draft.cursor() as cursor:
        return _latest(series, cursor.execute(_VINTAGES, [series]).fetchall())


def _latest(series: str, rows: Iterable[tuple[Any, ...]]) -> list[Observation]:
    latest: dict[date, Observation] = {}
    for day, value, vintage, seen_at in rows:
        old = latest.get(day)
        earlier = (*old.earlier, old) if old else ()
        latest[day] = Observation(series, day, value, vintage, seen_at, earlier)
    return list(latest.values())


def held_values(draft: Draft, series: Iterable[str]) -> list[IndexValue]:
    """The latest vintages that users and publishers gave."""
    rows = draft.execute(
        "SELECT series, date, value FROM observations WHERE is_latest AND NOT is_reference"
        " AND series IN (SELECT unnest(?::VARCHAR[])) ORDER BY series, date",
        sorted(series),
    ).fetchall()
    return [IndexValue(*row) for row in rows]


def store_values(
    draft: Draft, delivery: Delivery, values: Sequence[IndexValue], earlier: Sequence[Delivery]
) -> dict[str, list[IndexChange]]:
    """Gives what changed, by series. `earlier` is all deliveries so far, in order."""
    draft.execute("CREATE OR REPLACE TEMP TABLE incoming (series VARCHAR, date DATE, value DOUBLE)")
    days = {day: day.isoformat() for day in {found.date for found in values}}
    draft.add(
        "incoming", ({"series": v.series, "date": days[v.date], "value": v.value} for v in values)
    )
    written = f"old.is_reference {'AND' if delivery.is_reference else 'OR'} {_DIFFERS}"
    draft.execute(
        f"""CREATE OR REPLACE TEMP TABLE fresh AS
        SELECT new.*, old.value AS previous, coalesce({_DIFFERS}, true) AS is_change,
            CASE WHEN NOT old.is_reference THEN old.vintage + 1 ELSE 1 END AS vintage,
            old.delivery_id AS held_from
        FROM incoming new
        LEFT JOIN (FROM observations WHERE is_latest) old USING (series, date)
        WHERE old.value IS NULL OR ({written})"""
    )
    changes = _file_as_earlier(draft, delivery, _provisional(draft, delivery, earlier))
    draft.execute(f"DELETE FROM observations o USING fresh f WHERE o.is_reference AND {_SAME}")
    draft.execute(f"UPDATE observations o SET is_latest = false FROM fresh f WHERE {_SAME}")
    draft.execute(
        "INSERT INTO observations SELECT series, date, value, vintage, true, ?, ? FROM fresh"
        " ORDER BY series, date",
        delivery.is_reference,
        delivery.delivery_id,
    )
    cursor = draft.execute(
        "SELECT series, date, value, CASE WHEN vintage > 1 THEN previous END FROM fresh"
        " WHERE is_change"
    )
    while rows := cursor.fetchmany(10_000):
        for series, day, value, previous in rows:
            changes[series].append(IndexChange(sys.intern(series), day, value, previous))
    return changes


def _provisional(draft: Draft, delivery: Delivery, earlier: Sequence[Delivery]) -> list[Row]:
    """The last months of a price history that ends before the edition which we hold them from."""
    spans = cache(lambda each: json.loads(each.values_held or "{}"))
    found: list[Row] = []
    for row in draft.records(
        "SELECT series, date, value, held_from FROM fresh"
        " WHERE vintage > 1 AND series[:4] NOT IN ('sbi/', 'rbi/')"
    ):
        _, end, count = spans(delivery)[row["series"]]
        _, held_end, _ = spans(earlier[row["held_from"] - 1])[row["series"]]
        recent = (date.fromisoformat(end) - row["date"]).days <= _PROVISIONAL_DAYS
        if count > _SHORTEST_HISTORY and end < held_end and recent:
            found.append(row)
    return found


def _file_as_earlier(
    draft: Draft, delivery: Delivery, rows: Sequence[Row]
) -> dict[str, list[IndexChange]]:
    """Puts these values in as the vintage before the latest, and takes them out of `fresh`."""
    changes: dict[str, list[IndexChange]] = defaultdict(list)
    if not rows:
        return changes
    draft.execute("CREATE OR REPLACE TEMP TABLE older AS FROM incoming LIMIT 0")
    draft.add("older", rows)
    draft.execute(f"DELETE FROM fresh f USING older o WHERE {_SAME}")
    draft.execute(f"DELETE FROM older f USING observations o WHERE {_SAME} AND o.value = f.value")
    latest = f"o.is_latest AND {_SAME}"
    draft.execute(
        "INSERT INTO observations SELECT f.*, o.vintage, false, false, ?"
        f" FROM older f JOIN observations o ON {latest}",
        delivery.delivery_id,
    )
    draft.execute(f"UPDATE observations o SET vintage = vintage + 1 FROM older f WHERE {latest}")
    for row in draft.execute(
        f"SELECT o.series, o.date, o.value, f.value FROM older f JOIN observations o ON {latest}"
    ).fetchall():
        changes[row[0]].append(IndexChange(*row))
    return changes
