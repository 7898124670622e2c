"""Makes findings of auditors' flags, and prices them and the blame that auditors have moved.

The audit's own verdicts come first and take no notice of a flag, so that taking one back leaves
them as they were.
"""

from dataclasses import replace

from calc.audit.result import Audit
from calc.diagnosis.consequences import consequences_of
from calc.diagnosis.derivation import printed_step
from calc.diagnosis.pricing.effect import Slip
from calc.diagnosis.pricing.price import Pricing
from calc.diagnosis.web import Web
from calc.evidence import citing
from calc.formulas.judge import Judgement
from calc.formulas.tariff_impact import impact_of_correction
from calc.records.checks import Check
from calc.records.figures import Figure, Reading
from calc.records.questions import Question


def with_flags(
    audit: Audit, reading: Reading, web: Web, judgement: Judgement, pricing: Pricing
) -> Audit:
    if not reading.flags:
        return audit
    web.restore()
    figures = {figure.id: figure for figure in reading.figures}
    questions = {question.figure.id: question for question in audit.questions}
    checks, steps = list(audit.checks), {step.key: step for step in audit.steps}
    # Of a figure's checks, the first has the figure's own id.
    places = {check.figure.id: at for at, check in reversed(list(enumerate(checks)))}
    blamed = []
    for flag in sorted(reading.flags, key=lambda flag: bool(flag.moved_from)):
        figure = figures[flag.figure_id]
        priced = _priced(figure, flag.should_be, web, judgement, pricing)
        at = places.get(flag.moved_from or figure.id)
        if flag.moved_from:
            if at is not None and checks[at].is_root:
                blamed.append((flag.moved_from, _as_blamed(checks[at], priced, web)))
            continue
        steps.setdefault(priced.step, printed_step(figure))
        if at is None:
            places[figure.id] = len(checks)
            checks.append(priced)
        elif flag.should_be is not None:
            checks[at] = priced
        elif not checks[at].is_root:
            checks[at] = _adopted(priced, questions.get(figure.id), pricing)
    return replace(audit, checks=tuple(checks), steps=tuple(steps.values()), blamed=tuple(blamed))


def _priced(
    figure: Figure, right: float | None, web: Web, judgement: Judgement, pricing: Pricing
) -> Check:
    """The figure as a finding. Without a right value it is a question, and has no price."""
    check = Check(figure, printed_step(figure).key, "discrepancy", right, is_root=True)
    if right is None:
        check.pinned = False
        check.explanation = f"{citing.opening(figure)}, and an auditor questions it."
        return check
    should_be = citing.amount(figure, right)
    check.explanation = f"{citing.opening(figure)}, but an auditor finds it to be {should_be}."
    check.consequences = consequences_of(web, figure, right)
    others = {each.id: value for each, value in check.consequences if each.id != figure.id}
    if impact := impact_of_correction(judgement, figure, right):
        check.tariff_impact, check.rupees_per_mw_year = impact
    elif effect := pricing.of(Slip(figure, right, others)):
        pricing.enter(effect, check)
        check.explanation += f" {effect.sentence()}"
    return check


def _adopted(check: Check, question: Question | None, pricing: Pricing) -> Check:
    if question is None:
        return check
    check.recomputed, check.explanation = question.expected, question.explanation
    check.cost_to_consumers = question.worth
    effect = (
        None if question.expected is None else pricing.of(Slip(check.figure, question.expected))
    )
    if effect and effect.on:
        effect.enter(check)
    return check


def _as_blamed(finding: Check, priced: Check, web: Web) -> Check:
    """The audit's own price stands where the auditor has named the same slip, or its source."""
    if not _is_the_same_slip(finding, priced, web):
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
