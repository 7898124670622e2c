"""Carries a finding on to the figures that a tariff model works out from it."""

from collections.abc import Sequence

from calc.diagnosis.carrying import given
from calc.diagnosis.correction import Correction
from calc.diagnosis.finding import Finding
from calc.diagnosis.web import Web
from calc.evidence.link import Value


def inherited(web: Web, finding: Finding) -> Correction | None:
    """The correction of a finding's figures, of all that rests on them, and of their copies.

    None if no chain holds any of its figures to be wrong.
    """
    correction = None
    roots = dict(finding.best.roots) if finding.pinned else {}
    before: dict[int, float] = {}
    reached, seen = set(finding.wrong), set[int]()
    # A copy of one chain's figure may be where another chain goes wrong.
    while heads := sorted((reached - seen) & web.dependents.keys()):
        for each in (each for head in heads for each in web.dependents[head]):
            at = web.place[each.figure.id]
            roots[at] = Value(each.right, max(each.half, web.values[at].half))
            before[at] = each.right + each.shift
        if not finding.pinned:  # its root may yet be right, and stays as it is
            roots[finding.root] = web.values[finding.root]
        correction = given(web, roots)
        seen |= reached
        reached |= correction.changes.keys()
    if correction:
        correction.before |= before
        correction.mends = [e for e in correction.mends if web.holds(e, correction.changes)]
    return correction


def main_causes(findings: Sequence[Finding]) -> dict[int, Finding]:
    """A figure that several findings reach goes back to the one that moves it most."""
    shifts = [
        (abs(correction.before[at] - value.mid), at, finding)
        for finding in findings
        for each in (finding, *finding.same_slip)
        if (correction := each.inherited)
        for at, value in correction.changes.items()
    ]
    return {at: finding for _, at, finding in sorted(shifts, key=lambda each: each[0])}
