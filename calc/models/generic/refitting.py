"""What a case's mismatches teach about its model: hidden digits, and what follows from what."""

from dataclasses import dataclass, field

from calc.formulas.expr import Ref
from calc.formulas.judge import Judged, Judgement
from calc.formulas.mismatches import Mismatch
from calc.models.generic import quick_run
from calc.models.generic.case_figures import CaseFigures
from calc.models.generic.hidden_digits import loosen_norm, loosen_rates
from calc.models.generic.row_hypotheses import TINY, Hypothesis, hypothesis_for
from calc.models.generic.setup import Setup

_SUMS = frozenset({
    "om_working_capital", "spares", "fuel_stock", "receivables", "working_capital",
    "working_capital_interest", "fixed_cost", "total_cost", "discounted_unit_cost",
})  # fmt: skip


@dataclass(slots=True)
class Refit:
    given: CaseFigures
    setup: Setup
    _tried: dict[tuple[str, str], Hypothesis | None] = field(default_factory=dict)

    def __call__(self, judgement: Judgement, found: list[Mismatch]) -> bool:
        """Says whether it changed the sheet, which must then be judged again."""
        found = [each for each in found if each.head.node.key.scope == self.given.name]
        if not found:
            return False
        ours = [item for item in judgement.judged if item.node.key.scope == self.given.name]
        if loosen_rates(ours):
            return True
        _receivables_follow_their_total(ours)
        for run in found:
            if run.is_run and run.head.is_fresh and (hypothesis := self._hypothesis(run)):
                if loosen_norm(hypothesis, self.given, self.setup, judgement.sheet):
                    return True
                if _is_telling(hypothesis, run):
                    run.head.check.hypothesis = hypothesis.text
                self._follow(run.head, hypothesis, ours)
        return False

    def _hypothesis(self, run: Mismatch) -> Hypothesis | None:
        name = run.head.node.key.quantity, run.head.check.figure.qualifiers.row
        if name not in self._tried:
            cells = {item.node.key.year or 0: item.printing for item in run.row}
            self._tried[name] = hypothesis_for(name[0], cells, self.given, self.setup)
        return self._tried[name]

    def _follow(self, head: Judged, hypothesis: Hypothesis, ours: list[Judged]) -> None:
        """A slip too small to show in one cell may still show in a finer figure below it."""
        changed = {hypothesis.quantity: hypothesis.value} if hypothesis.quantity else {}
        printed = quick_run.printed_values(self.given)
        local = quick_run.run(self.setup.inputs | changed, self.setup.conventions, printed).computed
        for item in [item for item in ours if item.is_fresh]:
            _, quantity, year = item.node.key
            is_below = quantity in _SUMS or quantity.startswith("unit_")
            is_other = is_below and quantity != head.node.key.quantity
            if is_other and quick_run.fits(item.printing, local.get(Ref(quantity, year))):
                _rests_on(item, head, ours)


def _is_telling(hypothesis: Hypothesis, run: Mismatch) -> bool:
    is_tiny = all(cell.is_near(TINY) for cell in run.cells)
    return not hypothesis.is_slight and bool(
        hypothesis.quantity or hypothesis.is_exact or not is_tiny
    )


def _receivables_follow_their_total(ours: list[Judged]) -> None:
    """Receivables are a share of the year's total, so a slip in it can come back in them."""
    for quantity in ("fixed_cost", "working_capital_interest"):
        fresh = [item for item in ours if item.is_fresh and item.node.key.year]
        later = {item.node.key.year: item for item in fresh if item.node.key.quantity == quantity}
        for item in fresh:
            cause = later.get(item.node.key.year)
            in_loop = item.node.key.quantity in ("receivables", "working_capital_interest")
            if cause and cause is not item and in_loop:
                _rests_on(item, cause, ours)


def _rests_on(item: Judged, source: Judged, ours: list[Judged]) -> None:
    """Notes that a mismatch, and so all that rests on it, is worked from another."""
    old, new = item.check.figure.id, source.check.figure.id
    item.rests_on = frozenset({old})
    for other in ours:
        if old in other.rests_on:
            other.rests_on = other.rests_on - {old} | {new}
