"""All the assets whose charges an order works out."""

from collections.abc import Iterable
from dataclasses import replace

from calc.checks import Check
from calc.fixed_charges.asset import Asset
from calc.fixed_charges.ledger import Ledger
from calc.fixed_charges.norms import Norms
from calc.fixed_charges.rebuild import Rebuild
from calc.fixed_charges.workings import linked, workings_of
from calc.relations.order import Order


def rebuilds(order: Order) -> list[Rebuild]:
    """One for each summary of charges, and one for each working that belongs to none."""
    groups, norms = linked(workings_of(order.figures)), Norms(order.norms)
    return [Rebuild(Ledger(group, norms), order, group.second_equity) for group in groups]


def assets(order: Order, checks: Iterable[Check] = ()) -> tuple[Asset, ...]:
    """Those that it allows charges for, without the slips that the checks have pinned."""
    right = {
        check.figure.id: check.recomputed
        for check in checks
        if check.verdict == "discrepancy" and check.is_root and check.pinned
    }
    named = [figure for figure in order.figures if "working" in figure.terms]
    figures = [
        f
        if right.get(f.id) is None or f.terms["working"].startswith("summary")
        else replace(f, value=right[f.id])
        for f in named
    ]
    found: dict[str, Asset] = {}
    for rebuild in rebuilds(replace(order, figures=figures)):
        if rebuild.ledger.stage == "allowed" and (asset := rebuild.asset()):
            name, number = asset.name, 1
            while name in found and set(found[name].years) & set(asset.years):
                number += 1
                name = f"{asset.name} ({number})"
            found[name] = (
                _joined(found[name], asset) if name in found else replace(asset, name=name)
            )
    return tuple(found.values())


def _joined(first: Asset, later: Asset) -> Asset:
    """One asset over two tariff periods. Each starts from its own printed balances."""
    return Asset(
        first.name,
        first.lines | later.lines,
        {**first.inputs, **later.inputs},
        {**first.published, **later.published},
        {**first.sources, **later.sources},
    )
