"""What may account for a cell that departs from the formula of its row or column."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import date
from itertools import chain, product, repeat
from typing import TYPE_CHECKING

from calc.evidence.relation import slot
from calc.evidence.tables import Row
from calc.evidence.working import BLUR, YEARS, power_of_ten, rescaled, signed_sum
from calc.formulas.expr import Expr, maximum, minimum
from calc.records.figures import Figure
from calc.scoring.evidence import ADMITTED, grain, surprise

if TYPE_CHECKING:
    from calc.relations.tables.trial import Trial

_MOST_FREE_SIGNS = 5
_SIGNS = (1, -1, 0)
_NEARBY = 3
_PER = re.compile(r"(?:\bper |/ ?)[a-z]{2,}|\b1?000\b", re.I)  # "per km", "Rs/bay", "'000"
_DAYS = re.compile(r"\b(\d{1,3}) ?days", re.I)
_DATE = re.compile(r"\b(\d\d?)[./-](\d\d?)[./-](\d{4})\b")
_WELL_SHORT = 0.85  # of what the formula gives: a part of a year, or a mean in place of a sum

_Choice = tuple[list[Row], tuple[int, ...]]  # of signs, for some rows


def is_untried(trial: Trial, column: int) -> bool:
    """Whether a column shows something that none of those has shown in which the formula fits."""
    printed, given = trial.result.values[column], trial.misfits[column]
    values = [row.values[column] for row in trial.inputs]
    if trial.result.says("capped"):
        return True
    if trial.is_sum:
        items = [value for value in values if value]
        is_mean = len(values) > 2 and min(items, default=0) > 0 and printed < _WELL_SHORT * given
        is_mean = is_mean and min(items) < printed <= max(items) < 10 * min(items)
        # One term makes no sum, unless a label calls for one and it has been so elsewhere.
        terms = (sum(bool(row.values[other]) for row in trial.inputs) for other in trial.fits)
        is_alone = len(items) == 1 < len(values) and (trial.prior.meant < 0 or 1 not in terms)
        unproven = _unproven(trial, column) if trial.fits and not trial.basis else []
        return is_mean or is_alone or bool(unproven and not _is_one_more_item(trial, unproven))
    # A loss may be shared otherwise than a gain, and a first year may be part of one.
    is_loss = given < 0 and all(trial.result.values[other] > 0 for other in trial.fits)
    crossing = trial.axis.columns[column]
    is_part = crossing.says("part_year") or (
        not column and trial.result.cells[0] and trial.result.cells[0].period
    )
    if 0 < printed < given / 2 and printed < 10 * grain(printed):
        return True  # a token provision, such as 2.00
    if values == [printed] and not trial.basis:
        return True  # left as it was, where the others rise
    # Accounts are kept by other rules than a norm's.
    stages = [cell.stage for at in (column, *trial.fits) if (cell := trial.result.cells[at])]
    is_booked = not trial.basis and stages[0] == "actual" and "actual" not in stages[1:]
    return is_loss or is_booked or bool(is_part and 0 < printed < _WELL_SHORT * given)


def _is_one_more_item(trial: Trial, unproven: Sequence[Row]) -> bool:
    """Whether a total's only untried row stands among its items, and is blank elsewhere.

    `other_reading` has tried the total without that row, and with its sign turned.
    """
    is_plain = trial.result.is_total and trial.axis.name == "row" and len(trial.inputs) > 3
    return is_plain and len(unproven) == 1 and unproven[0] in trial.inputs


def padding(figures: Sequence[Figure]) -> float:
    """How far rounding moves a sum whose figures are all whole numbers with ".00" added."""
    is_padded = all(f.decimals and not (f.value or 0.0) % 1 and f.unit != "%" for f in figures)
    amounts = [abs(figure.value) for figure in figures if figure.value]
    return len(amounts) / 2 if is_padded and max(amounts, default=0) >= 100 else 0.0


def wrong_working(trial: Trial, column: int) -> str:
    """A result that is out by just one of its terms, or by a few that stand together."""
    short = trial.misfits[column] - trial.result.values[column]
    reach = trial.result.halves[column] + sum(row.halves[column] for row in trial.inputs)
    if not trial.working.weights and len(trial.inputs) == 2 and not trial.result.is_ratio:
        base, rate = sorted(trial.inputs, key=lambda row: row.is_per_cent)
        is_share = math.isclose(trial.misfits[column], base.values[column] * rate.values[column])
        if is_share and base.values[column] == trial.result.values[column] != 0:
            return f"leaving out “{rate.line.label}”"
    weights = trial.working.weights if trial.is_sum else None
    terms = [(w * s.values[column], s) for w, s in zip(weights or (), trial.inputs, strict=False)]
    if len(terms) <= 2 or surprise(short, 2 * reach) < math.log(len(terms)) + ADMITTED:
        return ""
    for at, (value, row) in enumerate(terms):
        name = f"“{row.line.label}”"
        if abs(short - 2 * value) <= reach:
            return f"giving {name} the wrong sign"
        if abs(short + value) <= reach:
            return f"counting {name} twice"
        for size in range(1, min(_MOST_FREE_SIGNS, len(terms) - 1)):
            if value and abs(short - sum(v for v, _ in terms[at : at + size])) <= reach:
                return f"leaving out {name}" + (f" and the next {size - 1}" * (size > 1))
    return ""


def other_reading(trial: Trial, column: int) -> tuple[Expr, Sequence[Row], str] | None:
    """A reading that the other columns leave open, and that fits this one."""
    printed, given = trial.result.values[column], trial.misfits[column]
    formula, inputs, _ = trial.in_column(column)
    if not printed and given < 0:
        return maximum(formula, 0), inputs, "a floor at zero"
    # A gap is a negative surplus, and either may be printed with the minus.
    is_gap = trial.result.says("difference") or trial.axis.columns[column].says("difference")
    if is_gap and trial.holds_with(-formula, inputs, column):
        return -formula, inputs, "the opposite sign"
    if not trial.working.weights and _has_its_own_unit(trial, column):
        scaled = rescaled(formula, power_of_ten(printed, given))
        if trial.holds_with(scaled, inputs, column):
            return scaled, inputs, "a change of unit"
    if days := _days(trial, column):
        return formula * days[0] / days[1], inputs, "{} days in a year of {}".format(*days)
    if ceiling := _ceiling(trial, column):
        capped = minimum(formula, slot(len(inputs)))
        return capped, [*inputs, ceiling], f"“{ceiling.line.label}” as a ceiling"
    if not trial.is_sum:
        return None
    if first := _first_breakdown(trial, column):
        return signed_sum((1,) * len(first))[0], first, trial.adjustment
    signs = dict(zip(trial.inputs, map(int, trial.working.weights or ()), strict=True))
    # A deduction is printed with or without its minus, even in one row.
    deducted = [s for s in signs if s.values[column] < 0 and (signs[s] < 0 or s.says("less"))]
    free = list(dict.fromkeys([*deducted, *_unproven(trial, column)]))
    moves = [[(sign - signs.get(s, 0)) * s.values[column] for sign in _SIGNS] for s in free]
    singles: list[_Choice] = [([row], (sign,)) for row in free for sign in _SIGNS]
    choices = list(zip(singles, chain(*moves), strict=True))
    if len(free) <= _MOST_FREE_SIGNS:
        patterns = zip(repeat(free), product(_SIGNS, repeat=len(free)))
        choices += zip(patterns, map(sum, product(*moves)), strict=True)
    reach = trial.result.halves[column] + sum(s.halves[column] for s in {*signs, *free})
    if surprise(printed, 2 * reach) < math.log(len(choices) + 1):
        return None
    for choice, shift in choices:
        if abs(trial.misfits[column] + shift - printed) <= reach * BLUR:
            chosen = signs | dict(zip(*choice, strict=True))
            terms = {s: sign for s, sign in chosen.items() if sign and s.cells[column]}
            departs = "terms or signs other than the printed formula's" if trial.basis else ""
            if terms:
                return (
                    signed_sum(tuple(terms.values()))[0],
                    list(terms),
                    trial.adjustment or departs,
                )
    return None


def _has_its_own_unit(trial: Trial, column: int) -> bool:
    """Whether an item is in other units than those that fit. If not, a power of ten is a slip."""

    def units(at: int) -> tuple[object, ...]:
        cells = (row.cells[at] for row in (trial.result, *trial.inputs))
        heading = " ".join(trial.axis.columns[at].line.texts)
        return (*(cell and cell.unit for cell in cells), *_PER.findall(heading))

    return units(column) not in map(units, trial.fits)


def _unproven(trial: Trial, column: int) -> list[Row]:
    """The rows in and round the formula that have a value here, and none where it fits."""
    places = [row.position for row in (trial.result, *trial.inputs)]
    around = trial.axis.rows[max(0, min(places) - _NEARBY) : max(places) + 1]
    if trial.basis:  # a printed formula may be older than a row in its midst
        around = trial.axis.rows[min(places) : max(places) + 1] if trial.fits else []
    return [
        row
        for row in around
        if row.values[column]
        and row is not trial.result
        and (row.is_per_cent == trial.result.is_per_cent or row in trial.inputs)
        and not any(row.values[other] for other, fit in trial.fits.items() if fit)
    ]


def _first_breakdown(trial: Trial, column: int) -> list[Row]:
    """A total may be broken down twice over, as sales are by category and by time of day."""
    terms = [row for row in trial.inputs if row.cells[column]]
    printed, so_far = trial.result.values[column], 0.0
    reach = 2 * trial.result.halves[column] + sum(row.halves[column] for row in terms)
    for size, row in enumerate(terms if abs(trial.misfits[column] - 2 * printed) <= reach else ()):
        so_far += row.values[column]
        if abs(so_far - printed) <= reach and size < len(terms) - 2:
            return terms[: size + 1]
    return []


def _days(trial: Trial, column: int) -> tuple[int, int] | None:
    """The days for which a product is worked, and those of its year.

    They are the days that the heading gives; else any for a first year, or a leap year's.
    """
    cell, given = trial.result.cells[column], trial.misfits[column]
    if trial.working.weights or not (cell and given) or trial.result.is_ratio:
        return None
    share, blur = trial.result.values[column] / given, abs(trial.result.halves[column] / given)
    for year in YEARS if cell.period else ():
        days = round(share * year)
        is_likely = 0 < days < year if not column else (year, days) == YEARS
        if is_likely and abs(share - days / year) <= blur and -math.log(2 * blur * year) > ADMITTED:
            return days, year
    days = _days_in(" ".join(trial.axis.columns[column].line.texts))
    year = min(YEARS, key=lambda length: abs(days / length - share))
    return (days, year) if days and abs(share - 1) > abs(share - days / year) else None


def _days_in(heading: str) -> int:
    """The days that a heading counts, or that lie between its dates; 0 for neither."""
    if counted := _DAYS.search(heading):
        return int(counted[1])
    try:
        first, last = (date(*map(int, parts[::-1])) for parts in _DATE.findall(heading))
    except ValueError:
        return 0
    return (last - first).days + 1 if first < last else 0


def _ceiling(trial: Trial, column: int) -> Row | None:
    """A row that the result equals here, and stays below wherever the formula fits."""
    result = trial.result
    if not 0 < result.values[column] < trial.misfits[column] or not trial.fits:
        return None
    for row in trial.axis.rows[max(0, result.position - 2 * _NEARBY) : result.position]:
        is_over = all(row.values[other] > result.values[other] for other in trial.fits)
        if row.values[column] == result.values[column] and is_over:
            return row
    return None
