"""The same fact in a sentence and in a table, or in two sentences."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator

from calc import units
from calc.figures import Figure
from calc.relations.evidence import ADMITTED, any_of
from calc.relations.order import Order
from calc.relations.referents import Described, Neighbours, Referents
from calc.relations.relation import Relation
from calc.relations.sameness import agreement, conversion, leading_digits, repeat

_NEAR = 1.2  # the ratio within which a stale value is looked for through the whole order
_MOST_RELATIONS = 3
_LEAST_EVIDENCE = -3.0
# Quoting the wrong cell is a slip too, but far rarer than our misjudging the words.
_WRONG_CELL = 4.0


def relate(order: Order) -> Iterator[Relation]:
    index = Index(order.figures)
    for mention in index.mentions:
        figure, neighbours = mention.figure, index.neighbours(mention)
        equal = [
            (index.referents.evidence(mention, other, neighbours), fit, other.figure)
            for other, fit in index.equal(mention)
        ]
        # Tables first: a sentence that repeats a sentence bears out little.
        equal.sort(key=lambda each: (each[0] + each[1] < ADMITTED, not each[2].row, -each[0]))
        for evidence, _, other in equal[:_MOST_RELATIONS]:
            yield repeat(figure, other, evidence)
        in_tables = [e + min(fit, _WRONG_CELL) for e, fit, other in equal if other.row]
        rival = any_of(0.0, *in_tables)
        facts: dict[float, list[tuple[float, Figure]]] = defaultdict(list)
        for each in index.unequal(mention, neighbours, widely=rival < 1):
            evidence = index.referents.evidence(mention, each, neighbours) - rival
            facts[_size(each.figure)].append((evidence, each.figure))
        ranked = [
            (any_of(*(evidence for evidence, _ in places)), max(places, key=lambda p: p[0])[1])
            for places in facts.values()
        ]
        for evidence, other in sorted(ranked, key=lambda each: -each[0])[:_MOST_RELATIONS]:
            if evidence > _LEAST_EVIDENCE:
                yield repeat(figure, other, evidence)


def _size(figure: Figure) -> float:
    return abs(figure.value or 0.0)


def _masks(figure: Figure) -> Iterator[str]:
    """Keys that two numbers share if their first digits differ by a keystroke, or not at all."""
    digits = f"{_size(figure):.{figure.decimals}f}".replace(".", "")
    if len(digits) > 2:
        yield from (digits, digits[1:], f"?{digits[1:]}", f"{digits[0]}?{digits[2:]}")
        yield f"~{''.join(sorted(digits[:3]))}{digits[3:]}"


class Index:
    """An order's amounts by value and by place, so that no mention is compared with them all."""

    def __init__(self, figures: Iterable[Figure]) -> None:
        self.referents = Referents(list(figures))
        described = self.referents.described
        self.mentions = [each for each in described if each.figure.mention]
        self._by_digits, self._by_table = defaultdict(list), defaultdict(list)
        self._by_mask, self._by_sentence = defaultdict(list), defaultdict(list)
        for each in described if self.mentions else ():
            self._by_digits[leading_digits(each.figure)].append(each)
            for mask in _masks(each.figure):
                self._by_mask[mask].append(each)
            if each.figure.mention:
                self._by_sentence[each.figure.mention.at].append(each)
            else:
                self._by_table[each.table].append(each)
        self._by_size = sorted(described, key=lambda each: _size(each.figure))
        self._sizes = [_size(each.figure) for each in self._by_size]
        self._equal: dict[str, list[tuple[Described, float]]] = {}

    def equal(self, mention: Described) -> list[tuple[Described, float]]:
        """The other places that print its value, each with the surprise at that."""
        figure = mention.figure
        if figure.id not in self._equal:
            self._equal[figure.id] = [
                (other, fit)
                for other in self._by_digits[leading_digits(figure)]
                if is_comparable(figure, other.figure) and (fit := agreement(figure, other.figure))
            ]
        return self._equal[figure.id]

    def neighbours(self, mention: Described) -> Neighbours:
        assert mention.figure.mention
        lines = [
            (row, column)
            for each in self._by_sentence[mention.figure.mention.at][:20]
            if each.figure.value != mention.figure.value
            for other, fit in self.equal(each)
            if fit > ADMITTED + 2 and (row := other.figure.row) and (column := other.figure.column)
        ]
        return Neighbours(
            {(row.table, row.at) for row, _ in lines},
            {(column.table, column.at) for _, column in lines},
            {row.table for row, _ in lines},
        )

    def unequal(
        self, mention: Described, neighbours: Neighbours, widely: bool
    ) -> Iterator[Described]:
        """The places that it may be misquoting: those beside it, and those near it in value."""
        figure = mention.figure
        beside = [*self._by_table[mention.table], *self._by_table[mention.table + 1]]
        found = [each for each in beside if not each.item.isdisjoint(mention.item)]
        if widely:
            low, high = (bisect_left(self._sizes, _size(figure) * r) for r in (1 / _NEAR, _NEAR))
            keyed = [each for mask in _masks(figure) for each in self._by_mask[mask]]
            found += [
                each
                for each in (*keyed, *self._by_size[low:high])
                if is_related(mention, each, neighbours)
            ]
        for other in {each.figure.id: each for each in found}.values():
            if is_comparable(figure, other.figure) and agreement(figure, other.figure) is None:
                yield other


def is_related(mention: Described, other: Described, neighbours: Neighbours) -> bool:
    if not other.item.isdisjoint(mention.item):
        return True
    is_beside = other.table in neighbours.tables or 0 <= other.table - mention.table <= 1
    if not (row := other.figure.row):
        return False
    return is_beside or ("total" in row.roles and not other.topic.isdisjoint(mention.item))


def is_comparable(figure: Figure, other: Figure) -> bool:
    if other.mention and figure.mention and other.mention.at == figure.mention.at:
        return False
    if units.dimension(figure.unit) == "money" and "/" in other.unit:
        return False
    return conversion(other.unit, figure.unit) is not None
