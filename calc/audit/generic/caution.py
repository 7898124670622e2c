"""A second look at the roots in a schedule, before anyone is accused.

A row that is wrong from end to end is more likely a method that we do not know than an error,
unless one named slip reproduces all of it. Such a row is left unchecked, and the figures below
it are checked against it as printed.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from calc.audit.generic import quick_run
from calc.audit.generic.case_figures import CaseFigures, RowName
from calc.audit.generic.norms import stated_key
from calc.audit.generic.row_hypotheses import Hypothesis, hypothesis_for
from calc.audit.generic.setup import Setup
from calc.audit.generic.single_caution import look_at_singles
from calc.audit.generic.sparing import (
    FAR_OFF,
    LOOSE,
    doubt,
    is_followed,
    is_near_miss,
    is_wild,
    put_under,
)
from calc.checks import PASSING
from calc.engine.expr import Ref
from calc.engine.judge import Judged, Judgement

_A_RUN = 3  # wrong cells in a row; fewer are slips of the pen
_A_START = 3  # right cells at its start, which show that we have the row's method
_TINY = 0.002  # a run of misses as small as this share is an input that we have slightly wrong
_BELOW = frozenset({
    "om_working_capital", "spares", "fuel_stock", "receivables", "working_capital",
    "working_capital_interest", "fixed_cost", "total_cost", "discounted_unit_cost",
})  # fmt: skip
_RATES = ("loan_rate", "working_capital_rate")
_BY_A_RATE = ("loan_interest", "working_capital_interest", "discount_rate", "discount_factor")
_BOOK = ("book_depreciation", "book_depreciation_share")
_TAX = ("tax_depreciation", "tax_depreciation_share", "tax_benefit", "unit_tax_benefit")
# A row may turn where one of these periods ends.
_PERIODS = {
    "depreciation": "depreciation_years",
    "return_on_equity": "mat_years",
    **dict.fromkeys(("loan_interest", "repayment"), "loan_years"),
}
_UNKNOWN_METHOD = "no convention that we know reproduces this row from the assumptions"


@dataclass(slots=True)
class Caution:
    given: CaseFigures
    setup: Setup
    _slips: dict[RowName, Hypothesis | None] = field(default_factory=dict)

    def __call__(self, judgement: Judgement) -> bool:
        """Says whether it changed the sheet, which must then be judged again."""
        ours = [item for item in judgement.judged if item.node.key.scope == self.given.name]
        names = {f.id: name for name, cells in self.given.rows.items() for f in cells.values()}
        rows: dict[RowName, list[Judged]] = defaultdict(list)
        for item in ours:
            if item.check.figure.id in names and item.check.figure.value is not None:
                rows[names[item.check.figure.id]].append(item)
        if _loosen_rates(ours):
            return True
        _receivables_follow_their_total(ours)
        # One row at a time, from the top: those below may only follow from it.
        for name, items in rows.items():
            items.sort(key=lambda item: item.node.key.year or 0)
            roots = [item for item in items if item.check.is_root]
            if roots and self._row(name, items, roots, judgement):
                return True
            if roots and (slip := self._slips.get(name)):
                self._follow(roots[0], slip, ours)
        runs = [items for items in rows.values() if _is_wrong_from_the_start(items)]
        if len(runs) >= _A_RUN:
            reason = "so many rows differ that we have likely missed one of the assumptions"
            return doubt([item for items in runs for item in items], reason)
        return look_at_singles(self.given, ours, judgement)

    def _row(
        self, name: RowName, items: list[Judged], roots: list[Judged], judgement: Judgement
    ) -> bool:
        wrong = [item for item in items if item.check.verdict == "discrepancy"]
        if self._is_a_matter_of_tax_rules(name, roots):
            return doubt(roots, "the order may start or end this depreciation by another rule")
        if sum(map(is_wild, wrong)) > len(items) / 2 and not self._starts_right(items, 1):
            return doubt(items, FAR_OFF)
        if len(roots) < _A_RUN:
            return self._lone_cells(name, items, roots, judgement)
        if name not in self._slips:
            cells = {item.node.key.year or 0: item.printing for item in items}
            self._slips[name] = hypothesis_for(name[0], cells, self.given, self.setup)
        slip = self._slips[name]
        if slip and self._is_rounding(slip, judgement):
            return True
        tiny = all(is_near_miss(item, _TINY) for item in roots)
        if slip and not slip.is_slight and (slip.quantity or slip.is_exact or not tiny):
            for item in roots:
                item.check.hypothesis = slip.text
            return False
        return not self._breaks_plainly(name, items, roots) and doubt(items, _UNKNOWN_METHOD)

    def _lone_cells(
        self, name: RowName, items: list[Judged], roots: list[Judged], judgement: Judgement
    ) -> bool:
        """A cell is wrong only beside others that show that we have the row right."""
        if sum(item.check.verdict == "unchecked" for item in items[1:]):
            return doubt(roots, _UNKNOWN_METHOD)
        idle = [root for root in roots if not is_followed(root, judgement.judged)]
        # With no label, a stray cell may mean that we took the row for its twin.
        unsure = [root for root in idle if not is_wild(root) or self._at_a_turn(root)]
        return name in self.given.unlabelled and doubt(unsure, LOOSE)

    def _at_a_turn(self, item: Judged) -> bool:
        ends = (self.setup.inputs.get(period, 0) for period in _PERIODS.values())
        return any(0 < (item.node.key.year or 0) - end <= 2 for end in ends)

    def _breaks_plainly(self, name: RowName, items: list[Judged], roots: list[Judged]) -> bool:
        """Whether a row starts right and then goes far wrong, by the annexure's own terms."""
        period = self.setup.sources.get(_PERIODS.get(name[0], ""))
        if period and not (period.figure and period.figure.place == "assumptions"):
            return False
        if name[1] or name in self.given.unlabelled:
            return False
        # A drift of a last digit or two is a difference of method, wherever it starts.
        return self._starts_right(items, _A_START) and not all(map(is_near_miss, roots))

    def _starts_right(self, items: list[Judged], cells: int) -> bool:
        return all(item.check.verdict in PASSING and item.printing.value for item in items[:cells])

    def _follow(self, root: Judged, slip: Hypothesis, ours: list[Judged]) -> None:
        """A slip too small to show in one cell may still show in a finer figure below it."""
        printed = quick_run.printed_values(self.given)
        inputs = self.setup.inputs | ({slip.quantity: slip.value} if slip.quantity else {})
        local = quick_run.run(inputs, self.setup.conventions, printed).computed
        for item in [item for item in ours if item.check.is_root]:
            _, quantity, year = item.node.key
            below = quantity in _BELOW or quantity.startswith("unit_")
            other_row = below and quantity != root.node.key.quantity
            if other_row and quick_run.fits(item.printing, local.get(Ref(quantity, year))):
                put_under(root, item, ours)

    def _is_a_matter_of_tax_rules(self, name: RowName, roots: list[Judged]) -> bool:
        """Orders differ in how tax depreciation starts and where book depreciation stops."""
        years = {item.node.key.year or 0 for item in roots}
        if name[0] in _BOOK:
            cells = self.given.rows[name]
            last = max((year for year, cell in cells.items() if cell.value), default=0)
            return all(year == 1 or year >= last for year in years)
        halved = self.setup.conventions.benefit_first_year == "half" and bool(name[1])
        return years <= {1, 2} and (halved or name[0] in _TAX)

    def _is_rounding(self, slip: Hypothesis, judgement: Judgement) -> bool:
        """A norm that we took as exact may be printed rounded."""
        source = self.setup.sources.get(slip.quantity)
        if source is None or source.figure is None:
            return False
        node = judgement.sheet.nodes.get(stated_key(source.figure))
        low, high = self.given.printing(source.figure).ends
        if node and node.exact and low <= slip.value <= high:
            node.exact = False
            return True
        return False


