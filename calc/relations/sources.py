"""The sources of relations. A new kind of check is one new module, listed here."""

from collections.abc import Callable, Iterable

from calc.relations import (
    carried,
    entered,
    fixed_charges,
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
    sentences.relate,
    mentions.relate,
    entered.relate,
    fixed_charges.relate,
)
