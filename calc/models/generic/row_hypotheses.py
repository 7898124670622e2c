"""What would reproduce a whole row that does not follow from its case's assumptions."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from calc.formulas.expr import Ref
from calc.formulas.sheet import Printing
from calc.models.cost_plus.formulas import COMPONENTS
from calc.models.cost_plus.quantities import USUAL_PERIODS
from calc.models.generic import quick_run
from calc.models.generic.quantities import QUANTITIES, is_usual
from calc.models.generic.setup import Setup, Source
from calc.records import units

Cells = Mapping[int, Printing]
Row = Mapping[int, float]

# The inputs that a row may have been worked out with another value of.
_INPUTS = {
    "gross_generation": ("capacity_factor",),
    "auxiliary_consumption": ("auxiliary_share",),
    "net_generation": ("auxiliary_share", "capacity_factor"),
    "om": ("om_escalation", "first_year_om"),
    "depreciation": ("depreciation_rate", "capital_cost"),
    "loan_interest": ("loan_rate",),
    "return_on_equity": ("early_roe", "later_roe", "post_tax_roe"),
    "working_capital_interest": ("working_capital_rate",),
    "fuel_cost": ("fuel_escalation", "fuel_price"),
    "discount_factor": ("discount_rate",),
}
# A method that we do not know could mimic a change as small as this share, so it names no slip.
TINY = 0.002
_SLIGHT = {"working_capital_interest": 0.015}  # orders reckon working capital in many ways
_DRIFT = 5e-4  # the share by which a rate of 10% that is printed to two decimals moves a row
_NEARLY_ALL = 0.95
_REFINEMENTS = 4


class Hypothesis(NamedTuple):
    text: str  # completes "The printed value would follow from ..."; "" if the change is slight
    quantity: str = ""  # the input that it changes, if any
    value: float = 0.0


def hypothesis_for(quantity: str, cells: Cells, setup: Setup) -> Hypothesis | None:
    row = _Row(quantity, cells, setup)
    drift, first = _DRIFT, row.ours.get(1)
    if quantity == "om" and first and 1 in cells and quick_run.fits(cells[1], first):
        # Escalation magnifies the digits of the first year's O&M that are not printed.
        drift = max(drift, cells[1].half_digit / first)
    for text, values in row.other_methods():
        differs = any(abs(value / (row.ours.get(y) or 1) - 1) > TINY for y, value in values.items())
        if row.is_given_by(values, drift):
            return Hypothesis(text if differs else "")
    for name, ours in row.stated_inputs():
        value = _least_squares(partial(row.with_input, name), cells, ours)
        if is_usual(name, value) and row.is_given_by(row.with_input(name, value), drift):
            known = QUANTITIES[name]
            text = f"taking the {known.label} as {units.show(value, known.unit, digits=4)}"
            is_slight = abs(value - ours) < _SLIGHT.get(quantity, TINY) * abs(value)
            return Hypothesis("" if is_slight else text, name, value)
    return None


class _Row:
    """A printed row, and the ways to work it out from the other printed figures."""

    def __init__(self, quantity: str, cells: Cells, setup: Setup) -> None:
        self.quantity, self.cells, self.setup = quantity, cells, setup
        printed = quick_run.printed_values(setup.given)
        self.others = {key: some for key, some in printed.items() if key.quantity != quantity}
        self.model = quick_run.run(setup, self.others).computed
        self.ours = self._years(self.model, quantity)

    def _years(self, model: quick_run.Values, quantity: str) -> Row:
        return {y: model[Ref(quantity, y)] for y in self.cells if Ref(quantity, y) in model}

    def is_given_by(self, values: Row, drift: float) -> bool:
        near = sum(quick_run.fits(cell, values.get(y), drift) for y, cell in self.cells.items())
        return len(values) == len(self.cells) and near >= _NEARLY_ALL * len(self.cells)

    def with_input(self, name: str, value: float) -> Row:
        setup = self.setup.choosing(**{name: Source(value)})
        if name == "depreciation_rate":
            setup = setup.choosing(depreciation="stated_rate")
        # Rates that follow from the changed input must not be pinned to their printed values.
        others = {key: p for key, p in self.others.items() if key.year or name != "post_tax_roe"}
        return self._years(quick_run.run(setup, others, [self.quantity]).computed, self.quantity)

    def other_methods(self) -> Iterator[tuple[str, Row]]:
        quantity, setup, ours = self.quantity, self.setup, self.ours
        kept = 1 - setup.inputs.get("auxiliary_share", 0.0)
        if 0 < kept < 1 and (quantity == "net_generation" or quantity.startswith("unit_")):
            factor = 1 / kept if quantity == "net_generation" else kept
            yield "leaving out auxiliary consumption", {y: ours[y] * factor for y in ours}
        if quantity == "return_on_equity" and setup.given.stated("mat_years"):
            whole_life = self.with_input("mat_years", setup.life)
            yield "keeping the return under MAT for the whole life", whole_life
            for years in USUAL_PERIODS:
                yield f"{years} years under MAT", self.with_input("mat_years", years)
        for part in COMPONENTS if quantity == "fixed_cost" else ():
            less = {y: ours[y] - v for y, v in self._years(self.model, part).items() if y in ours}
            yield f"leaving out the {QUANTITIES[part].label}", less

    def stated_inputs(self) -> Iterator[tuple[str, float]]:
        setup = self.setup
        # An auxiliary share that we missed looks just like a lower utilisation.
        if self.quantity == "net_generation" and "auxiliary_share" not in setup.sources:
            return
        for name in _INPUTS.get(self.quantity, ()):
            if Ref(name) in self.model and (setup.is_sure_of(name) or setup.given.stated(name)):
                yield name, self.model[Ref(name)]


def _least_squares(row_at: Callable[[float], Row], cells: Cells, value: float) -> float:
    """The input that brings a row nearest to its cells, by Gauss-Newton steps from `value`."""
    for _ in range(_REFINEMENTS):
        step = _DRIFT * (abs(value) or 1.0)
        here, there = row_at(value), row_at(value + step)
        slopes = {year: (there[year] - here[year]) / step for year in here if year in there}
        if any(slopes.values()):
            pull = sum(slope * (cells[year].value - here[year]) for year, slope in slopes.items())
            value += pull / sum(slope**2 for slope in slopes.values())
    return value
