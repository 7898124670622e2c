"""Which new or revised index values change an audit or a tariff."""

import json
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from calc.records.checks import Step
from calc.records.series import Indices, Question
from warehouse.indices import IndexChange

Changes = frozenset[IndexChange]
NONE: Changes = frozenset()
INDICES_CHANGED = "index values changed"  # the cause where no one value is known to be it


class IndexNews:
    """What a run has changed in the series. Many documents ask the same, so answers are kept."""

    def __init__(self, indices: Indices, changes: Mapping[str, Mapping[date, IndexChange]]) -> None:
        self.indices = indices
        self._changes = changes
        self._answers: dict[str, str] = {}
        self._concerning: dict[str, Changes] = {}

    def basis(self) -> dict[str, str]:
        """What has been asked since the last call, and a hash of the answers, to be stored."""
        questions = json.dumps(self.indices.take_questions(), separators=(",", ":"))
        return {"questions": questions, "answers": self.answers(questions)}

    def answers(self, questions: str) -> str:
        if questions not in self._answers:
            self._answers[questions] = self.indices.fingerprint(_parsed(questions))
        return self._answers[questions]

    def outdates(self, questions: str, answers: str) -> bool:
        # Values and all that rests on them are published together, so only this run's can differ.
        touched = any(f'"{series}"' in questions for series in self._changes)
        return touched and self.answers(questions) != answers

    def concerning(self, questions: str) -> Changes:
        """The changes among the answers, or else those in the series that were asked about."""
        if questions not in self._concerning:
            asked = [question for question in _parsed(questions) if question[1] in self._changes]
            answered = {change for question in asked for change in self._answered(question)}
            series = {question[1] for question in asked}
            fallback = (change for name in series for change in self._changes[name].values())
            self._concerning[questions] = frozenset(answered or fallback)
        return self._concerning[questions]

    def _answered(self, question: Question) -> list[IndexChange]:
        method, series, *days = question
        pending = set(self.indices.questions)
        answer = getattr(self.indices, method)(series, *(date.fromisoformat(d) for d in days if d))
        self.indices.questions = pending
        found = answer if isinstance(answer, list) else [answer]
        changes = self._changes[series]
        return [changes[each.date] for each in found if each and each.date in changes]

    def reaching(self, steps: Iterable[Step]) -> dict[str, Changes]:
        """For each step, the changes that it is derived from. Inputs come before their users."""
        reached: dict[str, Changes] = {}
        for step in steps:
            change = step.date and self._changes.get(step.series or "", {}).get(step.date)
            found = frozenset([change]) if change else NONE
            for key in step.inputs:
                if (more := reached.get(key)) and more is not found:
                    found = found | more if found else more
            if found:
                reached[step.key] = found
        return reached


def cause_columns(changes: Changes, otherwise: str) -> dict[str, Any]:
    if not changes:
        return {"cause": otherwise}
    last = max(changes, key=lambda change: (change.date, change.series))
    text = f"{last.series} for {last.date} "
    if last.previous is None:
        text += f"arrived: {last.value:g}"
    else:
        text += f"was revised from {last.previous:g} to {last.value:g}"
    if others := len(changes) - 1:
        text += f" (with {others} other value{'s' * (others > 1)})"
    return {
        "cause": text,
        "cause_series": last.series,
        "cause_date": last.date,
        "cause_value": last.value,
    }


def _parsed(questions: str) -> list[Question]:
    return [(method, series, first, last) for method, series, first, last in json.loads(questions)]
