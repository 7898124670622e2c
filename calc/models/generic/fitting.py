"""Settles a case's inputs and conventions, once, by what fits its whole schedule.

What the order states clearly is never a choice. The arithmetic only picks among doubtful
readings, the usual norms where the order is silent, and the short list of conventions.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from calc.formulas.expr import Ref
from calc.models.generic import quick_run
from calc.models.generic.fitting_steps import STEPS, Step
from calc.models.generic.input_candidates import USUAL, Candidates
from calc.models.generic.quantities import UNLABELLED
from calc.models.generic.setup import Setup
from calc.records.case import CONVENTIONS

_TOTALS = ("fixed_cost", "total_cost", "unit_fixed_cost", "unit_cost", "levelised_tariff")
_MOST_TRIALS = 64  # of one step at once; with more, its choices are made one by one
_LEAST_GAIN = 0.3  # in misfit; less is the luck of rounding, and no reason to leave a default
# With no schedule to show these, their usual values stand: they move a tariff but little.
_MINOR = ("capacity", "depreciation_limit", "om_months", "spares_share", "receivable_months")
_SEEN_ONCE = ("first_year_om", "fuel_price")  # the first year of a row shows these
_SUM_ROUNDING = 0.015  # Rs/kWh, of two figures in paise and their sum


def fit(candidates: Candidates) -> Setup:
    given = candidates.given
    setup = Setup(given)
    inputs = [name for step in STEPS for name in step.choices if name not in CONVENTIONS]
    likeliest = {name: candidates.of(name, setup)[0] for name in inputs}
    setup = setup.choosing(**likeliest, useful_life=candidates.life())
    if not setup.life:
        return setup
    if given.has_row("income_tax"):
        setup = setup.choosing(equity_tax="added")
    if any(figure.qualifiers.basis == "pre-tax" for figure in given.printed("discount_rate")):
        setup = setup.choosing(cost_of_debt="before_tax")

    printed = quick_run.printed_values(given)
    seen = {key.quantity for key in printed}
    # Parts of the model that the schedule does not show are settled last, by its totals.
    steps = sorted(STEPS, key=lambda step: seen.isdisjoint(step.witnesses))
    for _ in range(2):  # an input that one step finds may be what an earlier one lacked
        for step in steps:
            options = {n: CONVENTIONS.get(n) or candidates.of(n, setup) for n in step.choices}
            shown = given.has_row(*step.witnesses)
            setup = _Search(printed, seen & _witnesses(step, shown)).best(setup, options)
        if all(source.clause != UNLABELLED for source in setup.sources.values()):
            break
    if given.rows:
        # Rows of another step may bear out what its own could not: O&M shows the capacity.
        setup = _Search(printed, seen).confirmed(setup, setup, ["capacity"])
    if not given.has_row(*_TOTALS, "working_capital_interest"):
        for name, source in setup.sources.items():
            if name in _MINOR and source.clause == USUAL:
                setup = setup.trusting(name)
    return setup.choosing(fuel_in_tariff="first_year") if _has_first_year_fuel(setup) else setup


def _witnesses(step: Step, has_own_row: bool) -> set[str]:
    """The totals stand in for a step's rows, but say nothing of how the years are weighted."""
    is_levelising = any("levelising" in name for name in step.choices)
    return {*step.witnesses} if has_own_row or is_levelising else {*step.witnesses, *_TOTALS}


def _has_first_year_fuel(setup: Setup) -> bool:
    """Whether the tariff adds the first year's fuel to the levelised fixed charge.

    An annexure may print both sums. The summary has the one that is payable.
    """
    given, values = setup.given, quick_run.values_of(setup)
    fixed, first, levelised = (
        values.get(Ref(name), 0.0)
        for name in ("fixed_charge", "variable_charge", "levelised_variable_charge")
    )
    apart = abs(levelised - first)
    nearer = apart / 4  # a sum that is within this of one of the two is clearly not the other

    def prints(quantity: str, value: float, within: float, place: str = "") -> bool:
        figures = (f for f in given.printed(quantity) if place in ("", f.place))
        return any(abs(given.value(figure) - value) <= within for figure in figures)

    if apart <= _SUM_ROUNDING or prints("levelised_tariff", fixed + levelised, nearer, "summary"):
        return False
    # A summary that sets out the first year's fuel shows the method even if its sum has a slip.
    is_set_out = prints("variable_charge", first, _SUM_ROUNDING, "summary")
    return prints("levelised_tariff", fixed + first, nearer if is_set_out else _SUM_ROUNDING)


@dataclass(slots=True)
class _Search:
    printed: quick_run.Printed
    witnesses: set[str]

    def score(self, setup: Setup) -> quick_run.Run:
        return quick_run.run(setup, self.printed, self.witnesses)

    def best(self, setup: Setup, options: Mapping[str, Sequence[Any]]) -> Setup:
        """`options` has the rival values of inputs and conventions, the likeliest first."""
        unset = [name for name in options if name not in CONVENTIONS and name not in setup.sources]
        start = setup = setup.choosing(**{name: options[name][0] for name in unset})
        if not self.witnesses:
            return setup
        if rivals := {name: some for name, some in options.items() if len(some) > 1}:
            setup = self._fittest(setup, rivals)
        return self.confirmed(setup, start, options)

    def _fittest(self, setup: Setup, rivals: Mapping[str, Sequence[Any]]) -> Setup:
        if prod(map(len, rivals.values())) <= _MOST_TRIALS:
            trials = [dict(zip(rivals, each, strict=True)) for each in product(*rivals.values())]
        else:
            trials = [{name: one} for name, some in rivals.items() for one in some] * 2
        best = self.score(setup)
        for choices in trials:
            rival = setup.choosing(**choices)
            # A number with no label is no rival to a reading that works.
            nameless = any(getattr(c, "clause", "") == UNLABELLED for c in choices.values())
            has_room = best.wrong if nameless else best.misfit > _LEAST_GAIN
            if has_room and rival != setup and rival.is_coherent:
                result = self.score(rival)
                if result.misfit < best.misfit - _LEAST_GAIN:
                    setup, best = rival, result
        return setup

    def confirmed(self, setup: Setup, start: Setup, names: Iterable[str]) -> Setup:
        """Clears the doubt from each input that printed figures bear out."""
        fitted = setup
        for name in names:
            source = setup.sources.get(name)
            if source is None or not source.doubtful:
                continue
            best = self.score(fitted)
            explains = self.score(setup.choosing(**{name: None})).wrong - best.wrong
            all_fit = best.wrong <= best.cells // 10
            enough = 1 if all_fit or name in _SEEN_ONCE else max(1, best.cells // 4)
            if explains >= enough or (all_fit and source.figure is None):
                setup = setup.trusting(name)
            elif source.clause == UNLABELLED:
                setup = setup.choosing(**{name: start.sources.get(name)})
        return setup
