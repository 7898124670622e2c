"""Which findings came and went in a run, and which index file was behind that."""

from collections import defaultdict
from collections.abc import Sequence

from warehouse.database import Database, Record

_CHANGED = """SELECT c.run_id, c.finished_at, c.change, document, check_id, c.cause, c.cause_series,
    c.cause_date, c.cause_value, f.page, f.raw, f.unit
FROM changes c LEFT JOIN figures f USING (document, check_id)
WHERE c.change IN ('new finding', 'finding gone') AND {}"""
_ORDER = "ORDER BY change, document, page, check_id"
# A delivery does not name its run, which is the first to have ended since it came.
_BY_FILE = f"""SELECT d.delivery_id, c.*
FROM ({_CHANGED.format("c.cause_series IS NOT NULL AND {}")}) c
JOIN observations o ON (o.series, o.date, o.value) = (c.cause_series, c.cause_date, c.cause_value)
JOIN deliveries d USING (delivery_id)
WHERE d.delivery_id IN (SELECT unnest(?::INTEGER[]))
    AND c.finished_at = (SELECT min(finished_at) FROM runs WHERE finished_at >= d.received_at)
{_ORDER}"""


def changed_in_run(database: Database, run_id: int, documents: str = "true") -> list[Record]:
    """Those that went come first. `documents` is a condition in SQL."""
    return database.records(f"{_CHANGED.format(documents)} AND c.run_id = ? {_ORDER}", run_id)


def changed_by_files(
    database: Database, deliveries: Sequence[int], documents: str = "true"
) -> dict[int, list[Record]]:
    """The findings that each of these index files brought or took away when it came."""
    found = defaultdict(list)
    for row in database.records(_BY_FILE.format(documents), deliveries) if deliveries else ():
        found[row["delivery_id"]].append(row)
    return found
