"""The sources of relations. A new kind of check is one new module, listed here."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from calc.beside import Beside
from calc.engine.expr import FUNCTIONS
from calc.relations import (
    carried,
    earlier_balances,
    earlier_columns,
    entered,
    fixed_charges,
    mentions,
    namesakes,
    repeats,
    sentences,
    stated,
    sums,
    true_up,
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
    namesakes.relate,
    sentences.relate,
    mentions.relate,
    entered.relate,
    fixed_charges.relate,
    true_up.relate,
    earlier_balances.relate,
    earlier_columns.relate,
)
# These change nothing in the order, and ask nothing of what another source has found.
_INDEPENDENT = (repeats.relate, mentions.relate)
_PRINTED = ("stated", "arithmetic")


@contextmanager
def seek_relations(order: Order, beside: Beside) -> Iterator[Callable[[], list[Relation]]]:
    """Sets the independent sources going. Gives a function that runs the rest, and has them all."""
    apart = [source for source in SOURCES if source in _INDEPENDENT]
    strips = (s for table in order.tables for s in (*table.rows.strips, *table.columns.strips))
    shared = (*order.figures, *strips, *FUNCTIONS)

    def relations() -> list[Relation]:
        by_source = {source: list(source(order)) for source in SOURCES if source not in apart}
        by_source.update(zip(apart, theirs(), strict=True))
        found = (relation for source in SOURCES for relation in by_source[source])
        return [r for r in found if r.result.id not in order.overruled or r.source not in _PRINTED]

    with beside(lambda: [list(source(order)) for source in apart], shared) as theirs:
        yield relations
