"""Binds what the body of an order prints: summaries, restated results, and rows without a model."""

from collections import defaultdict
from collections.abc import Container, Iterable

from calc.formulas.expr import Expr, Key, Ref, ref
from calc.formulas.sheet import Sheet
from calc.models.cost_plus.formulas import Shape, formulas
from calc.models.generic import quick_run
from calc.models.generic.case_figures import CaseFigures
from calc.models.generic.quantities import QUANTITIES, add_cell
from calc.models.generic.setup import Setup
from calc.records import units
from calc.records.figures import Figure

_TARIFFS = ("levelised_tariff", "net_tariff")
_RESULTS = ("fixed_charge", "variable_charge", "depreciation_benefit", *_TARIFFS)
_WITH_FUEL = Shape(1, has=frozenset({"heat_rate", "auxiliary_share"}))
Home = tuple[CaseFigures, float | None, Figure]  # a case, its value for a figure, and the figure


def bind_restated(sheet: Sheet, setups: Iterable[Setup]) -> None:
    """Each figure is checked once, in the case that it is nearest to."""
    bound = {p.figure.id for node in sheet.nodes.values() for p in node.printings}
    homes: dict[str, list[Home]] = defaultdict(list)
    for setup in setups:
        given, model = setup.given, quick_run.values_of(setup)
        for figure in (figure for some in given.said.values() for figure in some):
            if figure.id not in bound and Key(given.name, figure.quantity) in sheet:
                homes[figure.id].append((given, model.get(Ref(figure.quantity)), figure))
    for candidates in homes.values():
        given, ours, figure = min(candidates, key=_distance)
        key, printing = Key(given.name, figure.quantity), given.printing(figure)
        borne_out = figure.value is not None and quick_run.fits(printing, ours)
        if figure.qualifiers.doubt and figure.place != "summary" and not borne_out:
            continue
        approved = Key(given.name, "approved_tariff")
        if key.quantity == "levelised_tariff" and approved in sheet and _has_levy(given, figure):
            key = approved
        if borne_out and _is_finer_than_the_annexure(given, figure):
            own, key = key, Key(f"restated {figure.id}", key.quantity)
            add_cell(sheet, key, ref(own))
        sheet.bind(key, figure, printing.scale)


def _is_finer_than_the_annexure(given: CaseFigures, figure: Figure) -> bool:
    """The body splits a rounded cost, so its decimals say nothing of those in the annexure."""
    own = given.own.get(figure.quantity, ())
    is_finer = bool(own) and all(figure.decimals > each.decimals for each in own)
    return is_finer and figure.quantity in ("net_capital_cost", "debt", "equity")


def _has_levy(given: CaseFigures, tariff: Figure) -> bool:
    """Not where the body prints the tariff with its levy apart, or this is the annexure's own."""
    plain = [own for own in given.own.get("levelised_tariff", ()) if own.value is not None]
    repeats = tariff.value is not None and any(given.same(tariff, own) for own in plain)
    return not repeats and not given.said.get("approved_tariff")


def _distance(home: Home) -> float:
    given, ours, figure = home
    if figure.value is None:
        return 0.0
    own = (f for f in given.printed(figure.quantity) if f.id != figure.id and f.case == given.name)
    known = [value for value in (*map(given.value, own), ours) if value is not None]
    return min((abs(value - given.value(figure)) for value in known), default=float("inf"))


def add_rows_without_a_model(sheet: Sheet, figures: list[Figure], cases: Container[str]) -> None:
    """Tariffs set from another case's, and those whose working the order does not give."""
    rows: dict[str, list[Figure]] = defaultdict(list)
    for figure in figures:
        if figure.case and figure.case not in cases and not figure.year:
            rows[figure.case].append(figure)
    for name, found in rows.items():
        base = next((f.qualifiers.base_case for f in found if f.qualifiers.base_case in cases), "")
        _add_row(sheet, name, found, base)


def _add_row(sheet: Sheet, name: str, figures: list[Figure], base: str) -> None:
    """`base` is the case that its tariff is set from, if any."""
    printed = {f.quantity: f for f in reversed(figures) if f.value is not None}
    adder = printed.get("adder") if base else None

    def add(quantity: str, formula: Expr | None = None, **options: object) -> None:
        if Key(name, quantity) not in sheet:
            add_cell(sheet, Key(name, quantity), formula, **options)

    def add_input(quantity: str) -> None:
        if quantity in printed:
            add(quantity, exact=QUANTITIES[quantity].is_norm)
            sheet.bind(Key(name, quantity), printed[quantity])
        else:
            add(quantity, ref(Key(base, quantity)))

    if adder:
        add_input("adder")
        shown = units.show((adder.value or 0) * units.scale(adder.unit), "Rs/kWh")
        tariff = ref(Key(base, "levelised_tariff")) + Ref("adder")
        add("levelised_tariff", tariff, adjustment=f"the tariff for {base}, plus {shown}")
        add("depreciation_benefit", ref(Key(base, "depreciation_benefit")))
    elif base:
        charge = formulas(_WITH_FUEL)[Ref("variable_charge")]
        for norm in charge.refs():
            add_input(norm.quantity)
        add("variable_charge", charge, guess=f"we took its other norms from {base}")
    if "fixed_charge" in printed and "variable_charge" in printed:
        add("levelised_tariff", Ref("fixed_charge") + Ref("variable_charge"))
    if adder or "depreciation_benefit" in printed:
        add("net_tariff", Ref("levelised_tariff") - Ref("depreciation_benefit"))
    for quantity in _RESULTS:
        add(quantity, missing="an annexure that works it out")
    # A slip here moves a tariff, even where we lack the energy that it is paid on.
    plant = base if adder else name
    energy = Ref("net_generation", 2, plant) / Ref("capacity", None, plant)
    for quantity in printed.keys() & _TARIFFS:
        sheet.nodes[Key(name, quantity)].tariff_energy = energy
    for figure in figures:
        if figure.quantity in _RESULTS:
            sheet.bind(Key(name, figure.quantity), figure)