def _loosen_rates(ours: list[Judged]) -> bool:
    """Another way to average a benchmark may give the same printed rate, but other later digits."""
    roots = [item for item in ours if item.check.is_root and item.node.key.quantity in _BY_A_RATE]
    if not any(is_near_miss(item, _TINY) for item in roots):
        return False
    rates = [item for item in ours if item.node.key.quantity in _RATES]
    if any(item.check.verdict == "discrepancy" for item in rates):
        return False
    fresh = [item for item in rates if not item.node.leeway]
    for item in fresh:
        item.node.leeway = item.printing.half_digit
    return bool(fresh)


def _is_wrong_from_the_start(items: list[Judged]) -> bool:
    wrong = sum(item.check.verdict == "discrepancy" for item in items)
    return items[0].check.is_root and wrong >= _A_RUN


def _receivables_follow_their_total(ours: list[Judged]) -> None:
    """Receivables are a share of the year's total, so a slip in it can come back in them."""
    for quantity in ("fixed_cost", "working_capital_interest"):
        roots = [item for item in ours if item.check.is_root and item.node.key.year]
        later = {item.node.key.year: item for item in roots if item.node.key.quantity == quantity}
        for item in roots:
            cause = later.get(item.node.key.year)
            in_loop = item.node.key.quantity in ("receivables", "working_capital_interest")
            if cause and cause is not item and in_loop:
                put_under(cause, item, ours)
