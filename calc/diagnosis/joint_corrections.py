"""Corrections of several figures at once, where they have one cause."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from calc.diagnosis.carrying import carried
from calc.diagnosis.correction import Correction
from calc.diagnosis.corrections import HOPELESS, Corrections
from calc.diagnosis.slips import IS_FAR, IS_NAMED, IS_NEAR, coincidence, distance, rarity
from calc.evidence.link import Link, Value
from calc.scoring.clues import holding
from calc.scoring.evidence import ADMITTED, TELLING, surprise

SWAP = "two figures changing places"
_DISPLACED = "the column's figures standing in one another's rows"
_LONGEST_RING = 100
_Wants = dict[float, dict[float, list[tuple[int, Link]]]]  # by the printed and the right value


def swaps(corrections: Corrections, broken: Sequence[Link]) -> Iterator[Correction]:
    """Figures of one table or sentence, each of which should be another of them."""
    web = corrections.web
    homes: dict[int, _Wants] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for link in broken:
        if (other := link.relation.swapped_with) and other.id in web.place:
            first, second = link.at[0], web.place[other.id]
            roots = {first: web.values[second], second: web.values[first]}
            yield _swap(corrections, roots, [link], link.relation.evidence, TELLING)
        for at in (link.at if link.is_copy else link.at[:1]) * link.relation.may_be_swapped:
            figure = web.figures[at]
            home = figure.row.table if figure.row else figure.mention and -figure.mention.at
            if home and (value := web.solve(link, at, {})):
                homes[home][round(web.values[at].mid, 6)][round(value.mid, 6)].append((at, link))
    for ring in (ring for wants in homes.values() for ring in _rings(wants)):
        places = [wanting[0][0] for wanting in ring]
        values = [web.values[at] for at in places]
        pairs = list(zip(values, values[1:] + values[:1], strict=True))
        fits = (
            min(coincidence(a.mid - b.mid, a.half + b.half), surprise(a.mid, 2 * a.half))
            for a, b in pairs
        )
        evidence = min(max(link.relation.evidence for _, link in wanting) for wanting in ring)
        links = [link for wanting in ring for at, link in wanting if at in places]
        roots = {at: right for at, (_, right) in zip(places, pairs, strict=True)}
        swap = _swap(corrections, roots, links, evidence, sum(sorted(fits)[:-1]))
        if swap.score > 0:
            yield swap


def _rings(wants: _Wants) -> Iterator[list[list[tuple[int, Link]]]]:
    """Values of which each should be the next, and the last the first. The largest leads."""
    for start in wants:
        paths = [[start]]
        while paths:
            path = paths.pop()
            # A longer ring is followed only where it has no fork, which keeps the search short.
            goes_on = len(path) < _LONGEST_RING and 1 in (len(path), len(wants[path[-1]]))
            for right in wants[path[-1]]:
                if right == start and len(path) > 1:
                    yield [wants[a][b] for a, b in zip(path, [*path[1:], start], strict=True)]
                elif goes_on and right in wants and right < start and right not in path:
                    paths.append([*path, right])


def _swap(
    corrections: Corrections,
    roots: dict[int, Value],
    links: list[Link],
    evidence: float,
    fit: float,
) -> Correction:
    """A swap has the evidence for any of its figures alone, and `fit`: that the others match."""
    web = corrections.web
    broken = [link for at in roots for link in web.uses[at] if not link.holds and not link.spent]
    mends = list(dict.fromkeys([*links, *(link for link in broken if web.holds(link, roots))]))
    singles = (single for link in mends for single in corrections.of(link))
    alone = [e.evidence for e in singles if e.root in roots and set(e.mends) <= set(mends)]
    if len(roots) == 2:  # The first in print heads a pair.
        roots = dict(sorted(roots.items()))
    clues = [*rarity(web.figures[next(iter(roots))]), IS_NAMED]
    name = SWAP if len(roots) == 2 else _DISPLACED
    return carried(web, Correction(roots, mends, max([evidence, *alone]) + fit, clues, name))


def several_terms(corrections: Corrections, link: Link) -> Correction | None:
    """Terms of a sum that are each wrong in their own rows, and together all but mend it."""
    web, roots, mends = corrections.web, {}, []
    if not link.working.weights or link.is_close or link.relation.evidence < ADMITTED:
        return None
    for at in link.at[1:]:
        own = [e for e in web.uses[at] if not (e.holds or e.spent or e.is_copy or e is link)]
        own = [e for e in own if not (e.is_close or e.relation.may_be_meant)]
        best = max(own, key=lambda each: each.relation.evidence, default=None)
        value = web.solve(best, at, {}) if best and best.relation.evidence > HOPELESS else None
        if best and value and abs(value.mid - web.values[at].mid) < abs(web.values[at].mid) / 2:
            roots[at] = value
            mends.append(best)
    if len(roots) < 2:
        return None
    # The term that is furthest out heads the finding.
    roots = dict(sorted(roots.items(), key=lambda e: -abs(e[1].mid - web.values[e[0]].mid)))
    given, printed = web.result(link, roots), web.values[link.at[0]]
    apart, left = link.printed.mid - printed.mid, abs(given.mid - printed.mid)
    if left > abs(apart) / 10:
        return None
    evidence = link.relation.evidence + coincidence(apart, max(left, given.half + printed.half))
    mends += [link] * web.holds(link, roots)
    clues = [*rarity(link.relation.result), IS_NAMED]
    before = {at: web.values[at].mid for at in roots}
    return Correction(roots, mends, evidence, clues, changes=dict(roots), before=before)


def run_evidence(link: Link) -> float:
    """A relation's evidence, if its row's other misfits have the same cause as its own."""
    relation = link.relation
    if relation.clues is None:
        return relation.evidence
    clues = {name: size for name, size in relation.clues.items() if "misfit" not in name}
    return min(relation.pattern, relation.evidence + holding(clues) - holding(relation.clues))


def runs(corrections: Corrections, family: Sequence[Link]) -> Iterator[Correction]:
    """Corrections of one row or column wherever a formula breaks, as from one cause."""
    web, head = corrections.web, family[0]
    rows: dict[object, dict[int, Link]] = defaultdict(dict)
    for link in family:
        for at in link.at:
            for axis, line in enumerate((web.figures[at].row, web.figures[at].column)):
                if line:
                    rows[axis, line.table, line.at][at] = link
    # The formula may have been worked with a figure from elsewhere in the order.
    others = ((web.values[at], web.solve(head, at, {})) for at in head.at[1:])
    elsewhere = [corrections.printed.evidence(own, value) for own, value in others if value]
    evidence = max(map(run_evidence, family)) + max(elsewhere, default=0) - math.log(len(family))
    for members in rows.values():
        roots = {at: v for at, link in members.items() if (v := web.solve(link, at, {}))}
        if len(set(members.values())) == len(roots) == len(members) == len(family):
            kinds = {distance(web.values[at].mid, value.mid) for at, value in roots.items()}
            clues = [
                *rarity(web.figures[next(iter(roots))]),
                IS_FAR if IS_FAR in kinds else IS_NEAR,
            ]
            yield carried(web, Correction(roots, list(family), evidence, clues))
