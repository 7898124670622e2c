"""The workings of a licensee's revenue requirement and tariff, by what their rows are called.

The general sources learn a formula from the columns in which it holds. A working with one column
has no other, and a slip that is worked with leaves every later total intact.
"""

from collections.abc import Iterator

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.records.earlier_orders import keeps_accounts
from calc.relations.models.distribution import (
    cumulative_gap,
    decided,
    depreciation,
    displaced,
    energy,
    inflation,
    interest,
    outliers,
    revenue,
    sections,
    sharing,
    stations,
    surcharge,
    workings,
)

_SOURCES = (
    *(workings, energy, stations, depreciation, interest, sharing, revenue, surcharge),
    *(inflation, decided, displaced, sections, cumulative_gap),
)


def relate(order: Order) -> Iterator[Relation]:
    if keeps_accounts(order.identity):
        for source in _SOURCES:
            yield from source.relate(order)
        order.questions += outliers.questions(order)
