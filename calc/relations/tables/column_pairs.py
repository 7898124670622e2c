"""Which column of one table is which of another, by label and by the values that they share."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice

from calc.evidence.tables import Row
from calc.relations.tables.labels import Label, likeness
from calc.scoring.evidence import ANNOUNCED, GUESS

_SAME = ANNOUNCED + 1  # the evidence that two columns match, if their labels or values are the same
_MOST_RIVALS = 10

Pair = tuple[Row, Row]
Equal = dict[tuple[int, int], float]  # the columns in which two rows are equal, and the surprise


class ColumnPairs:
    def __init__(
        self,
        ours: list[Row],
        theirs: list[Row],
        labels: Mapping[Row, Label],
        equal: Mapping[Pair, Equal],
    ) -> None:
        self._ours, self._theirs, self._labels, self._equal = ours, theirs, labels, equal
        self._times = Counter(labels[column].key for column in ours)
        self._labelled: dict[str, list[Row]] = defaultdict(list)
        for column in theirs:
            self._labelled[labels[column].key].append(column)
        self._alike, self._named = cache(self._alike_to), cache(self._named_as)
        self._compared = cache(self._compare)

    def partners(self, row: Row, twin: Row, found: Equal) -> Iterator[tuple[Row, Row, float]]:
        """The columns in which two rows should be equal, and the evidence that they match."""
        printing: dict[int, list[int]] = defaultdict(list)
        for at, its in found:
            printing[at].append(its)
        sizes = {abs(value): [at] for at, value in enumerate(twin.values) if value}
        equal = {
            at: e for at, v in enumerate(row.values) if (e := printing[at] or sizes.get(abs(v)))
        }
        for column in (column for column in self._ours if row.cells[column.position]):
            at, rivals = column.position, self._rivals(column, twin, equal)
            weighed = [(self._evidence(row, found, column, each), each.position) for each in rivals]
            evidence, its = max(weighed, default=(0.0, 0))
            if evidence > 0 or at in equal:
                yield column, self._theirs[its], evidence

    def _rivals(self, column: Row, twin: Row, equal: Mapping[int, list[int]]) -> list[Row]:
        """The columns that could be this one. Only a sure label outweighs an equal value."""
        at, theirs = column.position, self._theirs
        if (named := self._named(column)) and twin.cells[named.position]:
            return [named]
        if at in equal:
            return [theirs[its] for its in equal[at]]
        if same := [
            e for e in self._labelled.get(self._labels[column].key, ()) if twin.cells[e.position]
        ]:
            return same[:_MOST_RIVALS]
        beside = [equal[at - step][-1] + step for step in (1, -1) if at - step in equal]
        others = [theirs[its] for its in beside if 0 <= its < len(theirs)] + self._alike(column)
        taken = {places[-1] for places in equal.values()}
        return [each for each in others if twin.cells[each.position] and each.position not in taken]

    def _named_as(self, column: Row) -> Row | None:
        """The one column whose label is this column's, or begins it."""
        if self._ours is self._theirs:
            return column
        key, label = self._labels[column].key, column.line.label.casefold()
        same = self._labelled.get(key) or [
            e for e in self._alike(column) if label.startswith(f"{e.line.label.casefold()} ")
        ]
        return same[0] if key and self._times[key] == len(same) == 1 else None

    def _alike_to(self, column: Row) -> list[Row]:
        is_unlike = self._labels[column].words.isdisjoint
        alike = (
            e for e in self._theirs if (column, e) in self._equal or not is_unlike(e.line.words)
        )
        return list(islice(alike, _MOST_RIVALS))

    def _evidence(self, row: Row, found: Equal, column: Row, other: Row) -> float:
        alike, shared = self._compared(column, other)
        at, its = column.position, other.position
        is_shared = len(shared) > (row.values[at] in shared)
        is_in_step = (at + 1, its + 1) in found or (at - 1, its - 1) in found
        return min((_SAME + 1) * alike + _SAME * is_shared + GUESS * is_in_step - 1, _SAME)

    def _compare(self, column: Row, other: Row) -> tuple[float, set[float]]:
        """How alike their labels are, and the values that they share."""
        ours, theirs = self._labels[column], self._labels[other]
        alike = 1 if column is other else likeness(ours, theirs) / len(self._labelled[theirs.key])
        return alike, {column.values[at] for at, _ in self._equal.get((column, other), ())}
