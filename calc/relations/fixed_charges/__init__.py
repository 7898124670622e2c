"""Relations from CERC's tariff regulations: each printed line of a working against its formula."""

from collections.abc import Iterable, Iterator

from calc.fixed_charges.assets import rebuilds
from calc.fixed_charges.rebuild import Rebuild
from calc.relations.fixed_charges import energy_charge, interim, lines, merged, om
from calc.relations.fixed_charges.made import borne_out
from calc.relations.order import Order
from calc.relations.relation import Relation


def relate(order: Order) -> list[Relation]:
    return borne_out(list(_relations(order)))


def line_relations(found: Iterable[Rebuild], order: Order) -> Iterator[Relation]:
    for rebuild in found:
        yield from lines.relate(rebuild, order)
        yield from om.relate(rebuild)


def _relations(order: Order) -> Iterator[Relation]:
    found = rebuilds(order)
    yield from line_relations(found, order)
    yield from merged.relate([rebuild.ledger for rebuild in found])
    yield from interim.relate(order)
    yield from energy_charge.relate(order)
