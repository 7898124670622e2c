"""The sources of relations. A new kind of check is one new module, listed here."""

from collections.abc import Callable, Iterable

from calc.relations import fixed_charges
from calc.relations.order import Order
from calc.relations.relation import Relation

SOURCES: tuple[Callable[[Order], Iterable[Relation]], ...] = (fixed_charges.relate,)
