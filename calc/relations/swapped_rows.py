"""A whole row that another table prints under the label of the row next to it."""

from collections.abc import Iterator, Mapping

from calc.relations.order import Order
from calc.relations.relation import Relation
from calc.relations.sameness import repeat
from calc.relations.tables import Strip

_EVIDENCE = 5.0
_LEAST_VALUES, _TELLING = 3, 7.0  # that the two rows share, and the surprise at each

Equal = Mapping[tuple[Strip, Strip], Mapping[tuple[int, int], float]]


def swapped_rows(order: Order, equal: Equal) -> Iterator[Relation]:
    """`equal` has the lanes in which two strips print one value, and the surprise at that."""
    rows = {strip: table.rows.strips for table in order.tables for strip in table.rows.strips}
    for pair, found in equal.items():
        if len(found) < _LEAST_VALUES or pair[0] not in rows or pair[1] not in rows:
            continue
        telling = {pair[0].values[lane] for (lane, _), fit in found.items() if fit > _TELLING}
        if len(telling) < _LEAST_VALUES:
            continue
        for (strip, twin), lanes in ((pair, list(found)), (pair[::-1], [e[::-1] for e in found])):
            other = _namesake(twin, strip, rows[strip])
            if not other or (other, twin) in equal or (twin, other) in equal:
                continue
            for lane, its_lane in lanes:
                if (wrong := other.cells[lane]) and (right := twin.cells[its_lane]):
                    relation = repeat(wrong, right, _EVIDENCE, (other, strip))
                    relation.swapped_with = strip.cells[lane]
                    yield relation


def _namesake(twin: Strip, strip: Strip, rows: list[Strip]) -> Strip | None:
    """The row beside `strip` that has the label of its twin, which is nothing like its own."""
    words = set(twin.line.words)
    if twin.line.roles or len(words) < 2 or not strip.line.words or words & set(strip.line.words):
        return None
    beside = rows[max(0, strip.position - 1) : strip.position + 2]
    return next((other for other in beside if set(other.line.words) == words), None)
