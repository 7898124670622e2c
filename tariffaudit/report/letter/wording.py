"""What a letter says: whom it addresses, what it cites, and what it asks."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tariffaudit.explain import words
from tariffaudit.explain.finding import Finding
from tariffaudit.terminal.text import counted
from warehouse.read import Record

_MOST_SUSPECTS, _MOST_CARRIED = 8, 8
_PLAIN_NUMBER = r"[\d ,&and]+ of \d{4}"


class Blank(str):
    """Something that the signer must fill in. It is highlighted."""

    def __new__(cls, what: str) -> "Blank":
        return super().__new__(cls, f"[{what}]")


Text = Sequence[str]


class Occasion(NamedTuple):
    noun: str  # what the document is called
    subject: str
    remedy: str


def occasion(document: Record) -> Occasion:
    if document["kind"] == "petition" or document["content"] == "workbook":
        return Occasion("filing", "Objections to the filing", "direct the petitioner to correct")
    if document["stage"] == "draft":
        return Occasion(
            "draft order", "Objections to the draft order", "correct in the final order"
        )
    if document["kind"] == "paper":
        return Occasion("document", "Comments on the document", "have corrected")
    return Occasion("order", "Request for a corrigendum to the order", "correct by a corrigendum")


def commission(document: Record) -> str:
    return document["commission"] or document["regulator"] or Blank("name of the Commission")


def citing(document: Record) -> Text:
    """Such as " dated 29 April 2016 in Case No. 45 of 2016"."""
    day = words.long_date(document["date"]) if document["date"] else Blank("date")
    case = document["case_number"]
    if series := re.fullmatch(r"([A-Z]{2}) (.+)", case):
        case = f"{series[1]} No. {series[2]}"
    else:
        case = f"{'Case' if re.fullmatch(_PLAIN_NUMBER, case) else 'Petition'} No. {case}"
    return " dated ", day, " in ", case if document["case_number"] else Blank("case number")


def opening(document: Record, points: Sequence[Finding], misprints: int) -> Iterator[Text]:
    noun = occasion(document).noun
    against = " against one another, and against the methods that it states."
    yield "We have checked the figures in the ", noun, *citing(document), against
    questions = sum(not point.pinned for point in points)
    said = []
    if points:
        said.append(f"We draw attention to {counted(len(points), 'point')}, the largest first.")
    if questions:
        said.append("Where we cannot tell which of several figures is in error, we put a question.")
    if misprints:
        said.append(
            f"The Annexe lists {counted(misprints, 'apparent misprint')} that "
            f"{'does' if misprints == 1 else 'do'} not seem to affect what is finally approved."
        )
    if said and document["content"] == "pdf":
        said.append("Pages are counted from the first page of the PDF file.")
    yield [" ".join(said) or "We have no error to bring to the Commission's notice."]


def prayer(document: Record, points: Sequence[Finding], misprints: int) -> Iterator[str]:
    """Points are numbered from 1, as they come."""
    remedy = occasion(document).remedy
    for pinned, ask in (
        (True, f"{remedy} the figures at {{}}, with all that is derived from them"),
        (False, "clarify the figures at {}, and have those corrected that prove to be in error"),
    ):
        if numbers := [n for n, point in enumerate(points, 1) if point.pinned == pinned]:
            yield ask.format(words.spans(numbers, "point", most=len(numbers)))
    if misprints:
        yield f"{remedy} the misprints in the Annexe, and answer any question put there"


def limits(counts: Record) -> str:
    text = "This letter concerns arithmetic and consistency only."
    if counts["amounts"]:
        text += (
            f" Of the {counts['amounts']:,} amounts that we read, we could test"
            f" {counts['amounts_tied']:,} against other figures."
        )
    if counts["unread_pages"]:
        text += f" We could not read {words.spans(counts['unread_pages'], 'page')}."
    return f"{text} Silence on a figure is not acceptance of it."


def points_of(findings: Sequence[Finding]) -> tuple[dict[str, Finding], dict[str, Finding]]:
    """By their labels: the letter's points, and the Annexe's. None is dismissed."""
    # A slip of the last digit, or one that the order notes, goes in only if an auditor confirms it.
    standing = [f for f in findings if not f.dismissed and (f.review or not f.check["aside"])]
    points = (finding for finding in standing if not finding.has_no_effect)
    misprints = (finding for finding in standing if finding.has_no_effect)
    return (
        {str(number): finding for number, finding in enumerate(points, 1)},
        {f"A{number}": finding for number, finding in enumerate(misprints, 1)},
    )


def statement(finding: Finding) -> str:
    """A question's sums are left to its working."""
    if finding.pinned or not finding.broken:
        return finding.statement
    return f"The figure is printed as {finding.printed}, but other figures do not bear that out."


def sought(finding: Finding) -> Iterator[str]:
    """A correction; or, where no one figure is singled out, a question that asserts none."""
    at = f" at {finding.where}" if finding.where else ""
    if finding.pinned:
        if finding.right and finding.right != finding.printed:
            yield f"For {finding.printed}{at}, read {finding.right}."
        else:
            yield f"That {finding.printed}{at} be checked and corrected."
        yield from _consequential(finding)
        return
    suspects = finding.suspects[:_MOST_SUSPECTS]
    if len(suspects) < 2:
        yield f"How is {finding.printed}{at} arrived at, and is it or one of its inputs in error?"
        return
    more = len(finding.suspects) - len(suspects)
    yield "Which of these figures is in error, and what should it be?"
    yield from (f"({letter}) {each}" for letter, each in zip("abcdefgh", suspects, strict=False))
    if more:
        yield f"or one of {counted(more, 'other figure')} in the same working."


def _consequential(finding: Finding) -> Iterator[str]:
    """The figures that inherit the slip: each by itself, unless they are many."""
    carried = finding.carried
    if len(carried) > _MOST_CARRIED or any(check["recomputed"] is None for check in carried):
        count, where = counted(len(carried), "figure"), words.place(*carried)
        on = f" on {where}" if where else ""
        yield f"The same slip reaches {count}{on}, which should be corrected with it."
        return
    changes = Counter((words.printed(c), words.cited(c), words.right(c)) for c in carried)
    for (printed, where, right), times in changes.items():
        at = f" at {where}" * bool(where) + f" (in {times} places)" * (times > 1)
        yield f"In consequence, for {printed}{at}, read {right}."
