"""Steps 3 and 4 of a run, for the documents that are due, and the validation of their results."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from calc.records.rulebook import Rulebook
from flows.faults import Faults, fault_of
from flows.index_news import IndexNews
from flows.step2_load.documents import Documents
from flows.step3_audit.due import Due, due_audits, run_audits
from flows.step4_charges import solve_assets
from flows.step4_requirements import solve_requirements
from flows.step4_tariffs import solve_cases
from flows.step5_publish import take_back_history, unfit_results
from flows.summary import Summary
from warehouse.archive import Delivery
from warehouse.draft import Draft
from warehouse.errors import WarehouseError
from warehouse.readings import READING_TABLES
from warehouse.reviews import Review

_UNFIT = "its results could not be stored"


@dataclass(frozen=True, slots=True)
class Recomputation:
    draft: Draft
    summary: Summary
    documents: Documents
    deliveries: Mapping[str, Delivery]  # of each document's current version
    faults: Faults
    news: IndexNews
    rulebooks: Sequence[Rulebook]
    reviews: Sequence[Review]
    progress: Callable[[str], None]

    def run(self, causes: Mapping[str, str]) -> list[Due]:
        """`causes` has the documents that are due whatever their inputs, with the reason.

        A document whose results are not fit to publish is taken a second time, and held as failed.
        """
        due = self._due(causes, {})
        if unfit := self._audit_and_solve(due):
            again = self._due(dict.fromkeys(unfit, _UNFIT), unfit)
            take_back_history(self.draft, self.summary.run_id, [job.document for job in again])
            for document, cause in self._audit_and_solve(again).items():
                raise WarehouseError(f"nothing was published, because of {document}: {cause}")
            due = list({job.document: job for job in (*due, *again)}.values())
        self.summary.documents_audited = len(due)
        return due

    def _due(self, causes: Mapping[str, str], unfit: Mapping[str, str]) -> list[Due]:
        failures = {**unfit, **self.faults.of_step("load")}
        return due_audits(self.draft, self.news, self.rulebooks, self.reviews, causes, failures)

    def _audit_and_solve(self, due: Sequence[Due]) -> dict[str, str]:
        """Gives the cause for each document whose results are not fit to publish."""
        draft, run_id, news, say = self.draft, self.summary.run_id, self.news, self.progress
        at_hand = self.documents.last_read
        unfit = run_audits(draft, run_id, due, news, self.rulebooks, self.reviews, say, at_hand)
        others = {job.document: job.cause for job in due if not job.changes}
        solved = solve_cases(draft, run_id, news, others, say, self.faults)
        solved += solve_assets(draft, run_id, news, others, self.faults)
        solved += solve_requirements(draft, run_id, news, others, self.faults)
        self.summary.tariffs_recomputed += solved

        for (document, table), error in draft.take_rejected().items():
            unfit[document] = fault_of(error)
            if table in READING_TABLES:
                self.documents.store_failure(self.deliveries[document], unfit[document])
        unfit = unfit_results(draft, [job.document for job in due]) | unfit
        return {document: f"{_UNFIT}: {fault}" for document, fault in unfit.items()}
