"""What would reproduce a whole row that does not follow from its case's assumptions."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from calc.formulas.expr import Ref
from calc.formulas.sheet import Printing
from calc.models.cost_plus.formulas import COMPONENTS
from calc.models.cost_plus.quantities import QUANTITIES
from calc.models.generic import quick_run
from calc.models.generic.case_figures import CaseFigures
from calc.models.generic.setup import Setup
from calc.models.generic.usual_ranges import fits
from calc.records import units

Cells = Mapping[int, Printing]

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
TINY = 0.002  # a run of misses as small as this share is an input that we have slightly wrong
_SLIGHT = {"working_capital_interest": 0.015}


class Hypothesis(NamedTuple):
    text: str  # completes "The printed value would follow from ..."
    quantity: str = ""
    value: float = 0.0
    is_exact: bool = False  # it has nothing to adjust, so even a small one is telling
    is_slight: bool = False  # a method that we do not know could mimic so small a change


def hypothesis_for(row: str, cells: Cells, given: CaseFigures, setup: Setup) -> Hypothesis | None:
    printed = {k: p for k, p in quick_run.printed_values(given).items() if k.quantity != row}
    whole = quick_run.run(setup.inputs, setup.conventions, printed).computed
    starts_right = row == "om" and 1 in cells and quick_run.fits(cells[1], whole.get(Ref(row, 1)))
    for start in _om_starts(cells[1], given, setup) if starts_right else [setup]:
        for slip, values in _tried(row, cells, printed, whole, given, start):
            near = (
                abs(values[year] - cell.value) <= 1.2 * cell.half_digit + 4e-4 * abs(cell.value)
                for year, cell in cells.items()
            )
            if len(values) == len(cells) and sum(near) >= 0.95 * len(cells):
                return slip
    return None


def _om_starts(cell: Printing, given: CaseFigures, setup: Setup) -> Iterator[Setup]:
    """Escalation magnifies the digits of the first year's O&M that are not printed."""
    yield setup
    if first := setup.sources.get("first_year_om"):
        for hidden in (0.0, -0.4, 0.4, -0.8, 0.8):
            value = (cell.value + hidden * cell.half_digit) / given.capacity
            yield setup.choosing({"first_year_om": first._replace(value=value)})


def _tried(
    row: str,
    cells: Cells,
    printed: Mapping[Ref, Printing],
    whole: Mapping[Ref, float],
    given: CaseFigures,
    setup: Setup,
) -> Iterator[tuple[Hypothesis, dict[int, float]]]:
    def line(computed: Mapping[Ref, float], quantity: str = row) -> dict[int, float]:
        return {y: computed[Ref(quantity, y)] for y in cells if Ref(quantity, y) in computed}

    def with_input(name: str, value: float) -> dict[int, float]:
        # Rates that follow from the changed input must not be pinned to their printed values.
        rows = {key: one for key, one in printed.items() if key.year or name != "post_tax_roe"}
        return line(
            quick_run.run(setup.inputs | {name: value}, setup.conventions, rows, [row]).computed
        )

    ours, kept = line(whole), 1 - setup.inputs.get("auxiliary_share", 0.0)
    if kept < 1 and (row == "net_generation" or row.startswith("unit_")):
        factor = 1 / kept if row == "net_generation" else kept
        yield (
            Hypothesis("leaving out auxiliary consumption", is_exact=True),
            {y: v * factor for y, v in ours.items()},
        )
    if row == "return_on_equity" and given.stated("mat_years"):
        life = setup.inputs["useful_life"]
        yield (
            Hypothesis("keeping the return under MAT for the whole life"),
            with_input("mat_years", life),
        )
        for years in [n for n in (10, 15, 20) if n != setup.inputs.get("mat_years")]:
            yield Hypothesis(f"{years} years under MAT"), with_input("mat_years", years)
    if row == "fixed_cost":
        for part in COMPONENTS:
            less = {y: ours[y] - value for y, value in line(whole, part).items() if y in ours}
            yield Hypothesis(f"leaving out the {QUANTITIES[part].label}"), less

    for name in _INPUTS.get(row, ()):
        source, value = setup.sources.get(name), whole.get(Ref(name))
        is_stated = not source.doubtful if source else bool(given.stated(name))
        # An auxiliary share that we missed looks just like a lower utilisation.
        is_stated &= row != "net_generation" or "auxiliary_share" in setup.sources
        if value is None or not is_stated:
            continue
        for _ in range(4):  # Gauss-Newton
            step = 1e-4 * (abs(value) or 1.0)
            here, there = with_input(name, value), with_input(name, value + step)
            slopes = {year: (there[year] - here[year]) / step for year in here if year in there}
            if not any(slopes.values()):
                break
            pull = sum(slope * (cells[year].value - here[year]) for year, slope in slopes.items())
            value += pull / sum(slope**2 for slope in slopes.values())
        if fits(name, value):
            known = QUANTITIES[name]
            text = f"taking the {known.label} as {units.show(value, known.unit, 4)}"
            slight = abs(value - whole[Ref(name)]) < _SLIGHT.get(row, TINY) * abs(value)
            yield Hypothesis(text, name, value, is_slight=slight), with_input(name, value)
