"""Corrections that would mend broken relations, each with the evidence that it is the slip.

A correction earns the evidence of the relations that it mends. It pays for the rarity of slips,
and for each relation that it breaks, unless the slip can have been carried on through that one.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter

from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.slips import MOST_COINCIDENCE, Slip, coincidence, misquotation, rarity, slip
from calc.diagnosis.web import Web
from calc.evidence.link import Link, Value
from calc.records.figures import Line
from calc.scoring.evidence import surprise

HOPELESS = -4.0
_MOST_EVIDENCE, _EACH_COPY = 10.0, 0.5
# Most slips are misprints that go no further. One that is worked with reaches all that follows.
_CARRIED, _COPIED, _EACH_FURTHER, _MOST_CARRYING = 2.3, 1.5, 0.2, 3.0
_WORKED_WRONGLY, _EACH_PLACE = 1.0, 1.2
_MOST_CARRIED = 200
_WRONG_METHOD, DELIBERATE = 3.3, 5.0
_WILD, _FAR_ABOVE, _IMPOSSIBLE = 20, 4, 8.0
_BARELY = 7.0
_FURTHER_EVIDENCE = 2.0  # among all that a slip reaches, some weak relation mends by chance
_EVIDENCE = attrgetter("relation.evidence")


@dataclass(slots=True, eq=False)
class Correction:
    roots: dict[int, Value]  # the first heads the finding
    mends: list[Link]
    score: float
    slip: str = ""
    most_carrying: float = _MOST_CARRYING  # that it pays if the order has gone on with the slip
    changes: dict[int, Value] = field(default_factory=dict)  # with all that it was carried to
    before: dict[int, float] = field(default_factory=dict)  # those, after earlier corrections
    carried_from: dict[int, int] = field(default_factory=dict)

    @property
    def root(self) -> int:
        return next(iter(self.roots))


class Corrections:
    def __init__(self, web: Web, printed: Elsewhere) -> None:
        self.web, self.printed = web, printed
        self._singles: dict[int, list[Correction]] = {}

    def forget(self) -> None:
        self._singles.clear()

    def of(self, link: Link) -> list[Correction]:
        """A link's one-figure corrections, whose scores are upper bounds until `carried`."""
        for at in link.at:
            if at not in self._singles:
                self._singles[at] = list(self._of(at))
        return [each for at in set(link.at) for each in self._singles[at] if link in each.mends]

    def given(self, roots: dict[int, Value]) -> Correction:
        """Follows corrections that are known already, all at once."""
        correction = self.carried(Correction(roots, [], 0.0))
        correction.mends += [e for at in roots for e in self.web.uses[at] if not e.holds]
        return correction

    def _of(self, at: int) -> Iterator[Correction]:
        web, figure = self.web, self.web.figures[at]
        broken = [link for link in web.uses[at] if not link.holds and not link.spent]
        broken = [link for link in broken if figure not in link.relation.cleared]
        if not broken:
            return
        wanted = [(value, link) for link in broken if (value := web.solve(link, at, {}))]
        wanted.sort(key=lambda each: each[0].half)
        own = web.values[at]
        while wanted:
            value = wanted[0][0]
            agreeing = [
                each for each in wanted if abs(each[0].mid - value.mid) <= each[0].half + value.half
            ]
            wanted = [each for each in wanted if each not in agreeing]
            mends = [link for _, link in agreeing]
            best = max(mends, key=_EVIDENCE)
            if by_words := rests_on_words(mends):
                # A sentence quotes what is printed, even where an earlier slip has reached that.
                value = best.printed if best.at[0] == at else value
            how = misquotation(figure, value, best.relation) if by_words else slip(figure, value)
            wrong_method = next((e.relation.wrong_method for e in mends if e.at[0] == at), "")
            how = max(how, Slip(_WRONG_METHOD, wrong_method)) if wrong_method else how
            score = rarity(figure) + how.evidence + self._earned(at, agreeing)
            # Any result may have been worked wrongly, and is then carried on as a matter of course.
            is_result = any(link.at[0] == at and not link.is_copy for link in mends)
            if not is_result and not how.name and is_impossible(own.mid, value.mid):
                score -= _IMPOSSIBLE
            score -= _IMPOSSIBLE * self._leaves_its_peers(at, value.mid)
            carrying = (
                min(max(how.evidence, 0) + _WORKED_WRONGLY, _MOST_CARRYING)
                if is_result
                else _MOST_CARRYING
            )
            # A chain has weighed the other printings and the later figures already.
            if any(link.relation.chain for link in mends):
                carrying = 0.0 if is_result else carrying
            elif not any(link.is_copy for _, link in agreeing):
                score += self.printed.evidence(web.values[at], value)
            # A correction that would be printed the same is none.
            if score > HOPELESS and abs(value.mid - own.mid) > 0.999 * own.half:
                score -= DELIBERATE * self.printed.is_deliberate(figure, value, mends)
                right = Value(value.mid, max(value.half, own.half))
                yield Correction(
                    {at: right}, mends, score, how.name, 0.0 if wrong_method else carrying
                )

    def _leaves_its_peers(self, at: int, right: float) -> bool:
        """Whether a rate that is like the others in its column would be far above them all."""
        figure, printed = self.web.figures[at], self.web.values[at].mid
        if not figure.is_rate or right < _FAR_ABOVE * printed:
            return False
        peers = [self.web.values[each].mid for each in self._columns[figure.column] if each != at]
        return bool(peers) and printed < _FAR_ABOVE * max(peers) < right

    @cached_property
    def _columns(self) -> dict[Line | None, list[int]]:
        rates: dict[Line | None, list[int]] = defaultdict(list)
        for at, figure in enumerate(self.web.figures):
            if figure.is_rate and figure.column:
                rates[figure.column].append(at)
        return rates

    def _earned(self, at: int, agreeing: Sequence[tuple[Value, Link]]) -> float:
        """The first relation fixes the value. Each further one that asks for it is a surprise."""
        if len(agreeing) == 1:
            return _gain(agreeing[0][1])
        own = self.web.values[at]
        witnesses: dict[object, tuple[float, float]] = {}
        for value, link in agreeing:
            half = value.half + own.half
            fit = min(coincidence(value.mid - own.mid, half), MOST_COINCIDENCE)
            gain = _gain(link), min(fit, 2 + surprise(round(value.mid, 9), half))
            kind = _kind(link, at)
            witnesses[kind] = max(witnesses.get(kind, gain), gain)
        first, *others = sorted(witnesses.values(), reverse=True)
        further = sum(max(0.0, evidence + min(fit, first[1])) for evidence, fit in others)
        return first[0] + further + _EACH_COPY * min(len(agreeing) - len(witnesses), 2)

    def carried(self, correction: Correction) -> Correction:
        """Follows it through the relations that hold, and charges it for them."""
        if correction.changes:
            return correction
        web, changes = self.web, dict(correction.roots)
        queue, touched, cost, steps = deque(changes), dict[Link, None](), 0.0, 0
        # To carry it on to the sum that shows it would undo the correction.
        fixed = {*changes, *(link.at[0] for link in correction.mends if len(link.at) > 4)}
        while queue and steps < _MOST_CARRIED:
            source = queue.popleft()
            for link in web.uses[source]:
                if not link.holds:
                    continue
                touched[link] = None
                target = link.at[-1] if link.is_copy and link.at[0] == source else link.at[0]
                if target in fixed or target == source or web.holds(link, changes):
                    continue
                price = _COPIED if link.is_copy else _CARRIED
                if self._strength(link, correction) < price or (
                    link.is_copy and self._is_made(target, changes)
                ):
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
        copies = max((self._strength(e, correction) for e in broken if e.is_copy), default=0.0)
        loss = copies + sum(self._strength(e, correction) for e in broken if not e.is_copy)
        # Had the slip been copied to several places, why would one other have the right value?
        if all(link.is_copy for link in correction.mends):
            places = {
                web.figures[at].page
                for at, source in correction.carried_from.items()
                if source in correction.roots and web.figures[at].value == web.figures[source].value
            }
            loss += _EACH_PLACE * min(len(places), 3)
        correction.score -= min(cost, correction.most_carrying) + loss
        correction.changes = changes
        correction.before = {at: web.values[at].mid for at in changes}
        self._mend_further(correction)
        return correction

    def _strength(self, link: Link, correction: Correction) -> float:
        """Equality says little of a rate, or of a wrong working's number: it may be right there."""
        is_common = not correction.most_carrying or link.relation.result.is_rate
        if len(link.at) == 2 and is_common and correction.root in link.at:
            return max(0.0, link.relation.evidence)
        return link.strength

    def _mend_further(self, correction: Correction) -> None:
        """What the slip was carried to may be used, in turn, at its right value."""
        web, changes = self.web, correction.changes
        families = {link.relation.family for link in correction.mends}
        for at in correction.carried_from:
            for link in web.uses[at]:
                if link.holds or link.spent or link.is_copy or link.at[0] in changes:
                    continue
                is_new = (
                    link.relation.evidence > _FURTHER_EVIDENCE
                    and not link.is_close
                    and link not in correction.mends
                )
                if is_new and web.holds(link, changes):
                    correction.mends.append(link)
                    if link.relation.family not in families:  # or it is the same sum again
                        correction.score += min(link.relation.evidence + 3, _MOST_EVIDENCE)
                    families.add(link.relation.family)

    def _is_made(self, at: int, changes: dict[int, Value]) -> bool:
        """Whether a figure follows from others that the slip has not reached."""
        return any(
            link.at[0] == at
            and link.holds
            and not link.is_copy
            and link.strength > _CARRIED
            and not any(each in changes for each in link.at)
            for link in self.web.uses[at]
        )


def rests_on_words(mends: Sequence[Link]) -> bool:
    """Whether nothing but a sentence's wording says that the figures should agree."""
    best = max(mends, key=_EVIDENCE)
    if not best.is_copy or best.relation.result.mention is None:
        return False
    return not any(not link.is_copy and link.relation.evidence > 0 for link in mends)


def is_impossible(printed: float, right: float) -> bool:
    """Whether a correction leaves a figure of another kind, such as an age of 18,735 years."""
    return 0 < _WILD * abs(printed) < abs(right) or right < 0 < printed


def _gain(link: Link) -> float:
    most = math.inf if link.relation.chain else _MOST_EVIDENCE
    return min(link.relation.evidence, most) - _BARELY * link.is_close


def _kind(link: Link, at: int) -> object:
    """Copies, or formulas of one shape along one axis, fail together: they are one witness."""
    family = link.relation.family
    if len(link.at) == 2 and link.relation.source != "carried":
        return "copy"
    if link.relation.source == "arithmetic" and isinstance(family, tuple):
        return family[0], link.at[0] == at, len(link.at)
    return link
