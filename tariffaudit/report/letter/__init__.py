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
    points, misprints = wording.points_of(findings(evidence))
    every = points | misprints
    paper = Paper(f"{wording.occasion(document).subject}: {words.title(document)}")

    def set_out(some: dict[str, Finding], before: int) -> None:
        if len(some) > 1:
            _summary(paper, some, with_effect=some is points)
        for count, (label, finding) in enumerate(some.items(), before + 1):
            progress(f"Writing point {count} of {len(every)}")
            _point(paper, finding, label, excerpts if count <= MOST_PICTURED else None)

    _head(paper, document, [label for label, finding in every.items() if not finding.review])
    for text in wording.opening(document, list(points.values()), len(misprints)):
        paper.say(text)
    set_out(points, 0)
    _close(paper, evidence, list(points.values()), len(misprints))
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


def _summary(paper: Paper, some: dict[str, Finding], *, with_effect: bool) -> None:
    headings = {"No.": 1.0, "Place": 2.4, "Figure": 4.6, "Printed": 2.7, "Should be": 2.7}
    headings |= {"Effect": 2.6} if with_effect else {}
    rows = [
        [label, f.where, f.name, f.printed, f.right if f.pinned else "a question", f.effect]
        for label, f in some.items()
    ]
    paper.table(headings, [row[: len(headings)] for row in rows])


def _point(paper: Paper, finding: Finding, label: str, excerpts: Excerpts | None) -> None:
    about = ", ".join(filter(None, (finding.name, finding.figure["case_name"])))
    paper.say(f"{label}. {about}" + (f" ({finding.where})" if finding.where else ""), "Heading 2")
    paper.say(wording.statement(finding), keep=True)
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
            paper.say(f"({'abc'[at]}) {ask}{';' if asks[at + 1 :] else '.'}", "Detail", keep=True)
    limits = paper.say(wording.limits(evidence.select("*", "coverage")[0]), keep=True)
    limits.paragraph_format.space_before = Pt(8)
    paper.say("Yours faithfully,", keep=True).paragraph_format.space_after = Pt(32)
    paper.say(Blank("Name and designation"))
