"""What a run did and found, as plain data for the terminal, a Prefect artifact or a webhook."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Literal, NamedTuple

from flows.changed_findings import changed_in_run
from flows.index_news import INDICES_CHANGED
from flows.missing_series import Missing, missing_series
from warehouse.archive import Delivery
from warehouse.database import Database
from warehouse.draft import Draft, among

Record = dict[str, Any]
Fate = Literal["loaded", "unchanged", "refused", "removed", "left out"]
MOST_LISTED = 100  # findings and changes; the counts are of all
# The kinds of change in what follows the indices, and what each is called in a count.
MOVED = {
    "current tariff": "current tariff",
    "current charges": "current yearly charge",
    "current requirement": "current requirement",
}

_DETAILS = (
    "check_id, case_name, quantity, year, line, decimals, recomputed, party, tariff_impact,"
    " rupees_per_mw_year, difference_rupees, explanation, parts, review, aside,"
    " cost_to_consumers, effect_on,"
    " coalesce(blamed_check_id <> check_id, false) AS blame_moved"
)
# A removed document's reviews wait for it, and need nobody's attention.
LAPSED_REVIEWS = """FROM reviews WHERE state = 'lapsed' AND document NOT IN (
    SELECT document FROM deliveries WHERE outcome = 'removed' AND document IS NOT NULL
    EXCEPT SELECT document FROM readings
) ORDER BY review_id"""
# What each run tries again.
UNSOLVED = "FROM faults WHERE step IN ('tariffs', 'charges', 'requirements')"
_OPEN = "review IS DISTINCT FROM 'dismissed'"


class Outcome(NamedTuple):
    """What became of one file."""

    name: str
    status: Fate
    detail: str = ""  # for a refused file, the cause
    document: str | None = None
    source: str = ""

    @property
    def refused(self) -> bool:
        return self.status == "refused"


class SourceResult(NamedTuple):
    source: str
    status: str  # "changed", "unchanged", "skipped" or "failed"
    detail: str


class Superseded(NamedTuple):
    """A reference entry that has given way to its real document, and what it had."""

    entry: str
    document: str
    figures_checked: int
    findings: int


@dataclass(slots=True)
class Summary:
    command: str
    run_id: int
    published: bool = False  # False if nothing changed, and the file was left alone
    outcomes: list[Outcome] = field(default_factory=list)
    sources: list[SourceResult] = field(default_factory=list)
    files_extracted: int = 0
    index_values_added: int = 0
    index_values_revised: int = 0
    changed_series: list[str] = field(default_factory=list)
    documents_audited: int = 0
    tariffs_recomputed: int = 0
    superseded: list[Superseded] = field(default_factory=list)
    stale_documents: int = 0  # that today's readers have not read yet
    coverage: list[Record] = field(default_factory=list)  # rows of that view, with `failure`
    findings: list[Record] = field(default_factory=list)  # the leading ones; none dismissed
    finding_count: int = 0
    pinned_count: int = 0
    aside_counts: dict[str, int] = field(default_factory=dict)  # of the findings, by `aside`
    questions: list[Record] = field(default_factory=list)  # the leading ones; none dismissed
    question_count: int = 0
    new_findings: list[Record] = field(default_factory=list)
    changes: list[Record] = field(default_factory=list)  # this run's rows of that view
    change_counts: dict[str, int] = field(default_factory=dict)  # by kind of change
    moved: list[Record] = field(default_factory=list)  # those of a kind in MOVED, the most first
    changed_by_indices: list[Record] = field(default_factory=list)  # findings that came or went
    unidentified: list[Record] = field(default_factory=list)  # `gaps` that say so
    unsolved: list[Record] = field(default_factory=list)  # `failures` of tariffs and charges
    lapsed_reviews: list[Record] = field(default_factory=list)
    missing_series: list[Missing] = field(default_factory=list)
    reference_left_out: int = 0  # entries that the lists and counts above do not cover

    def note_removed(self, delivery: Delivery) -> None:
        outcome = Outcome(delivery.document or delivery.file_name, "removed")
        if outcome not in self.outcomes:
            self.outcomes.append(outcome)

    @property
    def refused(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.refused]

    @property
    def failed_sources(self) -> list[SourceResult]:
        return [result for result in self.sources if result.status == "failed"]

    @property
    def failed_audits(self) -> list[Record]:
        return [row for row in self.coverage if row["failure"]]

    @property
    def unfinished(self) -> list[Record]:
        """The documents that could not be audited, solved, or read again from the archive."""
        failed = [(row["document"], row["failure"]) for row in self.failed_audits]
        failed += [(row["document"], row["cause"]) for row in self.unsolved]
        if self.command != "add":  # whose refusals are of the user's input
            failed += [(each.name, each.detail) for each in self.refused if not each.source]
        return [{"document": document, "cause": cause} for document, cause in failed]


def left_out_entries(database: Database, with_reference: bool) -> list[str]:
    """The reference set is a sample, and gives way once the user has a document."""
    rows = database.execute(
        "SELECT document FROM readings JOIN audits USING (document)"
        " WHERE is_reference AND failure = '' AND EXISTS (FROM readings WHERE NOT is_reference)"
    )
    return [] if with_reference else [document for (document,) in rows.fetchall()]


def not_among(documents: Sequence[str]) -> str:
    return f"NOT {among(documents)}" if documents else "true"


def add_results(
    summary: Summary, draft: Draft, documents: Sequence[str] | None, *, with_reference: bool = False
) -> None:
    """Fills in coverage and findings for these documents, or for all, and the run's changes."""
    hidden = left_out_entries(draft, with_reference)
    shown = not_among(hidden)
    ours = shown if documents is None else f"{among(documents)} AND {shown}"
    summary.reference_left_out = sum(documents is None or name in documents for name in hidden)
    summary.coverage = draft.records(
        f"SELECT coverage.*, failure FROM coverage JOIN audits USING (document) WHERE {ours}"
        " ORDER BY coverage.root_discrepancies DESC, document"
    )
    rows = draft.execute("SELECT document FROM readings WHERE kind = 'paper'").fetchall()
    papers = {document for (document,) in rows}
    summary.coverage.sort(key=lambda row: row["document"] in papers)
    found = _open_findings(draft, ours)
    summary.findings = _by_worth(found, papers)[:MOST_LISTED]
    summary.pinned_count = sum(bool(row["pinned"]) for row in found)
    summary.finding_count = len(found)
    summary.aside_counts = dict(Counter(row["aside"] for row in found if row["aside"]))
    asked = draft.records(
        f"FROM questions WHERE {ours} AND {_OPEN}"
        " ORDER BY abs(worth) * chance DESC NULLS LAST, rank, document"
    )
    summary.questions, summary.question_count = asked[:MOST_LISTED], len(asked)
    summary.missing_series = missing_series(draft, ours)
    summary.unidentified = draft.records(
        f"FROM gaps WHERE kind = 'identity' AND {ours} ORDER BY document"
    )
    summary.unsolved = draft.records(f"{UNSOLVED} AND {ours}")
    summary.lapsed_reviews = draft.records(LAPSED_REVIEWS)
    if not summary.published:
        return
    changes = f"FROM changes WHERE run_id = {summary.run_id} AND {shown}"
    counts = draft.execute(f"SELECT change, count(*) {changes} GROUP BY ALL ORDER BY ALL")
    summary.change_counts = dict(counts.fetchall())
    if summary.change_counts:
        summary.changes = draft.records(
            f"{changes} ORDER BY change IN ('verdict', 'recomputed value'),"
            f" abs(recomputed - previous_recomputed) DESC, document, case_name LIMIT {MOST_LISTED}"
        )
    if not MOVED.keys().isdisjoint(summary.change_counts):
        summary.moved = draft.records(
            f"{changes} AND check_id IS NULL ORDER BY"
            f" abs(recomputed / nullif(previous_recomputed, 0) - 1) DESC, document, case_name"
            f" LIMIT {MOST_LISTED}"
        )
    if summary.changed_series and summary.change_counts:
        by_indices = f"{shown} AND (cause_series IS NOT NULL OR cause = '{INDICES_CHANGED}')"
        summary.changed_by_indices = changed_in_run(draft, summary.run_id, by_indices)
    if "new finding" in summary.change_counts:
        new = draft.execute(f"SELECT check_id {changes} AND change = 'new finding'").fetchall()
        ids = {check_id for (check_id,) in new}
        are_ours = documents is None or ids <= {row["check_id"] for row in found}
        everywhere = found if are_ours else _open_findings(draft, shown)
        summary.new_findings = [row for row in everywhere if row["check_id"] in ids][:MOST_LISTED]


