"""Takes a removed file's rows out of the next warehouse."""

import json
from collections.abc import Callable, Sequence
from datetime import date

from calc.records.series import IndexValue
from warehouse.archive import LOADED, Delivery
from warehouse.audits import last_verdicts, remove_audits, verdict_changes
from warehouse.draft import Draft
from warehouse.indices import IndexChange, store_values

ValuesOf = Callable[[Delivery], Sequence[IndexValue]]
_OF_SERIES = "series IN (SELECT unnest(?::VARCHAR[]))"


def remove_checks(draft: Draft, document: str, run_id: int) -> None:
    cause = {"run_id": run_id, "cause": "the document was removed"}
    gone = verdict_changes(last_verdicts(draft, [document])[document], [])
    remove_audits(draft, [document])
    draft.add("verdict_history", ({**row, **cause} for _, row in gone))


def series_in(delivery: Delivery) -> set[str]:
    return set(json.loads(delivery.values_held or "{}")) if delivery.outcome == LOADED else set()


def reload_series(
    draft: Draft,
    series: set[str],
    deliveries: Sequence[Delivery],
    values_of: ValuesOf,
) -> dict[str, list[IndexChange]]:
    """Builds these series anew from the files that are left, and gives the values that differ.

    Deleting a file's rows would not do: a later file that repeated a value has no row for it.
    """
    before = _latest(draft, series)
    draft.execute(f"DELETE FROM observations WHERE {_OF_SERIES}", sorted(series))
    for delivery in deliveries:
        if series & series_in(delivery):
            values = [value for value in values_of(delivery) if value.series in series]
            store_values(draft, delivery, values, deliveries)
    changes: dict[str, list[IndexChange]] = {name: [] for name in series}
    for (name, day), value in _latest(draft, series).items():
        if (previous := before.get((name, day))) != value:
            changes[name].append(IndexChange(name, day, value, previous))
    return changes


def _latest(draft: Draft, series: set[str]) -> dict[tuple[str, date], float]:
    sql = f"SELECT series, date, value FROM index_values WHERE {_OF_SERIES}"
    return {(name, day): v for name, day, v in draft.execute(sql, sorted(series)).fetchall()}
