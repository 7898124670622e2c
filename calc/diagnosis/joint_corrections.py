"""Corrections of several figures at once, where they have one cause."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calc.diagnosis.corrections import (
    HOPELESS,
    Correction,
    Corrections,
)
from calc.diagnosis.displaced_rows import displaced_rows
from calc.diagnosis.slips import MOST_COINCIDENCE, coincidence, rarity, slip
from calc.evidence.link import Link, Value
from calc.scoring.clues import holding
from calc.scoring.evidence import ADMITTED, surprise

_EACH_IN_RUN = 0.3
SWAP = "two figures changing places"


def swaps(corrections: Corrections, broken: Sequence[Link]) -> Iterator[Correction]:
    """Two figures of one table or sentence, each of which should be the other."""
    yield from displaced_rows(corrections, broken)
    web = corrections.web
    wanting: dict[tuple[int, float, float], list[tuple[int, Link]]] = defaultdict(list)
    for link in broken:
        if (other := link.relation.swapped_with) and other.id in web.place:
            second = web.place[other.id]
            roots = {link.at[0]: web.values[second], second: web.values[link.at[0]]}
            score = rarity(other) + link.relation.evidence + MOST_COINCIDENCE
            yield _swap(corrections, roots, [link], score)
    for link in (link for link in broken if link.relation.may_be_swapped):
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
            fit = min(surprise(a.mid, 2 * a.half), surprise(b.mid, 2 * b.half))
            fit = min(fit, coincidence(a.mid - b.mid, a.half + b.half), MOST_COINCIDENCE)
            evidence = min(
                max(link.relation.evidence for link in links if at in link.at)
                for at in (first, second)
            )
            score = rarity(web.figures[first]) + evidence + fit
            roots = {first: b, second: a}
            if score > 0:
                yield _swap(corrections, roots, links, score)


def _swap(
    corrections: Corrections, roots: dict[int, Value], links: list[Link], score: float
) -> Correction:
    """A swap also has all the evidence that there is for correcting either figure alone."""
    web = corrections.web
    broken = [link for at in roots for link in web.uses[at] if not link.holds and not link.spent]
    mends = list(dict.fromkeys([*links, *(link for link in broken if web.holds(link, roots))]))
    alone = [
        single.score
        for link in mends
        for single in corrections.of(link)
        if single.root in roots and set(single.mends) <= set(mends)
    ]
    score = max(score, max(alone, default=HOPELESS) + MOST_COINCIDENCE)
    return corrections.carried(Correction(roots, mends, score, SWAP))


def several_terms(corrections: Corrections, link: Link) -> Correction | None:
    """Terms of a sum that are each wrong in their own rows, and together all but mend it."""
    web, roots, mends = corrections.web, {}, []
    if not link.working.weights or link.is_close or link.relation.evidence < ADMITTED:
        return None
    for at in link.at[1:]:
        own = [e for e in web.uses[at] if not (e.holds or e.spent or e.is_copy or e is link)]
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
    fit = min(coincidence(apart, max(left, given.half + printed.half)), MOST_COINCIDENCE)
    score = rarity(link.relation.result) + link.relation.evidence + fit
    mends += [link] * web.holds(link, roots)
    before = {at: web.values[at].mid for at in roots}
    return Correction(
        roots, mends, score - _EACH_IN_RUN * len(roots), changes=dict(roots), before=before
    )


def run_evidence(link: Link) -> float:
    """A relation's evidence, if its row's other misfits have the same cause as its own."""
    relation = link.relation
    if relation.clues is None:
        return relation.evidence
    clues = {name: size for name, size in relation.clues.items() if "misfit" not in name}
    return min(relation.pattern, relation.evidence + holding(clues) - holding(relation.clues))


def runs(corrections: Corrections, family: Sequence[Link]) -> Iterator[Correction]:
    """One row or column is wrong wherever a formula breaks, from one cause."""
    web = corrections.web
    rows: dict[object, dict[int, Link]] = defaultdict(dict)
    for link in family:
        for at in link.at:
            for axis, line in enumerate((web.figures[at].row, web.figures[at].column)):
                if line:
                    rows[axis, line.table, line.at][at] = link
    evidence = max(map(run_evidence, family))
    # The formula may have been worked with a figure from elsewhere in the order.
    head = family[0]
    others = ((at, web.solve(head, at, {})) for at in head.at[1:])
    evidence += max(
        (corrections.printed.evidence(web.values[at], value) for at, value in others if value),
        default=0,
    )
    for members in rows.values():
        if len(set(members.values())) == len(members) == len(family):
            roots = {at: v for at, link in members.items() if (v := web.solve(link, at, {}))}
            if len(roots) == len(family):
                plain = min(min(slip(web.figures[at], v).evidence, 0) for at, v in roots.items())
                score = rarity(web.figures[next(iter(roots))]) + evidence + plain
                score -= _EACH_IN_RUN * len(roots)
                yield corrections.carried(Correction(roots, list(family), score))
