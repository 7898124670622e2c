"""Step 5: validates the results, records the run, and renames the new warehouse into place."""

from collections.abc import Sequence
from datetime import datetime

from flows.faults import apart
from flows.summary import UNSOLVED, Summary
from warehouse.archive import Delivery
from warehouse.draft import Draft, among
from warehouse.files import now

_VALIDATED = ("findings", "questions")
_RECORDED = (
    *("run_id", "command", "files_extracted", "index_values_added", "index_values_revised"),
    *("documents_audited", "tariffs_recomputed"),
)


def unfit_results(draft: Draft, documents: Sequence[str]) -> dict[str, str]:
    """The fault of each document whose rows break a view, which would break it for all.

    An effect of infinite rupees does so.
    """

    def read(some: Sequence[str]) -> None:
        for view in _VALIDATED:
            draft.execute(f"SELECT max(hash(v)) FROM {view} v WHERE {among(some)}").fetchall()

    return apart(read, documents) if documents else {}


def take_back_history(draft: Draft, run_id: int, documents: Sequence[str]) -> None:
    """Takes out what this run has recorded of documents that it is about to audit again."""
    for table in ("verdict_history", "tariff_history"):
        draft.execute(f"DELETE FROM {table} WHERE run_id = ? AND {among(documents)}", run_id)


def record_run(draft: Draft, summary: Summary, started: datetime) -> None:
    failed = {result.source for result in summary.failed_sources}
    broken = "SELECT count(*) FROM audits WHERE failure <> '' AND run_id = ?"
    failures = len(failed) + draft.execute(broken, summary.run_id).fetchall()[0][0]
    failures += len(draft.records(UNSOLVED))
    failures += sum(outcome.source not in failed for outcome in summary.refused)
    row = {name: getattr(summary, name) for name in _RECORDED}
    times = {"started_at": started, "finished_at": now()}
    draft.add("runs", [row | times | {"failures": failures}])


def publish(draft: Draft, unjournalled: Sequence[Delivery], *, changed: bool) -> None:
    # The journal goes first: what it has and the warehouse lacks, the next run loads.
    draft.folder.archive.record(unjournalled)
    if changed:
        draft.publish()
