"""A second look at a case's roots, before anyone is accused.

A row that is wrong from end to end is more likely a method that we do not know than an error,
unless one named slip reproduces all of it. Such a row is left unchecked, and the figures below
it are checked against it as printed.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from calc.audit.generic import trial
from calc.audit.generic.evidence import Evidence, RowName
from calc.audit.generic.norms import stated_key
from calc.audit.generic.rivals import is_near_miss
from calc.audit.generic.setup import Setup
from calc.audit.generic.slips import Slip, slip_in
from calc.checks import PASSING
from calc.engine.expr import Ref
from calc.engine.judge import Judged, Judgement
from calc.engine.misreading import is_garbled

_A_RUN = 3  # wrong cells in a row; fewer are slips of the pen
_A_START = 3  # right cells at its start, which show that we have the row's method
# Without a schedule, conventions that we cannot see move a tariff by up to this share.
_UNSEEN = 0.025
_SHOW_THE_COST = (
    "fixed_cost",
    "total_cost",
    "unit_fixed_cost",
    "unit_cost",
    "working_capital_interest",
)
_RATES = ("loan_rate", "working_capital_rate")
_BELOW = frozenset({
    "om_working_capital", "spares", "fuel_stock", "receivables", "working_capital",
    "working_capital_interest", "fixed_cost", "total_cost", "discounted_unit_cost",
})  # fmt: skip
_UNKNOWN_METHOD = "no convention that we know reproduces this row from the assumptions"
_LOOSE = "its wording leaves us unsure what it stands for"
_FAR_OFF = "it is so far from our figure that we have likely misread what it, or an input, is"


@dataclass(slots=True)
class Caution:
    evidence: Evidence
    setup: Setup
    _slips: dict[RowName, Slip | None] = field(default_factory=dict)

    def __call__(self, judgement: Judgement) -> bool:
        """Says whether it changed the sheet, which must then be judged again."""
        ours = [item for item in judgement.judged if item.node.key.scope == self.evidence.name]
        names = {f.id: name for name, cells in self.evidence.rows.items() for f in cells.values()}
        rows: dict[RowName, list[Judged]] = defaultdict(list)
        for item in ours:
            if item.check.figure.id in names and item.check.figure.value is not None:
                rows[names[item.check.figure.id]].append(item)
        # One row at a time, from the top: those below may only follow from it.
        _receivables_follow_their_total(ours)
        for name, items in rows.items():
            if self._row(name, items, judgement):
                return True
            if self._slips.get(name):
                self._follow(items, ours)
        roots = [item for item in ours if item.check.is_root and item.node.key.year is None]
        return any(self._single(item, ours, judgement) for item in roots)

    def _row(self, name: RowName, items: list[Judged], judgement: Judgement) -> bool:
        items.sort(key=lambda item: item.node.key.year or 0)
        roots = [item for item in items if item.check.is_root]
        if roots and self._is_half_year(name, roots):
            return _doubt(roots, "the tax benefit counts half a first year")
        if roots and roots[0] is items[0] and _is_wild(roots[0]) and len(_inherited(items)) > 1:
            return _doubt(items, _FAR_OFF)
        if len(roots) < _A_RUN:
            idle = [root for root in roots if not _is_followed(root, judgement.judged)]
            return name in self.evidence.unlabelled and _doubt(idle, _LOOSE)
        if name not in self._slips:
            cells = {item.node.key.year or 0: item.printing for item in items}
            self._slips[name] = slip_in(name[0], cells, self.evidence, self.setup)
        if slip := self._slips[name]:
            if self._is_rounding(slip, judgement):
                return True
            if slip.is_slight:
                return _doubt(items, _UNKNOWN_METHOD)
            for item in roots:
                item.check.hypothesis = slip.text
            return False
        start = items[:_A_START]
        known = all(item.check.verdict in PASSING and item.printing.value for item in start)
        # A drift of a last digit or two is a difference of method, wherever it starts.
        gross = any(not is_near_miss(item) for item in roots)
        plain = not name[1] and name not in self.evidence.unlabelled
        return False if known and gross and plain else _doubt(items, _UNKNOWN_METHOD)

    def _follow(self, wrong: list[Judged], ours: list[Judged]) -> None:
        """A slip too small to show in one cell may still show in a finer figure below it."""
        root = next((item for item in wrong if item.check.is_root), None)
        printed = trial.printed_values(self.evidence)
        local = trial.run(self.setup.inputs, self.setup.conventions, printed).computed
        for item in [item for item in ours if item.check.is_root and item not in wrong]:
            _, quantity, year = item.node.key
            below = quantity in _BELOW or quantity.startswith("unit_")
            if root and below and trial.fits(item.printing, local.get(Ref(quantity, year))):
                _put_under(root, item, ours)

    def _is_half_year(self, name: RowName, roots: list[Judged]) -> bool:
        half = self.setup.conventions.benefit_first_year == "half"
        first = [item.node.key.year for item in roots] == [1]
        return half and first and (bool(name[1]) or name[0] == "unit_tax_benefit")

    def _is_rounding(self, slip: Slip, judgement: Judgement) -> bool:
        """A norm that we took as exact may be printed rounded."""
        source = self.setup.sources.get(slip.quantity)
        if source is None or source.figure is None:
            return False
        node = judgement.sheet.nodes.get(stated_key(source.figure))
        low, high = self.evidence.printing(source.figure).ends
        if node and node.exact and low <= slip.value <= high:
            node.exact = False
            return True
        return False

    def _single(self, item: Judged, ours: list[Judged], judgement: Judgement) -> bool:
        check, quantity = item.check, item.node.key.quantity
        others = [other for other in ours if other.node is item.node and other is not item]
        if check.hypothesis:
            return False
        followed = _is_followed(item, ours)
        rightly = any(
            o.check.verdict in PASSING and o.check.figure.place == "assumptions" for o in others
        )
        retyped = is_garbled(other.check.figure for other in judgement.judged)
        if retyped and rightly and check.figure.place == "assumptions" and not followed:
            # Conversions leave ghost rows beside the true ones.
            _spare(item, "the text is damaged, and another row gives the right value", ours)
            check.verdict = "unreadable"
            return False
        if "doubt" in check.figure.terms and not followed:
            _spare(item, _LOOSE, ours)
            return False
        if any(other.check.verdict in PASSING for other in others):
            if _is_wild(item) and check.figure.place != "summary" and not followed:
                _spare(item, _FAR_OFF, ours)
            return False
        if _is_wild(item):
            # Whichever input we misread has spoilt the other figures made from it.
            sheet = judgement.sheet
            inputs = [sheet.nodes[key] for key in item.node.inputs() if key.scope and key in sheet]
            for node in [node for node in inputs if node.key.year is None]:
                node.guess = node.guess or _FAR_OFF
            return _doubt([item], _FAR_OFF)
        if quantity == "depreciation_benefit":
            shown = self.evidence.has_row("unit_tax_benefit", "tax_benefit")
            if not shown or any(other.node.guess for other in ours if other.node.key.year):
                return _doubt([item], "the order does not show how it works out the tax benefit")
        elif quantity in ("levelised_tariff", "fixed_charge"):
            gap = abs((check.figure.value or 0) / (check.recomputed or 1) - 1)
            if gap < _UNSEEN and not self.evidence.has_row(*_SHOW_THE_COST):
                return _doubt([item], "with no schedule, a convention could cover the difference")
        return False


def spare_stray_rates(judgement: Judgement) -> None:
    """A rate in a sentence that neither the other sentences nor any annexure use is an aside."""
    rates = [item for item in judgement.judged if item.node.key.quantity in _RATES]
    for item in [item for item in rates if item.check.is_root and not item.node.key.scope]:
        figure = item.check.figure
        repeated = any(o is not item and o.printing.value == item.printing.value for o in rates)
        settled = any(
            other.node is item.node
            and other.check.verdict in PASSING
            and other.check.figure.place == "prose"
            for other in rates
        )
        if figure.place == "prose" and settled and not repeated and not item.check.hypothesis:
            _spare(item, _LOOSE, judgement.judged)


def _is_wild(item: Judged) -> bool:
    """People's errors are mostly small; those of a misread label are of any size."""
    check = item.check
    ratio = (check.figure.value or 0.0) / (check.recomputed or 1e-12)
    return not is_near_miss(item) and not 0.7 < ratio < 1.45


