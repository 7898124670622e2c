"""Conventions that a schedule barely tells apart, tried in full before a last digit is blamed."""

from collections.abc import Callable, Iterator

from calc.formulas.judge import Judged, Judgement
from calc.models.generic.case_figures import CaseFigures
from calc.models.generic.setup import Setup, Source, is_coherent

_RIVALS = {
    "depreciation": ("stated_rate", "debt_over_tenure"),
    "repayment": ("equal", "depreciation"),
    "days_a_year": (365, 360),
    "receivables_on": ("yearly_cost", "levelised_tariff"),
    "benefit_first_year": ("full", "half"),
    "levelising": ("by_factor", "by_energy"),
}


def mismatches_in(case: str, judgement: Judgement) -> list[Judged]:
    return [i for i in judgement.judged if i.is_fresh and i.node.key.scope == case]


def may_turn_on_a_convention(quantity: str, given: CaseFigures) -> bool:
    """Once the hours are stated, none bears on fuel, nor on dividing a printed row by energy."""
    is_quotient = quantity.startswith("unit_") and given.has_row(quantity.removeprefix("unit_"))
    is_quotient |= quantity == "unit_cost" and given.has_row("fixed_cost")
    return not given.stated("hours") or not (is_quotient or quantity == "fuel_cost")


def best_conventions(setup: Setup, count_mismatches: Callable[[Setup], int]) -> Setup:
    fewest = count_mismatches(setup)
    for change in _changes(setup):
        rival = setup.choosing(change)
        if fewest and is_coherent(rival) and (count := count_mismatches(rival)) < fewest:
            setup, fewest = rival, count
    return setup


def _changes(setup: Setup) -> Iterator[dict[str, object]]:
    hours = setup.sources.get("hours")
    if hours and hours.figure is None:
        yield {"hours": Source(8760.0 + 8766.0 - hours.value, clause=hours.clause)}
    for name, values in _RIVALS.items():
        chosen = getattr(setup.conventions, name)
        if chosen in values and (name != "days_a_year" or "receivable_days" in setup.sources):
            yield {f"~{name}": next(value for value in values if value != chosen)}
