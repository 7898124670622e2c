"""The sources of relations. A new kind of check is one new module, listed here."""

from collections.abc import Callable, Iterable

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.relations import entered
from calc.relations.earlier import balances as earlier_balances
from calc.relations.earlier import claims as earlier_claims
from calc.relations.earlier import columns as earlier_columns
from calc.relations.models import distribution, fixed_charges
from calc.relations.prose import mentions, sentences
from calc.relations.tables import carried, repeats, stated, sums, workings

# Of the first three, each leaves alone the rows and columns that one before it has worked out.
SOURCES: tuple[Callable[[Order], Iterable[Relation]], ...] = (
    stated.relate,
    sums.relate,
    workings.relate,
    carried.relate,
    repeats.relate,
    sentences.relate,
    mentions.relate,
    entered.relate,
    fixed_charges.relate,
    distribution.relate,
    earlier_balances.relate,
    earlier_columns.relate,
    earlier_claims.relate,
)
_PRINTED = ("stated", "arithmetic")


def find_relations(order: Order) -> list[Relation]:
    found = [relation for source in SOURCES for relation in source(order)]
    found = [relation for relation in found if not fixed_charges.is_coincidence(relation)]
    return [r for r in found if r.result.id not in order.overruled or r.source not in _PRINTED]
