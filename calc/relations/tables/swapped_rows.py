"""A whole row that another table prints under the label of the row next to it."""

from collections.abc import Iterator, Mapping

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.sameness import repeat
from calc.evidence.tables import Row
from calc.scoring.evidence import ANNOUNCED, TELLING

_LEAST_VALUES = 3  # that the two rows share beyond chance

Equal = Mapping[tuple[Row, Row], Mapping[tuple[int, int], float]]


def swapped_rows(order: Order, equal: Equal) -> Iterator[Relation]:
    """Relations for such rows. `equal` has the columns in which two rows print one value."""
    rows = {row: table.upright.rows for table in order.tables for row in table.upright.rows}
    for pair, found in equal.items():
        if len(found) < _LEAST_VALUES or pair[0] not in rows or pair[1] not in rows:
            continue
        telling = {pair[0].values[column] for (column, _), fit in found.items() if fit > TELLING}
        if len(telling) < _LEAST_VALUES:
            continue
        for (row, twin), columns in ((pair, list(found)), (pair[::-1], [e[::-1] for e in found])):
            other = _with_same_label(twin, row, rows[row])
            if not other or (other, twin) in equal or (twin, other) in equal:
                continue
            for column, its_column in columns:
                if (wrong := other.cells[column]) and (right := twin.cells[its_column]):
                    relation = repeat(wrong, right, ANNOUNCED, (other, row))
                    relation.swapped_with = row.cells[column]
                    yield relation


def _with_same_label(twin: Row, row: Row, rows: list[Row]) -> Row | None:
    """The row beside `row` that has the label of its twin, which is nothing like its own."""
    words = set(twin.line.words)
    if twin.line.roles or len(words) < 2 or not row.line.words or words & set(row.line.words):
        return None
    beside = rows[max(0, row.position - 1) : row.position + 2]
    return next((other for other in beside if set(other.line.words) == words), None)
