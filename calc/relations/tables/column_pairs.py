"""Which column of one table is which of another, by label and by the values that they share."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from calc.evidence.tables import Row
from calc.relations.tables.labels import Label, likeness

_BY_VALUE, _BY_LABEL, _BY_PLACE = 6.0, 7.0, 2.0
_MOST_SAME_LABEL, _MOST_ALIKE = 8, 12

Pair = tuple[Row, Row]
Equal = dict[tuple[int, int], float]  # the columns in which two rows are equal, and the surprise


class ColumnPairs:
    def __init__(
        self,
        ours: list[Row],
        theirs: list[Row],
        labels: Mapping[Row, Label],
        sharing: Mapping[Row, Mapping[Row, Equal]],
    ) -> None:
        """`sharing` has, for any row, the later ones that print some of its values."""
        self._ours, self._theirs, self._labels, self._sharing = ours, theirs, labels, sharing
        self._labelled: dict[str, list[Row]] = defaultdict(list)
        for column in theirs:
            self._labelled[labels[column].key].append(column)
        keys = [labels[column].key for column in ours]
        times = Counter(keys)
        self._same = [self._labelled.get(key, []) for key in keys]
        self._is_unique = [bool(key) and times[key] == 1 for key in keys]
        self._same_named: dict[Row, Row | None] = {}
        self._alike: dict[Row, list[Row]] = {}
        self._by_label: dict[Pair, tuple[float, set[float]]] = {}

    def partners(self, row: Row, twin: Row, found: Equal) -> Iterator[tuple[int, int, float]]:
        """The columns in which two rows should be equal, and the evidence that they match."""
        filled = [at for at, cell in enumerate(row.cells) if cell]
        theirs, cells = self._theirs, twin.cells
        if self._ours is theirs:
            yield from ((at, at, _BY_LABEL) for at in filled)
            return
        by_value: dict[int, int] = {}
        for at in filled:
            column, same = self._ours[at], self._same[at]
            if self._is_unique[at] and len(same) == 1 and cells[same[0].position]:  # most
                yield at, same[0].position, _BY_LABEL - 1
                continue
            if not by_value:
                by_value = _by_value(row, twin, found)
                taken = set(by_value.values())
            same = same and [other for other in same if cells[other.position]]
            rivals = same and [other for other in same if (at, other.position) in found][:1]
            if not rivals and at in by_value:
                # Only a label that leaves no doubt can outweigh an equal value.
                named = self._with_same_label(column)
                rivals = [named if named and cells[named.position] else theirs[by_value[at]]]
            elif not rivals and not (rivals := same[:_MOST_SAME_LABEL]):
                beside = [by_value[at - step] + step for step in (1, -1) if at - step in by_value]
                others = [theirs[k] for k in beside if 0 <= k < len(theirs)] + self._like(column)
                rivals = [o for o in others if cells[o.position] and o.position not in taken]
            if rivals:
                evidence, best = max(self._weighed(row, found, column, rivals))
                if evidence > 0 or at in by_value:
                    yield at, best, evidence

    def _with_same_label(self, column: Row) -> Row | None:
        """The one column whose label is this column's, or begins it."""
        if column not in self._same_named and self._is_unique[column.position]:
            label = column.line.label.casefold()
            same = self._same[column.position] or [
                each
                for each in self._like(column)
                if label.startswith(f"{each.line.label.casefold()} ")
            ]
            self._same_named[column] = same[0] if len(same) == 1 else None
        return self._same_named.get(column)

    def _like(self, column: Row) -> list[Row]:
        if column not in self._alike:
            is_unlike, sharing = (
                self._labels[column].words.isdisjoint,
                self._sharing.get(column, ()),
            )
            alike = [
                each for each in self._theirs if each in sharing or not is_unlike(each.line.words)
            ]
            self._alike[column] = alike[:_MOST_ALIKE]
        return self._alike[column]

    def _weighed(
        self, row: Row, found: Equal, column: Row, rivals: list[Row]
    ) -> Iterator[tuple[float, int]]:
        at = column.position
        for other in rivals:
            score, shared = self._by_label.get((column, other)) or self._compared(column, other)
            its = other.position
            if len(shared) > (row.values[at] in shared):
                score += _BY_VALUE
            if (at + 1, its + 1) in found or (at - 1, its - 1) in found:
                score += _BY_PLACE
            yield (score if score < _BY_LABEL else _BY_LABEL) - 1, its

    def _compared(self, column: Row, other: Row) -> tuple[float, set[float]]:
        """What their labels say, and the values that they share."""
        label, equal = self._labels[other], self._sharing.get(column, {}).get(other)
        is_only = len(self._labelled[label.key]) == 1
        score = _BY_LABEL * likeness(self._labels[column], label) * (1.0 if is_only else 0.3)
        shared = {column.values[at] for at, _ in equal} if equal else set()
        self._by_label[column, other] = score, shared
        return score, shared


def _by_value(row: Row, twin: Row, found: Equal) -> dict[int, int]:
    """The column in which the twin prints each of the row's values."""
    columns = dict(found.keys())
    printing = {abs(value): at for at, value in enumerate(twin.values) if value}
    for at, size in enumerate(map(abs, row.values)):
        if size in printing:
            columns.setdefault(at, printing[size])
    return columns
