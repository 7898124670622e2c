"""Builds one sheet from all that a document prints, and judges it."""

from collections.abc import Iterable, Sequence

from calc.audit import appraisal, escalation, generic, rates, stated_formulas
from calc.audit.context import Context
from calc.checks import Audit
from calc.earlier_orders import Earlier
from calc.engine.findings import find_roots
from calc.engine.judge import judge
from calc.engine.trace import explained_checks, steps
from calc.figures import Reading
from calc.fixed_charges.assets import assets
from calc.relations.order import Order
from calc.rulebook import Rulebook, norms_for
from calc.series import Indices

# Rates and escalation come first: the tariff models take their inputs from them.
_PARTS = (rates, escalation, stated_formulas, generic, appraisal)


def audit(
    reading: Reading,
    indices: Indices,
    rulebooks: Iterable[Rulebook] = (),
    earlier: Sequence[Earlier] = (),
) -> Audit:
    context = Context(reading, indices, norms_for(reading.identity, rulebooks), earlier)
    for part in _PARTS:
        part.build(context)
    judgement = judge(context.sheet)
    # Each look only adds doubts, so this ends.
    while sum(look(judgement) for look in context.second_looks):
        judgement = judge(context.sheet)
    find_roots(judgement)
    cases = tuple(case for make in context.cases if (case := make(judgement)))
    checks = explained_checks(judgement)
    charged = assets(Order(reading.identity, reading.figures, indices, context.norms), checks)
    return Audit(checks, steps(judgement), cases, tuple(context.gaps), assets=charged)
