"""Lets the arithmetic say what a row is, where its label or its unit leaves that open."""

from dataclasses import replace
from itertools import pairwise
from math import log
from statistics import median
from typing import NamedTuple

from calc.formulas.expr import Ref
from calc.formulas.ranges import Range
from calc.formulas.sheet import Printing
from calc.models.cost_plus.formulas import COMPONENTS
from calc.models.cost_plus.quantities import YEARLY
from calc.models.generic import quick_run
from calc.models.generic.case_figures import CaseFigures, RowName
from calc.models.generic.quantities import MOST_LEVY, UNLABELLED, same_kind
from calc.models.generic.quick_run import Values
from calc.models.generic.setup import Setup
from calc.records import units
from calc.records.figures import Figure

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
# The likelier meanings first, since some rows are equal in a given case.
_MEANINGS = list(dict.fromkeys(("net_generation", *COMPONENTS, "fixed_cost", *YEARLY)))
# The share of a row's cells that must fit to name it, and to overrule the name that it has.
_TO_NAME, _TO_RENAME = 0.33, 0.9
_FEWEST_CELLS = 5  # of a row with no label; a shorter one would fit something by chance


class _Match(NamedTuple):
    quantity: str
    unit: str
    share: float = 0.0  # of the cells that fit


def recognise(setup: Setup) -> bool:
    """Renames the figures that prove to be something else. Says whether any row was."""
    given = setup.given
    printed = quick_run.printed_values(given)
    sound = {key: some for key, some in printed.items() if some[0].figure.unit or not key.year}
    computed = quick_run.run(setup, sound).computed
    if given.has_row("tax_benefit"):
        # Its working may repeat energy and discount factors, half a year later.
        setup = setup.choosing(benefit_first_year="mid_year")
    # One row taken for another spoils those below it, so the inputs alone have a say too.
    singles = {key: some for key, some in printed.items() if not key.year}
    from_inputs = quick_run.run(setup, singles).computed
    changed = False
    for name in [name for name in given.rows if name[0] in (UNLABELLED, *YEARLY)]:
        found = _meaning(given, name, (computed, from_inputs))
        if (found.quantity, found.unit) != (name[0], given.first_cell(name).unit):
            given.rename_row(name, found.quantity, found.unit)
            changed = True
    _rename_singles(given, computed)
    _with_levy(given)
    return given.promote_second_rows() or changed


def _meaning(given: CaseFigures, name: RowName, models: tuple[Values, ...]) -> _Match:
    """The quantity that fits a row best, if it fits well enough and better than its label's."""

    def best(quantities: list[str]) -> _Match:
        matches = (_match(given, name, each, model) for each in quantities for model in models)
        return max(matches, key=lambda match: match.share, default=own)

    label = name[0]
    own = _Match(label, given.first_cell(name).unit)
    rivals = [other for twins in _TWINS if label in twins for other in twins]
    rivals += [other for other in _MEANINGS if not given.has_row(other)]
    if label == UNLABELLED:
        is_long = sum(bool(cell.value) for cell in given.rows[name].values()) >= _FEWEST_CELLS
        return found if is_long and (found := best(rivals)).share >= _TO_NAME else own
    own = best([label])
    if own.share < 1:
        # Net generation that equals the gross is an error, and no other row.
        found = best([r for r in rivals if (label, r) != ("net_generation", "gross_generation")])
        if found.share >= _TO_RENAME and found.share > own.share:
            return found
    return own._replace(unit=own.unit or YEARLY[label].unit)


def _match(given: CaseFigures, name: RowName, quantity: str, model: Values) -> _Match:
    """How well a row fits a quantity. A row without a unit takes the one that fits best."""
    first, usual_unit = given.first_cell(name), YEARLY[quantity].unit
    pairs = [(f, model.get(Ref(quantity, year))) for year, f in given.rows[name].items() if f.value]
    ratios = [ours / cell.value for cell, ours in pairs if ours and cell.value]
    if not ratios or median(ratios) <= 0 or (first.unit and not same_kind(first.unit, usual_unit)):
        return _Match(quantity, first.unit)
    kind = units.dimension(usual_unit)
    choices = [unit for unit in units.UNITS if units.dimension(unit) == kind] or [""]
    unit = first.unit or min(choices, key=lambda u: abs(log(units.scale(u) / median(ratios))))
    scale = given.printing(replace(first, quantity=quantity, unit=unit)).scale
    near = [quick_run.fits(Printing(cell, scale), ours) for cell, ours in pairs]
    # A cost that starts right and then goes wrong is still that cost.
    least = _TO_NAME if quantity in COMPONENTS and near[0] else 0
    return _Match(quantity, unit, max(sum(near) / len(near), least))


def _rename_singles(given: CaseFigures, model: Values) -> None:
    for quantity, twin in _SINGLE_TWINS:
        ours, other = model.get(Ref(quantity)), model.get(Ref(twin))
        for held in (given.own, given.said):
            for figure in [f for f in held.get(quantity, ()) if f.value is not None]:
                printing = given.printing(figure)
                if ours and not quick_run.fits(printing, ours) and quick_run.fits(printing, other):
                    _move(held, figure, twin)


def _with_levy(given: CaseFigures) -> None:
    """An annexure may end with the tariff both before and after a levy, under one label."""
    levies = [given.value(levy) for levy in given.printed("adder")]
    for quantity in ("levelised_tariff", "approved_tariff"):
        for first, later in pairwise([figure for figure in given.own[quantity] if figure.value]):
            step = given.value(later) - given.value(first)
            rounded = Range.around(step, sum(given.printing(f).half_digit for f in (first, later)))
            is_levy = step <= MOST_LEVY or any(rounded.meets(levy, levy) for levy in levies)
            if step > 0 and is_levy and not given.same(first, later):
                _move(given.own, first, "levelised_tariff")
                _move(given.own, later, "approved_tariff")
                return


def _move(held: dict[str, list[Figure]], figure: Figure, quantity: str) -> None:
    if figure.quantity != quantity:
        held[figure.quantity].remove(figure)
        held[quantity].append(replace(figure, quantity=quantity))
