"""Index values with their vintages: a revision adds a row and removes none.

The reference set's values only fill dates for which nobody has given one. A real value takes such
a value's place without counting as a revision.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from calc.series import IndexValue, Indices, Observation
from warehouse.archive import Delivery
from warehouse.draft import Draft

if TYPE_CHECKING:
    from warehouse.read import Warehouse

# A value that went through a spreadsheet differs in its last bits; that is no revision.
_DIFFERS = "abs(new.value - old.value) > 1e-9 * abs(old.value)"


class IndexChange(NamedTuple):
    series: str
    date: date
    value: float
    previous: float | None  # None for a new date


def stored_indices(database: "Draft | Warehouse") -> Indices:
    def load(series: str) -> list[Observation]:
        rows = database.execute(
            "SELECT date, value, vintage, seen_at FROM index_vintages WHERE series = ?"
            " ORDER BY date, vintage",
            series,
        ).fetchall()
        latest: dict[date, Observation] = {}
        for day, value, vintage, seen_at in rows:
            old = latest.get(day)
            earlier = (*old.earlier, old) if old else ()
            latest[day] = Observation(series, day, value, vintage, seen_at, earlier)
        return list(latest.values())

    return Indices(load)


def held_values(draft: Draft, series: Iterable[str]) -> list[IndexValue]:
    """The latest vintages that users and publishers gave."""
    rows = draft.execute(
        "SELECT series, date, value FROM observations WHERE is_latest AND NOT is_reference"
        " AND series IN (SELECT unnest(?::VARCHAR[])) ORDER BY series, date",
        sorted(series),
    ).fetchall()
    return [IndexValue(*row) for row in rows]


def store_values(
    draft: Draft, delivery: Delivery, values: Sequence[IndexValue]
) -> dict[str, list[IndexChange]]:
    """Gives what changed, by series."""
    reference = delivery.is_reference
    draft.execute("CREATE OR REPLACE TEMP TABLE incoming (series VARCHAR, date DATE, value DOUBLE)")
    unique = {(found.series, found.date): found.value for found in values}
    draft.add(
        "incoming",
        ({"series": s, "date": d.isoformat(), "value": v} for (s, d), v in unique.items()),
    )
    real_to_write = f"old.is_reference OR {_DIFFERS}"
    reference_to_write = f"old.is_reference AND {_DIFFERS}"
    draft.execute(
        f"""CREATE OR REPLACE TEMP TABLE fresh AS
        SELECT new.*, old.value AS previous, coalesce({_DIFFERS}, true) AS is_change,
            CASE WHEN NOT old.is_reference THEN old.vintage + 1 ELSE 1 END AS vintage
        FROM incoming new
        LEFT JOIN (FROM observations WHERE is_latest) old USING (series, date)
        WHERE old.value IS NULL OR ({reference_to_write if reference else real_to_write})"""
    )
    same = "o.series = fresh.series AND o.date = fresh.date"
    draft.execute(f"DELETE FROM observations o USING fresh WHERE o.is_reference AND {same}")
    draft.execute(f"UPDATE observations o SET is_latest = false FROM fresh WHERE {same}")
    draft.execute(
        "INSERT INTO observations SELECT series, date, value, vintage, true, ?, ? FROM fresh"
        " ORDER BY series, date",
        reference,
        delivery.delivery_id,
    )
    changes = defaultdict(list)
    for row in draft.execute(
        "SELECT series, date, value, CASE WHEN vintage > 1 THEN previous END FROM fresh"
        " WHERE is_change ORDER BY series, date"
    ).fetchall():
        changes[row[0]].append(IndexChange(*row))
    return changes
