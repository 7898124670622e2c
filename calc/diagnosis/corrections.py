"""Corrections that would mend broken relations, each with the evidence that it is the slip.

A correction earns the evidence of the relations that it mends. It pays for the rarity of slips,
and for each relation that it breaks, unless the slip can have been carried on through that one.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from calc.diagnosis.slips import coincidence, rarity, slip
from calc.diagnosis.web import Link, Value, Web
from calc.relations.evidence import FIRST_MISFIT, surprise

HOPELESS = -4.0
_MOST_EVIDENCE, _MOST_COINCIDENCE, _EACH_COPY = 10.0, 7.0, 0.5
# Most slips are misprints that go no further. One that is worked with reaches all that follows.
_CARRIED, _COPIED, _EACH_FURTHER, _MOST_CARRYING = 2.5, 1.5, 0.3, 4.0
_EXPECTED = 0.5  # of carrying on the result of a method's own working
_MOST_CARRIED = 200
_MOST_ELSEWHERE = 2.5
_SWAPPED, _EACH_IN_RUN = -1.5, 0.3


@dataclass(slots=True, eq=False)
class Correction:
    roots: dict[int, Value]  # the first heads the finding
    mends: list[Link]
    score: float
    slip: str = ""
    changes: dict[int, Value] = field(default_factory=dict)  # with all that it was carried to
    before: dict[int, float] = field(default_factory=dict)  # those, after earlier corrections
    carried_from: dict[int, int] = field(default_factory=dict)

    @property
    def root(self) -> int:
        return next(iter(self.roots))


class Corrections:
    def __init__(self, web: Web, printed: Sequence[float]) -> None:
        """`printed` has the size of every amount in the order, tied or not."""
        self._web, self._printed = web, sorted(set(printed))
        self._singles: dict[int, list[Correction]] = {}

    def forget(self) -> None:
        self._singles.clear()

    def of(self, link: Link) -> list[Correction]:
        """Of single figures. Their scores are upper bounds until they are `carried`."""
        for at in link.at:
            if at not in self._singles:
                self._singles[at] = list(self._of(at))
        return [each for at in set(link.at) for each in self._singles[at] if link in each.mends]

    def given(self, roots: dict[int, Value]) -> Correction:
        """Follows corrections that are known already, all at once."""
        mends = [link for at in roots for link in self._web.uses[at] if not link.holds]
        return self._carried(Correction(roots, mends, 0.0))

    def _of(self, at: int) -> Iterator[Correction]:
        web, figure = self._web, self._web.figures[at]
        broken = [link for link in web.uses[at] if not link.holds and not link.spent]
        wanted = [(value, link) for link in broken if (value := web.solve(link, at, {}))]
        wanted.sort(key=lambda each: each[0].half)
        own = web.values[at]
        while wanted:
            value = wanted[0][0]
            agreeing = [
                each for each in wanted if abs(each[0].mid - value.mid) <= each[0].half + value.half
            ]
            wanted = [each for each in wanted if each not in agreeing]
            how = slip(figure, value)
            score = rarity(figure) + how.evidence + self._earned(own, agreeing)
            if not any(link.is_copy for _, link in agreeing):
                score += self._elsewhere(at, value)
            if score > HOPELESS:
                right = Value(value.mid, max(value.half, own.half))
                mends = [link for _, link in agreeing]
                yield Correction({at: right}, mends, score, how.name)

    def _earned(self, own: Value, agreeing: Sequence[tuple[Value, Link]]) -> float:
        """The first relation fixes the value. Each further one that asks for it is a surprise."""
        gains = []
        copies = sorted(
            (e for e in agreeing if e[1].is_copy), key=lambda e: -e[1].relation.evidence
        )
        for value, link in [each for each in agreeing if not each[1].is_copy] + copies[:1]:
            fit = min(coincidence(value.mid - own.mid, value.half + own.half), _MOST_COINCIDENCE)
            gains.append((min(link.relation.evidence, _MOST_EVIDENCE), fit))
        first = max(gains)
        gains.remove(first)
        further = sum(max(0.0, evidence + min(fit, first[1])) for evidence, fit in gains)
        return first[0] + further + _EACH_COPY * len(copies[1:3])

    def _elsewhere(self, at: int, value: Value) -> float:
        """The evidence in that the order prints the corrected value somewhere."""
        own, printed = self._web.values[at], self._printed
        size, reach = abs(value.mid), min(value.half, 3 * own.half) + own.half * 0.01
        if bisect_left(printed, size - reach) == bisect_right(printed, size + reach) or not size:
            return 0.0
        nearby = bisect_right(printed, size * 1.1) - bisect_left(printed, size / 1.1)
        chance = max(nearby, 1) * 10 * math.exp(-surprise(round(size, 9), 2 * reach))
        return min(math.log(1 + 0.3 / chance), _MOST_ELSEWHERE)

    def carried(self, correction: Correction) -> Correction:
        """Follows it through the relations that hold, and charges it for them."""
        if correction.changes:
            return correction
        web, changes = self._web, dict(correction.roots)
        queue, touched, cost, steps = deque(changes), dict[Link, None](), 0.0, 0
        while queue and steps < _MOST_CARRIED:
            source = queue.popleft()
            for link in web.uses[source]:
                if not link.holds:
                    continue
                touched[link] = None
                target = link.at[-1] if link.is_copy and link.at[0] == source else link.at[0]
                if target in correction.roots or target == source or web.holds(link, changes):
                    continue
                price = _COPIED if link.is_copy else _CARRIED
                if link.strength < price or (link.is_copy and self._is_made(target, changes)):
                    continue
                if correction.carried_from.get(source) != target and (
                    value := web.solve(link, target, changes)
                ):
                    if target not in changes:
                        cost = max(cost + _EACH_FURTHER, price)
                        correction.carried_from[target] = source
                    changes[target] = Value(value.mid, max(value.half, web.values[target].half))
                    queue.append(target)
                    steps += 1
        broken = [link for link in touched if not web.holds(link, changes)]
        # The copies of one figure are one witness.
        copies = max((link.strength for link in broken if link.is_copy), default=0.0)
        loss = copies + sum(link.strength for link in broken if not link.is_copy)
        expected = any(
            link.relation.worked_with and link.at[0] in correction.roots
            for link in correction.mends
        )
        correction.score -= min(cost, _EXPECTED if expected else _MOST_CARRYING) + loss
        correction.changes = changes
        correction.before = {at: web.values[at].mid for at in changes}
        return correction

    def _is_made(self, at: int, changes: dict[int, Value]) -> bool:
        """Whether a figure follows from others that the slip has not reached."""
        return any(
            link.at[0] == at
            and link.holds
            and not link.is_copy
            and link.strength > _CARRIED
            and not any(each in changes for each in link.at)
            for link in self._web.uses[at]
        )

    def swaps(self, broken: Sequence[Link]) -> Iterator[Correction]:
        """Two figures of one table or sentence, each of which should be the other."""
        web = self._web
        wanting: dict[tuple[int, float, float], list[tuple[int, Link]]] = defaultdict(list)
        for link in broken:
            for at in link.at if link.is_copy else link.at[:1]:
                figure = web.figures[at]
                home = figure.row.table if figure.row else figure.mention and -figure.mention.at
                if home and figure.value and (value := web.solve(link, at, {})):
                    own, right = round(web.values[at].mid, 6), round(value.mid, 6)
                    wanting[home, own, right].append((at, link))
        for (home, own, right), ours in wanting.items():
            theirs = wanting.get((home, right, own), [])
            for first, second in {(a, b): None for a, _ in ours for b, _ in theirs if a < b}:
                links = [link for at, link in (*ours, *theirs) if at in (first, second)]
                a, b = web.values[first], web.values[second]
                if any({first, second} <= set(link.at) for link in links):
                    continue
                fit = min(surprise(a.mid, 2 * a.half), surprise(b.mid, 2 * b.half))
                fit = min(fit, coincidence(a.mid - b.mid, a.half + b.half))
                evidence = min(
                    max(link.relation.evidence for link in links if at in link.at)
                    for at in (first, second)
                )
                # Each was weighed with the other as a misfit, but they have one cause.
                evidence += FIRST_MISFIT
                score = rarity(web.figures[first]) + _SWAPPED + evidence + fit
                roots = {first: b, second: a}
                if score > 0:
                    yield self.carried(Correction(roots, links, score, "two figures changing places"))

    def runs(self, family: Sequence[Link]) -> Iterator[Correction]:
        """One row or column is wrong wherever a formula breaks, from one cause."""
        web = self._web
        strips: dict[object, dict[int, Link]] = defaultdict(dict)
        for link in family:
            for at in link.at:
                for axis, line in enumerate((web.figures[at].row, web.figures[at].column)):
                    if line:
                        strips[axis, line.table, line.at][at] = link
        evidence = max(link.relation.evidence for link in family) + FIRST_MISFIT
        # The formula may have been worked with a figure from elsewhere in the order.
        head = family[0]
        others = ((at, web.solve(head, at, {})) for at in head.at[1:])
        evidence += max((self._elsewhere(at, value) for at, value in others if value), default=0)
        for members in strips.values():
            if len(set(members.values())) == len(members) == len(family):
                roots = {at: v for at, link in members.items() if (v := web.solve(link, at, {}))}
                if len(roots) == len(family):
                    plain = min(
                        min(slip(web.figures[at], v).evidence, 0) for at, v in roots.items()
                    )
                    score = rarity(web.figures[next(iter(roots))]) + evidence + plain
                    score -= _EACH_IN_RUN * len(roots)
                    yield self.carried(Correction(roots, list(family), score))
