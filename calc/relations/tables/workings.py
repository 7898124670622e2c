"""Short formulas that a table does not state: base x rate, shares, growth, averages, ratios."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Axis, Row
from calc.evidence.working import BLUR, LARGEST_POWER, Rounded, Working, rescaled
from calc.formulas.expr import Call, Expr, mean
from calc.relations.tables.trial import Trial
from calc.scoring.evidence import ADMITTED, ANNOUNCED, GUESS, SUGGESTED, Prior, surprise

_Array = NDArray[numpy.float64]
A, B, C = slot(0), slot(1), slot(2)


class _Shape(NamedTuple):
    formula: Expr
    rescaled: bool = False  # units and per cent may move it by a power of ten
    ordered: bool = True

    @property
    def size(self) -> int:
        return len(set(self.formula.refs()))


_MEAN, _PRODUCT = _Shape(mean([A, B]), ordered=False), _Shape(A * B, rescaled=True, ordered=False)
_SUM_OF_THREE = _Shape(A + B + C, ordered=False)
_SHAPES = (
    _Shape(A + B, ordered=False),
    _Shape(A - B),
    _MEAN,
    _PRODUCT,
    *(_Shape(each, rescaled=True) for each in (A / B, (A - B) / B, (A - B) / A)),
    *map(_Shape, (A * (1 + B), A * (1 - B), A / (1 - B))),
    _SUM_OF_THREE,
    *(_Shape(each, ordered=False) for each in (A + B - C, A - B + C, A - B - C)),
    _Shape(A * B * C, rescaled=True, ordered=False),
)
_WINDOW, _WINDOW_OF_THREE = 10, 6  # rows before the result
_AVERAGE, _RATE_ON_BASE = Prior(ANNOUNCED, rule="average"), Prior(SUGGESTED, rule="rate on a base")
_LONG_LIST = 5  # an item in a sum of this many has no working beside it
_MOST_TRIALS = 10
_BATCH = 500  # searches, which bounds the memory
_TESTED = 6  # columns in which a proportion is looked for
_SAME_MULTIPLE = 0.002  # how far the multiple of a proportion may vary
_NAMED_SHARE = re.compile(r"(\d{1,3}(?:\.\d+)?) ?%")


class _Search(NamedTuple):
    axis: Axis
    result: Row
    operands: list[Row]  # the nearest first
    own_column: int  # how many of them are


def relate(order: Order) -> Iterator[Relation]:
    searches = [search for axis in order.axes for search in _searches(axis)]
    found = _fitting(searches)
    for number, search in enumerate(searches):
        axis, result = search.axis, search.result
        worded = list(_by_words(search))
        trials = [*worded, *_by_values(search, found[number]), *_proportions(search)]
        best = max(trials, key=lambda trial: trial.score, default=None)
        if best and best.is_proven:
            axis.worked[result] = best.inputs
            worded = [best]
        for trial in worded:
            yield from trial.relations("arithmetic")


def _searches(axis: Axis) -> Iterator[_Search]:
    listed = {s for inputs in axis.worked.values() if len(inputs) >= _LONG_LIST for s in inputs}
    earlier = axis.earlier_columns
    totals = [at for at, column in enumerate(axis.columns) if column.is_total]
    whole: list[int | None] = [t for t in totals[-1:] for _ in axis.columns]
    for at, row in enumerate(axis.rows):
        if row in axis.worked or not row.telling_columns or (axis.name == "row" and row in listed):
            continue
        operands = axis.rows[max(0, at - _WINDOW) : at][::-1]
        own_column = len(operands)
        if len(axis.columns) > 2:
            operands.append(row.taken_from(earlier))
            if at and row.is_ratio:
                operands.append(operands[0].taken_from(earlier))
        amounts = next((each for each in operands[:own_column] if not each.is_ratio), None)
        if amounts and whole and row.is_ratio:
            operands.append(amounts.taken_from(whole))
        if operands:
            yield _Search(axis, row, operands, own_column)


_Hit = tuple[int, tuple[int, ...], int]  # a shape, its operands and a power of ten


def _fitting(searches: list[_Search]) -> dict[int, dict[_Hit, None]]:
    """Every shape over every choice of operands, in the telling columns of all tables at once."""
    tests = [
        (number, column)
        for number, (_, result, operands, _) in enumerate(searches)
        for column in result.telling_columns
        if len(operands) > 1
        and surprise(result.values[column], 2 * result.halves[column]) >= ADMITTED
    ]
    found: dict[int, dict[_Hit, None]] = defaultdict(dict)
    for width in sorted({len(searches[number].operands) for number, _ in tests}):
        group = [test for test in tests if len(searches[test[0]].operands) == width]
        for start in range(0, len(group), _BATCH):
            batch = group[start : start + _BATCH]
            rows = [([searches[n].result, *searches[n].operands], column) for n, column in batch]
            values = numpy.array(
                [[s.values[column] or math.nan for s in row] for row, column in rows]
            )
            halves = numpy.array([[s.halves[column] for s in row] for row, column in rows])
            with numpy.errstate(all="ignore"):
                for row, hit in _hits(values, halves):
                    found[batch[row][0]][hit] = None
    return found


def _hits(values: _Array, halves: _Array) -> Iterator[tuple[int, _Hit]]:
    """The first column is the result's."""
    printed, width = values[:, :1], values.shape[1] - 1
    for number, shape in enumerate(_SHAPES):
        places = range(min(width, _WINDOW_OF_THREE) if shape.size > 2 else width)[::-1]
        choices = list((permutations if shape.ordered else combinations)(places, shape.size))
        if not choices:
            continue
        columns = numpy.array(choices).T + 1
        inputs = [values[:, each] for each in columns]
        value = _evaluate(shape.formula, inputs)
        radius = numpy.zeros_like(value)
        for at, each in enumerate(columns):
            moved = [*inputs[:at], inputs[at] + halves[:, each], *inputs[at + 1 :]]
            radius += abs(_evaluate(shape.formula, moved) - value)
        power = numpy.rint(numpy.log10(printed / value)) if shape.rescaled else 0 * value
        factor = 10.0**power if shape.rescaled else 1.0
        reach = radius * factor + halves[:, :1]
        fits = (abs(value * factor - printed) <= reach * BLUR) & (
            abs(printed) > math.exp(ADMITTED) * 2 * reach
        )
        for row, column in numpy.argwhere(fits & (abs(power) <= LARGEST_POWER)).tolist():
            yield row, (number, choices[column], int(power[row, column]))


