"""An order's assets rebuilt once the diagnosis is known, without the slips that it has pinned."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from calc.evidence.order import Order
from calc.models.fixed_charges.assets import rebuilds
from calc.models.fixed_charges.rebuild import Rebuild
from calc.records.checks import PASSING, Check


class Corrected(NamedTuple):
    order: Order  # with only the figures of its workings, at their right values
    right: dict[str, float]  # of each pinned slip and what follows from it, by the figure's id
    rebuilds: list[Rebuild]


def corrected(order: Order, checks: Sequence[Check]) -> Corrected:
    wrong = [check for check in checks if check.verdict == "discrepancy"]
    pinned = {check.figure.id for check in wrong if check.is_root and check.pinned}
    right = {
        check.figure.id: check.recomputed
        for check in wrong
        if (check.caused_by or check.figure.id) in pinned and check.recomputed is not None
    }
    printed = (figure for figure in order.figures if "working" in figure.terms)
    figures = [replace(f, value=right[f.id]) if f.id in right else f for f in printed]
    order = replace(order, figures=figures, gaps=[], overruled=set())
    passing = {check.figure.id for check in checks if check.verdict in PASSING}
    return Corrected(order, right, rebuilds(order, sound=passing | right.keys()))
