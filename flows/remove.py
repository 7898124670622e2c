"""Takes a document or an index file out: finds it, says what goes with it, and removes it."""

import difflib
import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import PurePosixPath

from extractors.errors import Refused
from flows.run import Run
from flows.step2_load.removal import series_in
from flows.summary import Summary
from warehouse.archive import COPY, LOADED, Delivery
from warehouse.database import Database

_SHORTEST_HASH = 6
_MOST_NAMED = 5


@dataclass(frozen=True, slots=True)
class Removal:
    """What goes with a document or an index file."""

    name: str
    deliveries: tuple[Delivery, ...] = field(repr=False)  # its versions
    document: str | None = None
    checks: int = 0
    findings: int = 0
    current_tariffs: int = 0
    reviews: int = 0  # which are kept
    reference_entries: tuple[str, ...] = ()  # that it stood in for, and that come back
    series: tuple[str, ...] = ()
    index_values: int = 0  # that it was the first to give
    users: tuple[str, ...] = ()  # documents whose audits asked for those series
    later_orders: tuple[str, ...] = ()  # that are held against it


def plan_removal(database: Database, wanted: str) -> Removal:
    found = _find(database, wanted)
    last = found[-1]

    def column(sql: str, *parameters: object) -> tuple:
        return tuple(row[0] for row in database.execute(sql, *parameters).fetchall())

    if document := next((each.document for each in found if each.document), None):
        counts = (
            column(f"SELECT count(*) FROM {view} WHERE document = ?", document)[0]
            for view in ("verdicts", "discrepancies", "cases", "reviews")
        )
        entries = column("SELECT document FROM readings WHERE superseded_by = ?", document)
        checks, findings, tariffs, reviews = counts
        later = column("SELECT document FROM earlier_orders WHERE earlier_document = ?", document)
        going = checks, findings, tariffs, reviews, entries
        return Removal(document, found, document, *going, later_orders=tuple(sorted(later)))
    series = sorted(set().union(*map(series_in, found)))
    (values,) = column(
        "SELECT count(*) FROM observations WHERE delivery_id IN (SELECT unnest(?::INTEGER[]))",
        [each.delivery_id for each in found],
    )
    asked = database.execute("SELECT document, questions FROM audits ORDER BY 1").fetchall()
    users = (name for name, questions in asked if set(questions.split('"')) & set(series))
    return Removal(
        last.file_name, found, series=tuple(series), index_values=values, users=tuple(users)
    )


def remove(run: Run, wanted: Sequence[str], agreed: Sequence[Removal] = ()) -> Summary:
    """`agreed` is what the user was shown before the writer lock was taken."""
    going: list[Delivery] = []
    for name, shown in zip_longest(wanted, agreed):
        # A removal that was killed is in the journal, and this run has just completed it.
        is_done = shown and all(map(run.has_removed, shown.deliveries))
        now = shown if is_done else plan_removal(run.draft, name)
        if shown and now.deliveries != shown.deliveries:
            raise Refused(name, "another run has changed it meanwhile; nothing was removed")
        going += now.deliveries
    for delivery in dict.fromkeys(going):
        run.remove(delivery)
    return run.finish(reread=False)


def _find(database: Database, wanted: str) -> tuple[Delivery, ...]:
    """The start of a name is not enough here, as it is for commands that change nothing."""
    rows = database.records(
        "FROM deliveries WHERE outcome <> 'removed' AND coalesce(document, '') NOT IN"
        " (SELECT document FROM readings WHERE superseded_by IS NOT NULL) ORDER BY delivery_id"
    )
    deliveries = [Delivery(**row) for row in rows]
    files = _files(deliveries)
    given = wanted.strip().casefold()
    origins = (wanted, os.path.realpath(os.path.expanduser(wanted)))  # noqa: PTH111
    tests: list[Callable[[Delivery], bool]] = [
        lambda each: _name(each) == wanted,
        lambda each: each.origin in origins,
        lambda each: given in (_name(each).casefold(), each.file_name.casefold()),
        lambda each: given == PurePosixPath(_name(each)).stem.casefold(),
    ]
    # A hash names one version of an index file; a document goes whole.
    hashed = [each for each in deliveries if each.sha256.startswith(given)]
    if len(given) >= _SHORTEST_HASH and len({each.sha256 for each in hashed}) == 1:
        if not any(each.document for each in hashed):
            return (hashed[0],)
        tests.append(lambda each: each in hashed)
    for test in tests:
        fitting = [versions for versions in files if any(map(test, versions))]
        if len(fitting) == 1:
            return tuple(each for each in fitting[0] if each.outcome != COPY)
        if fitting:
            places = ", ".join(versions[0].origin for versions in fitting[:_MOST_NAMED])
            raise Refused(wanted, f"several files have this name; give one's origin: {places}")
    names = sorted({_name(versions[0]) for versions in files})
    near = [name for name in names if given and given in name.casefold()]
    near = near[:_MOST_NAMED] or difflib.get_close_matches(wanted, names, 3)
    advice = f" Did you mean {' or '.join(near)}?" if near else ""
    raise Refused(wanted, f"there is no such document or index file.{advice}")


def _files(deliveries: Sequence[Delivery]) -> list[list[Delivery]]:
    """Each document's deliveries, and those of each other origin, with their copies."""
    files: dict[str, list[Delivery]] = defaultdict(list)
    by_hash: dict[str, str] = {}
    by_origin: dict[str, str] = {}
    for each in deliveries:
        if each.document:
            key = each.document
        elif each.outcome == COPY:
            key = by_hash.get(each.sha256, each.origin)
        else:
            key = each.origin if each.outcome == LOADED else by_origin.get(each.origin, each.origin)
        by_hash[each.sha256] = by_origin[each.origin] = key
        files[key].append(each)
    return [versions for versions in files.values() if any(v.outcome != COPY for v in versions)]


def _name(delivery: Delivery) -> str:
    return delivery.document or delivery.file_name