def has_worth(finding: Record) -> bool:
    return bool(round(finding["tariff_impact"] or 0, 4) or finding["effect_rupees"])


def _open_findings(draft: Draft, where: str) -> list[Record]:
    """In the order of the `findings` view, which also knows where a blame was moved to."""
    details = draft.records(f"SELECT {_DETAILS} FROM discrepancies WHERE {where} AND {_OPEN}")
    by_id = {row["check_id"]: row for row in details}
    rows = draft.records(f"FROM findings WHERE {where}") if details else []
    return [_merged(by_id[row["check_id"]], row) for row in rows if row["check_id"] in by_id]


def _merged(details: Record, finding: Record) -> Record:
    if details["blame_moved"]:
        return details | finding | {"line": None}
    return finding | details  # whose recomputed value is not rounded


def _by_worth(findings: Sequence[Record], papers: Collection[str]) -> list[Record]:
    """Orders before papers. Where no worth ranks them, the pinned lead and documents take turns."""
    turns: dict[str, Iterator[int]] = defaultdict(lambda: count(1))

    def rank(row: Record) -> tuple[bool, bool, int]:
        if has_worth(row):
            return row["document"] in papers, False, 0
        return row["document"] in papers, not row["pinned"], next(turns[row["document"]])

    return sorted(findings, key=lambda row: (bool(row["aside"]), rank(row)))
