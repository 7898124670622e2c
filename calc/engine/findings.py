"""From wrong figures to findings: one root for each error, its consequences, and its worth."""

from collections import defaultdict
from itertools import groupby

from calc.checks import PASSING
from calc.engine.belief import Belief, work_out
from calc.engine.expr import Key
from calc.engine.judge import Judged, Judgement
from calc.engine.misreading import is_garbled, misreading

# Lone wrong cells at least this many years apart are separate slips.
_APART_YEARS = 4


def find_roots(judgement: Judgement) -> None:
    """Fills in `is_root`, `caused_by` and the effect on the tariff."""
    wrong = [item for item in judgement.judged if item.check.verdict == "discrepancy"]
    findings = _repeats_merged(_runs([item for item in wrong if item.check.is_root]))
    findings = _without_misreadings(judgement, findings, wrong)
    if not findings:
        return

    head_of = {item.check.figure.id: cells[0] for cells in findings for item in cells}
    users = _users(judgement)
    shifts = {cells[0].check.figure.id: _shifts(judgement, cells, users) for cells in findings}
    for item in wrong:
        check = item.check
        if check.verdict != "discrepancy":
            continue
        heads = [
            head_of[cause] for cause in sorted(item.causes or {check.figure.id}) if cause in head_of
        ]
        if not heads:
            continue
        head = max(heads, key=lambda h: abs(shifts[h.check.figure.id].get(item.node.key, 0.0)))
        check.is_root = head is item
        check.caused_by = None if head is item else head.check.figure.id
    _price(judgement, findings, shifts)


def _runs(roots: list[Judged]) -> list[list[Judged]]:
    """A run of wrong cells in one row is one finding."""

    def row(item: Judged) -> tuple[str, str, str]:
        figure = item.check.figure
        return item.node.key.scope, item.node.key.quantity, figure.qualifiers.row

    findings = [[item] for item in roots if item.node.key.year is None]
    yearly = [item for item in roots if item.node.key.year is not None]
    for _, cells in groupby(sorted(yearly, key=lambda i: (row(i), i.node.key.year)), row):
        runs: list[list[Judged]] = []
        for item in cells:
            last = runs[-1][-1].node.key.year if runs else None
            if last is None or (item.node.key.year or 0) - last >= _APART_YEARS:
                runs.append([])
            runs[-1].append(item)
        lone = all(len(run) == 1 for run in runs) and len(runs) <= 2
        findings += runs if lone else [[item for run in runs for item in run]]
    return findings


def _repeats_merged(findings: list[list[Judged]]) -> list[list[Judged]]:
    """The same wrong value in several tables or cases is one error, found where it first stands."""
    merged: dict[object, list[Judged]] = {}
    for cells in sorted(findings, key=lambda c: _position(c[0])):
        check = cells[0].check
        figure = check.figure
        right = round(check.recomputed or 0.0, figure.decimals)
        same = (figure.quantity, figure.year, figure.period, figure.party, figure.value, right)
        merged.setdefault(same, []).extend(cells)
    return list(merged.values())


def _position(item: Judged) -> tuple[int, int]:
    return item.check.figure.page or 0, item.check.figure.line or 0


def _without_misreadings(
    judgement: Judgement, findings: list[list[Judged]], wrong: list[Judged]
) -> list[list[Judged]]:
    garbled = is_garbled(item.check.figure for item in judgement.judged)
    followed = {cause for item in wrong for cause in item.causes}
    kept = []
    for cells in findings:
        reasons = [
            misreading(item.check, garbled or item.check.figure.method in ("conversion", "ocr"))
            if item.check.figure.id not in followed and item.check.figure.method != "entered"
            else ""
            for item in cells
        ]
        if not all(reasons):
            kept.append(cells)
            continue
        for item, reason in zip(cells, reasons, strict=True):
            item.check.verdict, item.check.is_root, item.check.reason = "unreadable", False, reason
    return kept


def _users(judgement: Judgement) -> dict[Key, list[Key]]:
    users = defaultdict(list)
    for key, formula in judgement.formulas.items():
        for found in formula.refs():
            users[found.key(key.scope)].append(key)
    return users


def _shifts(
    judgement: Judgement, cells: list[Judged], users: dict[Key, list[Key]]
) -> dict[Key, float]:
    """How far each later value moves when a finding's printed figures replace the right ones."""
    values = {item.node.key: item.printing.value for item in cells}
    affected, queue = set(values), list(values)
    while queue:
        fresh = set(users.get(queue.pop(), ())) - affected
        affected |= fresh
        queue += fresh

    for key in judgement.beliefs:
        if key in affected and key not in values:
            try:
                values[key] = judgement.formulas[key].evaluate(
                    lambda r, scope=key.scope: values.get(
                        r.key(scope), judgement.value(r.key(scope))
                    )  # type: ignore[misc]
                )
            except (ArithmeticError, ValueError, TypeError):
                continue
    return {key: value - (judgement.value(key) or 0.0) for key, value in values.items()}


def _price(
    judgement: Judgement, findings: list[list[Judged]], shifts: dict[str, dict[Key, float]]
) -> None:
    """A root's effect is the largest that it has on any tariff; unknown where none is modelled."""
    tariffs = {key: node for key, node in judgement.sheet.nodes.items() if node.tariff_energy}
    on_node = defaultdict(list)
    for item in judgement.judged:
        on_node[item.node.key].append(item)

    def set_impact(item: Judged, key: Key, impact: float) -> None:
        item.check.tariff_impact = impact
        formula = tariffs[key].tariff_energy
        energy = work_out(formula, key.scope, judgement.beliefs) if formula else None
        if isinstance(energy, Belief):
            item.check.rupees_per_mw_year = impact * energy.exact * 1e6

    for key in tariffs:
        for item in on_node[key]:
            if item.check.verdict == "discrepancy":
                set_impact(item, key, item.printing.value - (judgement.value(key) or 0.0))

    followed = {cause for item in judgement.judged for cause in item.causes}
    for head, *_ in findings:
        if not tariffs:
            break
        effects = {}
        # Printed rightly elsewhere, and followed by nothing: a misprint that no sum has used.
        idle = head.check.figure.id not in followed and any(
            item.check.verdict in PASSING for item in on_node[head.node.key]
        )
        for key, shift in shifts[head.check.figure.id].items():
            if key in tariffs:
                # A printed tariff that is right although the error would show did not take it up.
                printed = on_node[key]
                ignored = (
                    key != head.node.key
                    and printed
                    and all(
                        i.check.verdict in PASSING and abs(shift) > 2 * i.printing.half_digit
                        for i in printed
                    )
                )
                effects[key] = 0.0 if ignored or (idle and key != head.node.key) else shift
        if effects:
            worst = max(effects, key=lambda key: abs(effects[key]))
            set_impact(head, worst, effects[worst])
        else:
            head.check.tariff_impact = head.check.rupees_per_mw_year = 0.0
