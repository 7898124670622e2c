"""Audits one document: figures, then the relations among them, then the diagnosis."""

from collections.abc import Iterable, Iterator, Sequence

from calc.audit import appraisal, escalation, generic, rates
from calc.audit.context import Context
from calc.audit.coverage import untied
from calc.checks import PASSING, Audit, Check
from calc.diagnosis.diagnose import diagnose
from calc.diagnosis.effect import price_chains
from calc.diagnosis.elsewhere import Elsewhere
from calc.diagnosis.grouping import grouped
from calc.diagnosis.verdicts import Verdicts
from calc.diagnosis.web import Web
from calc.earlier_orders import Earlier
from calc.engine.expr import Const
from calc.engine.findings import find_roots
from calc.engine.judge import judge
from calc.engine.misreading import is_garbled
from calc.engine.trace import explained_checks, steps
from calc.figures import Reading
from calc.fixed_charges.assets import assets
from calc.relations.order import Order
from calc.relations.relation import Relation, scale
from calc.relations.sources import relations_of
from calc.rulebook import Rulebook, norms_for
from calc.series import Indices

# Rates and escalation come first: the tariff models take their inputs from them.
_PARTS = (rates, escalation, generic, appraisal)
_METHOD = 10.0  # the evidence for a method that the order itself sets out


def audit(
    reading: Reading,
    indices: Indices,
    rulebooks: Iterable[Rulebook] = (),
    earlier: Sequence[Earlier] = (),
) -> Audit:
    context = Context(reading, indices, norms_for(reading.identity, rulebooks), earlier)
    modelled = _modelled(context)
    order = Order(reading.identity, reading.figures, indices, context.norms, context.gaps, earlier)
    relations = relations_of(order)
    web = Web([*_as_relations(modelled.checks), *relations])
    amounts = [figure for figure in reading.figures if figure.value]
    price_chains(web, modelled.checks)
    printed = Elsewhere(amounts)
    findings = grouped(web, diagnose(web, printed))
    verdicts = Verdicts(web, findings, printed, is_garbled(reading.figures))
    tied = {web.figures[at].id for link in verdicts.admitted for at in link.at}
    tied |= {step.figure_id for step in modelled.steps if step.figure_id}
    checks = _together(modelled.checks, list(verdicts.checks.values()))
    return Audit(
        checks,
        modelled.steps + verdicts.steps,
        modelled.cases,
        (*context.gaps, *untied(reading, tied)),
        tuple(verdicts.ties()),
        len(amounts),
        sum(figure.id in tied for figure in amounts),
        assets=assets(order, checks),
    )


def _modelled(context: Context) -> Audit:
    """The chains that are rebuilt from the official series and the stated norms."""
    for part in _PARTS:
        part.build(context)
    judgement = judge(context.sheet)
    # Each look only adds doubts, so this ends.
    while sum(look(judgement) for look in context.second_looks):
        judgement = judge(context.sheet)
    find_roots(judgement)
    cases = tuple(case for make in context.cases if (case := make(judgement)))
    return Audit(explained_checks(judgement), steps(judgement), cases)


def _as_relations(checks: Iterable[Check]) -> Iterator[Relation]:
    for check in checks:
        figure = check.figure
        right = figure.value if check.verdict in PASSING else check.recomputed
        if right is not None and check.verdict in (*PASSING, "discrepancy"):
            source = "model" if figure.case else "official"
            yield Relation(source, figure, Const(right * scale(figure)), (), _METHOD)  # type: ignore[arg-type]


def _together(modelled: Sequence[Check], diagnosed: Sequence[Check]) -> tuple[Check, ...]:
    """A chain's own verdict on a figure stands, unless it had none to give."""
    ours = {check.figure.id: check for check in diagnosed}
    kept = []
    for check in modelled:
        other = ours.get(check.figure.id)
        if other and check.verdict == "unchecked" and other.verdict == "discrepancy":
            continue
        if other and other.is_root and check.is_root and check.effect_rupees is None:
            check.effect_rupees = other.effect_rupees
        kept.append(check)
    heads = {check.figure.id: check.caused_by or check.figure.id for check in kept}
    for check in diagnosed:
        check.caused_by = heads.get(check.caused_by or "", check.caused_by)
    return (*kept, *(check for check in diagnosed if check.figure.id not in heads))
