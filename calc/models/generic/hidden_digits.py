"""Digits that the author's spreadsheet held and the order does not print."""

from calc.formulas.judge import Judged
from calc.formulas.sheet import Sheet
from calc.models.generic.case_figures import CaseFigures
from calc.models.generic.norms import stated_key
from calc.models.generic.row_hypotheses import TINY, Hypothesis
from calc.models.generic.setup import Setup

_RATES = ("loan_rate", "working_capital_rate")
_BY_A_RATE = ("loan_interest", "working_capital_interest", "discount_rate", "discount_factor")


def loosen_rates(ours: list[Judged]) -> bool:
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


def loosen_norm(hypothesis: Hypothesis, given: CaseFigures, setup: Setup, sheet: Sheet) -> bool:
    """A norm that we took as exact is printed rounded, if a value that rounds to it fits a row."""
    source = setup.sources.get(hypothesis.quantity)
    if source is None or source.figure is None:
        return False
    node = sheet.nodes.get(stated_key(source.figure))
    low, high = given.printing(source.figure).ends
    if node and node.exact and low <= hypothesis.value <= high:
        node.exact = False
        return True
    return False
