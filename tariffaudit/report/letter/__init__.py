"""A draft objection, or request for a corrigendum, as a Word file to edit and sign."""

from collections.abc import Callable, Sequence

from docx.shared import Pt

from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.finding import Finding, findings
from tariffaudit.report.excerpts import Excerpts
from tariffaudit.report.letter import wording
from tariffaudit.report.letter.paper import Paper
from tariffaudit.report.letter.wording import Blank
from tariffaudit.terminal.text import counted
from warehouse.read import Record, Warehouse

MOST_PICTURED = 200  # findings; the rest have all but their crops
_MOST_OTHER_PLACES = 2


def letter(warehouse: Warehouse, name: str, progress: Callable[[str], None]) -> bytes:
    evidence = Evidence(warehouse, name)
    document, excerpts = evidence.document, Excerpts(evidence)
    standing = [finding for finding in findings(evidence) if not finding.dismissed]
    points = [finding for finding in standing if not finding.has_no_effect]
    misprints = [finding for finding in standing if finding.has_no_effect]
    labels = {f.id: str(n) for n, f in enumerate(points, 1)}
    labels |= {f.id: f"A{n}" for n, f in enumerate(misprints, 1)}
    paper = Paper(f"{wording.occasion(document).subject}: {words.title(document)}")

    def set_out(some: Sequence[Finding], before: int) -> None:
        if len(some) > 1:
            _summary(paper, some, labels)
        for count, finding in enumerate(some, before + 1):
            progress(f"Writing point {count} of {len(standing)}")
            _point(paper, finding, labels[finding.id], excerpts if count <= MOST_PICTURED else None)

    _head(paper, document, [labels[f.id] for f in (*points, *misprints) if not f.review])
    for text in wording.opening(document, points, len(misprints)):
        paper.say(text)
    set_out(points, 0)
    _close(paper, evidence, points, len(misprints))
    if misprints:
        heading = paper.say("Annexe: misprints of no effect", "Heading 1")
        heading.paragraph_format.page_break_before = True
        set_out(misprints, len(points))
    return paper.saved()


def _head(paper: Paper, document: Record, unconfirmed: list[str]) -> None:
    todo = "Draft. Fill in what is highlighted, and delete this note."
    if unconfirmed:
        some = ", ".join(unconfirmed[:30]) + " and more" * (len(unconfirmed) > 30)
        todo += f" No auditor has yet confirmed {counted(len(unconfirmed), 'point')}: {some}."
    paper.say(Blank(todo), "Caption")
    paper.block(Blank("Name of the objector"), Blank("Address"), ("Date: ", Blank("date")))
    paper.block("To", "The Secretary", wording.commission(document), Blank("Address"))
    subject = wording.occasion(document).subject, *wording.citing(document)
    paper.say(subject, lead="Subject:", bold=True)
    if document["title"]:
        paper.say(document["title"], lead="In the matter of:")
    paper.say("Sir or Madam,")


def _summary(paper: Paper, some: Sequence[Finding], labels: dict[str, str]) -> None:
    headings = {"No.": 1.0, "Place": 2.4, "Figure": 4.6, "Printed": 2.7, "Should be": 2.7}
    rows = [
        [labels[f.id], f.where, f.name, f.printed, f.right if f.pinned else "a question"]
        for f in some
    ]
    if not some[0].has_no_effect:
        headings["Effect"] = 2.6
        rows = [[*row, finding.effect] for row, finding in zip(rows, some, strict=True)]
    paper.table(headings, rows)


def _point(paper: Paper, finding: Finding, label: str, excerpts: Excerpts | None) -> None:
    about = ", ".join(filter(None, (finding.name, finding.figure["case_name"])))
    paper.say(f"{label}. {about}" + (f" ({finding.where})" if finding.where else ""), "Heading 2")
    paper.say(finding.statement, keep=True)
    if excerpts:
        paper.excerpt(excerpts.of(finding.places[0], accused=finding.pinned))
        for place in finding.other_places[: 1 if finding.has_no_effect else _MOST_OTHER_PLACES]:
            paper.excerpt(excerpts.of(place, accused=False))
    sections = {
        "Working.": [" ".join(finding.working)] if finding.working else [],
        "Amount.": [finding.worth],
        "Remark.": [review["note"] for review in finding.notes],
        "Correction sought." if finding.pinned else "Question.": list(wording.sought(finding)),
    }
    for lead, lines in sections.items():
        for at, line in enumerate(lines):
            paper.say(line, "Detail" if at else "Normal", lead="" if at else lead)


def _close(paper: Paper, evidence: Evidence, points: Sequence[Finding], misprints: int) -> None:
    if asks := list(wording.prayer(evidence.document, points, misprints)):
        paper.say("Prayer", "Heading 1")
        paper.say("We respectfully request the Commission to:", keep=True)
        for at, ask in enumerate(asks):
            paper.say(f"({'abc'[at]}) {ask}{';' if asks[at + 1 :] else '.'}", "Detail")
    limits = paper.say(wording.limits(evidence.select("*", "coverage")[0]), keep=True)
    limits.paragraph_format.space_before = Pt(8)
    paper.block("Yours faithfully,", "", "", Blank("Name and designation"))
