"""Audits one document: figures, then the relations among them, then the diagnosis."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from calc.audit import fixed_charges
from calc.audit.coverage import untied, with_counts
from calc.audit.flags import Flags
from calc.audit.result import Audit
from calc.diagnosis.derivation import tie
from calc.diagnosis.diagnose import diagnose
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.pricing.price import Pricing
from calc.diagnosis.questions import missing_checks, ranked
from calc.diagnosis.settling import with_chains
from calc.diagnosis.verdicts import Verdicts
from calc.diagnosis.web import Web
from calc.diagnosis.wording import worth
from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.formulas.judge import Judgement
from calc.formulas.tariff_impact import price
from calc.models import appraisal, escalation, generic, rates
from calc.models.context import Context
from calc.models.cost_plus.audited import AuditedCase, UnsolvedCase
from calc.records.earlier_orders import Earlier
from calc.records.figures import Reading
from calc.records.rulebook import Rulebook, norms_for
from calc.records.series import Indices
from calc.relations.sources import find_relations

# Rates and escalation come first: the tariff models take their inputs from them.
_CHAINS = (rates, escalation, generic, appraisal)


def audit(
    reading: Reading,
    indices: Indices,
    rulebooks: Iterable[Rulebook] = (),
    earlier: Sequence[Earlier] = (),
) -> Audit:
    context, order = prepared(reading, indices, rulebooks, earlier)
    judgement, web, verdicts = diagnosed(context, find_relations(order))
    checks, derivation = verdicts.every_check(order.garbled), verdicts.derivation

    pricing = Pricing(order, verdicts.admitted, checks)
    pricing.price_findings(checks)
    # The diagnosis asks where it is unsure what is wrong, so a price would be a guess.
    raised = (*context.questions, *order.questions, *pricing.questions(order, checks))
    questions = ranked([*map(pricing.priced, raised), *verdicts.questions], checks)

    cases = [make(judgement) for make in context.cases]
    result = Audit(
        checks=(*checks, *missing_checks(questions, checks, derivation)),
        steps=tuple(derivation.steps.values()),
        cases=tuple(case for case in cases if isinstance(case, AuditedCase)),
        ties=tuple(tie(web, link) for link in verdicts.admitted),
        assets=fixed_charges.settle(order, checks, pricing.charges.corrected),
        unsolved=tuple(case for case in cases if isinstance(case, UnsolvedCase)),
        questions=questions,
        facts=order.facts,
        requirement=pricing.model,
    )
    result = replace(result, gaps=(*context.gaps, *untied(result, reading)))
    if reading.flags:
        result = Flags(web, judgement, pricing, derivation).applied(result, reading)
    for check in (*result.checks, *dict(result.blamed).values()):
        if check.is_root:
            check.parts += tuple(worth.of_finding(check, reading.identity.stage == "draft"))
    return with_counts(result, reading)


def prepared(
    reading: Reading, indices: Indices, rulebooks: Iterable[Rulebook], earlier: Sequence[Earlier]
) -> tuple[Context, Order]:
    """The sheet of chains that the models build, and what the sources of relations work on."""
    context = Context(reading, indices, norms_for(reading.identity, rulebooks), earlier)
    for part in _CHAINS:
        part.build(context)
    norms, gaps = context.norms, context.gaps
    return context, Order(reading.identity, reading.figures, indices, norms, gaps, earlier)


def diagnosed(context: Context, relations: Sequence[Relation]) -> tuple[Judgement, Web, Verdicts]:
    """The chains in the context's sheet and the other relations, under one diagnosis."""
    figures = context.reading.figures
    printed = Elsewhere(figures)
    judgement, every = with_chains(context, relations, printed)
    web = Web(every)
    verdicts = Verdicts(web, diagnose(web, printed), printed, figures, judgement)
    web.restore()
    price(judgement)
    return judgement, web, verdicts
