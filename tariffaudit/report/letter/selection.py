"""Which findings are handed on, in the letter and the marked order alike."""

from collections.abc import Sequence
from typing import NamedTuple

from tariffaudit.explain.finding import Finding


class Selection(NamedTuple):
    points: list[Finding]
    misprints: list[Finding]  # for the Annexe
    below_floor: int
    floor: float  # rupees

    @property
    def every(self) -> list[Finding]:
        return [*self.points, *self.misprints]

    def others_reaching(self, finding: Finding) -> dict[str, list[int]]:
        """By figure id, the numbers of the other findings here that change that figure."""
        found: dict[str, list[int]] = {}
        for other in self.every:
            if other is not finding and other.pinned:
                for figure in (other.figure, *(each.figure for each in other.carried)):
                    found.setdefault(figure["figure_id"], []).append(other.number)
        return found


def _size(finding: Finding) -> tuple[float, float]:
    worth = finding.worth
    return abs(worth.tariff_impact or 0.0) * worth.moves_the_tariff, worth.rupees


def select(findings: Sequence[Finding], floor: float) -> Selection:
    """A slip of the last digit, or one that the order notes, goes in only if it is confirmed."""
    standing = [f for f in findings if not f.dismissed and (f.reviews or not f.check["aside"])]
    kept = [finding for finding in standing if not finding.worth.is_below(floor)]
    points = sorted((f for f in kept if not f.worth.is_nil), key=_size, reverse=True)
    misprints = [finding for finding in kept if finding.worth.is_nil]
    # A letter of misprints alone needs no Annexe.
    return Selection(
        points or misprints, misprints * bool(points), len(standing) - len(kept), floor
    )
