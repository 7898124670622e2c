"""A draft objection, or request for a corrigendum, as a Word file to edit and sign."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from docx.shared import Pt

from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.finding import Finding, findings
from tariffaudit.report.excerpts import Excerpt, Excerpts, excerpts_of
from tariffaudit.report.letter import point, wording
from tariffaudit.report.letter.paper import Paper
from tariffaudit.report.letter.selection import Selection, select
from tariffaudit.report.letter.wording import Blank
from warehouse.read import Record, Warehouse

MOST_PICTURED = 200  # findings; the rest have all but their crops
_MOST_NAMED = 30  # of the points that nobody has confirmed


def letter(
    warehouse: Warehouse, name: str, progress: Callable[[str], None], floor: float = 0.0
) -> bytes:
    """`floor` leaves out what is worth fewer rupees."""
    evidence = Evidence(warehouse, name)
    document, counts = evidence.document, evidence.select("*", "coverage")[0]
    chosen, excerpts = select(findings(evidence), floor), cache(Excerpts)
    paper = Paper(f"{wording.occasion(document).subject}: {words.title(document)}")

    def set_out(some: Sequence[Finding], before: int) -> None:
        if len(some) > 1:
            _summary(paper, some)
        for count, finding in enumerate(some, before + 1):
            progress(f"Writing point {count} of {len(chosen.every)}")
            shown = excerpts_of(finding, excerpts) if count <= MOST_PICTURED else []
            _point(paper, finding, chosen, shown)

    _head(paper, document, [finding.number for finding in chosen.every if not finding.review])
    for text in wording.opening(document, counts, chosen):
        paper.say(text)
    set_out(chosen.points, 0)
    _close(paper, list(wording.prayer(document, chosen)), wording.limits(counts, chosen))
    if chosen.misprints:
        heading = paper.say("Annexe: misprints of no effect", "Heading 1")
        heading.paragraph_format.page_break_before = True
        set_out(chosen.misprints, len(chosen.points))
    return paper.saved()


def _head(paper: Paper, document: Record, unconfirmed: list[int]) -> None:
    todo = "Draft. Fill in what is highlighted, and delete this note."
    if unconfirmed:
        todo += f" No auditor has yet confirmed {words.spans(unconfirmed, 'point', _MOST_NAMED)}."
    paper.say(Blank(todo), "Caption")
    paper.block(Blank("Name of the objector"), Blank("Address"), ("Date: ", Blank("date")))
    paper.block("To", "The Secretary", wording.commission(document), Blank("Address"))
    subject = wording.occasion(document).subject, *wording.citing(document)
    paper.say(subject, lead="Subject:", bold=True)
    if document["title"]:
        paper.say(words.title(document), lead="In the matter of:")
    paper.say("Sir or Madam,")


def _summary(paper: Paper, some: Sequence[Finding]) -> None:
    headings = {"No.": 1.0, "Place": 2.2, "Figure": 4.8, "Printed": 2.6, "Should be": 2.6}
    if any(finding.worth.moves for finding in some):
        headings["Effect"] = 2.8
    rows = [
        [str(f.number), f.where, f.name, f.printed, f.right if f.pinned else "a question", f.effect]
        for f in some
    ]
    paper.table(headings, [row[: len(headings)] for row in rows])


def _point(paper: Paper, finding: Finding, chosen: Selection, shown: list[Excerpt]) -> None:
    paper.say(point.heading(finding), "Heading 2")
    paper.say(point.complaint(finding), keep=True)
    for review in finding.notes:
        paper.say(review["note"], keep=True)
    for excerpt in shown:
        paper.excerpt(excerpt)
    if finding in chosen.points and (effect := point.effect(finding)):
        paper.say(effect, lead="Effect.")
    first, *rest = point.sought(finding, chosen.others_reaching(finding))
    paper.say(first, lead="Correction sought." if finding.pinned else "Question.", keep=bool(rest))
    for line in rest:
        paper.say(line, "Detail")


def _close(paper: Paper, asks: Sequence[str], limits: str) -> None:
    if asks:
        paper.say("Prayer", "Heading 1")
        for text, style in _prayer(asks):
            paper.say(text, style, keep=True)
    paper.say(limits, keep=True).paragraph_format.space_before = Pt(8)
    paper.say("Yours faithfully,", keep=True).paragraph_format.space_after = Pt(32)
    paper.say(Blank("Name and designation"))


def _prayer(asks: Sequence[str]) -> Iterator[tuple[str, str]]:
    request = "We respectfully request the Commission to"
    if len(asks) == 1:
        yield f"{request} {asks[0]}.", "Normal"
        return
    yield f"{request}:", "Normal"
    for at, ask in enumerate(asks):
        yield f"({'abc'[at]}) {ask}{';' if asks[at + 1 :] else '.'}", "Detail"
