"""Binds what the body of an order prints: summaries, restated results, and rows without a model."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from calc.formulas.expr import Expr, Key, Ref, ref
from calc.formulas.sheet import Sheet
from calc.models.cost_plus.quantities import QUANTITIES
from calc.models.generic import quick_run
from calc.models.generic.case_figures import CaseFigures
from calc.records import units
from calc.records.figures import Figure

_RESULTS = (
    "fixed_charge",
    "variable_charge",
    "levelised_tariff",
    "depreciation_benefit",
    "net_tariff",
)
_FUEL_NORMS = ("heat_rate", "calorific_value", "fuel_price", "auxiliary_share")
Values = Mapping[Ref, float]


def bind_restated(sheet: Sheet, cases: Sequence[tuple[CaseFigures, Values]]) -> None:
    """Each figure is checked once, in the case that it is nearest to."""
    bound = {p.figure.id for node in sheet.nodes.values() for p in node.printings}
    homes: dict[str, list[tuple[CaseFigures, Values, Figure]]] = defaultdict(list)
    for given, values in cases:
        for quantity, figures in given.said.items():
            for figure in figures:
                if figure.id not in bound and Key(given.name, quantity) in sheet:
                    homes[figure.id].append((given, values, figure))
    for candidates in homes.values():
        given, values, figure = min(candidates, key=_distance)
        quantity, printing = figure.quantity, given.printing(figure)
        borne_out = figure.value is not None and quick_run.fits(printing, values.get(Ref(quantity)))
        if figure.qualifiers.doubt and figure.place != "summary" and not borne_out:
            continue
        levied = Key(given.name, "approved_tariff") in sheet
        if quantity == "levelised_tariff" and levied and _includes_levy(given, figure):
            quantity = "approved_tariff"
        key = Key(given.name, quantity)
        if borne_out and _is_finer_than_the_annexure(given, figure):
            node, key = sheet.nodes[key], Key(f"restated {figure.id}", quantity)
            sheet.derive(key, ref(node.key), node.unit, label=node.label)
        sheet.bind(key, figure, printing.scale)


def _is_finer_than_the_annexure(given: CaseFigures, figure: Figure) -> bool:
    """The body splits a rounded cost, so its decimals say nothing of those in the annexure."""
    own = given.own.get(figure.quantity, ())
    is_finer = bool(own) and all(figure.decimals > each.decimals for each in own)
    return is_finer and figure.quantity in ("net_capital_cost", "debt", "equity")


def _includes_levy(given: CaseFigures, tariff: Figure) -> bool:
    """Not where the body prints the tariff with its levy apart, or this is the annexure's own."""
    plain = [own for own in given.own.get("levelised_tariff", ()) if own.value is not None]
    repeats = tariff.value is not None and any(given.same(tariff, own) for own in plain)
    return not repeats and not given.said.get("approved_tariff")


def _distance(home: tuple[CaseFigures, Values, Figure]) -> float:
    given, values, figure = home
    if figure.value is None:
        return 0.0
    known = [
        given.value(own)
        for own in given.printed(figure.quantity)
        if own.id != figure.id and own.case == given.name
    ]
    known += [values[Ref(figure.quantity)]] if Ref(figure.quantity) in values else []
    return min((abs(value - given.value(figure)) for value in known), default=float("inf"))


def add_rows_without_a_model(sheet: Sheet, figures: Sequence[Figure], modelled: set[str]) -> None:
    """Tariffs set from another case's, and those whose working the order does not give."""
    rows: dict[str, list[Figure]] = defaultdict(list)
    for figure in figures:
        if figure.case and figure.case not in modelled and not figure.year:
            rows[figure.case].append(figure)
    for name, found in rows.items():
        printed = {f.quantity: f for f in reversed(found) if f.value is not None}
        base = next((own for f in found if (own := f.qualifiers.base_case) in modelled), "")
        formulas = _own_arithmetic(printed) | (
            _from_base(sheet, name, base, printed) if base else {}
        )
        for quantity in _RESULTS:
            key, known = Key(name, quantity), QUANTITIES[quantity]
            if key in sheet:
                continue
            if quantity in formulas:
                sheet.derive(key, formulas[quantity], known.unit, label=known.label)
            else:
                sheet.unknown(key, "an annexure that works it out", known.unit, label=known.label)
        for quantity in {"levelised_tariff", "net_tariff"} & printed.keys():
            # A slip here moves a tariff, though we lack the energy that it is paid on.
            sheet.nodes[Key(name, quantity)].tariff_energy = Ref("net_generation", 2)
        if base:
            _note_base(sheet, name, base, printed)
        for figure in found:
            if figure.quantity in _RESULTS:
                sheet.bind(Key(name, figure.quantity), figure)


def _own_arithmetic(printed: Mapping[str, Figure]) -> dict[str, Expr]:
    formulas: dict[str, Expr] = {}
    if "fixed_charge" in printed and "variable_charge" in printed:
        formulas["levelised_tariff"] = Ref("fixed_charge") + Ref("variable_charge")
    if "depreciation_benefit" in printed:
        formulas["net_tariff"] = Ref("levelised_tariff") - Ref("depreciation_benefit")
    return formulas


def _from_base(
    sheet: Sheet, name: str, base: str, printed: Mapping[str, Figure]
) -> dict[str, Expr]:
    def value(quantity: str) -> Ref:
        known = QUANTITIES[quantity]
        if quantity not in printed:
            return ref(Key(base, quantity))
        return sheet.state(
            Key(name, quantity), printed[quantity], exact=known.is_norm, label=known.label
        )

    if "adder" in printed:
        return {
            "levelised_tariff": ref(Key(base, "levelised_tariff")) + value("adder"),
            "depreciation_benefit": ref(Key(base, "depreciation_benefit")),
            "net_tariff": Ref("levelised_tariff") - Ref("depreciation_benefit"),
        }
    heat_rate, calorific_value, price, auxiliary = map(value, _FUEL_NORMS)
    return {"variable_charge": heat_rate / calorific_value * price / 1000 / (1 - auxiliary)}


def _note_base(sheet: Sheet, name: str, base: str, printed: Mapping[str, Figure]) -> None:
    if "adder" not in printed:
        sheet.nodes[Key(name, "variable_charge")].guess = f"we took its other norms from {base}"
        return
    adder = printed["adder"]
    shown = units.show((adder.value or 0) * units.scale(adder.unit), "Rs/kWh")
    sheet.nodes[Key(name, "levelised_tariff")].adjustment = f"the tariff for {base}, plus {shown}"
    energy = Ref("net_generation", 2, base) / Ref("capacity", None, base)
    for quantity in ("levelised_tariff", "net_tariff"):
        sheet.nodes[Key(name, quantity)].tariff_energy = energy
