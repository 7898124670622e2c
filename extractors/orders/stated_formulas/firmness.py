"""Formulas that can be held against a cell in a table too small to prove them twice."""

import re

from calc.audit.stated_formulas.formula import is_linear, span
from extractors.orders.stated_formulas.axes import Line
from extractors.orders.stated_formulas.relation import Relation

# Beyond these shares, a figure is more likely something else than a slip.
_STATED_SUM_MISS = 0.25
_STATED_MISS = 0.1  # a product may hide a tax, a loss or a change of unit
_INFERRED_MISS = 0.05
_SHARP = 1000  # a fit to one part in this many is no chance


def is_firm(relation: Relation) -> bool:
    """Whether its one mismatch is a near miss, and its wording leaves no other reading."""
    axis, line = relation.axis, relation.line
    missed = [lane for lane in relation.misfits if not relation.is_of_rates(lane)]
    if not relation.inputs or len(missed) != 1 or relation.adjustment:
        return False
    result, printed = relation.misfits[missed[0]], line.amounts[missed[0]]
    if not (result and result.mid and printed):
        return False
    if any(axis.words.says(kind, line.label) for kind in ("adjusted", "capped")):
        return False
    miss = abs(printed.value / result.mid - 1)
    if relation.printed:
        near = miss < (_STATED_SUM_MISS if _is_sum(relation) else _STATED_MISS)
        return near and _names_all_before_it(relation) and _makes_sense(relation)
    whole = len(relation.inputs) >= 3 or axis.words.says("closing", line.label)
    return miss < _INFERRED_MISS and whole and _is_sum(relation) and _fits_sharply(relation)


def _is_sum(relation: Relation) -> bool:
    return not re.search("[*/,]", relation.text)


def _names_all_before_it(relation: Relation) -> bool:
    """Then no line has been added since its label was written."""
    before = relation.axis.lines[: relation.line.index]
    return {line for line in before if line.has_values} == set(relation.inputs)


def _makes_sense(relation: Relation) -> bool:
    """ "Ukai (1+2)" is a station, and "(1-2)" may take a percentage off an amount."""
    axis, words, line = relation.axis, relation.axis.words, relation.line
    lines: list[Line] = [*relation.inputs, line]
    if is_linear(relation.formula):
        units = {words.unit(each.label) for each in lines} - {""}
        if len(set(map(axis.is_per_cent, lines))) > 1 or len(units) > 1:
            return False
    named = any(words.says(kind, line.label) for kind in ("total", "difference"))
    return named or bool(re.search(r"[*/]|\b[A-Ha-h]\b", relation.printed))


def _fits_sharply(relation: Relation) -> bool:
    for lane in relation.fits:
        result = span(relation.formula, relation.axis.lookup(lane))
        printed = relation.line.amounts[lane]
        if result and printed and abs(printed.value) > _SHARP * result.radius:
            return True
    return False
