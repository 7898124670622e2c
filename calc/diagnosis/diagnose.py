"""From broken relations to findings: the likeliest correction of each, and how clearly it wins."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.diagnosis.corrections import HOPELESS, Correction, Corrections, rests_on_words
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.joint_corrections import runs, several_terms, swaps
from calc.diagnosis.web import Link, Web
from calc.relations.evidence import any_of

_FINDING = math.log(3)  # the odds that something is wrong, from which on we say so
_PINNED = 0.9  # the share of those odds that singles a figure out
_SURE_BY_WORDS = math.log(12)  # below those odds, words alone single nothing out
_SUSPECT, _CARRIED_SUSPECT = 0.01, 0.1  # of the likeliest's chance


@dataclass(slots=True, eq=False)
class Finding:
    link: Link  # the broken relation that shows it best
    candidates: list[tuple[Correction, float]]  # each with its chance, the likeliest first
    evidence: float
    same_slip: list["Finding"] = field(default_factory=list)  # in other cells or other places

    @property
    def best(self) -> Correction:
        return self.candidates[0][0]

    @property
    def pinned(self) -> bool:
        is_ruling = self.link.relation.chain is not None and self.best.root in self.link.at[1:]
        return self.candidates[0][1] >= _PINNED and not is_ruling and not self.is_tentative

    @property
    def is_tentative(self) -> bool:
        return self.evidence < _SURE_BY_WORDS and rests_on_words(self.best.mends)

    @property
    def root(self) -> int:
        return self.best.root if self.pinned else self.link.at[0]


def diagnose(web: Web, printed: Elsewhere) -> list[Finding]:
    """Leaves the web with the pinned figures corrected."""
    corrections = Corrections(web, printed)
    findings: list[Finding] = []

    def settle(rivals: Sequence[Correction]) -> None:
        if finding := _finding(rivals):
            findings.append(finding)
            for correction, _ in finding.candidates:
                for link in correction.mends:
                    link.spent = True
            if finding.pinned:
                web.correct(finding.best.changes)
            corrections.forget()

    def singles(link: Link) -> list[Correction]:
        return [corrections.carried(each) for each in corrections.of(link)]

    def hope(link: Link) -> float:
        return any_of(HOPELESS, *(each.score for each in corrections.of(link)))

    for swap in sorted(swaps(corrections, _open(web)), key=lambda each: -each.score):
        # Two tables that disagree suggest a swap in each, and one correction settles both.
        if all(not link.spent and web.holds(link, swap.roots) for link in swap.mends):
            mirrors = [each for each in swaps(corrections, swap.mends) if each.root != swap.root]
            rivals = [each for link in swap.mends for each in singles(link)]
            if swap.score >= max((each.score for each in rivals), default=0.0):
                settle([swap, *mirrors, *rivals])
    for link in _open(web):
        if not link.spent and (several := several_terms(corrections, link)):
            settle([several, *singles(link)])
    # A correction can clear the way for another, so those that came close are tried again.
    links = _open(web)
    for _ in range(2):
        links = [link for link in links if hope(link) > _FINDING - 1]
        scores = {link: max(each.score for each in singles(link)) for link in links}
        links.sort(key=lambda link: (-scores[link], -link.relation.evidence))
        for link in links:
            if scores[link] > -3 and not link.holds and not link.spent and (found := singles(link)):
                best = max(found, key=lambda each: each.score)
                settle([each for mended in best.mends for each in singles(mended)])
        links = [link for link in _open(web) if link in scores]
    families = defaultdict(list)
    for link in _open(web):
        if link.relation.family is not None and not link.is_copy and link.relation.evidence > 2:
            families[link.relation.family].append(link)
    for family in families.values():
        if len(family := [link for link in family if not link.holds]) > 1:
            settle(list(runs(corrections, sorted(family, key=_is_part))))
    return findings


def _open(web: Web) -> list[Link]:
    return [link for link in web.links if not link.holds and not link.held and not link.spent]


def _is_part(link: Link) -> bool:
    """A run of wrong cells is headed by its total."""
    result = link.relation.result
    return not any(line and "total" in line.words for line in (result.row, result.column))


def _finding(rivals: Sequence[Correction]) -> Finding | None:
    # A slip and its copies are one explanation, from whichever end it is approached.
    explanations: dict[frozenset[int], list[Correction]] = defaultdict(list)
    for each in dict.fromkeys(rivals):
        explanations[frozenset(each.changes)].append(each)
    if not explanations:
        return None
    scores = {
        max(same, key=lambda each: (round(each.score), -each.root)): any_of(
            *(e.score for e in same)
        )
        for same in explanations.values()
    }
    evidence = any_of(*scores.values())
    if evidence < _FINDING:
        return None
    chances = [(each, math.exp(score - evidence)) for each, score in scores.items()]
    chances.sort(key=lambda pair: -pair[1])
    # A figure that the order goes on with is cleared by that, unless little else could be wrong.
    candidates = [
        (each, chance)
        for each, chance in chances
        if chance >= chances[0][1] * (_CARRIED_SUSPECT if each.carried_from else _SUSPECT)
    ]
    best = candidates[0][0]

    def tells(link: Link) -> tuple[float, ...]:
        shared = sum(chance for each, chance in candidates if link in each.mends)
        has_root = any(at in link.at for at in best.roots)
        heads = best.root in link.at and not link.is_copy
        return has_root, round(shared, 1), heads, round(link.support), -link.at[0]

    return Finding(max(best.mends, key=tells), candidates, evidence)
