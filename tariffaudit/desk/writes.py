"""What the desk changes: it adds a file, records a review, or removes a document."""

import hashlib
from dataclasses import dataclass, fields
from typing import IO

from extractors.errors import Refused
from flows.remove import remove
from flows.review import review
from flows.run import Run
from flows.step1_extract.file import Item
from tariffaudit.terminal.text import counted
from warehouse.ids import digest
from warehouse.read import Record

_SAID = {
    "confirmed": "Confirmed",
    "dismissed": "Dismissed",
    "corrected": "Reading corrected, and the order audited again",
    "blamed": "Blame moved",
    "withdrawn": "Review taken back",
}
_LONGEST_NAME = 200


def file_name(given: str) -> str:
    """Without any folders. It only ever names a document, and never a file that we write."""
    name = given.replace("\\", "/").rpartition("/")[2].strip()
    return name[-_LONGEST_NAME:] if name.strip(".") else "unnamed"


def add_upload(run: Run, name: str, upload: IO[bytes]) -> tuple[str, str | None]:
    with upload:
        upload.seek(0)
        data = upload.read()
    # Commissions all call their files order.pdf, so a name alone never replaces a document.
    outcome = run.take(Item(name, data, f"desk:{hashlib.sha256(data).hexdigest()[:12]}/{name}"))
    summary = run.finish(reread=False)
    if outcome.refused:
        raise Refused(name, outcome.detail)
    if outcome.document is None:
        return f"Index values: {outcome.detail or 'held already'}", None
    if failed := [row for row in summary.unfinished if row["document"] == outcome.document]:
        raise Refused(name, f"its audit broke off: {failed[0]['cause']}")
    done = "Held already" if outcome.status == "unchanged" else "Audited"
    return f"{done}: {counted(summary.finding_count, 'finding')}", outcome.document


def remove_document(run: Run, document: str) -> tuple[str, None]:
    remove(run, [document])
    return "Removed. Its reviews are kept, and adding it again brings them back", None


def as_seen(check: Record) -> str:
    """Changes whenever a decision on the check would lapse."""
    return digest(check["verdict"], check["published"], check["recomputed"])


@dataclass(frozen=True, slots=True)
class Entry:
    """A review as the page sends it."""

    id: str
    decision: str
    reviewer: str
    note: str = ""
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
        entry, _ = review(
            run,
            self.id,
            self.decision,
            note=self.note.strip(),
            reviewer=self.reviewer.strip(),
            printed=self.printed,
            other=self.other,
            should_be=self.should_be,
        )
        return _SAID[self.decision], entry.document
