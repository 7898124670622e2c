"""Two documents' facts side by side, and the numbers in which two versions of one differ."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from calc.facts.fact import MONEY, Fact, spelt_alike
from calc.records.figures import Figure, Identity, Reading

_OM_PARTS = ("employee", "repairs", "administration")
_NUMBER = re.compile(r"\d[\d,.]*")


class Pair(NamedTuple):
    """Either side is None for a line that only the other's summary has."""

    first: Fact | None
    second: Fact | None

    @property
    def either(self) -> Fact:
        fact = self.second or self.first
        assert fact
        return fact

    @property
    def difference(self) -> float:
        first, second = (fact.value if fact else 0.0 for fact in self)
        return round(second - first, 9)

    @property
    def differs(self) -> bool:
        """One value that is printed to more decimals in one document is no difference."""
        return abs(self.difference) > 0.999 * max(fact.rounding for fact in self if fact)


def are_versions(first: Identity, second: Identity) -> bool:
    """Whether they are one case at the same step, as a draft and its next are."""
    fields = ("regulator", "case_number", "licensee", "period")
    is_one_case = all(getattr(first, name) == getattr(second, name) for name in fields)
    return is_one_case and (first.kind == "petition") == (second.kind == "petition")


def own_facts(identity: Identity, facts: Sequence[Fact]) -> list[Fact]:
    """What a document itself claims or allows, and not what it quotes of others."""
    stage = "claimed" if identity.kind == "petition" else "allowed"
    years = identity.period.split("/")
    return [
        fact
        for fact in _with_om(facts)
        if fact.key.stage == stage and (not years[0] or years[0] <= fact.key.period <= years[-1])
    ]


def paired_by_year(first: Sequence[Fact], second: Sequence[Fact], period: str = "") -> list[Pair]:
    """Each year that both have, or `period` alone. If they share none, the nearest year of each."""
    ours, theirs = ({fact.key.period for fact in side} for side in (first, second))
    if not ours or not theirs:
        return []
    years = [(year, year) for year in sorted(ours & theirs)]
    nearest = (max(ours), min(theirs)) if max(ours) < min(theirs) else (min(ours), max(theirs))
    pairs: list[Pair] = []
    for one, other in years or [nearest]:
        if period in one or period in other:
            pairs += paired(
                [fact for fact in first if fact.key.period == one],
                [fact for fact in second if fact.key.period == other],
                ("head", "category"),
            )
    return largest_first(pairs)


def paired(first: Sequence[Fact], second: Sequence[Fact], by: Sequence[str]) -> list[Pair]:
    """`by` names the fields of the key that must be equal, besides the licensee among several."""
    several = any(len({fact.key.licensee for fact in side}) > 1 for side in (first, second))
    fields = (*by, "licensee") if several else by

    def indexed(facts: Sequence[Fact]) -> dict[tuple[str, ...], Fact]:
        return {
            tuple(spelt_alike(getattr(fact.key, name)) for name in fields): fact for fact in facts
        }

    ours, theirs = indexed(first), indexed(second)
    pairs = (Pair(ours.get(key), theirs.get(key)) for key in ours | theirs)
    have_summaries = all(any(fact.part_of for fact in side) for side in (first, second))
    return [pair for pair in pairs if all(pair) or (pair.either.part_of and have_summaries)]


def _with_om(facts: Sequence[Fact]) -> list[Fact]:
    """O&M is argued over as a whole, even where only its parts are printed."""
    by_key, sums = {fact.key: fact for fact in facts}, []
    for fact in (fact for fact in facts if fact.key.head == _OM_PARTS[0]):
        parts = [by_key.get(fact.key._replace(head=head)) for head in _OM_PARTS]
        if all(parts) and (key := fact.key._replace(head="om")) not in by_key:
            total = sum(part.value for part in parts if part)
            sums.append(Fact(key, round(total, 10), fact.unit, fact.figure))
    return [*facts, *sums]


def largest_first(pairs: Sequence[Pair]) -> list[Pair]:
    """Money by its amount, then the other units by the share that they moved."""

    def size(pair: Pair) -> tuple[bool, float]:
        is_money = pair.either.unit == MONEY
        scale = 1.0 if is_money else max(abs(fact.value) for fact in pair if fact) or 1.0
        return is_money, abs(pair.difference) / scale

    return sorted(pairs, key=size, reverse=True)


def changed_figures(
    first: Reading, second: Reading
) -> Iterator[tuple[Figure | None, Figure | None]]:
    """Every number that was changed, taken out or put in. Pages may have moved meanwhile."""
    places: dict[Hashable, tuple[list[Figure], list[Figure]]] = defaultdict(lambda: ([], []))
    for side, reading in enumerate((first, second)):
        for figure in reading.figures:
            places[_place(figure)][side].append(figure)
    for ours, theirs in places.values():
        if len(ours) == len(theirs):  # none was put in or taken out, so they pair off in order
            yield from ((a, b) for a, b in zip(ours, theirs, strict=True) if a.value != b.value)
            continue
        old, new = ([figure.value for figure in side] for side in (ours, theirs))
        for step, a, b, c, d in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
            if step != "equal":
                yield from zip_longest(ours[a:b], theirs[c:d])


def _place(figure: Figure) -> Hashable:
    """The words around a number, which stay when it is changed."""
    if figure.mention:
        return _NUMBER.sub("", figure.mention.sentence)
    if figure.row and figure.column:
        return _NUMBER.sub("", figure.row.label), figure.column.texts, figure.case, figure.year
    return figure.quantity, figure.case, figure.year, figure.period
