"""Cells of different tables that have the same coordinates, where one stands against the rest."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.sameness import agreement, repeat

_TWO_OTHERS, _EACH_MORE, _MOST = 2.5, 0.7, 4.5


def relate(order: Order) -> Iterator[Relation]:
    groups = defaultdict(list)
    words_of, dates_of = cache(_words), cache(_dates)
    for figure in order.unscheduled:
        if figure.value and (row := figure.row) and (column := figure.column):
            words = words_of(row.words + column.words, figure.entity)
            if len(words) > 1:
                period = figure.period or dates_of(row.label) + dates_of(column.label)
                groups[words, period, figure.unit].append(figure)
    for figures in groups.values():
        if len(figures) < 3 or len(counts := Counter(figure.value for figure in figures)) != 2:
            continue
        (usual, times), (odd, once) = counts.most_common()
        alone = next(figure for figure in figures if figure.value == odd)
        others = [
            figure
            for figure in figures
            if figure.value == usual
            and len({figure.entity, alone.entity} - {""}) < 2
            and len({figure.stage, alone.stage} - {""}) < 2
        ]
        tables = {figure.row.table for figure in others if figure.row}
        if once == 1 and len(tables) > 1 and agreement(alone, others[0]) is None:
            yield repeat(alone, others[0], min(_TWO_OTHERS + _EACH_MORE * (times - 2), _MOST))


def _words(words: tuple[str, ...], entity: str) -> frozenset[str]:
    """An asset's own name may stand as a row's label."""
    return frozenset(words).difference(entity.lower().split())


def _dates(label: str) -> tuple[str, ...]:
    return tuple(word for word in label.split() if "20" in word)
