"""Reads one column of money as a statement: which rows are items, and what each total is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from calc.facts.fact import HEAD, OTHER, rounding_of, value_of
from calc.records.figures import Figure

REQUIREMENTS = ("gross_arr", "net_arr", "total_arr")
REVENUES = ("revenue", "revenue_at_new_tariff")
_NO_COSTS = (*REQUIREMENTS, *REVENUES, "non_tariff_income", "past_gaps", "gap", OTHER)
_PARENTS = ("om", "finance", "power_purchase", "non_tariff_income", "past_gaps")
_WHOLE_BUSINESS = ("power_purchase", "generation")
_FEWEST_COSTS = 4


@dataclass
class Row:
    figure: Figure
    head: str
    is_item: bool = True  # neither a total of other rows, nor below the requirement
    part_of: str = ""  # the requirement that it is added into
    adds_up: bool = False  # of a total: whether its items bear it out
    is_deducted: bool = False  # as a part of a deduction, though its own label does not say so
    is_reversed: bool = False  # the total shows it to go the other way, as a negative income does

    @cached_property
    def value(self) -> float:
        return value_of(self.figure)

    @cached_property
    def rounding(self) -> float:
        return rounding_of(self.figure)

    @property
    def sign(self) -> int:
        """With which its amount enters the requirement."""
        is_deducted = self.is_deducted or _has_role(self, "less")
        return -1 if is_deducted or self.head == "non_tariff_income" else 1

    @property
    def amount(self) -> float:
        """A deduction is printed with a minus as often as without."""
        amount = abs(self.value) if self.sign < 0 else self.value
        return -amount if self.is_reversed else amount


def read_statement(figures: Sequence[Figure]) -> list[Row]:
    rows = [Row(figure, figure.terms[HEAD]) for figure in figures]
    # An account of income and expenditure begins with the income, which is in no total of costs.
    start = 0
    if rows[0].head in REVENUES:
        start = next((at for at, row in enumerate(rows) if row.head not in _NO_COSTS), 0)
    _find_totals(rows[start:])
    # An expenditure to which the return is still to be added is only a sub-total.
    returned = next((at for at, row in enumerate(rows) if row.head == "return" and row.value), 0)
    for row in rows[:returned]:
        row.head = OTHER if row.head in REQUIREMENTS else row.head
    if is_summary(rows):
        name_requirements(rows[start:], "gross_arr")
    return rows


def is_summary(rows: Sequence[Row]) -> bool:
    """Whether it builds a requirement from costs of several kinds."""
    last = max((at for at, row in enumerate(rows) if row.head in REQUIREMENTS), default=0)
    return len({row.head for row in rows[:last]}.difference(_NO_COSTS)) >= _FEWEST_COSTS


def name_requirements(rows: Sequence[Row], first: str) -> None:
    """Orders call any of the three requirements "ARR": the rows above a total tell which it is.

    `first` is the one that the rows begin with. Of several totals of one kind, the last is whole.
    """
    kind, waiting, totals = first, list[Row](), dict[str, Row]()
    for row in rows:
        if row.head in (*REVENUES, "gap") and totals:
            break
        if row.head == "non_tariff_income" and kind == "gross_arr":
            kind = "net_arr"
        elif row.head == "past_gaps" and kind == "net_arr":
            kind = "total_arr"
        if row.head in REQUIREMENTS:
            if kind in totals:
                totals[kind].head = OTHER
            row.head, totals[kind] = kind, row
            for item in waiting:
                item.part_of = kind
            waiting = []
        elif row.is_item:
            waiting.append(row)
    for row in rows:
        if row.head in REQUIREMENTS and row is not totals.get(row.head):
            row.head = OTHER


def _find_totals(rows: Sequence[Row]) -> None:
    items: list[Row] = []
    for at, row in enumerate(rows):
        if row.head in (*_PARENTS, OTHER) and _heads_parts(row, rows[at + 1 :]):
            row.is_item, row.adds_up = False, True
        elif row.head in REQUIREMENTS and items:
            row.is_item, row.adds_up = False, _is_sum(row, items) or _reverse_one(row, items)
        elif row.head == OTHER and _has_role(row, "total") and _is_requirement(row, items):
            row.head, row.is_item, row.adds_up = REQUIREMENTS[0], False, True
        elif _is_called_total(row) and _is_sum_of_first(row, items[::-1]):
            row.is_item, row.adds_up = False, True
        elif row.head == OTHER and _has_role(row, "total") and not _has_role(row, "difference"):
            row.is_item = False
        else:
            items.append(row)


def _heads_parts(row: Row, below: Sequence[Row]) -> bool:
    """Whether it is the sum of the rows below it. The parts of a deduction are taken off too."""
    if row.head == OTHER and (row.sign < 0 or _has_role(row, "total")):
        return False
    if _is_sum_of_first(row, below):
        return True
    if row.sign > 0:
        return False
    count = _count_of_first(row, [replace(part, is_deducted=True) for part in below])
    for part in below[:count]:
        part.is_deducted = True
    return bool(count)


def _reverse_one(total: Row, items: Sequence[Row]) -> bool:
    """Orders print a past gap with either sign, and income may be negative. The total tells."""
    for row in items:
        is_negative_income = row.head == "non_tariff_income" and row.value < 0
        if row.head == "past_gaps" or is_negative_income:
            row.is_reversed = True
            if _is_sum(total, items):
                return True
            row.is_reversed = False
    return False


def _is_requirement(total: Row, items: Sequence[Row]) -> bool:
    """A bare "Total" is one, if it adds up costs of several kinds and no revenue."""
    heads = {row.head for row in items}
    has_costs = len(heads.difference(_NO_COSTS)) >= _FEWEST_COSTS and heads.isdisjoint(REVENUES)
    return has_costs and not heads.isdisjoint(_WHOLE_BUSINESS) and _is_sum(total, items)


def _is_called_total(row: Row) -> bool:
    return row.head in _PARENTS or _has_role(row, "total")


def _has_role(row: Row, role: str) -> bool:
    return row.figure.row is not None and role in row.figure.row.roles


def _is_sum_of_first(total: Row, rows: Sequence[Row]) -> bool:
    return bool(_count_of_first(total, rows))


def _count_of_first(total: Row, rows: Sequence[Row]) -> int:
    """How many of the first of `rows` it is the sum of: two or more, or else 0."""
    if not total.amount:
        return 0
    wanted, added, slack = total.sign * total.amount, 0.0, total.rounding
    for count, row in enumerate(rows, 1):
        added += row.sign * row.amount
        slack += row.rounding
        if count > 1 and abs(added - wanted) <= slack:
            return count
    return 0


def _is_sum(total: Row, items: Sequence[Row]) -> bool:
    slack = sum(row.rounding for row in (total, *items))
    return abs(sum(row.sign * row.amount for row in items) - total.sign * total.amount) <= slack
