"""Which of the known conventions an appraisal follows. One set must fit the whole document."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

from calc.formulas.expr import Ref
from calc.formulas.sheet import Printing
from calc.models.appraisal.scenarios import Scenario
from calc.models.finance.model import solve
from calc.records import units
from calc.records.case import CONVENTIONS, Conventions

# Each group can be told by itself once those before it are settled.
_SOUGHT = (
    ("land_excluded_from",),
    ("equity_tax",),
    ("interest_on", "repayment"),
    ("receivables_on",),
)
_DRIFT = 1e-4  # the share by which rounded inputs move a result


def best_conventions(scenarios: Sequence[Scenario]) -> Conventions:
    """Those that the author names; for the rest, those that reproduce the most figures."""
    named: dict[str, Any] = {
        name: choice
        for scenario in scenarios
        for figures in scenario.printed.values()
        for figure in figures
        for name, text in figure.qualifiers.conventions
        for choice in CONVENTIONS.get(name, ())
        if str(choice) == text
    }
    if any(scenario.family_prints("income_tax") for scenario in scenarios):
        named["equity_tax"] = "added"
    sample = _sample(scenarios)

    @cache
    def score(conventions: Conventions) -> int:
        return sum(fit for scenario in sample for _, fit in fits(scenario, conventions))

    best = Conventions(**named)
    for group in _SOUGHT:
        names = [name for name in group if name not in named]
        choices = product(*(CONVENTIONS[name] for name in names))
        rivals = (replace(best, **dict(zip(names, each, strict=True))) for each in choices)
        best = max(rivals, key=score)  # of equals, the default
    return best


def _sample(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """A schedule shows the conventions best. Without one, a case of each sort must do."""
    schedules = [
        scenario
        for scenario in scenarios
        if any(key.quantity == "loan_interest" for key in scenario.printed)
    ]
    return schedules or list({scenario.results: scenario for scenario in scenarios}.values())


def fits(scenario: Scenario, conventions: Conventions) -> Iterator[tuple[Ref, bool]]:
    """Whether the model comes near each printed result. This guides; it gives no verdict."""
    values = solve(scenario.form(conventions), scenario.with_defaults, scenario.results).values
    for key in scenario.results:
        for figure in scenario.printed[key]:
            if figure.value and key in values:  # a zero fits any method
                printing = Printing(figure, units.scale(figure.unit))
                reach = 2 * printing.half_digit + _DRIFT * abs(values[key])
                yield key, abs(values[key] - printing.value) <= reach
