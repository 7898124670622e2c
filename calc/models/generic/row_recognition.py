"""Lets the arithmetic say what a row is, where its label or its unit leaves that open."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from math import log
from statistics import median

from calc.formulas.expr import Ref
from calc.formulas.sheet import Printing
from calc.models.cost_plus.formulas import COMPONENTS
from calc.models.cost_plus.quantities import YEARLY
from calc.models.generic import quick_run
from calc.models.generic.case_figures import CaseFigures, RowName
from calc.models.generic.setup import Setup
from calc.models.generic.usual_ranges import MOST_LEVY, UNLABELLED
from calc.records import units

Values = Mapping[Ref, float]

# Rows that orders call by the same words.
_TWINS = (
    ("fixed_cost", "total_cost", "levelised_fixed_cost"),
    ("unit_fixed_cost", "unit_cost", "discounted_unit_cost"),
    ("fuel_cost", "levelised_fuel_cost", "fuel_stock"),
    ("depreciation", "book_depreciation", "tax_depreciation"),
    ("working_capital", "working_capital_interest", "loan_interest"),
    ("om", "om_working_capital"),
    ("tax_benefit", "net_depreciation_benefit"),
)
_SINGLE_TWINS = (
    ("variable_charge", "levelised_variable_charge"),
    ("levelised_variable_charge", "variable_charge"),
    ("levelised_tariff", "fixed_charge"),
    ("levelised_tariff", "net_tariff"),
    ("levelised_tariff", "levelised_cost"),
    ("depreciation_benefit", "net_tariff"),
)
# Rows of a tax benefit's working, and what their labels make them seem.
_MID_YEAR = {
    "benefit_generation": ("gross_generation", "net_generation", UNLABELLED),
    "benefit_factor": ("discount_factor", UNLABELLED),
}
_WITHOUT_FUEL = {
    "total_cost": "fixed_cost",
    "unit_cost": "unit_fixed_cost",
    "fixed_charge": "levelised_tariff",
}
_FUEL = ("heat_rate", "variable_charge", "fuel_price", "levelised_variable_charge")
_OF_FUEL = ("calorific_value", "specific_fuel_consumption", "fuel_escalation", "fuel_stock_months")
# The likelier meanings first, since some rows are equal in a given case.
_CANDIDATES = list(dict.fromkeys(("net_generation", *COMPONENTS, "fixed_cost", *YEARLY)))


def has_fuel(given: CaseFigures) -> bool:
    sure = [f for name in _FUEL for f in given.printed(name) if not f.qualifiers.doubt]
    return any(figure.case for figure in sure) or given.has_row("fuel_cost", "unit_fuel_cost")


def without_fuel(given: CaseFigures) -> None:
    """With no fuel, the total cost is the fixed cost."""
    for name in [name for name in given.rows if name[0] in _WITHOUT_FUEL]:
        unit = next(iter(given.rows[name].values())).unit
        given.rename_row(name, _WITHOUT_FUEL[name[0]], unit)
    for held in (given.own, given.said):
        charges = held.pop("fixed_charge", [])
        held["levelised_tariff"] += [replace(f, quantity="levelised_tariff") for f in charges]
        for quantity in (*_FUEL, *_OF_FUEL):
            held.pop(quantity, None)


def recognise(given: CaseFigures, setup: Setup) -> bool:
    """Renames the rows that prove to be something else. Says whether there were any."""
    printed = quick_run.printed_values(given)
    sound = {key: one for key, one in printed.items() if one.figure.unit or not key.year}
    computed = quick_run.run(setup.inputs, setup.conventions, sound).computed
    # One row taken for another spoils those below it, so the inputs alone have a say too.
    singles = {key: one for key, one in printed.items() if not key.year}
    from_inputs = quick_run.run(setup.inputs, setup.conventions, singles).computed
    changed = _from_mid_year(given, setup, singles)
    for name in list(given.rows):
        found = _meaning(given, name, (computed, from_inputs))
        if found and found != (name[0], next(iter(given.rows[name].values())).unit):
            given.rename_row(name, *found)
            changed = True
    changed |= given.promote_second_rows()
    for quantity, twin in _SINGLE_TWINS:
        ours, other = computed.get(Ref(quantity)), computed.get(Ref(twin))
        for held in (given.own, given.said):
            for figure in [f for f in held.get(quantity, ()) if f.value is not None]:
                printing = given.printing(figure)
                if ours and not quick_run.fits(printing, ours) and quick_run.fits(printing, other):
                    held[quantity].remove(figure)
                    held[twin].append(replace(figure, quantity=twin))
    _with_levy(given)
    return changed


def _from_mid_year(given: CaseFigures, setup: Setup, singles: Mapping[Ref, Printing]) -> bool:
    """The working of a tax benefit may repeat energy and discount factors, half a year later."""
    if not given.has_row("tax_benefit") or not given.has_row("unit_tax_benefit"):
        return False
    conventions = replace(setup.conventions, benefit_first_year="mid_year")
    ours = quick_run.run(setup.inputs, conventions, singles, _MID_YEAR).computed
    changed = False
    for quantity, labels in _MID_YEAR.items():
        for name in [name for name in reversed(given.rows) if name[0] in labels]:
            first = {year: cell for year, cell in given.rows[name].items() if year <= 3}
            fitting = [
                cell.value and quick_run.fits(given.printing(cell), ours.get(Ref(quantity, year)))
                for year, cell in first.items()
            ]
            if len(fitting) == 3 and all(fitting) and not given.has_row(quantity):
                given.rename_row(name, quantity, first[1].unit)
                changed = True
    return changed


def _with_levy(given: CaseFigures) -> None:
    """An annexure may end with the tariff both before and after a levy."""
    own = given.own["levelised_tariff"]
    known = [given.printing(figure) for figure in own if figure.value]
    levies = [given.value(levy) for levy in given.printed("adder")]
    for first, later in pairwise(known):
        step, slack = later.value - first.value, 1.01 * max(first.half_digit, later.half_digit)
        if step > slack and (step <= MOST_LEVY or any(abs(step - x) <= 2 * slack for x in levies)):
            own.remove(later.figure)
            given.own["approved_tariff"].append(later.figure)


def _meaning(
    given: CaseFigures, name: RowName, models: tuple[Values, ...]
) -> tuple[str, str] | None:
    cells = {year: f for year, f in given.rows[name].items() if f.value}
    if not cells or (name[0] == UNLABELLED and len(cells) < 5):
        return None
    printed_unit = next(iter(cells.values())).unit

    def match(quantity: str) -> tuple[float, str]:
        return max((match_in(computed, quantity) for computed in models), key=lambda one: one[0])

    def match_in(computed: Values, quantity: str) -> tuple[float, str]:
        """The share of cells that are near this quantity, and in which unit."""
        ours = {year: computed.get(Ref(quantity, year)) for year in cells}
        ratios = [v / (cells[y].value or 1) for y, v in ours.items() if v]
        kind = units.dimension(YEARLY[quantity].unit)
        if not ratios or median(ratios) <= 0:
            return 0.0, printed_unit
        if printed_unit and units.dimension(printed_unit).split(" per ")[0] != (kind or "ratio"):
            return 0.0, printed_unit
        choices = [u for u, known in units.UNITS.items() if known.dimension == kind] or [""]
        unit = printed_unit or min(choices, key=lambda u: abs(log(units.scale(u) / median(ratios))))
        printings = {y: given.printing(replace(f, unit=unit), quantity) for y, f in cells.items()}
        near = [_near(printings[year], ours[year]) for year in cells]
        share = sum(near) / len(near)
        # A cost that starts right and then goes wrong is still that cost.
        return max(share, 0.35 if quantity in COMPONENTS and near[0] else 0), unit

    if name[0] == UNLABELLED:
        others = [quantity for quantity in _CANDIDATES if not given.has_row(quantity)]
        least = 0.33
    elif name[0] in YEARLY and name[0] not in _MID_YEAR:
        share, unit = match(name[0])
        if share > 0.8:
            return name[0], unit
        others = [other for twins in _TWINS if name[0] in twins for other in twins]
        if name[0] != "net_generation":  # equal to the gross, it is an error and no other row
            others += [other for other in _CANDIDATES if not given.has_row(other)]
        least = 0.9
    else:
        return None
    best = max(others, key=lambda quantity: match(quantity)[0], default=None)
    if best and match(best)[0] >= least:
        return best, match(best)[1]
    if name[0] == UNLABELLED:
        return None
    return name[0], match(name[0])[1] or YEARLY[name[0]].unit


def _near(printing: Printing, value: float | None) -> bool:
    # Looser than a trial: a convention that bears on this row may not have been chosen yet.
    return value is not None and abs(value - printing.value) <= printing.half_digit + 0.004 * abs(
        value
    )
