"""What the rebuilt chains say of the printed figures, as relations for the diagnosis."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from calc.evidence.relation import Chain, Dependent, Relation, Source, scale, slot
from calc.evidence.working import half_digit
from calc.formulas.belief import Belief
from calc.formulas.expr import Call, Const, Expr, Key, Ref
from calc.formulas.graph import inputs_first
from calc.formulas.judge import Judged, Judgement
from calc.formulas.mismatches import Mismatch
from calc.formulas.sheet import Printing
from calc.formulas.tariff_impact import shifts_of
from calc.records.checks import PASSING, Check
from calc.relations.models.chains.evidence import Weight
from calc.scoring.evidence import ADMITTED, FIXED, surprise

_DEEPEST, _WIDEST = 3, 8  # of a formula that is written out; beyond that its value stands in


def together(
    judgement: Judgement, broken: Mapping[Mismatch, Relation], others: Sequence[Relation]
) -> Iterator[Relation]:
    """The chains' relations, broken and whole, and then the `others` that they do not supersede."""
    tied = {figure.id for relation in others for figure in relation.figures}
    shifts = shifts_of(judgement, {mismatch: mismatch.cells for mismatch in broken})
    reached = Counter(id(item) for mismatch in broken for item in mismatch.later)
    for mismatch, relation in broken.items():
        dependents = []
        for item in (*mismatch.cells, *mismatch.later):
            is_shared = reached[id(item)] > 1
            shift = shifts[mismatch].get(item.node.key, 0.0) if is_shared else item.miss
            check, size = item.check, scale(item.check.figure)
            right, shift = _recomputed(check).value, shift / item.printing.scale * size
            dependents.append(Dependent(check.figure, right, _half(check), shift))
        assert relation.chain
        yield replace(relation, chain=relation.chain._replace(dependents=tuple(dependents)))
    for item in judgement.judged:
        figure = item.check.figure
        # A cell of a schedule matters only where it may clear another relation's figure.
        if item.check.verdict in PASSING and (figure.year is None or figure.id in tied):
            right_value = Const((figure.value or 0.0) * scale(figure))
            yield Relation(_source(item), figure, right_value, (), FIXED)
    yield from _not_superseded(others, judgement)


def _not_superseded(relations: Sequence[Relation], judgement: Judgement) -> Iterator[Relation]:
    """The relations, without a sentence's working whose result a chain bears out.

    "34.94% (30% + 12% surcharge + 4% cess)" is no sum.
    """
    passing = {i.check.figure.id for i in judgement.judged if i.check.verdict in PASSING}
    known = {p.figure.id for node in judgement.sheet.nodes.values() for p in node.printings}
    for each in relations:
        is_working = each.result.mention and each.source in ("stated", "arithmetic")
        if not (is_working and each.result.id in passing and {f.id for f in each.inputs} <= known):
            yield each


def broken_relation(mismatch: Mismatch, weight: Weight, formulas: "Formulas") -> Relation:
    """A run of cells is one slip, and its first cell stands for it."""
    head = mismatch.head
    check, method = head.check, head.node.method
    is_settled = any(item.check.verdict in PASSING for item in mismatch.row)
    half, unseen = _half(check), 0.0
    if method and not is_settled:
        unseen = abs(_recomputed(check).value) * method.unseen
    # Among a thousand cells, one may just miss by rounding. A drift starts so too, and goes on.
    if check.figure.year is not None and not mismatch.is_run:
        unseen = max(unseen, half + 2 * half_digit(check.figure))
    inputs: list[Printing] = []
    formula = formulas.written_out(head.node.key, inputs)
    if formula is None or not inputs:
        formula = _recomputed(check)
    else:
        formula = _times(formula, scale(check.figure) / head.printing.scale)
    has_lost_sign = abs(head.printing.value * 2 - head.miss) <= 2 * head.printing.half_digit
    return Relation(
        _source(head),
        check.figure,
        formula,
        [printing.figure for printing in inputs],
        weight.evidence,
        wrong_method=check.hypothesis or "a wrong sign" * has_lost_sign,
        # One wrong working may give several results of a case.
        family=head.node.key.scope if check.hypothesis and check.figure.year is None else None,
        chain=Chain(half, unseen, weight.doubt),
    )


def _source(item: Judged) -> Source:
    return "model" if item.check.figure.case else "official"


def _recomputed(check: Check) -> Const:
    return Const((check.recomputed or 0.0) * scale(check.figure))


def _half(check: Check) -> float:
    mid, low, high = (each or 0.0 for each in (check.recomputed, check.low, check.high))
    return max(0.0, min(mid - low, high - mid)) * scale(check.figure)


def _times(formula: Expr, factor: float) -> Expr:
    return formula if math.isclose(factor, 1) else formula * factor


class Formulas:
    """A cell's formula over the stated inputs that nothing else bears out: its other suspects."""

    def __init__(self, judgement: Judgement) -> None:
        self.judgement, self.nodes = judgement, judgement.sheet.nodes

    @cached_property
    def borne_out(self) -> set[Key]:
        beliefs = self.judgement.beliefs
        passing = [
            item.node.key
            for item in self.judgement.judged
            if item.check.verdict in PASSING and item.printing.value
            if isinstance(belief := beliefs[item.node.key], Belief) and not belief.rests_on
        ]
        return set(inputs_first(passing, self._inputs))

    def _inputs(self, key: Key) -> list[Key]:
        formula = self.judgement.formulas.get(key)
        return [found.key(key.scope) for found in formula.refs()] if formula else []

    def written_out(self, key: Key, inputs: list[Printing], depth: int = 0) -> Expr | None:
        formula = self.judgement.formulas.get(key)
        if formula is None or depth > _DEEPEST or len(formula.refs()) > _WIDEST:
            return None
        return self._placed(formula, key.scope, inputs, depth)

    def _placed(self, formula: Expr, scope: str, inputs: list[Printing], depth: int) -> Expr:
        if isinstance(formula, Call):
            parts = (self._placed(part, scope, inputs, depth) for part in formula.arguments)
            return Call(formula.function, tuple(parts))
        if not isinstance(formula, Ref):
            return formula
        key = formula.key(scope)
        node, value = self.nodes[key], Const(float(f"{self.judgement.value(key) or 0.0:.8g}"))
        if key in self.borne_out:
            return value
        readable = [each for each in node.printings if each.figure.value is not None]
        if key not in self.judgement.formulas and len(readable) == 1:
            (printing,) = readable
            # A round norm, such as 70% or 200 basis points, is no slip.
            if node.exact and surprise(printing.value, 0.0) < ADMITTED:
                return value
            if printing not in inputs:
                inputs.append(printing)
            return _times(slot(inputs.index(printing)), printing.scale / scale(printing.figure))
        known = len(inputs)
        inner = None if readable else self.written_out(key, inputs, depth + 1)
        return inner if inner is not None and len(inputs) > known else value
