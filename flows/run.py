"""One run of the pipeline, from the writer lock to the published warehouse.

    with open_run(home, "refresh", progress) as run:
        for item in items:
            if run.needs_extraction(item):
                run.load(item, extract(item, run.options))
        summary = run.finish()

Nothing shows until `finish`. Only `extract` may run elsewhere: call a run's own methods from one
thread at a time.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from extractors.orders.defined_heads import heads_of
from extractors.orders.words import load_vocabulary
from extractors.reference import reference_files
from extractors.rulebooks import load_rulebooks
from flows.faults import Faults
from flows.home import Home
from flows.index_news import IndexNews
from flows.recompute import Recomputation
from flows.step1_extract.ahead import ReadAhead
from flows.step1_extract.file import Extracted, Item, Options, extract
from flows.step2_load.documents import Documents
from flows.step2_load.loader import Loader
from flows.step2_load.removal import remove_checks
from flows.step2_load.replay import Replay
from flows.step3_audit.due import Due, retire_superseded
from flows.step5_publish import publish, record_run
from flows.summary import Outcome, SourceResult, Summary, add_results
from warehouse.archive import REFERENCE, REMOVED, Delivery
from warehouse.draft import Draft, open_draft
from warehouse.facts import store_heads
from warehouse.files import now
from warehouse.history import keep_history
from warehouse.ids import digest
from warehouse.indices import stored_indices
from warehouse.review_places import carried_over
from warehouse.reviews import Review, read_reviews, store_reviews
from warehouse.schema import get_meta, set_meta

Progress = Callable[[str], None]


class Run:
    def __init__(
        self,
        home: Home,
        draft: Draft,
        command: str,
        progress: Progress,
        all_pages: bool,
        force: bool,
    ) -> None:
        self.home = home
        self.draft = draft
        self.progress = progress
        self.options = Options(load_vocabulary(home.vocabulary), all_pages)
        self._rulebooks = load_rulebooks(home.rulebooks)
        self._force = force
        self._started = now()
        self._faults = Faults(draft)
        self._documents = Documents(draft, self.options.vocabulary, self._faults)
        self._loader = Loader(
            draft, self._documents, lambda removed: self._replay.identify(removed), force=force
        )
        self._ledger = self._loader.ledger
        self._held = len(self._ledger.deliveries)
        self._journalled = 0
        self._states = dict(draft.execute("SELECT key, state FROM source_states").fetchall())
        self._states_changed = False
        run_id = draft.execute("SELECT coalesce(max(run_id), 0) + 1 FROM runs").fetchall()[0][0]
        self.summary = Summary(command, run_id)
        self._replay: Replay = Replay(home.archive, self._loader, self._extract, self.summary)

    def needs_extraction(self, item: Item) -> bool:
        """False for a file that we hold as today's code would read it; it is noted as unchanged."""
        holder = self._ledger.holder(item)
        if holder is None and self._ledger.stays_out(item):
            self._left_out(item)
            return False
        if holder is None:
            return True
        current = self._ledger.current.get(holder.document or "")
        in_use = current and current.sha256 == item.sha256
        if in_use and (self._force or self._is_stale(str(holder.document), self.options.all_pages)):
            return True
        self._noted(self._loader.held(item, holder))
        return False

    def load(self, item: Item, extracted: Extracted) -> Outcome:
        """A file that could not be read, or that a guard objects to, comes back as refused."""
        self.summary.files_extracted += 1
        if self._replay.repeats_a_removed_file(item, extracted):
            return self._left_out(item)
        return self._noted(self._loader.load(item, extracted))

    def remove(self, delivery: Delivery) -> None:
        """Takes out its document, or else its file wherever that came from."""
        removal = replace(
            delivery.removed(),
            delivery_id=len(self._ledger.deliveries) + 1,
            received_at=now(),
            source="",
            reason="",
        )
        if any(removal.cancels(d) for d in self._ledger.deliveries if d.outcome != REMOVED):
            self._loader.remove(removal, self._replay.values)
        self.summary.note_removed(delivery)

    def has_removed(self, delivery: Delivery) -> bool:
        return self._ledger.deliveries[delivery.delivery_id - 1].outcome == REMOVED

    def accounts_for(self, origin: str, sha256: str | None) -> bool:
        """False if the file that came from there has been lost, and must be fetched again."""
        return self._ledger.accounts_for(origin, sha256)

    def is_new(self, item: Item) -> bool:
        return self._ledger.holder(item) is None

    def take(self, item: Item, ahead: ReadAhead | None = None) -> Outcome:
        """Extracts in this process, if need be, and loads."""
        if not self.needs_extraction(item):
            return self.summary.outcomes[-1]
        known = self._ledger.holder(item) or self._ledger.last_good.get(item.origin)
        all_pages = self.options.all_pages or bool(
            known and known.document in self._ledger.all_pages
        )
        if ahead and ahead[:3] == (item.sha256, self.options.vocabulary.digest, all_pages):
            self.progress(f"Reading {item.name}")
            return self.load(item, ahead.extracted)
        return self.load(item, self._extract(item, all_pages))

    def set_aside(self, item: Item, reason: str) -> Outcome:
        """Archives a source's file without loading it."""
        return self._noted(self._loader.set_aside(item, reason))

    def refuse(self, name: str, cause: str) -> Outcome:
        """For a file that could not even be fetched or opened."""
        return self._noted(Outcome(name, "refused", cause))

    def record_source(self, source: str, status: str, detail: str = "") -> None:
        """`status` is "changed", "unchanged", "skipped" or "failed"."""
        result = SourceResult(source, status, detail)
        self.summary.sources.append(result)
        row = {"run_id": self.summary.run_id, "checked_at": now()}
        self.draft.add("source_runs", [result._asdict() | row])

    def source_state(self, key: str) -> dict[str, Any]:
        return dict(json.loads(self._states.get(key, "{}")))

    def source_states(self) -> list[dict[str, Any]]:
        return list(map(self.source_state, self._states))

    def set_source_state(self, key: str, state: dict[str, Any]) -> None:
        """It is published with the data, so a run that is killed remembers nothing."""
        text = json.dumps(state, sort_keys=True, default=str)
        self._states_changed |= self._states.get(key, "{}") != text
        self._states[key] = text

    def reference_items(self) -> list[Item]:
        return [Item(name, data, REFERENCE + name, "reference") for name, data in reference_files()]

    def catch_up(self) -> None:
        """Loads what the journal has and the warehouse lacks: after a crash, or to rebuild."""
        held = self._ledger.deliveries
        journal = self.home.archive.journal(held)
        self._journalled = len(journal)
        self._replay.load(journal[len(held) :])

    def finish(
        self,
        *,
        reread: bool = True,
        recompute: bool = False,
        about: Sequence[str] = (),
        with_reference: bool = False,
    ) -> Summary:
        """Recomputes what is out of date, and publishes if anything changed.

        `reread` reads again the documents whose readers or vocabulary have changed; without it
        the summary covers only this run's documents and those in `about`. `recompute` audits every
        document anyway. `with_reference` keeps the reference set in the summary even though the
        user has a document.
        """
        summary, draft = self.summary, self.draft
        self._read_again(reread)
        reviews = carried_over(draft, read_reviews(self.home.reviews))
        due = self._recompute(reviews, recompute)
        faults_changed = self._faults.store()
        reviews_changed = self._apply_reviews(reviews, audited=bool(due or self._documents.causes))
        heads_changed = store_heads(draft, heads_of(self.options.vocabulary))
        self._count_index_changes()

        summary.published = bool(
            len(self._ledger.deliveries) > self._held
            or (due or reviews_changed or self._documents.causes or summary.sources)
            or (heads_changed or faults_changed or self._states_changed)
            or (draft.upgraded or draft.is_new)
        )
        if summary.published:
            record_run(draft, summary, self._started)
            self._store_source_states()
        named = [*about, *(outcome.document for outcome in summary.outcomes if outcome.document)]
        covered = None if reread else named or [job.document for job in due]
        add_results(summary, draft, covered, with_reference=with_reference or bool(about))
        if summary.published:
            self.progress("Publishing")
        publish(draft, self._ledger.deliveries[self._journalled :], changed=summary.published)
        return summary

    def _read_again(self, reread: bool) -> None:
        held = (name for name in self._ledger.current if name not in self._documents.causes)
        stale = [name for name in held if self._is_stale(name)]
        self.summary.stale_documents = len(stale)
        for name in stale if reread else ():
            delivery = self._ledger.current[name]
            extracted = self._replay.read(delivery, name in self._ledger.all_pages)
            if extracted.content:
                self._documents.store(delivery, extracted, "the document was read again")
                self.summary.stale_documents -= 1
            else:
                self._faults.record(name, "reading", extracted.refusal)

    def _recompute(self, reviews: Sequence[Review], everything: bool) -> list[Due]:
        draft, documents, current = self.draft, self._documents, self._ledger.current
        for removed in documents.causes.keys() - current.keys():
            remove_checks(draft, removed, self.summary.run_id)
        if documents.causes:
            self.summary.superseded = documents.settle_reference_entries()
            retire_superseded(draft, self.summary.run_id)
        news = IndexNews(stored_indices(draft), self._loader.index_changes)
        inputs = news, self._rulebooks, reviews
        steps = Recomputation(
            draft, self.summary, documents, current, self._faults, *inputs, self.progress
        )
        causes = dict.fromkeys(current if everything else (), "all was recomputed")
        return steps.run(causes | documents.causes)

    def _apply_reviews(self, reviews: Sequence[Review], *, audited: bool) -> bool:
        """True if the auditors' entries have changed."""
        changed = get_meta(self.draft.connection, "reviews") != digest(reviews)
        if audited or changed:
            store_reviews(self.draft, reviews)
            set_meta(self.draft.connection, "reviews", digest(reviews))
        return changed

    def _count_index_changes(self) -> None:
        summary, changes = self.summary, self._loader.index_changes
        changed = [change for series in changes.values() for change in series.values()]
        summary.index_values_added = sum(change.previous is None for change in changed)
        summary.index_values_revised = len(changed) - summary.index_values_added
        summary.changed_series = sorted(changes)

    def _store_source_states(self) -> None:
        if self._states_changed:
            self.draft.execute("DELETE FROM source_states")
            rows = ({"key": key, "state": state} for key, state in self._states.items())
            self.draft.add("source_states", rows)

    def _is_stale(self, document: str, all_pages: bool = False) -> bool:
        return self._documents.is_stale(document, all_pages or document in self._ledger.all_pages)

    def _extract(self, item: Item, all_pages: bool) -> Extracted:
        self.progress(f"Reading {item.name}")
        return extract(item, replace(self.options, all_pages=all_pages), self.progress)

    def _left_out(self, item: Item) -> Outcome:
        return self._noted(Outcome(item.name, "left out", "it was removed", source=item.source))

    def _noted(self, outcome: Outcome) -> Outcome:
        self.summary.outcomes.append(outcome)
        return outcome


@contextmanager
def open_run(
    home: Home | Path | str,
    command: str,
    progress: Progress | None = None,
    *,
    all_pages: bool = False,
    force: bool = False,
    rebuild: bool = False,
) -> Iterator[Run]:
    """Waits for any other writer. `force` passes the guards, and reads held documents again."""
    home, report = Home.at(home), progress or (lambda message: None)
    waiting = f"Waiting for another run to finish with {home.path}"
    with open_draft(home, lambda: report(waiting), empty=rebuild) as draft:
        if rebuild:
            keep_history(draft, trust_journal=force)
        run = Run(home, draft, command, report, all_pages, force)
        run.catch_up()
        yield run
