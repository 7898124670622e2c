"""Which lane of one table is which of another, by label and by the values that they share."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from calc.relations.labels import Label, likeness
from calc.relations.tables import Strip

_BY_VALUE, _BY_LABEL, _BY_PLACE = 6.0, 7.0, 2.0
_MOST_NAMESAKES, _MOST_ALIKE = 8, 12

Pair = tuple[Strip, Strip]
Equal = dict[tuple[int, int], float]  # the lanes in which two strips are equal, and the surprise


class Lanes:
    def __init__(
        self,
        ours: list[Strip],
        theirs: list[Strip],
        labels: Mapping[Strip, Label],
        sharing: Mapping[Strip, Mapping[Strip, Equal]],
    ) -> None:
        """`sharing` has, for any strip, the later ones that print some of its values."""
        self._ours, self._theirs, self._labels, self._sharing = ours, theirs, labels, sharing
        self._labelled: dict[str, list[Strip]] = defaultdict(list)
        for lane in theirs:
            self._labelled[labels[lane].key].append(lane)
        keys = [labels[lane].key for lane in ours]
        times = Counter(keys)
        self._same = [self._labelled.get(key, []) for key in keys]
        self._is_unique = [bool(key) and times[key] == 1 for key in keys]
        self._namesakes: dict[Strip, Strip | None] = {}
        self._alike: dict[Strip, list[Strip]] = {}
        self._by_label: dict[Pair, tuple[float, set[float]]] = {}

    def partners(self, strip: Strip, twin: Strip, found: Equal) -> Iterator[tuple[int, int, float]]:
        """The lanes in which two strips should be equal, and the evidence that they match."""
        filled = [at for at, cell in enumerate(strip.cells) if cell]
        theirs, cells = self._theirs, twin.cells
        if self._ours is theirs:
            yield from ((at, at, _BY_LABEL) for at in filled)
            return
        by_value: dict[int, int] = {}
        for at in filled:
            lane, same = self._ours[at], self._same[at]
            if self._is_unique[at] and len(same) == 1 and cells[same[0].position]:  # most
                yield at, same[0].position, _BY_LABEL - 1
                continue
            if not by_value:
                by_value = _by_value(strip, twin, found)
                taken = set(by_value.values())
            same = same and [other for other in same if cells[other.position]]
            rivals = same and [other for other in same if (at, other.position) in found][:1]
            if not rivals and at in by_value:
                # Only a label that leaves no doubt can outweigh an equal value.
                named = self._namesake(lane)
                rivals = [named if named and cells[named.position] else theirs[by_value[at]]]
            elif not rivals and not (rivals := same[:_MOST_NAMESAKES]):
                beside = [by_value[at - step] + step for step in (1, -1) if at - step in by_value]
                others = [theirs[k] for k in beside if 0 <= k < len(theirs)] + self._like(lane)
                rivals = [o for o in others if cells[o.position] and o.position not in taken]
            if rivals:
                evidence, best = max(self._weighed(strip, found, lane, rivals))
                if evidence > 0 or at in by_value:
                    yield at, best, evidence

    def _namesake(self, lane: Strip) -> Strip | None:
        """The one lane whose label is this lane's, or begins it."""
        if lane not in self._namesakes and self._is_unique[lane.position]:
            label = lane.line.label.casefold()
            same = self._same[lane.position] or [
                each
                for each in self._like(lane)
                if label.startswith(f"{each.line.label.casefold()} ")
            ]
            self._namesakes[lane] = same[0] if len(same) == 1 else None
        return self._namesakes.get(lane)

    def _like(self, lane: Strip) -> list[Strip]:
        if lane not in self._alike:
            is_unlike, sharing = self._labels[lane].words.isdisjoint, self._sharing.get(lane, ())
            alike = [
                each for each in self._theirs if each in sharing or not is_unlike(each.line.words)
            ]
            self._alike[lane] = alike[:_MOST_ALIKE]
        return self._alike[lane]

    def _weighed(
        self, strip: Strip, found: Equal, lane: Strip, rivals: list[Strip]
    ) -> Iterator[tuple[float, int]]:
        at = lane.position
        for other in rivals:
            score, shared = self._by_label.get((lane, other)) or self._compared(lane, other)
            its = other.position
            if len(shared) > (strip.values[at] in shared):
                score += _BY_VALUE
            if (at + 1, its + 1) in found or (at - 1, its - 1) in found:
                score += _BY_PLACE
            yield (score if score < _BY_LABEL else _BY_LABEL) - 1, its

    def _compared(self, lane: Strip, other: Strip) -> tuple[float, set[float]]:
        """What their labels say, and the values that they share."""
        label, equal = self._labels[other], self._sharing.get(lane, {}).get(other)
        is_only = len(self._labelled[label.key]) == 1
        score = _BY_LABEL * likeness(self._labels[lane], label) * (1.0 if is_only else 0.3)
        shared = {lane.values[at] for at, _ in equal} if equal else set()
        self._by_label[lane, other] = score, shared
        return score, shared


def _by_value(strip: Strip, twin: Strip, found: Equal) -> dict[int, int]:
    """The lane in which the twin prints each of the strip's values."""
    lanes = dict(found.keys())
    printing = {abs(value): at for at, value in enumerate(twin.values) if value}
    for at, size in enumerate(map(abs, strip.values)):
        if size in printing:
            lanes.setdefault(at, printing[size])
    return lanes
