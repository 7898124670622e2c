"""An interim tariff is the stated share of the claim (Regulation 10(3))."""

from collections.abc import Iterator
from contextlib import suppress

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.facts.fixed_charges.quantities import CHARGES
from calc.models.fixed_charges.printed import Lacking, Printed
from calc.relations.models.fixed_charges.made import STATED, relation


def relate(order: Order) -> Iterator[Relation]:
    charges = [figure for figure in order.figures if figure.quantity == CHARGES]
    claims = [figure for figure in charges if figure.stage == "claimed"]
    for figure in charges:
        if figure.stage != "allowed" or "interim" not in figure.terms:
            continue
        same = [c for c in claims if (c.case, c.period) == (figure.case, figure.period)]
        beside = [c for c in same if c.row == figure.row or c.column == figure.column]
        if len(found := beside or same) != 1:
            continue
        with suppress(Lacking):
            share, made = float(figure.terms["interim"]), Printed(figure)
            check = made.equals(made.put(found) * (share / 100))
            basis = f"the order's interim tariff of {share:g}% of the claim"
            yield relation(check, basis, None, check.value, evidence=STATED)