def _evaluate(formula: Expr, inputs: list[_Array]) -> _Array:
    result: _Array = formula.evaluate(lambda found: inputs[found.year or 0])
    return result


@cache
def _cost(number: int) -> float:
    """The search for a shape costs more for a second operation, and again for a third operand."""
    shape = _SHAPES[number]
    parts = shape.formula.arguments if isinstance(shape.formula, Call) else ()
    further = any(isinstance(part, Call) for part in parts) if shape.size == 2 else 2
    return math.log(2 * len(_SHAPES)) + further


@cache
def _working(shape: int, power: int) -> tuple[Expr, Working]:
    formula = rescaled(_SHAPES[shape].formula, power)
    return formula, Working(formula, _SHAPES[shape].size)


def _by_values(search: _Search, hits: dict[_Hit, None]) -> Iterator[Trial]:
    if not hits:
        return

    def cost(hit: _Hit) -> float:
        far = sum(math.log(min(at, search.own_column) + 1) for at in hit[1]) / 2
        named = search.result.is_ratio + GUESS * search.result.says("average")
        return _cost(hit[0]) + far + bool(hit[2]) - named

    def tried(hit: _Hit, borne_out: float = 0.0) -> Trial:
        number, places, power = hit
        rule = "working" if max(places) < search.own_column else "working across columns"
        formula, working = _working(number, power)
        inputs = [search.operands[at] for at in places]
        prior = Prior(borne_out - cost(hit), rule=rule)
        return Trial(search.axis, search.result, formula, inputs, prior, working=working)

    # Any smooth list has entries that are the mean of two others.
    is_mean = search.result.says("average") or any(s.says("opening") for s in search.operands)
    kept = [hit for hit in hits if is_mean or _SHAPES[hit[0]] is not _MEAN]
    if search.result.is_ratio:  # Prices that rise by like steps fit many a sum of three.
        kept = [hit for hit in kept if len(hit[1]) == 2 or _SHAPES[hit[0]] is _SUM_OF_THREE]
    likeliest = sorted(kept, key=cost)
    trials = {hit: tried(hit) for hit in likeliest[:_MOST_TRIALS]}
    yield from trials.values()
    # The same working on a neighbouring operand, in the one column that misfits, bears it out.
    for (hit, trial), (other, rival) in combinations(trials.items(), 2):
        strange = [row for row in rival.inputs if row not in trial.inputs]
        is_same = hit[::2] == other[::2] and _SHAPES[hit[0]] is _PRODUCT and len(strange) == 1
        if is_same and len(trial.misfits) == 1 and rival.fits.keys() == trial.misfits.keys():
            ((column, fit),) = rival.fits.items()
            both = tried(hit, fit - 1)
            both.wrong_methods[column] = f"working it on “{strange[0].line.label}”"
            yield both


def _proportions(search: _Search) -> Iterator[Trial]:
    """A fixed multiple of another row, or of the year before. One column gives the multiple."""
    axis, result, operands, _ = search
    columns = [column for column, value in enumerate(result.values) if abs(value) > 0]
    if len({result.values[column] for column in columns}) <= 2:
        return
    tested = [(column, result.values[column]) for column in columns[:_TESTED]]
    for operand, column in product(operands, result.telling_columns):
        if not abs(base := operand.values[column]) > 0:
            continue
        printed, bases = result.values[column], operand.values
        factor = printed / base
        fits = sum([abs(factor * bases[at] / value - 1) < _SAME_MULTIPLE for at, value in tested])
        half = (result.halves[column] + abs(factor) * operand.halves[column]) / abs(base)
        if fits >= max(2, len(tested) - 2) and abs(factor - 1) > max(half, 2 * _SAME_MULTIPLE):
            cost = surprise(printed, 2 * result.halves[column]) + ADMITTED
            formula = A * Rounded(float(f"{factor:.7g}"), half)
            yield Trial(axis, result, formula, [operand], Prior(-cost, rule="proportion"))


def _by_words(search: _Search) -> Iterator[Trial]:
    """What the labels promise. It stands even in a single column whose working is wrong."""
    axis, result, operands, own_column = search
    before = operands[:own_column]
    if result.says("average") and not result.is_per_cent:
        ends = [next((s for s in before if s.says(role)), None) for role in ("opening", "closing")]
        if ends[0] and ends[1] and ends[0] is not ends[1]:
            yield Trial(axis, result, mean([A, B]), [ends[0], ends[1]], _AVERAGE)
    if result.is_per_cent or not before:
        return
    base = next((row for row in before if not row.is_per_cent), None)
    if base and before[0].is_per_cent and before[0].says("rate"):
        yield Trial(axis, result, A * B, [base, before[0]], _RATE_ON_BASE)
    elif base and (named := _NAMED_SHARE.search(result.line.label)):
        share = float(f"{named[1]}e-2")
        for row in before[:3]:
            trial = Trial(axis, result, A * share, [row], _RATE_ON_BASE)
            if row is base or trial.is_proven:
                yield trial
