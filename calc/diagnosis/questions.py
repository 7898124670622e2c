"""Puts an order's questions in rank, and gives each a check that `explain` and `review` find."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from calc.diagnosis.derivation import printed_step
from calc.records.checks import Check, Step
from calc.records.questions import Question

ASKED = "it is a question, and not a finding"


def ranked(questions: Iterable[Question], checks: Sequence[Check]) -> tuple[Question, ...]:
    """One question for each figure that no finding covers: by worth, then the likeliest first."""
    found = {check.figure.id for check in checks if check.verdict == "discrepancy"}
    by_figure: dict[str, Question] = {}
    for question in sorted(questions, key=_rank):
        first = by_figure.setdefault(question.figure.id, question)
        if question.explanation not in first.explanation:
            both = f"{first.explanation} {question.explanation}"
            by_figure[question.figure.id] = replace(first, explanation=both)
    return tuple(question for name, question in by_figure.items() if name not in found)


def _rank(question: Question) -> tuple[float, float]:
    return -abs(question.worth or 0.0) * question.chance, -question.chance


def missing_checks(
    questions: Iterable[Question], checks: Sequence[Check], steps: Sequence[Step]
) -> tuple[list[Check], list[Step]]:
    """The checks, and their steps, of the questioned figures that have none yet."""
    checked, keys = {check.figure.id for check in checks}, {step.key for step in steps}
    new_checks, new_steps = [], []
    for question in questions:
        if question.figure.id not in checked:
            step = printed_step(question.figure)
            check = Check(question.figure, step.key, "unchecked", question.expected, reason=ASKED)
            check.explanation = question.explanation
            new_checks.append(check)
            if step.key not in keys:
                new_steps.append(step)
    return new_checks, new_steps
