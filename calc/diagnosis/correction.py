"""A correction of one figure or several, and the odds that it is the slip."""

from dataclasses import dataclass, field

from calc.evidence.link import Link, Value
from calc.scoring.clues import slipping


@dataclass(slots=True, eq=False)
class Correction:
    roots: dict[int, Value]  # the first heads the finding
    mends: list[Link]
    evidence: float  # of the relations that it mends, less that of those which it breaks
    clues: list[str] = field(default_factory=list)  # to how often authors make such a slip
    slip: str = ""
    is_wrong_working: bool = False  # so that the order goes on with it as a matter of course
    changes: dict[int, Value] = field(default_factory=dict)  # with all that it was carried to
    before: dict[int, float] = field(default_factory=dict)  # those, after earlier corrections
    carried_from: dict[int, int] = field(default_factory=dict)

    @property
    def root(self) -> int:
        return next(iter(self.roots))

    @property
    def score(self) -> float:
        """The log odds that it is the slip, against there being none."""
        return self.evidence + slipping(self.clues)
