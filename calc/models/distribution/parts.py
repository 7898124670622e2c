"""A line of a summary that adds up rows of a working, where the order never prints that sum."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

from calc.evidence.order import Order
from calc.evidence.relation import slot
from calc.evidence.working import half_digit, holds
from calc.facts.coordinates import licensee_of, period_of, stage_of
from calc.facts.fact import ALL, HEAD, MONEY, unit_of
from calc.formulas.expr import total
from calc.models.distribution.statements import Printed, Summary, own_stage
from calc.models.distribution.tracing import Way
from calc.records.figures import Figure
from calc.scoring.evidence import surprise

# Heads that a summary may print as one line.
_TRANSMISSION = ("transmission_charges", "interstate_transmission", "load_despatch")
_KIN = (
    {"power_purchase", "generation", *_TRANSMISSION},
    {"om", "employee", "repairs", "administration"},
    {"finance", "loan_interest", "working_capital_interest", "deposit_interest"},
)
_MOST_ROWS, _MOST_PARTS = 8, 4
_BEYOND_CHANCE = 9.0  # the surprise that a match among some hundred sums must have

Columns = Mapping[tuple[str, str], Sequence[Sequence[Figure]]]  # by licensee and period


def working_columns(order: Order) -> Columns:
    identity, cells = order.identity, defaultdict(list)
    for figure in order.figures:
        if figure.row and figure.column and figure.value and HEAD in figure.terms:
            period = period_of(figure, identity)
            is_own = stage_of(figure, period, identity) == own_stage(identity)
            if is_own and unit_of(figure) == MONEY and figure.table_role != "memo":
                place = figure.row.table, figure.column.at
                cells[licensee_of(figure, identity), period, place].append(figure)
    found = defaultdict(list)
    for (licensee, period, _), column in cells.items():
        found[licensee, period].append(column)
    return found


def summed_elsewhere(
    row: Printed, summary: Summary, every: Sequence[Summary], columns: Columns
) -> Way | None:
    """Power is often bought for all the licensees at once, so its working goes before their sum."""
    if not row.part_of or not row.figure.value:
        return None
    if way := _of_kin(row, columns.get(summary.key[:2], ())):
        return way
    if summary.key.licensee != ALL or not row.figure.row:
        return None
    parts = [
        each.figure
        for other in every
        if other.key.period == summary.key.period and other is not summary
        for each in other.rows
        if each.figure.row == row.figure.row
    ]
    return _sum_of(row.figure, parts) if len(parts) > 1 else None


def _of_kin(row: Printed, columns: Sequence[Sequence[Figure]]) -> Way | None:
    figure, kin = row.figure, next((heads for heads in _KIN if row.head in heads), set())
    if surprise(figure.value or 0.0, 2 * half_digit(figure)) < _BEYOND_CHANCE:
        return None
    for column in columns:
        cells = [cell for cell in column if cell.terms[HEAD] in kin and cell.unit == figure.unit]
        # Where the sum is printed, the audit has already tied it to its rows.
        if len(cells) > _MOST_ROWS or any(cell.value == figure.value for cell in column):
            continue
        for size in range(2, _MOST_PARTS + 1):
            for parts in combinations(cells, size):
                if way := _sum_of(figure, parts):
                    return way
    return None


def _sum_of(figure: Figure, parts: Sequence[Figure]) -> Way | None:
    formula = total(map(slot, range(len(parts))))
    return Way(formula, parts) if holds(figure, formula, parts) else None
