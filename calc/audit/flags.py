"""Makes findings of auditors' flags, and prices them and the blame that auditors have moved.

The audit's own verdicts come first and take no notice of a flag, so that taking one back leaves
them as they were.
"""

from dataclasses import dataclass, replace

from calc.audit.result import Audit
from calc.diagnosis.consequences import consequences_of
from calc.diagnosis.derivation import Derivation
from calc.diagnosis.pricing.effect import Slip
from calc.diagnosis.pricing.price import Pricing
from calc.diagnosis.web import Web
from calc.diagnosis.wording.findings import flagged
from calc.formulas.judge import Judgement
from calc.formulas.tariff_impact import impact_of_correction
from calc.records.checks import WORTH, Check, Effect
from calc.records.figures import Figure, Reading
from calc.records.questions import Question


@dataclass
class Flags:
    web: Web
    judgement: Judgement
    pricing: Pricing
    derivation: Derivation

    def applied(self, audit: Audit, reading: Reading) -> Audit:
        figures = {figure.id: figure for figure in reading.figures}
        questions = {question.figure.id: question for question in audit.questions}
        checks, blamed = list(audit.checks), []
        for flag in sorted(reading.flags, key=lambda flag: bool(flag.moved_from)):
            priced = self._priced(figures[flag.figure_id], flag.should_be)
            # Of a figure's checks, the first has the figure's own id.
            own = flag.moved_from or flag.figure_id
            at = next((at for at, check in enumerate(checks) if check.figure.id == own), None)
            if flag.moved_from:
                if at is not None and checks[at].is_root:
                    blamed.append((own, self._as_blamed(checks[at], priced)))
            elif at is None:
                checks.append(priced)
            elif flag.should_be is not None:
                checks[at] = priced
            elif not checks[at].is_root:
                checks[at] = self._adopted(priced, questions[own]) if own in questions else priced
        steps = tuple(self.derivation.steps.values())
        return replace(audit, checks=tuple(checks), steps=steps, blamed=tuple(blamed))

    def _priced(self, figure: Figure, right: float | None) -> Check:
        """The figure as a finding. Without a right value it is a question, and has no price."""
        check = Check(figure, self.derivation.printed(figure), "discrepancy", right, is_root=True)
        check.pinned, check.parts = right is not None, (flagged(figure, right),)
        if right is None:
            return check
        check.consequences = consequences_of(self.web, figure, right)
        others = {each.id: value for each, value in check.consequences if each.id != figure.id}
        if impact := impact_of_correction(self.judgement, figure, right):
            check.tariff_impact, check.rupees_per_mw_year = impact
        elif effect := self.pricing.of(Slip(figure, right, others)):
            self.pricing.enter(effect, check)
        return check

    def _adopted(self, check: Check, question: Question) -> Check:
        check.recomputed, check.effect = question.expected, Effect(cost=question.worth)
        check.parts = tuple(part for part in question.parts if part.role not in WORTH)
        if question.expected is not None:
            effect = self.pricing.of(Slip(check.figure, question.expected))
            check.effect = effect if effect and effect.on else check.effect
        return check

    def _as_blamed(self, finding: Check, priced: Check) -> Check:
        """The audit's own price stands where the auditor has named the same slip, or its source."""
        if not _is_the_same_slip(finding, priced, self.web):
            return priced
        both = {each.figure.id: each for each in (*priced.consequences, *finding.consequences)}
        return replace(finding, consequences=tuple(both.values()))


def _is_the_same_slip(finding: Check, blamed: Check, web: Web) -> bool:
    """Whether the figure that the audit pinned is the blamed one, or is wrong because that is.

    It is so if both are out by the same amount, and no relation sets one against the other.
    """
    own, other = finding.figure, blamed.figure
    if not finding.pinned or own.unit != other.unit:
        return False
    if finding.recomputed is None or blamed.recomputed is None:
        return False
    links = web.uses[web.place[own.id]] if own.id in web.place else []
    if own is not other and any(
        not link.holds and web.place.get(other.id) in link.at for link in links
    ):
        return False
    apart = ((own.value or 0.0) - finding.recomputed) - ((other.value or 0.0) - blamed.recomputed)
    return abs(apart) < 10.0 ** -min(own.decimals, other.decimals)
