"""All the assets whose charges an order works out."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from calc.evidence.order import Order
from calc.facts.fixed_charges.workings import linked, size, workings_of
from calc.models.fixed_charges.asset import Asset
from calc.models.fixed_charges.ledger import Ledger
from calc.models.fixed_charges.norms import Norms
from calc.models.fixed_charges.rebuild import Rebuild
from calc.records.figures import Figure


def rebuilds(order: Order, sound: Container[str] = ()) -> list[Rebuild]:
    """One for each summary of charges, and one for each working that belongs to none."""
    groups, norms = linked(workings_of(order.figures)), Norms(order.norms)
    return [Rebuild(Ledger(group, norms), order, group.second_equity, sound) for group in groups]


def assets(rebuilt: Iterable[Rebuild], printed: Sequence[Figure]) -> tuple[Asset, ...]:
    """Those that the order allows charges for. `printed` has its figures without corrections."""
    amounts = {figure.id: size(figure) for figure in printed}
    found: dict[str, Asset] = {}
    for rebuild in rebuilt:
        if rebuild.ledger.stage == "allowed" and (asset := rebuild.asset()):
            totals = rebuild.ledger.totals().items()
            asset = replace(asset, published={year: amounts[total.id] for year, total in totals})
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
