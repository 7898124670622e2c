"""Counts how often authors slip, and in what ways, for `weights.SLIPS`.

These are counted and not regressed. Most real slips are plain whatever their kind, so a regression
would learn from the few doubtful ones alone.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from calc.diagnosis.carrying import IS_CARRIED, IS_WIDESPREAD, IS_WORKED_WITH
from calc.diagnosis.correction import Correction
from calc.diagnosis.slips import IN_A_SENTENCE, IS_FAR, IS_NAMED, IS_NEAR, slip
from calc.diagnosis.web import Web
from calc.scoring.evidence import ADMITTED
from calc.scoring.weights import ALWAYS

Event = tuple[str, str]  # what is counted, and its kind


def amounts(web: Web, is_wrong: Iterable[bool]) -> Iterator[Event]:
    """The figures that can be checked or are known to be wrong, and the chance mismatches."""
    for figure, links, wrong in zip(web.figures, web.uses, is_wrong, strict=True):
        if figure.value and (wrong or any(link.support >= ADMITTED for link in links)):
            yield "wrong" if wrong else "right", IN_A_SENTENCE * (figure.place == "prose")
    for link in web.links:
        relation = link.relation
        if not link.is_close and relation.evidence < 0 and not relation.result.mention:
            yield "chance", slip(relation.result, link.printed).kind


def of_a_slip(correction: Correction) -> Iterator[Event]:
    yield from (("slip", clue) for clue in correction.clues)
    users = (link for link in correction.mends if link.at[0] != correction.root)
    if IS_CARRIED not in correction.clues and any(not link.is_copy for link in users):
        yield "slip", "bypassed"


def counted(events: Sequence[Event]) -> dict[str, float]:
    """Each count has one added, so that nothing is impossible for not having been seen."""
    counts = Counter(events)

    def odds(event: Event, *others: Event) -> float:
        return math.log((counts[event] + 1) / (sum(counts[each] for each in others) + 1))

    def share(what: str, kind: str) -> float:
        return odds((what, kind), *((what, each) for each in (IS_NAMED, IS_NEAR, IS_FAR)))

    in_a_table = odds(("wrong", ""), ("right", ""))
    return {
        ALWAYS: in_a_table,
        IN_A_SENTENCE: odds(("wrong", IN_A_SENTENCE), ("right", IN_A_SENTENCE)) - in_a_table,
        # How seldom chance gives a named slip is worked out for each one, from its digits.
        IS_NAMED: share("slip", IS_NAMED),
        **{kind: share("slip", kind) - share("chance", kind) for kind in (IS_NEAR, IS_FAR)},
        IS_CARRIED: odds(("slip", IS_CARRIED), ("slip", "bypassed")),
        **{e: odds(("slip", e), ("slip", IS_CARRIED)) for e in (IS_WORKED_WITH, IS_WIDESPREAD)},
    }
