"""How sure we are that a mismatch is held against the formula that its author meant.

It is measured on the figures around the mismatch: the rest of its row, its other printings, and
those that are worked from it.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from calc.evidence.working import BLUR
from calc.formulas.judge import Judged, Judgement
from calc.formulas.mismatches import A_RUN, FAR, Mismatch
from calc.records.checks import PASSING
from calc.scoring.evidence import (
    ANNOUNCED,
    FIXED,
    MOST_SURPRISE,
    SUGGESTED,
    TELLING,
    TOO_WEAK,
    Prior,
    both,
    surprise,
    together,
    weigh,
)

# That a figure stands for what we take it for. A schedule's rows and a summary's leave no doubt.
_LABELS = {"schedule": MOST_SURPRISE, "summary": MOST_SURPRISE, "prose": ANNOUNCED}
_LOOSE = "its wording leaves us unsure what it stands for"
_UNKNOWN_METHOD = "no convention that we know reproduces this row from the assumptions"
_MISSED_INPUT = "so many rows differ that we have likely missed one of the assumptions"
_MISSED_TERM = "every case differs by this much, as with a levy or another term that we missed"


class Weight(NamedTuple):
    evidence: float
    doubt: str = TOO_WEAK  # what most weakens it; shown if the diagnosis makes no finding


def weight(mismatch: Mismatch, every: Sequence[Mismatch], judgement: Judgement) -> Weight:
    head = mismatch.head
    method = head.node.method
    if method is None:
        return Weight(FIXED)
    if head.node.key.year is None and _do_all_miss_alike(head, judgement):
        return Weight(SUGGESTED, _MISSED_TERM)
    # One named slip that gives the printed figures makes them fit our method after all.
    explained = mismatch.cells if head.check.hypothesis else []
    fitting = [item for item in mismatch.row if _fits(item)] + explained
    misfits, doubt = _misfits(mismatch, every)
    # Doubt about the year in which a row turns does not cover a whole run that one slip gives.
    strict = max(method.strict, method.meant) if len(explained) >= A_RUN else method.strict
    evidence = weigh(Prior(method.meant, strict), _surprise(fitting), len(fitting), misfits)
    label = _label(mismatch)
    doubt = _LOOSE if label < evidence else doubt or method.caveat or TOO_WEAK
    return Weight(both(label, evidence), doubt)


def _fits(item: Judged) -> bool:
    """A zero fits any method."""
    follows = item.check.verdict == "discrepancy" and not item.is_fresh
    is_cell = item.node.key.year is not None
    return bool(item.printing.value) and (item.check.verdict in PASSING or (follows and is_cell))


def _surprise(items: Iterable[Judged]) -> float:
    widths = {item.printing.value: 2 * item.printing.half_digit for item in items}
    return together(surprise(value, width) for value, width in widths.items())


def _misfits(mismatch: Mismatch, every: Sequence[Mismatch]) -> tuple[int, str]:
    """The figures that would fit too if we had the author's method, and what they suggest."""
    head, others = mismatch.head, [each for each in every if each is not mismatch]
    if head.node.key.year is None:
        return 0, ""
    if _starts_wrong(mismatch):
        if not head.is_near(FAR):  # any row in proportion to ours would follow its own first cell
            return len(mismatch.row) - 1, _LOOSE
        scope = head.node.key.scope
        runs = [e for e in others if e.head.node.key.scope == scope and _starts_wrong(e)]
        if len(runs) + 1 >= A_RUN:
            return sum(len(each.cells) for each in runs), _MISSED_INPUT
    is_one_event = not mismatch.is_run or head.check.hypothesis or _breaks_off(mismatch)
    tested = {id(cell) for cell in (mismatch.cells if is_one_event else [head])}
    count = sum(
        id(item) not in tested and (item.is_fresh or item.check.verdict == "unchecked")
        for item in mismatch.row[1:]
    )
    return count, _UNKNOWN_METHOD * bool(count)


def _starts_wrong(mismatch: Mismatch) -> bool:
    first = next(i for i in mismatch.row if i.check.verdict in (*PASSING, "discrepancy"))
    return mismatch.head is first and mismatch.spoils_its_row


def _breaks_off(mismatch: Mismatch) -> bool:
    """A row that starts right and then goes far wrong. A slow drift is another method."""
    start = mismatch.row[:A_RUN]
    starts_right = all(item.check.verdict in PASSING and item.printing.value for item in start)
    return starts_right and not all(cell.is_near() for cell in mismatch.cells)


def _do_all_miss_alike(head: Judged, judgement: Judgement) -> bool:
    """Whether every other case's figure is off by the same amount from another number."""
    ours = head.check.figure
    others = [
        item
        for item in judgement.judged
        if (item.check.figure.quantity, item.check.figure.place) == (ours.quantity, ours.place)
        and item.check.verdict in (*PASSING, "discrepancy")
        and item.node.key.scope != head.node.key.scope
        and item.check.figure.value != ours.value
    ]
    reach = 2 * head.printing.half_digit * BLUR
    return bool(others) and all(i.is_fresh and abs(i.miss - head.miss) <= reach for i in others)


def _label(mismatch: Mismatch) -> float:
    """The evidence for what a figure stands for. Whatever follows from it adds to that."""
    figure = mismatch.head.check.figure
    # Of two rows or sentences side by side, one of which is right, the other is likely an aside.
    has_twin = figure.year is None and any(
        item.check.verdict in PASSING and item.check.figure.place == figure.place != "summary"
        for item in mismatch.row
    )
    prior = SUGGESTED if figure.qualifiers.doubt or has_twin else _LABELS.get(figure.place, TELLING)
    witnesses = mismatch.later + (mismatch.cells if mismatch.head.check.hypothesis else [])
    if figure.year is not None and not mismatch.is_run and not mismatch.head.is_near(FAR):
        # A near miss may show that we took the row for a similar one; a wild cell cannot.
        witnesses += filter(_fits, mismatch.row)
    return prior + _surprise(witnesses)
