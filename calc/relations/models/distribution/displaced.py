"""A column that is copied from another table with its figures in the wrong rows.

The figures are all there, so every total holds. Only the rows' labels show it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import may_go_together
from calc.evidence.working import half_digit, value_of
from calc.records.figures import Figure
from calc.relations.models.distribution.rows import by_item
from calc.scoring.evidence import surprise

_EVIDENCE, _COPIED = 9.0, 6.0
_FEWEST_MOVED = 3  # two figures that change places are a swap, which the diagnosis finds itself
_BEYOND_CHANCE = 14.0  # the surprise that the moved figures must have together
_Items = dict[tuple[str, ...], Figure]


def relate(order: Order) -> Iterator[Relation]:
    columns = [by_item(column) for table in order.tables for column in table.transposed.rows]
    columns = [column for column in columns if len(column) >= _FEWEST_MOVED]
    having: dict[float, list[int]] = defaultdict(list)
    for at, column in enumerate(columns):
        values = {figure.value for figure in column.values() if figure.value and figure.decimals}
        shared = Counter(other for value in values for other in having[value])
        for other, count in shared.items():
            if count >= _FEWEST_MOVED and (found := _displaced(column, columns[other])):
                yield from found
                break
        for value in values:
            having[value].append(at)


def _displaced(later: _Items, earlier: _Items) -> list[Relation]:
    pairs = [(cell, earlier[item]) for item, cell in later.items() if item in earlier]
    moved = [(cell, source) for cell, source in pairs if cell.value != source.value]
    holding = {cell.value: cell for cell, _ in moved}
    if not _FEWEST_MOVED <= len(moved) == len(holding):
        return []
    first, source = moved[0]
    if not (first.row and source.row and first.row.table != source.row.table):
        return []
    if holding.keys() != {source.value for _, source in moved} or not may_go_together(
        first, source
    ):
        return []
    if sum(surprise(value_of(cell), 2 * half_digit(cell)) for cell, _ in moved) < _BEYOND_CHANCE:
        return []
    return [
        Relation(
            "model",
            cell,
            slot(0),
            [source],
            _EVIDENCE if cell.value != source.value else _COPIED,
            family=first.id,
            may_be_swapped=True,
        )
        for cell, source in pairs
    ]
