"""Cells that span several lanes, and so are read in only one of them."""

import math
import re
from functools import partial

from calc.audit.stated_formulas.formula import Amount, covers, span
from calc.engine.expr import Ref
from calc.engine.ranges import Range
from extractors.orders.stated_formulas.axes import BLANK, Axis
from extractors.orders.stated_formulas.relation import Relation

Sources = dict[int, int]  # a blank line: the lane in which its value stands


def use_merged_cells(relation: Relation) -> None:
    """Fills blank inputs from the nearest lane before, or else after, if that makes most fit."""
    axis = relation.axis
    for step in (-1, 1):
        sources = {lane: _sources(relation, lane, step) for lane in relation.misfits}
        results: dict[int, Range | None] = {
            lane: result
            for lane, found in sources.items()
            if found
            and (result := span(relation.formula, partial(_amount, axis, found, lane)))
            and not math.isnan(result.mid + (relation.line.amounts[lane] or BLANK).value)
        }
        fits = [i for i, r in results.items() if covers(r, relation.line.amounts[i] or BLANK)]
        if fits and 2 * len(fits) >= len(results):
            relation.merged = {lane: _rewritten(relation, sources[lane]) for lane in results}
            relation.misfits = {
                i: r for i, r in (relation.misfits | results).items() if i not in fits
            }
            relation.fits += fits
            relation.proof += len(fits)
            return


def may_span(relation: Relation, lane: int) -> bool:
    """The result's cell may be merged with an empty one beside it, and cover both lanes."""
    axis, line = relation.axis, relation.line
    beside = [i for i in (lane - 1, lane + 1) if 0 <= i < len(axis.lanes)]
    empty = [i for i in beside if not axis.text(line.index, i)]
    return any(all(other.amounts[i] for other in relation.inputs) for i in empty)


def _sources(relation: Relation, lane: int, step: int) -> Sources:
    lanes = range(lane, -1, -1) if step < 0 else range(lane, len(relation.axis.lanes))
    blank = [line for line in relation.inputs if line.amounts[lane] is None]
    nearest = ((line.index, next((i for i in lanes if line.amounts[i]), None)) for line in blank)
    return {index: other for index, other in nearest if other is not None}


def _amount(axis: Axis, sources: Sources, lane: int, found: Ref) -> Amount:
    line = axis.line_of(found)
    return line.amounts[sources.get(line.index, lane)] or BLANK


def _rewritten(relation: Relation, sources: Sources) -> str:
    text = relation.text
    for index, lane in sources.items():
        row, column = relation.axis.position(index, lane)
        text = re.sub(rf"\b{relation.axis.ref(index)}\b", f"r{row + 1}c{column + 1}", text)
    return text
