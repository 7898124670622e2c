"""Innocent reasons for a mismatch that only the page shows: other rows, headings and notes."""

import math
import re
from itertools import combinations

from calc.audit.stated_formulas.formula import Amount, covers, is_linear
from calc.engine.ranges import Range
from extractors.dates import find_dates, find_financial_years
from extractors.orders.amounts.grid import GARBLED
from extractors.orders.stated_formulas.axes import BLANK, Axis, Line
from extractors.orders.stated_formulas.merged import may_span, use_merged_cells
from extractors.orders.stated_formulas.relation import Relation
from extractors.orders.stated_formulas.retyped import mark_misread
from extractors.orders.stated_formulas.rivals import rivals

_FOOTNOTE = re.compile(r"[*#@†‡^$¹²³⁴⁵⁶⁷⁸⁹\]]$|^[*#]|\d ?\(.*[a-z]{2}.*\)$", re.I)
_DAYS = re.compile(r"\b(\d{1,3})\s*days\b", re.I)
_DAYS_ROW = re.compile(r"\b(?:no\.?|number) of days\b|^days\b", re.I)
# This many broken numbers show that the table was retyped by a machine.
_GARBLED_CELLS = 3
_PROOF_OF_A_PRODUCT = 3
_MOST_LANES_DIVIDED = 8
_SUMMING_UP = ("all_together", "total", "average", "difference")


def add_doubts(relation: Relation) -> None:
    """Also drops the lanes to which the formula plainly does not apply."""
    if not relation.text or not relation.misfits:
        return
    use_merged_cells(relation)
    for lane, result in list(relation.misfits.items()):
        if _is_another_kind(relation, lane):
            del relation.misfits[lane]
        elif result is not None:
            mark_misread(relation, lane)
            if doubt := _doubt(relation, lane, result):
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


def _is_another_kind(relation: Relation, lane: int) -> bool:
    # A sum worked with figures is for one lane only.
    return bool(relation.fits) and (not relation.inputs or relation.is_of_rates(lane))


def _doubt(relation: Relation, lane: int, result: Range) -> str:
    axis, printed = relation.axis, _printed(relation, lane)
    across = "column" if axis.name == "row" else "row"
    if any(_FOOTNOTE.search(axis.text(o.index, lane)) for o in (relation.line, *relation.inputs)):
        return "a footnote may adjust it"
    if not relation.inputs:
        return "the numbers in its label do not give it, and may be stale"
    sums_up = any(axis.words.says(kind, axis.lanes[lane].label) for kind in _SUMMING_UP)
    if sums_up and not is_linear(relation.formula):
        return f"its {across} sums up the others, so the formula need not hold there"
    if may_span(relation, lane):
        return f"its cell may cover the next {across} too"
    if _may_be_pro_rated(relation, lane, result):
        return "it may be for part of a year, and the table does not say how many days"
    if _counts_days(relation, lane, result):
        return "it may be worked by the day, on a year of another length"
    if _is_lone_loss(relation, lane, result):
        return "the formula holds for gains, and a loss may be shared differently"
    if _is_capped(relation, lane, result):
        return "it may be held to a ceiling"
    if _is_far_below(relation, lane, result):
        return "it is so far below the product that it may be an amount allowed in its place"
    if _is_no_sum(relation, lane, result) or _is_per_unit(relation, lane):
        return "it seems to be an average or a peak, not a sum"
    if not relation.printed and (reason := _too_loose_to_infer(relation, lane, result)):
        return f"the table states no formula, and {reason}"
    # An author who states a formula, and follows it elsewhere, is held to it.
    followed = relation.proof >= (1 if relation.firm else 2)
    binding = relation.printed and followed and not _is_stale(relation)
    if not binding and any(covers(rival, printed) for rival in rivals(relation, lane, result)):
        return f"other {axis.name}s give it, so the formula may not be meant for this {across}"
    return ""


def _counts_days(relation: Relation, lane: int, result: Range) -> bool:
    """Interest for the 366 days of a leap year, at a rate for 365; or the other way round."""
    if "*" not in relation.text or not any(map(relation.axis.is_per_cent, relation.inputs)):
        return False
    return any(covers(result * share, _printed(relation, lane)) for share in (366 / 365, 365 / 366))


def _is_first_year(relation: Relation, lane: int) -> bool:
    """An asset's first year is seldom a whole one."""
    years = [find_financial_years(relation.axis.lanes[i].label) for i in relation.lanes[:2]]
    periods = {found[0].period for found in years if found}
    return lane == relation.lanes[0] and len(periods) == 2


