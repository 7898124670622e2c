"""A review as the desk's page sends it."""

from dataclasses import dataclass, fields

from extractors.errors import Refused
from flows.review import review
from flows.run import Run
from warehouse.ids import digest
from warehouse.read import Record
from warehouse.reviews import read_reviews

_SAID = {
    "confirmed": "Confirmed",
    "dismissed": "Dismissed",
    "corrected": "Reading corrected, and the order audited again",
    "blamed": "Blame moved",
    "flagged": "Flagged",
    "withdrawn": "Review taken back",
    "undone": "Last action taken back",
}
_NO_CHANGE = "Nothing has changed"  # review.js knows by this that there is nothing to take back


def as_seen(check: Record) -> str:
    """Changes whenever a decision on the check would lapse."""
    return digest(check["verdict"], check["published"], check["recomputed"])


@dataclass(frozen=True, slots=True)
class Entry:
    """A review as the page sends it."""

    id: str
    decision: str
    reviewer: str
    note: str | None = None  # None keeps the note that it has
    printed: str = ""
    other: str = ""
    should_be: str = ""
    seen: str = ""

    @classmethod
    def of(cls, sent: object) -> "Entry":
        names = {field.name for field in fields(cls)}
        if not (
            isinstance(sent, dict)
            and {"id", "decision", "reviewer"} <= sent.keys() <= names
            and all(isinstance(value, str) for value in sent.values())
            and sent["decision"] in _SAID
        ):
            raise Refused("the review", "it is not in the form that the desk sends")
        if not sent["reviewer"].strip():
            raise Refused("the review", "give your name first, at the top of the page")
        # JSON can hold half of a surrogate pair, which a file can't.
        return cls(**{key: text.encode(errors="replace").decode() for key, text in sent.items()})

    def record(self, run: Run) -> tuple[str, str]:
        """A refresh may have had the lock since the auditor looked."""
        checks = run.draft.records("FROM verdicts WHERE check_id = ?", self.id)
        if self.seen and self.seen not in map(as_seen, checks):
            raise Refused(self.id, "the finding has changed since it was shown; look at it again")
        before = len(read_reviews(run.home.reviews))
        entry, _ = review(
            run,
            self.id,
            self.decision,
            note=self.note and self.note.strip(),
            reviewer=self.reviewer.strip(),
            printed=self.printed,
            other=self.other,
            should_be=self.should_be,
        )
        is_new = len(read_reviews(run.home.reviews)) > before
        return _SAID[self.decision] if is_new else _NO_CHANGE, entry.document
