"""The fixed-charges model run again once the diagnosis is known, without the slips it pinned."""

from collections.abc import Sequence
from dataclasses import replace

from calc.checks import PASSING, Check
from calc.fixed_charges.asset import Asset
from calc.fixed_charges.assets import assets, rebuilds
from calc.relations.fixed_charges import line_relations
from calc.relations.order import Order


def settle(order: Order, checks: Sequence[Check]) -> tuple[Asset, ...]:
    """Gives the order's assets, and puts right the `recomputed` values that a slip had reached."""
    printed = [figure for figure in order.figures if "working" in figure.terms]
    if not printed:
        return ()
    right = right_values(checks)
    figures = [replace(f, value=right[f.id]) if f.id in right else f for f in printed]
    corrected = replace(order, figures=figures, gaps=[], overruled=set())
    passing = {check.figure.id: check for check in checks if check.verdict in PASSING}
    found = rebuilds(corrected, sound=passing.keys() | right.keys())
    if any(f.id in right for f in printed) or any(rebuild.is_interrupted for rebuild in found):
        for relation in line_relations(found, corrected):
            if relation.rebuilt is not None and (check := passing.get(relation.result.id)):
                check.recomputed = relation.rebuilt
    return assets(found, printed)


def right_values(checks: Sequence[Check]) -> dict[str, float]:
    """Of each pinned slip and of the figures that follow from it, by the figure's id."""
    wrong = [check for check in checks if check.verdict == "discrepancy"]
    pinned = {check.figure.id for check in wrong if check.is_root and check.pinned}
    return {
        check.figure.id: check.recomputed
        for check in wrong
        if (check.caused_by or check.figure.id) in pinned and check.recomputed is not None
    }
