"""Enters the diagnosis in the chains' own checks."""

from collections.abc import Mapping, Sequence

from calc.audit.chains.evidence import Weight
from calc.checks import PASSING, Check, Consequence, Verdict
from calc.engine.judge import Judged, Judgement
from calc.engine.mismatches import Mismatch, mismatches
from calc.engine.misreading import is_garbled, misreading
from calc.engine.sheet import Sheet
from calc.engine.tariff_impact import Shifts, price, shifts_of

Diagnosed = Mapping[str, Check]  # by figure id
_TOO_WEAK = "the evidence is too weak to call that a slip"
_OTHER_ROW = "the meaning of this row, whose label is like another's"
_GHOST = "the text is damaged, and another row has it right"


def readable_mismatches(judgement: Judgement) -> list[Mismatch]:
    """Without those that a machine's retyping accounts for. A misreading is never worked with."""
    garbled = is_garbled(item.check.figure for item in judgement.judged)
    kept = []
    for mismatch in mismatches(judgement):
        reasons = [_misread(cell, mismatch, garbled) for cell in mismatch.cells]
        if mismatch.followers or not all(reasons):
            kept.append(mismatch)
            continue
        for cell, reason in zip(mismatch.cells, reasons, strict=True):
            _withdraw(
                [cell, *(i for i in mismatch.later if i.node is cell.node)], "unreadable", reason
            )
    return kept


def _misread(cell: Judged, mismatch: Mismatch, garbled: bool) -> str:
    figure = cell.check.figure
    # Conversions leave ghost rows beside the true ones.
    if garbled and figure.year is None and cell.node.method:
        right = {item.check.figure.place for item in mismatch.row if item.check.verdict in PASSING}
        if figure.place in right - {"summary"}:
            return _GHOST
    is_retyped = figure.method in ("conversion", "ocr") or (garbled and figure.method != "entered")
    return misreading(cell.check, is_retyped)


def let_printed_values_stand(
    sheet: Sheet, weights: Mapping[Mismatch, Weight], diagnosed: Diagnosed
) -> bool:
    """Where a mismatch is no finding, the figures after it are checked against it as printed.

    Says whether that changes the sheet, which must then be judged again.
    """
    changed = False
    for mismatch, weight in weights.items():
        if not _is_found(mismatch, diagnosed) and (mismatch.later or len(mismatch.cells) > 1):
            for item in mismatch.row if mismatch.spoils_its_row else mismatch.cells:
                node, row = item.node, item.check.figure.qualifiers.row
                if any(each.figure.qualifiers.row != row for each in node.printings):
                    # Another row prints the same cell, and is still to be checked.
                    sheet.set_aside(node, item.printing, _OTHER_ROW)
                    changed = True
                elif not node.guess:
                    node.guess, changed = weight.doubt or _TOO_WEAK, True
    return changed


def enter(judgement: Judgement, weights: Mapping[Mismatch, Weight], diagnosed: Diagnosed) -> None:
    """Fills in the roots, what goes back to each, and its effect on the tariff."""
    found = [mismatch for mismatch in weights if _is_found(mismatch, diagnosed)]
    for mismatch in weights.keys() - found:
        _withdraw(mismatch.cells, "unchecked", weights[mismatch].doubt or _TOO_WEAK)
    findings = _by_root(found, diagnosed)
    shifts = shifts_of(judgement, findings)
    causes: dict[int, list[str]] = {}
    for root, parts in findings.items():
        for item in (item for part in parts for item in (*part.cells, *part.later)):
            causes.setdefault(id(item), []).append(root)
    for item in judgement.judged:
        check = item.check
        if roots := causes.get(id(item)):
            root = max(sorted(roots), key=lambda each: abs(shifts[each].get(item.node.key, 0.0)))
            check.is_root = root == check.figure.id
            check.caused_by = None if check.is_root else root
            if check.is_root and (theirs := diagnosed[root]).is_root:
                check.pinned, check.suspects = theirs.pinned, theirs.suspects
                # Any miss in the last place is one digit, whatever its cause.
                if abs(item.miss) >= 20 * item.printing.half_digit:
                    check.hypothesis = check.hypothesis or theirs.hypothesis
    price(judgement, shifts)
    _enter_consequences(judgement, causes, shifts, diagnosed)


def _enter_consequences(
    judgement: Judgement, causes: Mapping[int, list[str]], shifts: Shifts, diagnosed: Diagnosed
) -> None:
    """The rebuilt value of a figure that several findings reach is without all of them."""
    found = {root: {c.figure.id: c for c in diagnosed[root].consequences} for root in shifts}
    for item in judgement.judged:
        figure, roots = item.check.figure, set(causes.get(id(item), ()))
        for root in roots:
            value = item.check.recomputed
            if len(roots) > 1 and root != figure.id:
                shift = shifts[root].get(item.node.key)
                value = shift and (item.printing.value - shift) / item.printing.scale
            if value:
                found[root][figure.id] = Consequence(figure, value)
    for check in (*diagnosed.values(), *(item.check for item in judgement.judged)):
        if check.is_root and check.pinned and check.figure.id in found:
            check.consequences = tuple(found[check.figure.id].values())


def _is_found(mismatch: Mismatch, diagnosed: Diagnosed) -> bool:
    check = diagnosed.get(mismatch.head.check.figure.id)
    return check is not None and check.verdict == "discrepancy"


def _by_root(found: Sequence[Mismatch], diagnosed: Diagnosed) -> dict[str, list[Mismatch]]:
    """The diagnosis may put one under another. A figure that merely follows heads nothing."""
    owners = {item.check.figure.id: each for each in found for item in each.later}
    owners |= {cell.check.figure.id: each for each in found for cell in each.cells}
    findings: dict[str, list[Mismatch]] = {}
    for mismatch in found:
        passed, root = [], mismatch.head.check.figure.id
        while root in owners and root not in passed:
            passed.append(root)
            cause = diagnosed[root].caused_by or root
            root = owners[cause].head.check.figure.id if cause in owners else cause
        root = min(passed[passed.index(root) :]) if root in passed else root
        findings.setdefault(root, []).append(mismatch)
    for root, parts in findings.items():
        parts.sort(key=lambda part: part.head.check.figure.id != root)
    return findings


def _withdraw(items: Sequence[Judged], verdict: Verdict, reason: str) -> None:
    for item in items:
        item.check.verdict, item.check.reason, item.causes = verdict, reason, frozenset()


def together(modelled: Sequence[Check], diagnosed: Diagnosed) -> tuple[Check, ...]:
    """A chain's check on a figure stands, unless it had no verdict and another relation has."""
    kept = []
    for check in modelled:
        other = diagnosed.get(check.figure.id)
        if not (other and check.verdict == "unchecked" and other.verdict == "discrepancy"):
            kept.append(check)
    heads = {check.figure.id: check.caused_by or check.figure.id for check in kept}
    for check in diagnosed.values():
        check.caused_by = heads.get(check.caused_by or "", check.caused_by)
    return (*kept, *(check for check in diagnosed.values() if check.figure.id not in heads))
