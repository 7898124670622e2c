"""All the assets whose charges an order works out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from calc.checks import Check
from calc.fixed_charges.asset import Asset
from calc.fixed_charges.ledger import Ledger
from calc.fixed_charges.norms import Norms
from calc.fixed_charges.rebuild import Rebuild
from calc.fixed_charges.workings import linked, workings_of
from calc.relations.order import Order

WITHIN = 0.06  # Rs lakh: what the rounding of an order's inputs can move a year's charges by


def rebuilds(order: Order) -> list[Rebuild]:
    """One for each summary of charges, and one for each working that belongs to none."""
    groups, norms = linked(workings_of(order.figures)), Norms(order.norms)
    return [Rebuild(Ledger(group, norms), order, group.second_equity) for group in groups]


def assets(order: Order, checks: Iterable[Check] = ()) -> tuple[Asset, ...]:
    """Those that it allows charges for, without the slips that the checks have pinned.

    A slip whose effect is unknown is put right only if more of the printed charges then follow.
    """
    pinned = [
        check
        for check in checks
        if check.verdict == "discrepancy" and check.is_root and check.pinned
        if not check.figure.terms.get("working", "summary").startswith("summary")
    ]
    traced = [check for check in pinned if check.effect_rupees is not None]
    choices = [traced] if len(traced) == len(pinned) else [traced, pinned]
    return max((_corrected(order, choice) for choice in choices), key=_years_reproduced)


def _years_reproduced(found: Sequence[Asset]) -> int:
    return sum(
        abs(charges - asset.published.get(year, 0.0)) <= WITHIN
        for asset in found
        for year, charges in asset.charges().items()
    )


def _corrected(order: Order, slips: Sequence[Check]) -> tuple[Asset, ...]:
    right = {check.figure.id: check.recomputed for check in slips if check.recomputed is not None}
    named = (figure for figure in order.figures if "working" in figure.terms)
    figures = [replace(f, value=right[f.id]) if f.id in right else f for f in named]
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
