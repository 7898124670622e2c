"""The checks that the rebuilt chains make, as the diagnosis fills them in."""

from collections.abc import Collection

from calc.diagnosis import wording
from calc.diagnosis.web import Web
from calc.formulas.judge import Judgement
from calc.formulas.trace import steps
from calc.records.checks import Check
from calc.scoring.evidence import TOO_WEAK


class ChainChecks:
    def __init__(self, judgement: Judgement, web: Web) -> None:
        self._judged, self._web = judgement.judged, web
        self.steps = {step.key: step for step in steps(judgement)}
        # Of a figure's checks, the first stands for it.
        placed = [
            (web.place[item.check.figure.id], item)
            for item in reversed(judgement.judged)
            if item.check.figure.id in web.place
        ]
        self.misfits = {at: item for at, item in placed if item.check.verdict == "discrepancy"}
        # A figure that a chain bears out, or finds to be misread, is in no finding.
        self.cleared = {
            at: item.check
            for at, item in placed
            if item.check.verdict != "unchecked" and at not in self.misfits
        }

    def finish(self) -> None:
        """Words the checks that no finding has taken up. A mismatch among them is unchecked."""
        chains = (link.relation.chain for link in self._web.links if link.relation.chain)
        doubts = {each.figure.id: chain.doubt for chain in chains for each in chain.dependents}
        for item in (item for item in self._judged if not item.check.explanation):
            check = item.check
            if check.verdict == "discrepancy":
                check.verdict = "unchecked"
                check.reason = doubts.get(check.figure.id, TOO_WEAK)
            check.explanation = wording.compared(item)

    def together_with(self, others: Collection[Check]) -> tuple[Check, ...]:
        """A chain's check on a figure stands, unless it has no verdict and another relation has."""
        wrong = {check.figure.id for check in others if check.verdict == "discrepancy"}
        ours = (item.check for item in self._judged)
        kept = [c for c in ours if c.verdict != "unchecked" or c.figure.id not in wrong]
        covered = {check.figure.id for check in kept}
        return (*kept, *(check for check in others if check.figure.id not in covered))
