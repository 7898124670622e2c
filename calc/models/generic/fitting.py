"""Settles a case's inputs and conventions, once, by what fits its whole schedule.

What the order states clearly is never a choice. The arithmetic only picks among doubtful
readings, the usual norms where the order is silent, and the short list of conventions.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

from calc.formulas.expr import Ref
from calc.formulas.sheet import Printing
from calc.models.generic import quick_run
from calc.models.generic.case_figures import CaseFigures
from calc.models.generic.fitting_steps import STEPS, Step
from calc.models.generic.input_candidates import USUAL, Candidates
from calc.models.generic.setup import Setup, Source, is_coherent
from calc.models.generic.usual_ranges import UNLABELLED
from calc.records.rulebook import Norm

_TOTALS = ("fixed_cost", "total_cost", "unit_fixed_cost", "unit_cost", "levelised_tariff")
_MOST_TRIALS = 64  # of one step at once; with more, its choices are made one by one
# With no schedule to show these, their usual values stand: they move a tariff but little.
_MINOR = ("capacity", "depreciation_limit", "om_months", "spares_share", "receivable_months")
_SEEN_ONCE = ("first_year_om", "fuel_price")  # the first year of a row shows these
_SUM_ROUNDING = 0.015  # Rs/kWh, of two figures in paise and their sum

Options = dict[str, list[Any]]


def fit(given: CaseFigures, order_wide: Mapping[str, float], norms: Mapping[str, Norm]) -> Setup:
    """`order_wide` has the rates that the body of the order works out for all its cases."""
    candidates = Candidates(given, order_wide, norms)
    printed = quick_run.printed_values(given)
    names = [name for step in STEPS for name in step.inputs]
    setup = Setup().choosing({name: candidates.of(name, Setup())[0] for name in names})
    setup = setup.choosing({"useful_life": _life(candidates, given)})
    if "useful_life" not in setup.sources:
        return setup
    if given.has_row("income_tax"):
        setup = setup.choosing({"~equity_tax": "added"})
    if any(figure.qualifiers.basis == "pre-tax" for figure in given.printed("discount_rate")):
        setup = setup.choosing({"~cost_of_debt": "before_tax"})

    seen = {key.quantity for key in printed}
    # Parts of the model that the schedule does not show are settled last, by its totals.
    steps = sorted(STEPS, key=lambda step: seen.isdisjoint(step.witnesses))
    for _ in range(2):  # an input that one step finds may be what an earlier one lacked
        for step in steps:
            options: Options = {name: candidates.of(name, setup) for name in step.inputs}
            options |= {f"~{name}": list(values) for name, values in step.conventions.items()}
            setup = _Search(printed, _witnesses(step, printed)).best(setup, options)
        if all(source.clause != UNLABELLED for source in setup.sources.values()):
            break
    # Rows of another step may bear out what its own could not: O&M shows the capacity.
    search = _Search(printed, sorted(seen))
    sized = setup.sources.get("capacity")
    if sized and sized.doubtful and given.rows:
        setup = search.confirmed(setup, setup, ["capacity"], search.score(setup))
    if not given.has_row(*_TOTALS, "working_capital_interest"):
        usual = {n: s for n in _MINOR if (s := setup.sources.get(n)) and s.clause == USUAL}
        setup = setup.choosing({name: s._replace(doubtful=False) for name, s in usual.items()})
    if _has_first_year_fuel(given, quick_run.run(setup.inputs, setup.conventions, printed)):
        setup = setup.choosing({"~fuel_in_tariff": "first_year"})
    return setup


def _has_first_year_fuel(given: CaseFigures, run: quick_run.Run) -> bool:
    """Whether the tariff adds the first year's fuel to the levelised fixed charge.

    An annexure may print both sums. The summary has the one that is payable.
    """
    fixed, first, levelised = (
        run.computed.get(Ref(name), 0.0)
        for name in ("fixed_charge", "variable_charge", "levelised_variable_charge")
    )
    step = abs(levelised - first)

    def prints(quantity: str, value: float, within: float, place: str = "") -> bool:
        figures = (f for f in given.printed(quantity) if place in ("", f.place))
        return any(abs(given.value(figure) - value) <= within for figure in figures)

    if step <= _SUM_ROUNDING or prints("levelised_tariff", fixed + levelised, step / 4, "summary"):
        return False
    # A summary that sets out the first year's fuel shows the method even if its sum has a slip.
    is_set_out = prints("variable_charge", first, _SUM_ROUNDING, "summary")
    return prints("levelised_tariff", fixed + first, step / 4 if is_set_out else _SUM_ROUNDING)


def _life(candidates: Candidates, given: CaseFigures) -> Source | None:
    """Of doubtful readings, the one that is the length of the schedule."""
    found = [source for source in candidates.of("useful_life", Setup()) if source]
    exact = [source for source in found if source.value == given.last_year]
    if exact:
        return exact[0]._replace(doubtful=False)
    return next((source for source in found if source.clause != UNLABELLED), None)


def _witnesses(step: Step, printed: Mapping[Ref, Printing]) -> list[str]:
    seen = {key.quantity for key in printed}
    witnesses = [name for name in step.witnesses if name in seen]
    has_row = any(key.year and key.quantity in witnesses for key in printed)
    if has_row or any("levelising" in name for name in step.conventions):
        return witnesses
    return witnesses + [name for name in _TOTALS if name in seen]


@dataclass(slots=True)
class _Search:
    printed: Mapping[Ref, Printing]
    witnesses: list[str]

    def score(self, setup: Setup) -> quick_run.Run:
        return quick_run.run(setup.inputs, setup.conventions, self.printed, self.witnesses)

    def best(self, setup: Setup, options: Options) -> Setup:
        first = {name: some[0] for name, some in options.items() if name[0] != "~"}
        unset = {n: s for n, s in first.items() if s and n not in setup.sources}
        start = setup = setup.choosing(unset)
        open_ = {name: some for name, some in options.items() if len(some) > 1}
        doubtful = any(setup.sources[name].doubtful for name in first if name in setup.sources)
        if not self.witnesses or not (open_ or doubtful):
            return setup

        best = self.score(setup)
        every = list(islice(product(*open_.values()), _MOST_TRIALS + 1))
        together = [dict(zip(open_, chosen, strict=True)) for chosen in every]
        in_turn = [{name: one} for name, some in open_.items() for one in some]
        for choices in together if len(every) <= _MOST_TRIALS else in_turn * 2:
            if not best.misfit:
                break
            # A number with no label is no rival to a reading that works.
            nameless = any(getattr(c, "clause", "") == UNLABELLED for c in choices.values())
            candidate = (start if len(choices) == len(open_) else setup).choosing(choices)
            if candidate != setup and is_coherent(candidate) and (best.wrong or not nameless):
                result = self.score(candidate)
                if result.misfit < best.misfit - max(0.3, 0.005 * best.misfit):
                    setup, best = candidate, result
        return self.confirmed(setup, start, list(first), best)

    def confirmed(self, setup: Setup, start: Setup, names: list[str], best: quick_run.Run) -> Setup:
        """Clears the doubt from each input that printed figures bear out."""
        for name in names:
            source = setup.sources.get(name)
            if source is None or not source.doubtful:
                continue
            explains = self.score(setup.choosing({name: None})).wrong - best.wrong
            enough = 1 if name in _SEEN_ONCE or best.cells < 8 else best.cells // 4
            all_fit = best.wrong <= best.cells // 10
            if (explains > 0 and all_fit) or explains >= enough:
                setup = setup.choosing({name: source._replace(doubtful=False)})
            elif source.clause == UNLABELLED:
                setup = setup.choosing({name: start.sources.get(name)})
            elif all_fit and source.figure is None:
                setup = setup.choosing({name: source._replace(doubtful=False)})
        return setup
