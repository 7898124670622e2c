"""Innocent reasons for a mismatch that only the page shows: other rows, headings and notes."""

import re
from collections.abc import Iterator
from itertools import combinations

from calc.audit.stated_formulas.formula import Amount, covers, is_linear, span
from calc.engine.ranges import Range
from extractors.dates import find_dates, find_financial_years
from extractors.orders.stated_formulas.axes import BLANK, Axis, Line
from extractors.orders.stated_formulas.grid import GARBLED
from extractors.orders.stated_formulas.relation import Relation

_FOOTNOTE = re.compile(r"[*#@†‡^$¹²³⁴⁵⁶⁷⁸⁹\]]$")
_DAYS = re.compile(r"\b(\d{1,3})\s*days\b", re.I)
_DAYS_ROW = re.compile(r"\b(?:no\.?|number) of days\b|^days\b", re.I)
_NEIGHBOURS = 12
# This many broken numbers show that the table was retyped by a machine.
_GARBLED_CELLS = 3


def add_doubts(relation: Relation) -> None:
    """Also drops the lanes to which the formula plainly does not apply."""
    for lane, result in list(relation.misfits.items()):
        if not relation.text or _fits_with_merged_cell(relation, lane):
            continue
        if _is_another_kind(relation, lane):
            del relation.misfits[lane]
        elif result is not None and (doubt := _doubt(relation, lane, result)):
            relation.doubts[lane] = doubt


def days_covered(axis: Axis, lane: int) -> int | None:
    """For a column that is part of a year."""
    heading = axis.lanes[lane].label
    days = None
    if found := _DAYS.search(heading):
        days = int(found[1])
    elif len(dates := find_dates(heading)) == 2:
        days = (dates[1].date - dates[0].date).days + 1
    else:
        counts = [line.amounts[lane] for line in axis.lines if _DAYS_ROW.search(line.label)]
        days = min((int(n.value) for n in counts if n and 0 < n.value < 400), default=None)
    return days if days and 0 < days < 365 else None


def _printed(relation: Relation, lane: int) -> Amount:
    return relation.line.amounts[lane] or BLANK


def _fits_with_merged_cell(relation: Relation, lane: int) -> bool:
    """A value that spans several lanes is printed in only one of them."""
    axis = relation.axis
    blank = [line for line in relation.inputs if line.amounts[lane] is None and line.has_values]
    if len(blank) != 1:
        return False
    (line,) = blank
    filled = [i for i, amount in enumerate(line.amounts) if amount]
    for other in [*[i for i in filled if i < lane][-1:], *[i for i in filled if i > lane][:1]]:
        here, there = axis.lookup(lane), axis.lookup(other)
        result = span(
            relation.formula,
            lambda r, here=here, there=there: (there if axis.line_of(r) is line else here)(r),  # type: ignore[misc]
        )
        if covers(result, _printed(relation, lane)):
            row, column = axis.position(line.index, other)
            cell = f"r{row + 1}c{column + 1}"
            relation.merged[lane] = re.sub(rf"\b{axis.ref(line.index)}\b", cell, relation.text)
            return True
    return False


def _is_another_kind(relation: Relation, lane: int) -> bool:
    """A column of rates or shares beside columns of amounts, or a row of them among such rows."""
    axis = relation.axis

    def is_ratio(i: int) -> bool:
        label = axis.lanes[i].label
        return axis.words.says("ratio", label) or "%" in axis.text(relation.line.index, i)

    if not relation.fits or not is_ratio(lane):
        return False
    return 2 * sum(map(is_ratio, relation.fits)) <= len(relation.fits)


