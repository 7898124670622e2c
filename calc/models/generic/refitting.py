"""What mismatches teach about a case: digits that are not printed, and the slip behind a row."""

from collections.abc import Mapping

from calc.formulas.judge import Judged, Judgement
from calc.formulas.mismatches import Mismatch, mismatches
from calc.formulas.sheet import Sheet
from calc.models.generic.norms import stated_key
from calc.models.generic.row_hypotheses import TINY, Hypothesis, hypothesis_for
from calc.models.generic.setup import Setup

_RATES = ("loan_rate", "working_capital_rate")
_BY_A_RATE = ("loan_interest", "working_capital_interest", "discount_rate", "discount_factor")
_CIRCLE = ("receivables", "working_capital_interest", "fixed_cost")  # each goes into the next
_SUMS = (*_CIRCLE, "om_working_capital", "spares", "fuel_stock", "working_capital", "total_cost")


def refit(setups: Mapping[str, Setup], judgement: Judgement) -> bool:
    """Says whether it changed the sheet, which must then be judged again."""
    found, changed = mismatches(judgement), False
    for name, setup in setups.items():
        if own := [each for each in found if each.head.node.key.scope == name]:
            changed |= _refit_case(setup, own, judgement)
    return changed


def _refit_case(setup: Setup, found: list[Mismatch], judgement: Judgement) -> bool:
    ours = [item for item in judgement.judged if item.node.key.scope == setup.given.name]
    if _loosen_rates(ours):
        return True
    _receivables_follow_their_total(ours)
    for run in (run for run in found if run.is_run and run.head.is_fresh):
        cells = {item.node.key.year or 0: item.printing for item in run.row}
        if hypothesis := hypothesis_for(run.head.node.key.quantity, cells, setup):
            if _loosen_norm(hypothesis, setup, judgement.sheet):
                return True
            run.head.check.hypothesis = hypothesis.text
            _near_misses_follow(run.head, ours)
    return False


def _loosen_rates(ours: list[Judged]) -> bool:
    """Another way to average a benchmark may give the same printed rate, but other later digits."""
    missed = [item for item in ours if item.is_fresh and item.node.key.quantity in _BY_A_RATE]
    rates = [item for item in ours if item.node.key.quantity in _RATES]
    is_wrong = any(item.check.verdict == "discrepancy" for item in rates)
    if is_wrong or not any(item.is_near(TINY) for item in missed):
        return False
    tight = [item for item in rates if not item.node.leeway]
    for item in tight:
        item.node.leeway = item.printing.half_digit
    return bool(tight)


def _loosen_norm(hypothesis: Hypothesis, setup: Setup, sheet: Sheet) -> bool:
    """A norm that we took as exact is printed rounded, if a value that rounds to it fits a row."""
    source = setup.sources.get(hypothesis.quantity)
    if source is None or source.figure is None:
        return False
    node = sheet.nodes.get(stated_key(source.figure))
    low, high = setup.given.printing(source.figure).ends
    if node and node.exact and low <= hypothesis.value <= high:
        node.exact = False
        return True
    return False


def _receivables_follow_their_total(ours: list[Judged]) -> None:
    """Receivables are a share of the year's total, so a slip in it can come back in them."""
    wrong = [item for item in ours if item.is_fresh and item.node.key.quantity in _CIRCLE]
    last_of_year = {item.node.key.year: item for item in wrong}
    for item in wrong:
        if (last := last_of_year[item.node.key.year]).node is not item.node:
            _rests_on(item, last, ours)


def _near_misses_follow(slip: Judged, ours: list[Judged]) -> None:
    """A slip too small to show in one cell may still show in a sum or a finer figure below it."""
    for item in [item for item in ours if item.is_fresh and item.is_near(TINY)]:
        quantity = item.node.key.quantity
        if quantity != slip.node.key.quantity and (quantity in _SUMS or "unit_" in quantity):
            _rests_on(item, slip, ours)


def _rests_on(item: Judged, source: Judged, ours: list[Judged]) -> None:
    """Notes that a mismatch, and so all that rests on it, is worked from another."""
    old, new = item.check.figure.id, source.check.figure.id
    item.rests_on = frozenset({old})
    for other in ours:
        if old in other.rests_on:
            other.rests_on = other.rests_on - {old} | {new}
