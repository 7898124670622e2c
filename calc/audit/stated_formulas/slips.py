"""Slips that would give a wrong result. They go in its explanation, and excuse nothing."""

from collections.abc import Iterator
from functools import partial

from calc.audit.stated_formulas.claims import Claim, PrintedTable, name_of
from calc.audit.stated_formulas.formula import covers, is_linear, span, substitute
from calc.engine.expr import Const, Expr, Ref
from calc.engine.sheet import Variant

_MOST_INPUTS = 40
_MOST_LANES = 15


def slips(table: PrintedTable, claim: Claim) -> Iterator[Variant]:
    for slip in _candidates(table, claim):
        if covers(span(slip.formula, table.amount), table.amounts[claim.cell]):
            yield slip


def _candidates(table: PrintedTable, claim: Claim) -> Iterator[Variant]:
    peers = [c for c in table.claims if c.line == claim.line and len(c.inputs) == len(claim.inputs)]
    for at, cell in enumerate(claim.inputs[:_MOST_INPUTS]):
        if cell not in table.amounts:
            continue
        name = name_of(table.figures[cell])
        if is_linear(claim.formula):
            without = substitute(claim.formula, partial(_swapped, cell, Const(0.0)))
            yield Variant(f"leaving out the {name}", without)
        for other in (peer.inputs[at] for peer in peers[:_MOST_LANES]):
            if other in table.amounts:
                figure = table.figures[other]
                text = (
                    f"the {name} being {figure.value:.{figure.decimals}f}, as is printed beside it"
                )
                yield Variant(text, substitute(claim.formula, partial(_swapped, cell, Ref(other))))


def _swapped(cell: str, other: Expr, found: Ref) -> Expr:
    return other if found.quantity == cell else found
