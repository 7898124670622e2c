"""Holds an audit against the truth of an invented order."""

from collections import Counter
from dataclasses import dataclass

from benchmarks.synthetic.order import CaseTruth, Order
from calc.audit.result import Audit
from calc.models.cost_plus.audited import AuditedCase
from calc.records.checks import PASSING, Check

TOLERANCE = 0.004  # Rs/kWh


@dataclass(frozen=True)
class Score:
    seed: int
    layout: str
    fault: str | None
    found: bool  # a root stands at the planted fault
    other_roots: int
    cases: int
    cases_found: int
    tariffs_right: int
    figures: int
    figures_checked: int
    misses: tuple[str, ...]  # in words; empty if all went well
    error: str = ""  # what the pipeline raised


def score(order: Order, audit: Audit, error: str = "") -> Score:
    """One fault has one root: a second, even at one of the fault's values, is another root."""
    roots = [check for check in audit.checks if check.is_root]
    found = any(root.figure.value in order.faulty_values for root in roots)
    matched = _matched(order.cases, audit.cases)
    wrong = [(t, case) for t, case in matched if abs(case.recomputed - t.right) > TOLERANCE]
    judged = Counter(
        check.figure.value for check in audit.checks if check.verdict in (*PASSING, "discrepancy")
    )

    misses = [f"failed: {error}"] if error else []
    if order.fault and not found:
        misses.append(f"missed: {order.fault_detail}")
    if len(roots) > found:
        misses += [_described(root, order) for root in roots]
    seen = [truth for truth, _ in matched]
    misses += [f"case not found: {truth.name}" for truth in order.cases if truth not in seen]
    misses += [f"tariff of {t.name}: {c.recomputed:.4f} for {t.right:.4f}" for t, c in wrong]
    return Score(
        seed=order.seed,
        layout=order.layout,
        fault=order.fault,
        found=found,
        other_roots=len(roots) - found,
        cases=len(order.cases),
        cases_found=len(matched),
        tariffs_right=len(matched) - len(wrong),
        figures=len(order.figures),
        figures_checked=(judged & Counter(order.figures)).total(),
        misses=tuple(misses),
        error=error,
    )


def _matched(
    truths: tuple[CaseTruth, ...], cases: tuple[AuditedCase, ...]
) -> list[tuple[CaseTruth, AuditedCase]]:
    """Pairs cases by name, then those that are left by their printed tariff."""

    def same_name(truth: CaseTruth, case: AuditedCase) -> bool:
        return truth.name.casefold() == case.case.name.casefold()

    def same_tariff(truth: CaseTruth, case: AuditedCase) -> bool:
        printed = (truth.published, truth.in_summary)
        return case.published is not None and round(case.published, 6) in printed

    pairs: dict[CaseTruth, AuditedCase] = {}
    free = list(cases)
    for same in (same_name, same_tariff):
        for truth in truths:
            if truth not in pairs and (case := next((c for c in free if same(truth, c)), None)):
                pairs[truth] = case
                free.remove(case)
    return list(pairs.items())


def _described(root: Check, order: Order) -> str:
    figure = root.figure
    where = figure.case + (f", year {figure.year}" if figure.year else "")
    right = "?" if root.recomputed is None else f"{root.recomputed:.6g}"
    kind = "root at the fault" if figure.value in order.faulty_values else "other root"
    return f"{kind}: page {figure.page} {figure.quantity} ({where}) {figure.value} for {right}"
