"""The same fact in a sentence and in a table, or in two sentences."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter

from rapidfuzz.distance import OSA

from calc import units
from calc.figures import Figure
from calc.relations.evidence import ADMITTED, any_of
from calc.relations.order import Order
from calc.relations.referents import Described, Neighbours, Referents
from calc.relations.relation import Relation
from calc.relations.sameness import agreement, conversion, leading_digits, repeat

# The ratios within which a value is looked for through the whole order: by name, and by any.
_NEAR, _VERY_NEAR = 1.2, 1.002
_MOST_RELATIONS, _MOST_EQUAL = 2, 12
_PASSAGE = 4  # amounts in sentences, either way
_LONG, _CLOSE_BY = 5, 60  # in digits, and in figures
# So that time grows no faster than the pages: the places with given digits that are weighed, and
# the figures in a stretch. A value that is merely near is sought in three stretches.
_MOST_PLACES, _STRETCH = 40, 4000
_SETTLED = 3.0  # the evidence for a place with the same value, from which no other is sought
# Below which not even a keystroke could make a finding, and below which only that could.
_LEAST_EVIDENCE, _LEAST_FOR_ANY = -6.0, -1.0
# Quoting the wrong cell is a slip too, but far rarer than our misjudging the words.
_WRONG_CELL = 4.0
# The weights foretell equal values, and a claim often equals the approval. It need not.
_VARIANT = 2.0
_BOTH_MEANT = 3.0  # for two amounts in sentences, one of which is written twice
_NUMBER = attrgetter("number")


def relate(order: Order) -> Iterator[Relation]:
    index = Index(order.unscheduled)
    for mention in index.mentions:
        figure, neighbours = mention.figure, index.neighbours(mention)
        equal = [
            (index.referents.evidence(mention, other, neighbours), fit, other.figure)
            for other, fit in index.equal(mention)[:_MOST_EQUAL]
        ]
        # Tables first: a sentence that repeats a sentence bears out little.
        equal.sort(key=lambda each: (each[0] + each[1] < ADMITTED, not each[2].row, -each[0]))
        yield from (repeat(figure, same, e) for e, _, same in equal[:_MOST_RELATIONS])
        in_tables = [e + _WRONG_CELL for e, _, other in equal if other.row]
        rival = any_of(0.0, *in_tables)
        facts: dict[float, list[tuple[float, Figure]]] = defaultdict(list)
        is_repeated = any(e + fit > 2 * ADMITTED and same.mention for e, fit, same in equal)
        for each in index.unequal(mention) if rival < _SETTLED else ():
            # An author who writes two near values in one paragraph means both.
            if index.is_in_paragraph(figure, each.figure) and not _is_keystroke(
                figure, each.figure
            ):
                continue
            same_digits = _size(each.figure) == _size(figure)  # then the unit is under test
            if same_digits and figure.unit == "Rs":  # a "lakh" or "crore" left out misleads nobody
                continue
            other = (
                each._replace(figure=replace(each.figure, unit=figure.unit))
                if same_digits
                else each
            )
            evidence = index.referents.evidence(mention, other, neighbours) - rival
            evidence -= _BOTH_MEANT * (is_repeated and each.figure.mention is not None)
            evidence -= _VARIANT * index.referents.is_variant(mention, each)
            facts[_size(each.figure)].append((evidence, each.figure))
        ranked = [
            (any_of(*(evidence for evidence, _ in places)), max(places, key=lambda p: p[0])[1])
            for places in facts.values()
        ]
        for evidence, fact in ranked:
            if evidence > (_LEAST_EVIDENCE if _is_slight(figure, fact) else _LEAST_FOR_ANY):
                yield repeat(figure, fact, evidence)


def _size(figure: Figure) -> float:
    return abs(figure.value or 0.0)


@lru_cache(maxsize=32768)
def _digits(size: float, decimals: int) -> str:
    return f"{size:.{decimals}f}".replace(".", "")


def _is_keystroke(first: Figure, second: Figure) -> bool:
    ours, theirs = _digits(_size(first), first.decimals), _digits(_size(second), second.decimals)
    return OSA.distance(ours, theirs, score_cutoff=1) < 2


def _is_slight(figure: Figure, other: Figure) -> bool:
    """Whether the two differ so little that weak words suffice to pair them."""
    return _is_keystroke(figure, other) or abs(_size(other) / _size(figure) - 1) < _VERY_NEAR - 1


def _masks(digits: str) -> set[str]:
    """Keys that two numbers share if they are a keystroke apart: each leaves one digit out."""
    return {digits, *[digits[:at] + digits[at + 1 :] for at in range(len(digits))]}


class Index:
    """An order's amounts by value and by place, so that no mention is compared with them all."""

    def __init__(self, figures: Iterable[Figure]) -> None:
        self.referents = Referents(list(figures))
        described = self.referents.described
        self.mentions = [each for each in described if each.figure.mention]
        self._by_digits, self._by_table = defaultdict(list), defaultdict(list)
        self._printing, self._by_sentence = defaultdict(list), defaultdict(list)
        for each in described if self.mentions else ():
            self._by_digits[leading_digits(each.figure)].append(each)
            self._printing[_digits(_size(each.figure), each.figure.decimals)].append(each)
            if each.figure.mention:
                self._by_sentence[each.figure.mention.at].append(each)
            else:
                self._by_table[each.table].append(each)
        self._in_paragraph = {
            (each.figure.page, each.figure.paragraph, _size(each.figure)) for each in self.mentions
        }
        self._by_mask = defaultdict(list)
        for digits in self._printing:
            for mask in _masks(digits) if len(digits) > 2 else ():
                self._by_mask[mask].append(digits)
        self._by_size = [
            sorted(described[start : start + _STRETCH], key=_size_of)
            for start in range(0, len(described), _STRETCH)
        ]
        self._equal: dict[str, list[tuple[Described, float]]] = {}

    def equal(self, mention: Described) -> list[tuple[Described, float]]:
        """The other places that print its value, the nearest first, and the surprise at each."""
        figure = mention.figure
        if figure.id not in self._equal:
            key = leading_digits(figure)
            places = _nearest(self._by_digits[key], mention)
            # "Rs 2.03 crore" has too few digits to be looked up.
            if figure.unit == "Rs crore" and len(_digits(_size(figure), figure.decimals)) == 3:
                beside = self._beside(mention)
                places = places + [each for each in beside if leading_digits(each.figure) != key]
            self._equal[figure.id] = [
                (other, fit)
                for other in places
                if is_comparable(figure, other.figure) and (fit := agreement(figure, other.figure))
            ]
            self._equal[figure.id].sort(key=lambda each: abs(each[0].number - mention.number))
        return self._equal[figure.id]

    def neighbours(self, mention: Described) -> Neighbours:
        assert mention.figure.mention
        sentence = self._by_sentence[mention.figure.mention.at][:20]
        others = [each for each in sentence if each.figure.value != mention.figure.value]
        places = [
            [o.figure for o, fit in self.equal(each) if fit > ADMITTED + 2] for each in others
        ]
        lines = [(f.row, f.column) for figures in places for f in figures if f.row and f.column]
        return Neighbours(
            {(row.table, row.at) for row, _ in lines},
            {(column.table, column.at) for _, column in lines},
            {row.table for row, _ in lines},
            sum(map(bool, places)) / len(places) if places else 0.7,
            self._passage_found(mention),
        )

    def _passage_found(self, mention: Described) -> float:
        at = bisect_left(self.mentions, mention.number, key=_NUMBER)
        passage = self.mentions[max(0, at - _PASSAGE) : at + _PASSAGE + 1]
        found = [
            any(other.figure.row and fit > ADMITTED + 2 for other, fit in self.equal(each))
            for each in passage
            if each.figure.value != mention.figure.value
        ]
        return sum(found) / len(found) if found else 0.5

    def unequal(self, mention: Described) -> Iterator[Described]:
        """The places that it may be misquoting: those beside it, and those near it in value."""
        figure = mention.figure
        beside = self._beside(mention)
        named = self.referents.is_named
        found = [
            each for each in (*beside, *self._within(mention, _NEAR)) if named(mention, each, 0.3)
        ]
        found += [each for each in beside if 1 / _NEAR < _size_of(each) / _size(figure) < _NEAR]
        digits = _digits(_size(figure), figure.decimals)
        keyed = {each for mask in _masks(digits) for each in self._by_mask.get(mask, ())} - {digits}
        slight = [
            each
            for other in sorted(keyed)
            if OSA.distance(digits, other, score_cutoff=1) < 2
            for each in _nearest(self._printing[other], mention)
        ]
        slight += self._within(mention, _VERY_NEAR)
        # Short numbers have many neighbours, so more must speak for them.
        is_long = len(digits.strip("0")) >= _LONG
        found += [
            each
            for each in slight
            if is_long or abs(each.number - mention.number) < _CLOSE_BY or named(mention, each, 0.0)
        ]
        found += [
            each
            for each in _nearest(self._printing[digits], mention)
            if each.figure.unit != figure.unit
        ]
        for other in {each.figure.id: each for each in found}.values():
            if is_comparable(figure, other.figure) and agreement(figure, other.figure) is None:
                yield other

    def is_in_paragraph(self, figure: Figure, other: Figure) -> bool:
        """Whether the figure's paragraph gives the other's value too."""
        return (figure.page, figure.paragraph, _size(other)) in self._in_paragraph

    def _beside(self, mention: Described) -> list[Described]:
        return [*self._by_table[mention.table], *self._by_table[mention.table + 1]]

    def _within(self, mention: Described, ratio: float) -> list[Described]:
        size, found = _size_of(mention), []
        own = bisect_left(self.referents.described, mention.number, key=_NUMBER) // _STRETCH
        for stretch in self._by_size[max(own - 1, 0) : own + 2]:
            low, high = (bisect_left(stretch, size * r, key=_size_of) for r in (1 / ratio, ratio))
            found += stretch[low:high]
        return found


def _size_of(each: Described) -> float:
    return _size(each.figure)


def _nearest(places: list[Described], mention: Described) -> list[Described]:
    if len(places) <= _MOST_PLACES:
        return places
    start = bisect_left(places, mention.number, key=_NUMBER) - _MOST_PLACES // 2
    start = min(max(start, 0), len(places) - _MOST_PLACES)
    return places[start : start + _MOST_PLACES]


def is_comparable(figure: Figure, other: Figure) -> bool:
    if other.mention and figure.mention and other.mention.at == figure.mention.at:
        return False
    if units.dimension(figure.unit) == "money" and "/" in other.unit:
        return False
    return conversion(other.unit, figure.unit) is not None
