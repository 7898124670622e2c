"""A mismatch as the diagnosis sees it: the corrections that would mend it, and its tier."""

from dataclasses import dataclass, field
from typing import Literal

from calc.diagnosis.correction import Correction
from calc.evidence.link import Link, Value
from calc.evidence.sameness import are_two_facts, is_one_table
from calc.scoring.clues import Clues, added, chance
from calc.scoring.evidence import ADMITTED

Tier = Literal["finding", "question", ""]
# The chances of an error from which we say so, and from which we ask.
FINDING, QUESTION = 2 / 3, 0.3
_FINDING_BY_METHOD = 3 / 4  # higher, because a tariff method's odds are set by hand
_BY_METHOD = "the odds of its corrections, by the method or the regulation that sets it"
ANNOUNCED = "its label announces the working"
_NOT_ITS_OWN = ("objection", "example")
_PINNED = 0.9  # the share of the corrections' odds that singles a figure out


@dataclass(slots=True, eq=False)
class Finding:
    link: Link  # the broken relation that shows it best
    candidates: list[tuple[Correction, float]]  # each with its share, the likeliest first
    evidence: float  # the log odds of all those corrections
    clues: Clues = field(default_factory=dict)  # none for a tariff method's own relation
    same_slip: list["Finding"] = field(default_factory=list)  # in other cells or other places
    inherited: Correction | None = None  # of its figures and all that a chain works from them

    @property
    def best(self) -> Correction:
        return self.candidates[0][0]

    @property
    def links(self) -> list[Link]:
        corrections = [each for each, _ in self.candidates] + [self.inherited]
        return [link for correction in corrections if correction for link in correction.mends]

    @property
    def added(self) -> tuple[tuple[str, float], ...]:
        """What each clue adds to the log odds of an error."""
        return tuple(added(self.clues).items()) if self.clues else ((_BY_METHOD, self.evidence),)

    @property
    def chance(self) -> float:
        """The chance that the author erred."""
        return chance(sum(size for _, size in self.added))

    @property
    def tier(self) -> Tier:
        best, link = self.best, self.link
        # Of the places that print the other value, the one that fits best speaks for all.
        witnesses = [each for each in best.mends if each is link or not each.is_copy]
        if not all(_may_be_meant(each, best) for each in witnesses):
            if self.chance >= (FINDING if self.clues else _FINDING_BY_METHOD) and self._is_clear:
                return "finding"
        elif link.is_copy and not best.slip:
            return ""  # two facts may well differ
        # A rebuilt chain says for itself why it leaves a figure unchecked.
        is_chain = any(each.relation.chain for each in best.mends)
        # However far out it is, a working that the order plainly calls for is asked about.
        is_plain = self.clues.get(ANNOUNCED) and link.relation.evidence >= ADMITTED
        return "question" if (self.chance >= QUESTION or is_plain) and not is_chain else ""

    @property
    def pinned(self) -> bool:
        is_ruling = self.link.relation.chain is not None and self.best.root in self.link.at[1:]
        return self.candidates[0][1] >= _PINNED and self._is_clear and not is_ruling

    @property
    def _is_clear(self) -> bool:
        """Whether the search saw the rivals. Those of a faint correction are too faint."""
        return self.link.is_copy or self.evidence > -1

    @property
    def root(self) -> int:
        return self.best.root if self.pinned else self.link.at[0]

    @property
    def right(self) -> Value:
        """What the root should be; if it is not pinned, what its relation gives."""
        return self.best.roots[self.root] if self.pinned else self.link.printed

    @property
    def wrong(self) -> dict[int, Value]:
        """The root and every figure that follows it, each with the value that it is given."""
        own = self.best.changes if self.pinned else {self.root: self.link.printed}
        return own | self.inherited.changes if self.inherited else own


def _may_be_meant(link: Link, correction: Correction) -> bool:
    """Like digits alone make no finding, and nor does an objector's figure or an example's."""
    if not link.is_copy:
        return link.relation.may_be_meant and not correction.slip
    figures = link.relation.figures
    # A table has no call to print one fact twice.
    is_other_cell = is_one_table(*figures) and not link.relation.swapped_with
    is_quoted = any(each.passage in _NOT_ITS_OWN for each in figures)
    return is_other_cell or is_quoted or are_two_facts(*figures)
