"""The relations that an audit admitted, by the figures that they tie."""

from collections import defaultdict
from collections.abc import Iterable

from calc.evidence.link import Link
from calc.evidence.sameness import may_go_together
from calc.facts.fact import LICENSEE, Fact
from calc.records.figures import Figure
from calc.scoring.evidence import surprise

_MOST_STEPS = 3  # of copying; further off, one weak link too many joins two facts
_LONG = 11.0  # the surprise of a number that is too long to be printed twice by chance


class Ties:
    def __init__(
        self, links: Iterable[Link], facts: Iterable[Fact], figures: Iterable[Figure]
    ) -> None:
        self.workings: dict[str, list[Link]] = defaultdict(list)  # that give the figure
        self.uses: dict[str, list[Link]] = defaultdict(list)  # that are worked from it
        self.broken: dict[str, list[Link]] = defaultdict(list)  # that it stands in, anywhere
        self._equal: dict[str, list[Figure]] = defaultdict(list)
        for link in links:
            result, inputs = link.relation.result, link.relation.inputs
            if not link.held:
                for figure in link.relation.figures:
                    self.broken[figure.id].append(link)
            if link.held and _is_copy(link):
                self._join(result, inputs[0])
            elif inputs:
                self.workings[result.id].append(link)
                for figure in inputs:
                    self.uses[figure.id].append(link)
        self._join_misplaced()
        for fact in facts:
            for printing in fact.printings:
                self._join(fact.figure, printing)
        long: dict[tuple[float, str], list[Figure]] = defaultdict(list)
        for figure in figures:
            if (
                figure.row
                and figure.value
                and surprise(figure.value, 10.0**-figure.decimals) > _LONG
            ):
                same = long[figure.value, figure.unit]
                if first := next((each for each in same if may_go_together(each, figure)), None):
                    self._join(first, figure)
                same.append(figure)

    def _join_misplaced(self) -> None:
        """A figure in another's row repeats what that other should have."""
        links = dict.fromkeys(link for links in self.broken.values() for link in links)
        pairs = [link.relation.figures for link in links if len(link.relation.inputs) == 1]
        holding: dict[tuple[int, float | None], Figure] = {
            (own.row.table, own.value): own for own, _ in pairs if own.row and own.value
        }
        for own, source in pairs:
            if own.row and (other := holding.get((own.row.table, source.value))):
                self._join(other, source)

    def _join(self, first: Figure, second: Figure) -> None:
        if len({first.terms.get(LICENSEE), second.terms.get(LICENSEE)} - {None}) < 2:
            self._equal[first.id].append(second)
            self._equal[second.id].append(first)

    def copies(self, figure: Figure) -> list[Figure]:
        """The other printings of its value, the most closely tied first."""
        found, latest = {figure.id: figure}, [figure]
        for _ in range(_MOST_STEPS):
            fresh = {f.id: f for each in latest for f in self._equal.get(each.id, ())}
            latest = [each for name, each in fresh.items() if name not in found]
            found |= {each.id: each for each in latest}
        return list(found.values())[1:]


def _is_copy(link: Link) -> bool:
    return link.is_copy and len(link.relation.inputs) == 1
