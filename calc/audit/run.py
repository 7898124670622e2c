"""Audits one document: figures, then the relations among them, then the diagnosis."""

from collections.abc import Iterable, Sequence

from calc.audit import fixed_charges
from calc.audit.coverage import untied, with_counts
from calc.audit.flags import with_flags
from calc.audit.result import Audit
from calc.diagnosis import wording
from calc.diagnosis.diagnose import diagnose
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.pricing.price import Pricing
from calc.diagnosis.put_right import note_rates_put_right
from calc.diagnosis.questions import missing_checks, ranked
from calc.diagnosis.settling import settled
from calc.diagnosis.verdicts import Verdicts
from calc.diagnosis.web import Web
from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.formulas.judge import Judgement
from calc.formulas.misreading import is_garbled
from calc.formulas.tariff_impact import price
from calc.models import appraisal, escalation, generic, rates
from calc.models.context import Context
from calc.models.cost_plus.audited import AuditedCase, UnsolvedCase
from calc.records.earlier_orders import Earlier
from calc.records.figures import Reading
from calc.records.rulebook import Rulebook, norms_for
from calc.records.series import Indices
from calc.relations.models.chains.relations import chain_relations, not_superseded
from calc.relations.sources import find_relations

# Rates and escalation come first: the tariff models take their inputs from them.
_CHAINS = (rates, escalation, generic, appraisal)


def audit(
    reading: Reading,
    indices: Indices,
    rulebooks: Iterable[Rulebook] = (),
    earlier: Sequence[Earlier] = (),
) -> Audit:
    context = Context(reading, indices, norms_for(reading.identity, rulebooks), earlier)
    order = Order(reading.identity, reading.figures, indices, context.norms, context.gaps, earlier)
    for part in _CHAINS:
        part.build(context)
    found = find_relations(order)
    judgement, web, verdicts = diagnosed(context, found)
    verdicts.unreadable(order.garbled)
    ties, checks = tuple(verdicts.ties()), verdicts.every_check()
    note_rates_put_right(checks, reading.figures)
    pricing = Pricing(order, verdicts.admitted, checks)
    pricing.price_findings(checks)
    # The diagnosis asks where it is unsure what is wrong, so a price would be a guess.
    raised = (*context.questions, *order.questions, *pricing.questions(order, checks))
    questions = ranked([*map(pricing.priced, raised), *verdicts.questions], checks)
    asked, their_steps = missing_checks(questions, checks, verdicts.steps)
    tied = {web.figures[at].id for link in verdicts.admitted for at in link.at}
    tied |= {step.figure_id for step in verdicts.chains.steps.values() if step.figure_id}
    rebuilt = (item.check for item in judgement.judged)
    tied |= {c.figure.id for c in rebuilt if c.verdict not in ("unchecked", "unreadable")}
    cases = [make(judgement) for make in context.cases]
    result = Audit(
        (*checks, *asked),
        (*verdicts.steps, *their_steps),
        tuple(case for case in cases if isinstance(case, AuditedCase)),
        (*context.gaps, *untied(reading, tied)),
        ties,
        assets=fixed_charges.settle(order, checks, pricing.charges.corrected),
        unsolved=tuple(case for case in cases if isinstance(case, UnsolvedCase)),
        questions=questions,
        facts=order.facts,
        requirement=pricing.model,
    )
    return with_counts(with_flags(result, reading, web, judgement, pricing), reading)


def diagnosed(context: Context, relations: Sequence[Relation]) -> tuple[Judgement, Web, Verdicts]:
    """The chains in the context's sheet and the other relations, under one diagnosis."""
    figures = context.reading.figures
    printed = Elsewhere(figures)
    # A typeset conversion has a text layer, but the broken cells of its schedules give it away.
    is_damaged = is_garbled(figure for figure in figures if figure.year)
    tied = {figure.id for relation in relations for figure in relation.figures}
    judgement, broken = settled(context, printed)
    web = Web([*chain_relations(judgement, broken, tied), *not_superseded(relations, judgement)])
    verdicts = Verdicts(web, diagnose(web, printed), printed, is_damaged, judgement)
    price(judgement)
    for check in (item.check for item in judgement.judged):
        if check.is_root and check.tariff_impact is not None:
            check.explanation += f" {wording.effect_on_tariff(check.tariff_impact)}"
    return judgement, web, verdicts
