"""One document's audit, in this process or in a team's."""

import gc
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from calc.audit.result import Audit
from calc.records.earlier_orders import Earlier
from calc.records.figures import Reading
from calc.records.rulebook import Rulebook
from calc.records.series import Indices, Observation, Question
from flows.processes import Elsewhere
from flows.step1_extract.file import our_fault

Series = Sequence[Observation]
_MANY_FIGURES = 20_000


class Audited(NamedTuple):
    audit: Audit
    failure: str
    questions: list[Question]  # that it asked of the index series


def audit_here(
    reading: Reading,
    indices: Indices,
    rulebooks: Sequence[Rulebook],
    earlier: Sequence[Earlier],
) -> Audited:
    from calc.audit.run import audit  # a run with nothing due never needs the engine

    try:
        result, failure = audit(reading, indices, rulebooks, earlier), ""
    except Exception as error:
        result, failure = Audit((), ()), our_fault(error)
    if len(reading.figures) > _MANY_FIGURES:
        gc.collect()  # the sheet refers to itself, and would stay while the results are stored
    return Audited(result, failure, indices.take_questions())


class Auditor:
    """Another process can't open the warehouse, so it is sent the series that audits ask for."""

    def __init__(self, load: Callable[[str], Series], rulebooks: Sequence[Rulebook]) -> None:
        self._load = load
        self._rulebooks = rulebooks
        self._asked: dict[str, Series] = {}

    def audit(self, reading: Reading, earlier: Sequence[Earlier], elsewhere: Elsewhere) -> Audited:
        while True:
            answer = elsewhere(_audit_on, reading, self._asked.copy(), self._rulebooks, earlier)
            if isinstance(answer, Audited):
                return answer
            self._asked[answer] = self._load(answer)


class _NotSent(BaseException):
    """Not an Exception, which would be stored as the audit's failure."""


def _audit_on(
    reading: Reading,
    sent: Mapping[str, Series],
    rulebooks: Sequence[Rulebook],
    earlier: Sequence[Earlier],
) -> Audited | str:
    """The audit, or the name of a series that it needs."""

    def load(series: str) -> Series:
        if series not in sent:
            raise _NotSent(series)
        return sent[series]

    try:
        return audit_here(reading, Indices(load), rulebooks, earlier)
    except _NotSent as lack:
        return str(lack)
