"""Lays the cost-plus model into a sheet, under one case's name."""

from calc.formulas.expr import Key, Ref
from calc.formulas.sheet import Sheet
from calc.models.cost_plus.formulas import Shape, formulas
from calc.models.cost_plus.quantities import QUANTITIES

_TARIFFS = ("levelised_tariff", "approved_tariff", "net_tariff")


def add_formulas(sheet: Sheet, scope: str, shape: Shape) -> None:
    """Adds every formula whose key is not there yet. State the case's inputs first."""
    for target, formula in formulas(shape).items():
        key = Key(scope, target.quantity, target.year)
        if key not in sheet:
            quantity = QUANTITIES[target.quantity]
            sheet.derive(key, formula, quantity.unit, label=quantity.label)
    for name in _TARIFFS:
        if node := sheet.nodes.get(Key(scope, name)):
            node.tariff_energy = Ref("net_generation", min(2, shape.life)) / Ref("capacity")
    if node := sheet.nodes.get(Key(scope, "billing_tariff")):
        node.leeway = 0.005  # spreadsheets bill at the tariff rounded to a paisa
    if node := sheet.nodes.get(Key(scope, "benefit_factor", 2)):
        node.leeway = 0.0015  # others discount the half year by a square root
