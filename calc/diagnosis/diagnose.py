"""From broken relations to findings and questions.

The search gives each mismatch its likeliest corrections. Fitted weights then say how likely it is
that the author erred at all, against the rivals that something else was meant or that we misread.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from calc.diagnosis.carrying import carried
from calc.diagnosis.clues import ErrorClues
from calc.diagnosis.correction import Correction
from calc.diagnosis.corrections import HOPELESS, Corrections
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.finding import FINDING, Finding
from calc.diagnosis.inheritance import inherited
from calc.diagnosis.joint_corrections import run_evidence, runs, several_terms, swaps
from calc.diagnosis.web import Web
from calc.evidence.link import Link
from calc.evidence.relation import Relation
from calc.scoring.evidence import GUESS, any_of

# The search's log odds from which a mismatch is weighed: the clear ones first, then the faint.
_CLEAR, _FAINT = math.log(FINDING / (1 - FINDING)), HOPELESS + GUESS
_SUSPECT, _CARRIED_SUSPECT = 0.01, 0.1  # of the likeliest's chance


def diagnose(web: Web, printed: Elsewhere) -> list[Finding]:
    """Every mismatch that was weighed, of any tier. Leaves the web's pinned findings corrected."""
    corrections, clues = Corrections(web, printed), ErrorClues(web, printed)
    findings: list[Finding] = []

    def settle(rivals: Sequence[Correction], least: float = _CLEAR) -> None:
        finding = _finding(rivals)
        if not finding or finding.evidence < least:
            return
        finding.clues = clues.of(finding)
        findings.append(finding)
        if finding.tier == "finding":
            finding.inherited = inherited(web, finding)
        # An amount quotes one other place at most, so its other matches go with this one.
        quoted = finding.link.at[0] if finding.link.relation.result.mention else None
        matches = (e for e in web.uses[finding.link.at[0]] if e.is_copy and e.at[0] == quoted)
        for link in (*finding.links, *matches):
            link.spent = True
        if finding.tier == "finding" and (finding.pinned or finding.inherited):
            web.correct(finding.wrong)
        corrections.forget()

    def singles(link: Link) -> list[Correction]:
        return [carried(web, each) for each in corrections.of(link)]

    def hope(link: Link) -> float:
        return any_of(HOPELESS, *(each.score for each in corrections.of(link)))

    def settle_singles(among: Sequence[Link], least: float) -> None:
        links = [link for link in among if hope(link) > max(least - 1, _FAINT)]
        scores = {link: max(each.score for each in singles(link)) for link in links}
        for link in sorted(links, key=lambda link: (-scores[link], -link.relation.evidence)):
            is_open = not link.holds and not link.spent
            if scores[link] > HOPELESS and is_open and (found := singles(link)):
                best = max(found, key=lambda each: each.score)
                settle([each for mended in best.mends for each in singles(mended)], least)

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
    # Chains come first, so that nothing which they work out from a slip is taken for another.
    settle_singles([link for link in _open(web) if link.relation.chain], _CLEAR)
    # A correction can clear the way for another, so the rest are tried again.
    settle_singles(_open(web), _CLEAR)
    settle_singles(_open(web), _CLEAR)
    families = defaultdict(list)
    for link in _open(web):
        if link.relation.family is not None and not link.is_copy and run_evidence(link) > 2:
            families[link.relation.family].append(link)
    for family in families.values():
        if len(family := [link for link in family if not link.holds]) > 1:
            settle(list(runs(corrections, sorted(family, key=_is_part))), -_CLEAR)
    settle_singles(_open(web), _FAINT)
    return findings


def could_be_a_slip(relation: Relation, printed: Elsewhere) -> bool:
    """Whether a broken relation has the odds of a clear mismatch, with no other to bear it out."""
    web = Web([relation])
    scores = (each.score for link in web.links for each in Corrections(web, printed).of(link))
    return any_of(HOPELESS, *scores) >= _CLEAR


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