def _is_lone_loss(relation: Relation, lane: int, result: Range) -> bool:
    gains = all(_printed(relation, other).value >= 0 for other in relation.fits)
    return bool(relation.fits) and gains and result.mid < 0 and "*" in relation.text


def _is_far_below(relation: Relation, lane: int, result: Range) -> bool:
    """A norm gives way to a lower claim or actual. A misplaced decimal point is still a slip."""
    printed = _printed(relation, lane)
    if "*" not in relation.text or not 0 < printed.value < result.mid / 2:
        return False
    if days_covered(relation.axis, lane):
        return False
    return not any(covers(result / 10**places, printed) for places in (1, 2, 3))


def _is_no_sum(relation: Relation, lane: int, result: Range) -> bool:
    values = [a.value for line in relation.inputs if (a := line.amounts[lane]) and a.value]
    if not relation.proof or len(values) < 2 or re.search("[-*/]", relation.text):
        return False
    return 0 < min(values) <= _printed(relation, lane).value <= min(max(values), 0.75 * result.mid)


def _is_capped(relation: Relation, lane: int, result: Range) -> bool:
    """It is less than its formula gives, and equals another line or has a ceiling named nearby."""
    axis, printed = relation.axis, _printed(relation, lane)
    if not 0 < printed.value < result.mid:
        return False
    scales = bool(re.search("[*/]", relation.text))
    if axis.words.says("capped", f"{relation.line.label} {axis.grid.context * scales}"):
        return True
    before = axis.lines[: relation.line.index]
    return any(o.amounts[lane] == printed for o in before if scales or o not in relation.inputs)


def _is_per_unit(relation: Relation, lane: int) -> bool:
    """An unmarked column of unit rates: one quotient of others gives it, and an item's too."""
    if relation.printed or not 2 <= len(relation.fits) <= _MOST_LANES_DIVIDED:
        return False

    def gives(line: Line, above: tuple[int, ...], below: int) -> bool:
        rate, divisor = line.amounts[lane] or BLANK, (line.amounts[below] or BLANK).value
        dividend = sum((line.amounts[i] or BLANK).value for i in above)
        if not min(rate.value, divisor, dividend) > 0:
            return False
        quotient = dividend / divisor
        quotient *= 10 ** round(math.log10(rate.value / quotient))
        return abs(quotient - rate.value) <= 2 * rate.half_digit

    return any(
        gives(relation.line, above, below) and any(gives(o, above, below) for o in relation.inputs)
        for size in (1, 2, 3)
        for above in combinations(relation.fits, size)
        for below in relation.fits
        if below not in above
    )


def _too_loose_to_infer(relation: Relation, lane: int, result: Range) -> str:
    if _is_garbled(relation.axis):
        return "its cells may have been garbled or shifted"
    booked = relation.axis.words.says("actual", relation.axis.lanes[lane].label)
    if re.search("[*/]", relation.text) and (booked or relation.proof < _PROOF_OF_A_PRODUCT):
        return "it may be worked on weighted or actual balances"
    given = [a.value for line in relation.inputs if (a := line.amounts[lane])]
    if len(given) < 2:
        return "only one of its parts is given"
    between = min(given) < _printed(relation, lane).value < max(given)
    if relation.text.endswith("/ 2") and between and _is_first_year(relation, lane):
        return "the mean of a first year may be weighted by days"
    left_out = any(
        (line.amounts[lane] or BLANK) is BLANK
        and all((line.amounts[other] or BLANK).value for other in relation.fits)
        for line in relation.inputs
    )
    if left_out and _printed(relation, lane).value > result.mid:
        return "not all of its parts are given"
    return ""


def _is_garbled(axis: Axis) -> bool:
    grid = axis.grid
    cells = (row.numbers[column] for row in grid.rows for column in grid.value_columns)
    converted = grid.rows[0].table.method == "conversion"
    return converted or sum(number is GARBLED for number in cells) >= _GARBLED_CELLS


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
    at_an_end = lane in (relation.lanes[0], relation.lanes[-1]) and find_financial_years(heading)
    if at_an_end and not relation.printed:
        return True
    share = printed.value / result.mid
    hinted = axis.words.says("part_year", axis.grid.context) or _is_first_year(relation, lane)
    if share > 0.76 and not hinted:
        return False
    if not (at_an_end or any(map(axis.is_per_cent, relation.inputs))):
        return False
    return any(covers(result * (round(share * year) / year), printed) for year in (12, 365, 366))


def _is_stale(relation: Relation) -> bool:
    """A line that was added later, and is nil wherever the old formula holds."""
    for line in relation.axis.lines:
        values = [(line.amounts[lane] or BLANK).value for lane in relation.fits]
        if line.has_values and line not in relation.inputs and not any(values):
            return True
    return False
