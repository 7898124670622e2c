"""What the home page says beside the orders: the series, the last refresh, and what has failed."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import NamedTuple

from calc.records.benchmarks import MCLR
from extractors.indices.names import is_monthly
from flows.changed_findings import changed_by_files, changed_in_run
from flows.missing_series import RUN_REFRESH, missing_series
from flows.sources.collect import OFFLINE
from flows.status import series_held
from flows.summary import MOVED, not_among
from tariffaudit.explain.series_names import plain_name
from tariffaudit.explain.words import capital, long_date
from tariffaudit.terminal.text import counted
from warehouse.read import Record, Warehouse

_MOST_SERIES_NAMED = 2


class Series(NamedTuple):
    name: str
    reach: str  # such as "to March 2026"
    state: str  # "overdue", "up to date" or "closed"; empty where no calendar says
    note: str
    is_minor: bool  # A closed base, or a tenor of the MCLR that orders seldom follow.


class Lack(NamedTuple):
    name: str
    checks: int  # that wait for it
    how: str


class Refresh(NamedTuple):
    when: str
    changes: list[str]
    findings: list[Record]  # that came or went


class Failure(NamedTuple):
    what: str
    cause: str


class IndexFile(NamedTuple):
    """With all its versions."""

    name: str
    origin: str
    holds: str
    arrival: str
    revised: int  # values, by its last version
    findings: list[Record]  # that those revisions brought or took away


@dataclass(frozen=True, slots=True)
class State:
    series: Sequence[Series] = ()
    lacks: Sequence[Lack] = ()
    refresh: Refresh | None = None
    failures: Sequence[Failure] = ()
    index_files: Sequence[IndexFile] = ()


def state_of(warehouse: Warehouse, left_out: Sequence[str], today: date) -> State:
    shown, run = not_among(left_out), last_refresh_run(warehouse)
    lacks = [
        Lack(plain_name(series), figures, capital(how.replace(RUN_REFRESH, "refresh")))
        for series, figures, how in missing_series(warehouse, shown)
    ]
    return State(
        sorted(map(_series, series_held(warehouse, today)), key=lambda s: s.state != "overdue"),
        lacks,
        _refresh(warehouse, run, shown) if run else None,
        _failures(warehouse, run["run_id"] if run else 0),
        _index_files(warehouse, shown),
    )


def last_refresh_run(warehouse: Warehouse) -> Record | None:
    runs = warehouse.records("FROM runs WHERE command = 'refresh' ORDER BY run_id DESC LIMIT 1")
    return runs[0] if runs else None


def _series(row: Record) -> Series:
    series, latest, due = row["series"], row["latest"], row["next_due"]
    reach = f"to {latest:%B %Y}" if is_monthly(series) else f"to {long_date(latest)}"
    if row["stale"]:
        state, note = "overdue", f"the next was due on {long_date(due)}"
    elif due:
        state, note = "up to date", f"the next is due on {long_date(due)}"
    else:
        state, note = "closed" if row["note"].startswith("closed") else "", ""
    is_minor = state == "closed" or (series.startswith("sbi/mclr/") and series != MCLR)
    return Series(plain_name(series), reach, state, note, is_minor)


def _refresh(warehouse: Warehouse, run: Record, shown: str) -> Refresh:
    def count(rows: str, *parameters: object) -> int:
        return int(warehouse.execute(f"SELECT count(*) {rows}", *parameters).fetchall()[0][0])

    run_id, findings = run["run_id"], changed_in_run(warehouse, run["run_id"], shown)
    documents = count(
        f"FROM document_versions WHERE source <> '' AND received_at BETWEEN ? AND ? AND {shown}",
        run["started_at"],
        run["finished_at"],
    )
    gone = sum(row["change"] == "finding gone" for row in findings)
    moved = f"FROM changes WHERE run_id = ? AND change = ? AND {shown}"
    tally = [
        (documents, "new document", ""),
        (run["index_values_added"], "new index value", ""),
        (run["index_values_revised"], "index value", " revised"),
        (len(findings) - gone, "new finding", ""),
        (gone, "finding", " gone"),
        *((count(moved, run_id, change), noun, " moved") for change, noun in MOVED.items()),
    ]
    changes = [counted(number, noun) + verb for number, noun, verb in tally if number]
    changes = changes or ["Nothing changed"]
    if skipped := count("FROM source_runs WHERE run_id = ? AND detail = ?", run_id, OFFLINE):
        changes.append(f"Offline, so {counted(skipped, 'source')} not asked")
    return Refresh(_local(run["finished_at"]), changes, findings)


def _failures(warehouse: Warehouse, refresh_id: int) -> list[Failure]:
    """A failed source's cause already names the files that it had set aside."""
    failed = "FROM source_runs WHERE run_id = $1 AND status = 'failed'"
    rows = warehouse.execute(
        f"SELECT 'Source ' || source, detail {failed}"
        " UNION ALL SELECT document, cause FROM failures"
        " UNION ALL SELECT file_name, reason FROM set_aside"
        f" WHERE source NOT IN (SELECT source {failed})",
        refresh_id,
    )
    return [Failure(*row) for row in rows.fetchall()]


def _index_files(warehouse: Warehouse, shown: str) -> list[IndexFile]:
    """The newest first."""
    rows = warehouse.records(
        "FROM deliveries WHERE content = 'indices' AND outcome = 'loaded'"
        " QUALIFY delivery_id = max(delivery_id) OVER (PARTITION BY origin)"
        " ORDER BY delivery_id DESC"
    )
    revisions = "SELECT delivery_id, count(*) FROM observations WHERE vintage > 1 GROUP BY ALL"
    revised = defaultdict(int, warehouse.execute(revisions).fetchall())
    changed = changed_by_files(warehouse, list(revised), shown)
    return [
        IndexFile(
            row["file_name"],
            row["origin"],
            _holds(json.loads(row["values_held"] or "{}")),
            f"{_provenance(row)}, {_local(row['received_at'])}",
            revised[row["delivery_id"]],
            changed.get(row["delivery_id"], []),
        )
        for row in rows
    ]


def _provenance(delivery: Record) -> str:
    source = delivery["source"]
    if source == "reference":
        return "from the reference set"
    return f"from the source {source}" if source else "added by hand"


def _holds(spans: dict[str, tuple[str, str, int]]) -> str:
    values = counted(sum(count for _, _, count in spans.values()), "value")
    if len(spans) > _MOST_SERIES_NAMED:
        return f"{values} of {len(spans):,} series"
    return f"{values} of {' and '.join(map(plain_name, spans))}"


def _local(time: datetime) -> str:
    """The desk runs on its user's machine, so the machine's time is theirs."""
    local = time.replace(tzinfo=UTC).astimezone()
    return f"{long_date(local)} at {local:%H:%M}"
