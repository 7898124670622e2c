"""The sources of relations. A new kind of check is one new module, listed here."""

from collections.abc import Callable, Iterable

from calc.relations import (
    carried,
    distribution,
    earlier_balances,
    earlier_claims,
    earlier_columns,
    entered,
    fixed_charges,
    like_labelled,
    mentions,
    repeats,
    sentences,
    stated,
    sums,
    workings,
)
from calc.relations.order import Order
from calc.relations.relation import Relation

# Of the first three, each leaves alone the rows and columns that one before it has worked out.
SOURCES: tuple[Callable[[Order], Iterable[Relation]], ...] = (
    stated.relate,
    sums.relate,
    workings.relate,
    carried.relate,
    repeats.relate,
    like_labelled.relate,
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
