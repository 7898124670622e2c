"""True-up and ARR orders, by what their rows are called.

The general sources learn a formula from the columns in which it holds. A working with one column
has no other, and a slip that is worked with leaves every later total intact.
"""

from collections.abc import Iterator

from calc.relations.order import Order
from calc.relations.relation import Relation
from calc.relations.true_up import cumulative_gap, interest, sections, workings


def relate(order: Order) -> Iterator[Relation]:
    for source in (workings, sections, interest, cumulative_gap):
        yield from source.relate(order)