def _doubt(relation: Relation, lane: int, result: Range) -> str:
    axis, printed = relation.axis, _printed(relation, lane)
    across = "column" if axis.name == "row" else "row"
    heading = axis.lanes[lane].label
    linear = is_linear(relation.formula)
    if any(_FOOTNOTE.search(axis.text(o.index, lane)) for o in (relation.line, *relation.inputs)):
        return "a footnote may adjust it"
    if not relation.inputs:
        return "the numbers in its label do not give it, and may be stale"
    if not linear and any(
        axis.words.says(k, heading) for k in ("all_together", "total", "average", "difference")
    ):
        return f"its {across} sums up the others, so the formula need not hold there"
    if _may_be_pro_rated(relation, lane, result):
        return "it may be for part of a year, and the table does not say how many days"
    values = [a.value for line in relation.inputs if (a := line.amounts[lane]) and a.value]
    is_sum = not re.search("[-*/]", relation.text)
    if is_sum and len(values) > 1 and 0 < min(values) <= printed.value <= max(values):
        return "it seems to be an average or a peak, not a sum"
    if not relation.printed and (reason := _too_loose_to_infer(relation)):
        return reason
    if relation.printed and relation.proof >= 2:
        return ""  # its author has said how it is worked out, and does so elsewhere
    if any(covers(rival, printed) for rival in _rivals(relation, lane, result)):
        return f"other {axis.name}s give it, so the formula may not be meant for this {across}"
    return ""


def _too_loose_to_infer(relation: Relation) -> str:
    rows = relation.axis.grid.rows
    garbled = sum(number is GARBLED for row in rows for number in row.numbers)
    if garbled >= _GARBLED_CELLS or rows[0].table.method != "text":
        return "the table states no formula, and a machine has retyped its numbers"
    return ""


def _may_be_pro_rated(relation: Relation, lane: int, result: Range) -> bool:
    axis, printed = relation.axis, _printed(relation, lane)
    if "*" not in relation.text or not result.mid or not 0 < printed.value / result.mid < 1:
        return False
    if days_covered(axis, lane):
        return False  # the audit pro-rates it
    heading = axis.lanes[lane].label
    if axis.words.says("part_year", heading) or re.search(
        r"\b(?:from|up ?to|till|months)\b", heading, re.I
    ):
        return True
    if lane not in (relation.lanes[0], relation.lanes[-1]) or not find_financial_years(heading):
        return False
    if not axis.words.says("part_year", axis.grid.context) and printed.value > 0.75 * result.mid:
        return False
    share = printed.value / result.mid
    return any(covers(result * (round(share * year) / year), printed) for year in (365, 366))


def _rivals(relation: Relation, lane: int, result: Range) -> Iterator[Range | None]:
    """What formulas much like this one give: a line more or less, or another in a line's place."""
    axis = relation.axis

    def value(line: Line) -> Range:
        amount = line.amounts[lane] or BLANK
        return Range(amount.value, slack=amount.half_digit)

    def usable(line: Line) -> bool:
        return line is not relation.line and abs((line.amounts[lane] or BLANK).value) > 0

    every = [value(line) for line in axis.lines if usable(line)]
    at = relation.line.index
    near = [line for line in axis.lines[max(0, at - _NEIGHBOURS) : at + 3] if usable(line)]
    before = [value(line) for line in near if line.index < at]
    yield from before
    for other in every:
        if is_linear(relation.formula):
            # The line's own rounding is in the result already.
            yield from (result + other.mid * times for times in (1, -1, -2))
    running = Range(0.0)
    for other in reversed(before):
        running = running + other
        yield running
    if not relation.printed:
        return
    for a, b in combinations(before, 2):
        yield from (
            a + b,
            a - b,
            b - a,
            result + a + b,
            result - a - b,
            result + a - b,
            result - a + b,
        )
    for shift in (-2, -1, 1, 2):  # rows were added or removed, and the label was left
        yield _with_lines(relation, lane, {o.index: o.index + shift for o in relation.inputs})
    for line in relation.inputs[:_NEIGHBOURS]:
        yield from (_with_lines(relation, lane, {line.index: other.index}) for other in near)


def _with_lines(relation: Relation, lane: int, moved: dict[int, int]) -> Range | None:
    axis = relation.axis
    if not all(0 <= i < len(axis.lines) and i != relation.line.index for i in moved.values()):
        return None

    def amount(index: int) -> Amount:
        return axis.lines[moved.get(index, index)].amounts[lane] or BLANK

    return span(relation.formula, lambda found: amount(axis.line_of(found).index))