def _is_followed(root: Judged, items: list[Judged]) -> bool:
    return any(root.check.figure.id in item.causes and item.node is not root.node for item in items)


def _inherited(items: list[Judged]) -> list[Judged]:
    return [item for item in items if item.check.verdict == "discrepancy"]


def _spare(item: Judged, reason: str, ours: list[Judged]) -> None:
    """Leaves a root unchecked, with the repeats of it. Nothing else may follow from it."""
    for one in [item, *(other for other in ours if other.causes == {item.check.figure.id})]:
        one.check.verdict, one.check.is_root, one.check.reason = "unchecked", False, reason
        one.causes = frozenset()


def _receivables_follow_their_total(ours: list[Judged]) -> None:
    """Receivables are a share of the year's total, so a slip in it can come back in them."""
    roots = [item for item in ours if item.check.is_root and item.node.key.year]
    for quantity in ("fixed_cost", "working_capital_interest"):
        later = {
            i.node.key.year: i for i in roots if i.check.is_root and i.node.key.quantity == quantity
        }
        for item in roots:
            cause = later.get(item.node.key.year)
            in_loop = item.node.key.quantity in ("receivables", "working_capital_interest")
            if cause and cause is not item and in_loop and item.check.is_root:
                _put_under(cause, item, ours)


def _put_under(root: Judged, item: Judged, ours: list[Judged]) -> None:
    """Makes a root, with all that follows from it, a consequence of another."""
    old, new = item.check.figure.id, root.check.figure.id
    item.check.is_root, item.causes = False, frozenset({old})
    for other in ours:
        if old in other.causes:
            other.causes = other.causes - {old} | {new}


def _doubt(items: list[Judged], reason: str) -> bool:
    fresh = [item.node for item in items if not item.node.guess]
    for node in fresh:
        node.guess = reason
    return bool(fresh)
