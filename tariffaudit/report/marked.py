"""The order itself, with a highlight and a note on each finding that is not dismissed."""

from collections.abc import Callable, Iterator

from extractors.errors import Refused
from extractors.layout.crop import highlighted
from extractors.layout.model import Note
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.finding import Finding, findings
from tariffaudit.report.letter import point
from tariffaudit.report.letter.selection import Selection, select
from tariffaudit.report.letter.wording import points
from tariffaudit.terminal.text import plain
from warehouse.read import Record, Warehouse

_WRONG, _IN_DOUBT, _CARRIED = "ff8f85", "ffd633", "ffd9c2"
_MOST_CARRIED = 30  # for one finding: a slip in a rate reaches a whole schedule


def marked(
    warehouse: Warehouse, name: str, progress: Callable[[str], None], floor: float = 0.0
) -> bytes:
    evidence = Evidence(warehouse, name)
    if evidence.document["content"] != "pdf":
        raise Refused(
            name, "it is not held as a PDF, so it has no page to mark; try .docx or .html"
        )
    chosen = select(findings(evidence), floor)
    notes = [note for finding in chosen.every for note in _notes(finding, chosen) if note.page]
    progress(f"Marking {name}")
    return highlighted(warehouse.archived(evidence.document["sha256"]), notes, name)


def _notes(finding: Finding, chosen: Selection) -> Iterator[Note]:
    """Numbered as in the letter, with which this is handed on."""
    title, others = f"Finding {finding.number}", chosen.others_reaching(finding)
    author = plain(finding.check["reviewer"] or "tariff-audit")

    def note(figure: Record, colour: str, subject: str, *lines: str) -> Note:
        text = "\n".join(plain(line) for line in (f"{subject}.", *lines))
        return Note(figure["page"], figure["box"], colour, subject, text, author)

    lines = [
        point.complaint(finding),
        finding.worth_in_words,
        *point.sought(finding, others),
        *(f"{review['reviewer']}: {review['note']}" for review in finding.notes),
    ]
    standing = (
        f"{title}{', a question' * (not finding.pinned)}, {finding.review or 'not yet reviewed'}"
    )
    own = note(finding.figure, _WRONG if finding.pinned else _IN_DOUBT, standing, *lines)
    yield own._replace(bookmark=plain(f"{title}: {finding.name}"))

    see = f"See the note at {finding.where}."
    done = {finding.figure["figure_id"]}
    for figure, would_be, _ in finding.suspects:
        if figure["figure_id"] not in done:
            done.add(figure["figure_id"])
            text = f"If the slip is here, this would be {words.shown(figure, would_be)}."
            yield note(figure, _IN_DOUBT, f"{title}, a candidate", text, see)
    for figure, would_be in finding.carried[:_MOST_CARRIED]:
        if figure["figure_id"] not in done:
            said = []
            if would_be is not None:
                said.append(f"Without the slip, this would be {words.shown(figure, would_be)}.")
            if also := others.get(figure["figure_id"]):
                said.append(f"That is before any correction under {points(also)}.")
            yield note(figure, _CARRIED, f"{title}, carried here", *said, see)
