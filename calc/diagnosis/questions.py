"""Puts an order's questions in rank, and gives each a check that `explain` and `review` find."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from calc.diagnosis.derivation import Derivation
from calc.diagnosis.finding import Finding
from calc.records.checks import STATEMENT, Check, Part
from calc.records.questions import Question

ASKED = "it is a question, and not a finding"


def question_of(finding: Finding, check: Check) -> Question:
    """The question that a mismatch raises, in the words of its check."""
    others = tuple(each for each in finding.link.relation.figures if each != check.figure)
    question = Question(check.figure, "mismatch", check.parts[0].text, more=check.parts[1:])
    return replace(question, expected=check.recomputed, others=others, chance=finding.chance)


def ranked(questions: Iterable[Question], checks: Sequence[Check]) -> tuple[Question, ...]:
    """One question for each figure that no finding covers: by worth, then the likeliest first."""
    found = {check.figure.id for check in checks if check.verdict == "discrepancy"}
    by_figure: dict[str, Question] = {}
    for question in sorted(questions, key=lambda q: (-abs(q.worth or 0.0) * q.chance, -q.chance)):
        first = by_figure.setdefault(question.figure.id, question)
        if question.explanation not in first.explanation:
            more = (Part("witness" if r in STATEMENT else r, text) for r, text in question.parts)
            by_figure[question.figure.id] = replace(first, more=(*first.more, *more))
    return tuple(question for name, question in by_figure.items() if name not in found)


def missing_checks(
    questions: Iterable[Question], checks: Sequence[Check], derivation: Derivation
) -> Iterator[Check]:
    """The checks of the questioned figures that have none yet."""
    checked = {check.figure.id for check in checks}
    for each in questions:
        if each.figure.id not in checked:
            step = derivation.printed(each.figure)
            check = Check(each.figure, step, "unchecked", each.expected, reason=ASKED)
            yield replace(check, parts=each.parts)
