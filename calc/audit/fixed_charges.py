"""The fixed-charges model's last word in an audit: its assets, and what it recomputes."""

from collections.abc import Sequence

from calc.evidence.order import Order
from calc.models.fixed_charges.asset import Asset
from calc.models.fixed_charges.assets import assets
from calc.models.fixed_charges.corrected import Corrected
from calc.records.checks import PASSING, Check
from calc.relations.models.fixed_charges import line_relations


def settle(order: Order, checks: Sequence[Check], corrected: Corrected) -> tuple[Asset, ...]:
    """Gives the order's assets, and puts right the `recomputed` values that a slip had reached."""
    right_order, right, found = corrected
    has_slips = any(figure.id in right for figure in right_order.figures)
    if has_slips or any(rebuild.is_interrupted for rebuild in found):
        passing = {check.figure.id: check for check in checks if check.verdict in PASSING}
        for relation in line_relations(found, right_order):
            if relation.rebuilt is not None and (check := passing.get(relation.result.id)):
                check.recomputed = relation.rebuilt
    return assets(found, [figure for figure in order.figures if "working" in figure.terms])
