"""A petition's claims against what the licensee's earlier order approved for the same year.

To claim more is no error, but it is what an objector asks about before the order is passed.
"""

from collections.abc import Iterator

from calc.evidence.citing import amount
from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.sameness import conversion
from calc.facts.coordinates import is_past
from calc.facts.fact import Fact, Key
from calc.facts.find import facts_of
from calc.records import units
from calc.records.earlier_orders import Earlier
from calc.records.figures import Reading
from calc.records.questions import Question

# These go by norms. Power purchase and the interest on deposits are passed through as they fall.
_BY_NORMS = {
    "employee": "employee costs",
    "repairs": "repairs and maintenance",
    "administration": "administration",
    "om": "operation and maintenance",
    "depreciation": "depreciation",
    "loan_interest": "interest on loans",
    "working_capital_interest": "interest on working capital",
    "return": "its return",
}
_PARTS_OF_OM = ("employee", "repairs", "administration")
_USUAL_DRIFT = 0.1  # of the approved amount


def relate(order: Order) -> Iterator[Relation]:
    """Asks about a petition's claims. It proposes no relation."""
    if order.identity.kind == "petition" and order.earlier:
        order.questions += _above_approval(order)
    return iter(())


def _above_approval(order: Order) -> Iterator[Question]:
    approved: dict[Key, tuple[Fact, Earlier]] = {}
    for earlier in order.earlier:  # the latest first, as a review replaces the first approval
        for fact in facts_of(Reading(earlier.identity, earlier.figures)):
            if fact.key.stage == "allowed":
                approved.setdefault(fact.key._replace(stage="claimed"), (fact, earlier))
    claims = {
        fact.key: fact
        for fact in order.facts
        if fact.key in approved
        and not (fact.key.category or is_past(fact.key.period, order.identity))
    }
    for key, claim in claims.items():
        has_parts = key.head == "om" and all(key._replace(head=h) in claims for h in _PARTS_OF_OM)
        allowed, earlier = approved[key]
        is_above = claim.value > allowed.value * (1 + _USUAL_DRIFT) + claim.rounding
        if key.head in _BY_NORMS and is_above and not has_parts:
            yield _question(claim, allowed, earlier)


def _question(claim: Fact, allowed: Fact, earlier: Earlier) -> Question:
    figure, excess = claim.figure, claim.value - allowed.value
    text = (
        f"The petition claims {amount(figure)} for {_BY_NORMS[claim.key.head]} in "
        f"{claim.key.period}, against {amount(allowed.figure)} approved in "
        f"{earlier.cite(allowed.figure)}. Consumers pay the excess if the commission allows it."
    )
    factor = conversion(allowed.figure.unit, figure.unit) or 1.0
    expected = (allowed.figure.value or 0.0) * factor
    return Question(figure, "outlier", text, "", expected, units.in_rupees(excess, claim.unit))
