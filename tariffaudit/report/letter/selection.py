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


def _size(finding: Finding) -> tuple[float, ...]:
    """By its known cost, and then by the figure's own difference."""
    worth = finding.worth
    tariff = abs(worth.tariff_impact or 0.0) * worth.moves_the_tariff
    return tariff, worth.rupees, worth.moves, abs(finding.difference or 0.0)


def _is_below(finding: Finding, floor: float) -> bool:
    """By its effect, or else by the figure's own difference. What has neither is not."""
    worth = finding.worth
    size = worth.rupees or abs(finding.difference or 0.0)
    return 0 < size < floor and not worth.moves_the_tariff


def select(findings: Sequence[Finding], floor: float) -> Selection:
    """A slip of the last digit, or one that the order notes, goes in only if it is confirmed."""
    standing = [f for f in findings if not f.dismissed and (f.reviews or not f.check["aside"])]
    kept = [finding for finding in standing if not _is_below(finding, floor)]
    kept.sort(key=_size, reverse=True)
    points = [finding for finding in kept if not finding.worth.is_nil]
    # Misprints go to an Annexe only behind a point that is known to be of some size.
    if not any(any(_size(finding)) for finding in points):
        points = kept
    misprints = sorted((f for f in kept if f not in points), key=lambda finding: finding.number)
    return Selection(points, misprints, len(standing) - len(kept), floor)
