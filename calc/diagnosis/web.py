"""An order's relations as one web, with the values that its figures are taken to have."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from calc.evidence.link import Link, Value
from calc.evidence.relation import METHODS, Dependent, Relation
from calc.evidence.working import BLUR, Working, half_digit, value_of
from calc.records.figures import Figure
from calc.scoring.evidence import MOST_EVIDENCE, grain, surprise

_NEWTON_STEPS, _STEP = 10, 1e-4  # the step by which a slope is measured, as a share of the value
_LONG_SUM = 30  # figures

Changes = Mapping[int, Value]  # by the figure's place in the web


class Web:
    def __init__(self, relations: Iterable[Relation]) -> None:
        self.figures: list[Figure] = []
        self.values: list[Value] = []
        self.uses: list[list[Link]] = []
        self.place: dict[str, int] = {}
        self.dependents: dict[int, list[Dependent]] = {}  # by the result of a broken chain
        self._printed: dict[int, Value] = {}  # of the figures that are corrected
        self._workings: dict[tuple[int, int], Working] = {}
        self._weights: dict[Link, dict[int, float]] = {}
        self._long_sums: dict[Link, Value] = {}  # their results, until the next correction
        # Two sources may find one relation, even turned round. It is one witness.
        distinct: dict[object, Link] = {}
        for relation in relations:
            link = self._link(relation)
            for dependent in relation.chain.dependents if relation.chain else ():
                self._place(dependent.figure)
                self.dependents.setdefault(link.at[0], []).append(dependent)
            if math.isnan(link.printed.mid + self.values[link.at[0]].mid):
                continue
            figures = frozenset([at for at in link.at if self.values[at].mid] or link.at)
            key = (figures, link.held) if len(link.at) > 1 else link
            other = distinct.setdefault(key, link)
            if other is not link:
                best = max(other, link, key=_merit)
                evidence = max(other.relation.evidence, relation.evidence)
                if evidence > best.relation.evidence:
                    best = self._link(replace(best.relation, evidence=evidence))
                distinct[key] = best
        self.links = list(distinct.values())
        for link in self.links:
            for at in set(link.at):
                self.uses[at].append(link)

    def _place(self, figure: Figure) -> int:
        at = self.place.get(figure.id)
        if at is None:
            at = self.place[figure.id] = len(self.figures)
            self.figures.append(figure)
            self.values.append(Value(value_of(figure), half_digit(figure)))
            self.uses.append([])
        return at

    def _link(self, relation: Relation) -> Link:
        key = id(relation.formula), len(relation.inputs)
        if not (working := self._workings.get(key)):
            working = self._workings[key] = Working(relation.formula, len(relation.inputs))
        at = self._place(relation.result), *map(self._place, relation.inputs)
        link = Link(relation, at, working)
        link.printed = given, radius = self.result(link, {})
        value, half = self.values[at[0]]
        apart, wider = abs(given - value), max(radius, half)
        link.held = link.holds = apart <= (radius + half) * BLUR
        if relation.chain:
            link.is_close = apart <= relation.chain.unseen
        elif link.held or apart <= radius + min(radius, half) + 2 * half * BLUR:
            link.is_close = True
        elif len(at) > 1:
            link.is_close = apart < 2 * wider if len(at) == 2 else apart <= self._coarseness(link)
        link.support = relation.evidence + (surprise(value, wider * 2) if link.held else 0.0)
        link.strength = math.log1p(math.exp(min(link.support, MOST_EVIDENCE)))
        link.is_copy = relation.source == "repeated"
        return link

    def _coarseness(self, link: Link) -> float:
        """How far out a result may be that is rounded to tens or hundreds, and its terms too."""
        own, *terms = (grain(self.values[at].mid) if self.values[at].mid else 0.0 for at in link.at)
        if own < 10:
            return 0.0
        return (own + (len(terms) * 10 if min(terms) >= 10 else 0)) / 2

    def result(self, link: Link, changes: Changes) -> Value:
        if changes or len(link.at) < _LONG_SUM:
            return self._worked(link, changes)
        if link not in self._long_sums:  # Each of its terms will ask for it.
            self._long_sums[link] = self._worked(link, {})
        return self._long_sums[link]

    def _worked(self, link: Link, changes: Changes) -> Value:
        values = self.values
        if chain := link.relation.chain:
            mids = [(changes.get(at) or values[at]).mid for at in link.at[1:]]
            return Value(link.working.value(mids), chain.half)
        if len(link.at) == 2 and (weights := link.working.weights):  # half of all links
            mid, half = changes.get(link.at[1]) or values[link.at[1]]
            radius = abs(weights[0]) * half + link.relation.leeway
            return Value(weights[0] * mid + link.working.constant, radius)
        inputs = [changes.get(at) or values[at] for at in link.at[1:]]
        mid, radius = link.working(*zip(*inputs, strict=True)) if inputs else link.working((), ())
        return Value(mid, radius + link.relation.leeway)

    def holds(self, link: Link, changes: Changes) -> bool:
        given, own = self.result(link, changes), changes.get(link.at[0]) or self.values[link.at[0]]
        return abs(given.mid - own.mid) <= (given.half + own.half) * BLUR

    def solve(self, link: Link, at: int, changes: Changes) -> Value | None:
        """The value of one figure that makes the link hold. None if there is none."""
        if at == link.at[0]:
            given = self.result(link, changes)
            return None if math.isnan(given.mid) else given
        wanted = changes.get(link.at[0]) or self.values[link.at[0]]
        guess, half = changes.get(at) or self.values[at]
        if weight := self._weights_in(link).get(at):
            given = self.result(link, changes)
            others = max(0.0, (given.half + wanted.half) / abs(weight) - half)
            return Value(guess + (wanted.mid - given.mid) / weight, others)
        for _ in range(_NEWTON_STEPS):
            step = abs(guess) * _STEP or _STEP
            here = self.result(link, {**changes, at: Value(guess, 0.0)})
            there = self.result(link, {**changes, at: Value(guess + step, 0.0)})
            slope = (there.mid - here.mid) / step
            if not abs(slope) > 0:
                return None
            move = (wanted.mid - here.mid) / slope
            guess += move
            if abs(move) < step * _STEP:
                return Value(guess, (here.half + wanted.half) / abs(slope))
        return None

    def _weights_in(self, link: Link) -> dict[int, float]:
        """The weight of each figure that a weighted sum has just once. Empty for other formulas."""
        if link not in self._weights:
            counts = Counter(link.at)
            pairs = zip(link.at[1:], link.working.weights or (), strict=False)
            self._weights[link] = {at: weight for at, weight in pairs if counts[at] == 1}
        return self._weights[link]

    def restore(self) -> None:
        """Takes back every correction."""
        self.correct(self._printed)
        self._printed = {}

    def correct(self, changes: Changes) -> None:
        for at, value in changes.items():
            self._printed.setdefault(at, self.values[at])
            self.values[at] = value
        self._long_sums.clear()
        for link in {link for at in changes for link in self.uses[at]}:
            link.holds = self.holds(link, {})


def _merit(link: Link) -> tuple[bool, float]:
    """A method's own relation says more than the same one found in the numbers."""
    return link.relation.source in METHODS, link.relation.evidence
