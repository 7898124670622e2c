"""Finds the audits that are due, runs them and stores their results."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from calc.audit.result import Audit
from calc.records.earlier_orders import Earlier, earlier_orders
from calc.records.figures import Identity, Reading
from calc.records.rulebook import Rulebook, norms_for
from flows.faults import apart, fault_of
from flows.index_news import INDICES_CHANGED, NONE, Changes, IndexNews, cause_columns
from flows.processes import Elsewhere, Team
from flows.step3_audit.one_document import Audited, Auditor, audit_here
from flows.versions import audit_version
from warehouse.audits import (
    last_verdicts,
    remove_audits,
    store_audit,
    store_earlier_orders,
    verdict_changes,
)
from warehouse.draft import Draft, Row
from warehouse.ids import digest
from warehouse.indices import stored_series
from warehouse.readings import identity_of, load_readings
from warehouse.reviews import Review, apply_corrections, apply_flags, corrections, flags

# Documents go to and from the warehouse in batches: few queries, and flat memory.
_BATCH_FIGURES = 20_000
_BATCH_DOCUMENTS = 100
_FIGURES_WORTH_SENDING = 150  # to another process


class Due(NamedTuple):
    document: str
    figures: int
    cause: str
    changes: Changes  # the index values behind it, if that is the cause
    is_outdated: bool  # whether index values that it used have changed, whatever the cause
    basis: dict[str, str]
    earlier: Sequence[str]  # the orders that it is held against
    failure: str = ""  # why it is not to be audited, if a step has already failed on it


class _Ready(NamedTuple):
    job: Due
    reading: Reading
    earlier: Sequence[Earlier]
    before: dict[str, Row]  # the last verdicts


def due_audits(
    draft: Draft,
    news: IndexNews,
    rulebooks: Sequence[Rulebook],
    reviews: Sequence[Review],
    causes: Mapping[str, str],
    failures: Mapping[str, str],
) -> list[Due]:
    """`causes` has the documents that are due whatever their inputs, with the reason."""
    corrected, flagged = defaultdict(list), defaultdict(list)
    for entry in corrections(reviews):
        corrected[entry.document].append(entry)
    for entry in flags(reviews):
        flagged[entry.document].append(entry.without_remarks())
    rows = draft.records(
        "FROM readings LEFT JOIN audits USING (document) WHERE superseded_by IS NULL"
        " ORDER BY delivery_id"
    )
    identities = {row["document"]: identity_of(row) for row in rows}
    versions = {row["document"]: (row["sha256"], row["reader_version"]) for row in rows}
    ties, due = earlier_orders(identities), []
    for row in rows:
        document = row["document"]
        earlier = ties.get(document, [])
        read_as = [(name, versions[name], corrected[name]) for name in earlier]
        basis = {
            "audit_version": audit_version(),
            "norms_version": digest(norms_for(identities[document], rulebooks)),
            "corrections": digest(corrected[document], *flagged[document]),
            "earlier_version": digest(read_as) if earlier else "",
        }
        cause, changes = causes.get(document) or _changed_input(row, basis), NONE
        is_outdated = bool(row["questions"]) and news.outdates(row["questions"], row["answers"])
        if is_outdated and not cause:
            cause, changes = INDICES_CHANGED, news.concerning(row["questions"])
        if cause:
            why = cause, changes, is_outdated
            failure = failures.get(document, "")
            due.append(Due(document, row["figures_found"], *why, basis, earlier, failure))
    return due


def _changed_input(row: Row, basis: Mapping[str, str]) -> str:
    if row["audit_version"] is None:
        return "the reference entry is in use again"
    causes = {
        "corrections": "an auditor's correction changed",
        "earlier_version": "an earlier order of the licensee came, changed or went",
        "norms_version": "a rulebook changed",
        "audit_version": "tariff-audit's checks changed",
    }
    return next((cause for column, cause in causes.items() if row[column] != basis[column]), "")


def run_audits(
    draft: Draft,
    run_id: int,
    due: Sequence[Due],
    news: IndexNews,
    rulebooks: Sequence[Rulebook],
    reviews: Sequence[Review],
    progress: Callable[[str], None],
    at_hand: Mapping[str, Reading],
) -> dict[str, str]:
    """Gives the fault of each document whose results could not be stored."""
    auditor, unstored = Auditor(partial(stored_series, draft), rulebooks), {}

    def task_for(ready: _Ready) -> Callable[[Elsewhere], Audited] | None:
        return partial(auditor.audit, ready.reading, ready.earlier) if _is_long(ready.job) else None

    with Team(sum(map(_is_long, due))) as team:
        results = team.ahead(_made_ready(draft, due, reviews, at_hand), task_for)
        for done, ((job, reading, earlier, before), audited) in enumerate(results, 1):
            progress(f"Checking {job.document} ({done} of {len(due)})")
            if job.failure:
                audited = Audited(Audit((), ()), job.failure, [])
            audited = audited or audit_here(reading, news.indices, rulebooks, earlier)
            try:
                _store(draft, run_id, job, audited, before, news)
            except Exception as error:
                unstored[job.document] = fault_of(error)
    return unstored


def _store(
    draft: Draft, run_id: int, job: Due, audited: Audited, before: dict[str, Row], news: IndexNews
) -> None:
    result, failure, questions = audited
    news.indices.questions.update(questions)
    basis = job.basis | news.basis()
    checks = store_audit(draft, job.document, result, run_id=run_id, failure=failure, **basis)
    store_earlier_orders(draft, job.document, job.earlier)
    changed = verdict_changes(before, checks)
    draft.add("verdict_history", _with_causes(changed, run_id, job, result, news))


def _is_long(job: Due) -> bool:
    return job.figures >= _FIGURES_WORTH_SENDING and not job.failure


def _made_ready(
    draft: Draft, due: Sequence[Due], reviews: Sequence[Review], at_hand: Mapping[str, Reading]
) -> Iterator[_Ready]:
    """Loads the readings, and clears the audits that are to be replaced."""
    for batch in _batches(due):
        names = [job.document for job in batch]
        wanted = sorted({*names, *(name for job in batch for name in job.earlier)})
        readings, unread = _corrected(draft, wanted, reviews, at_hand)
        before = last_verdicts(draft, names)
        remove_audits(draft, names)
        for job in batch:
            earlier = [
                Earlier(name, readings[name].identity, readings[name].figures)
                for name in job.earlier
                if name in readings
            ]
            reading = readings.get(job.document, Reading(Identity(), ()))
            failure = job.failure or unread.get(job.document, "")
            yield _Ready(job._replace(failure=failure), reading, earlier, before.pop(job.document))


def _corrected(
    draft: Draft, names: Sequence[str], reviews: Sequence[Review], at_hand: Mapping[str, Reading]
) -> tuple[dict[str, Reading], dict[str, str]]:
    """The readings with their auditors' corrections and flags, and the faults of any others."""
    readings: dict[str, Reading] = {}

    def load(some: Sequence[str]) -> None:
        stored = {**at_hand, **load_readings(draft, [n for n in some if n not in at_hand])}
        for name in some:
            corrected = apply_corrections(name, stored[name], reviews)
            readings[name] = apply_flags(name, corrected, reviews)

    return readings, apart(load, names)


