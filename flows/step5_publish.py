"""Step 5: records the run, and renames the new warehouse into place."""

from collections.abc import Sequence
from datetime import datetime

from flows.summary import Summary
from warehouse.archive import Delivery
from warehouse.draft import Draft
from warehouse.files import now

_RECORDED = (
    *("run_id", "command", "files_extracted", "index_values_added", "index_values_revised"),
    *("documents_audited", "tariffs_recomputed"),
)


def record_run(draft: Draft, summary: Summary, started: datetime) -> None:
    failed = {result.source for result in summary.failed_sources}
    broken = "SELECT count(*) FROM audits WHERE failure <> '' AND run_id = ?"
    failures = len(failed) + draft.execute(broken, summary.run_id).fetchall()[0][0]
    failures += sum(outcome.source not in failed for outcome in summary.refused)
    row = {name: getattr(summary, name) for name in _RECORDED}
    times = {"started_at": started, "finished_at": now()}
    draft.add("runs", [row | times | {"failures": failures}])


def publish(draft: Draft, unjournalled: Sequence[Delivery], *, changed: bool) -> None:
    # The journal goes first: what it has and the warehouse lacks, the next run loads.
    draft.folder.archive.record(unjournalled)
    if changed:
        draft.publish()
