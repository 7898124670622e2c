"""Relations from CERC's tariff regulations: each printed line of a working against its formula."""

from collections.abc import Iterable, Iterator

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.facts.fixed_charges.quantities import QUANTITIES
from calc.models.fixed_charges.assets import rebuilds
from calc.models.fixed_charges.rebuild import Rebuild
from calc.relations.models.fixed_charges import energy_charge, interim, lines, merged, om
from calc.relations.models.fixed_charges.made import borne_out


def relate(order: Order) -> list[Relation]:
    return borne_out(list(_relations(order)))


def is_coincidence(relation: Relation) -> bool:
    """Two lines of one working are not one fact, though they are equal in a year of no change."""
    if relation.source != "repeated" or "working" not in relation.result.terms:
        return False
    workings = {figure.terms.get("working") for figure in relation.figures}
    names = {figure.terms.get("line") for figure in relation.figures}
    return len(workings) == 1 and len(names & QUANTITIES.keys()) > 1


def line_relations(found: Iterable[Rebuild], order: Order) -> Iterator[Relation]:
    for rebuild in found:
        yield from lines.relate(rebuild, order)
        yield from om.relate(rebuild, order)


def _relations(order: Order) -> Iterator[Relation]:
    found = rebuilds(order)
    yield from line_relations(found, order)
    yield from merged.relate([rebuild.ledger for rebuild in found])
    yield from interim.relate(order)
    yield from energy_charge.relate(order)