def _with_causes(
    changed: Iterator[tuple[str, Row]], run_id: int, job: Due, result: Audit, news: IndexNews
) -> Iterator[Row]:
    reached = news.reaching(result.steps) if job.is_outdated else {}
    columns = cache(lambda changes: cause_columns(changes, job.cause) | {"run_id": run_id})
    for step, row in changed:
        yield {**row, **columns(reached.get(step, job.changes))}


def retire_superseded(draft: Draft, run_id: int) -> None:
    """Takes away the checks of reference entries whose real document has come."""
    for document, successor in draft.execute(
        "SELECT document, superseded_by FROM readings JOIN audits USING (document)"
        " WHERE superseded_by IS NOT NULL"
    ).fetchall():
        cause = {"run_id": run_id, "cause": f"{successor} took the reference entry's place"}
        gone = verdict_changes(last_verdicts(draft, [document])[document], [])
        remove_audits(draft, [document])
        draft.add("verdict_history", ({**row, **cause} for _, row in gone))


def _batches(due: Sequence[Due]) -> Iterator[list[Due]]:
    batch, figures = list[Due](), 0
    for job in due:
        batch.append(job)
        figures += job.figures * (1 + len(job.earlier))
        if figures >= _BATCH_FIGURES or len(batch) >= _BATCH_DOCUMENTS:
            yield batch
            batch, figures = [], 0
    if batch:
        yield batch
