"""Relations from CERC's tariff regulations: each printed line of a working against its formula."""

from collections.abc import Iterator

from calc.fixed_charges.assets import rebuilds
from calc.relations.fixed_charges import interim, lines, merged, om
from calc.relations.fixed_charges.made import borne_out
from calc.relations.order import Order
from calc.relations.relation import Relation


def relate(order: Order) -> list[Relation]:
    return borne_out(list(_relations(order)))


def _relations(order: Order) -> Iterator[Relation]:
    found = rebuilds(order)
    for rebuild in found:
        yield from lines.relate(rebuild, order)
        yield from om.relate(rebuild)
    yield from merged.relate([rebuild.ledger for rebuild in found])
    yield from interim.relate(order)
