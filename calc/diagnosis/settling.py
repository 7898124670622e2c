"""Fits the sheet to the order, until every mismatch that is left is worth a diagnosis."""

from collections.abc import Sequence

from calc.diagnosis.diagnose import could_be_a_slip
from calc.diagnosis.elsewhere import Elsewhere
from calc.evidence.relation import Relation
from calc.formulas.judge import Judged, Judgement, judge
from calc.formulas.mismatches import Mismatch, mismatches
from calc.formulas.misreading import is_garbled, misreading
from calc.formulas.sheet import Sheet
from calc.models.context import Context
from calc.records.checks import PASSING
from calc.relations.models.chains.evidence import weight
from calc.relations.models.chains.relations import Formulas, broken_relation, together

_OTHER_ROW = "the meaning of this row, whose label is like another's"
_GHOST = "the text is damaged, and another row has it right"


def with_chains(
    context: Context, relations: Sequence[Relation], printed: Elsewhere
) -> tuple[Judgement, list[Relation]]:
    """The sheet as it is worked out in the end, and its relations together with these."""
    # Each further round has a cell less to judge or a wider range for one, so this ends.
    while True:
        judgement = judge(context.sheet)
        if sum(refit(judgement) for refit in context.refits):
            continue
        found, formulas = _readable_mismatches(judgement), Formulas(judgement)
        broken, changed = {}, False
        for mismatch in found:
            weighed = weight(mismatch, found, judgement)
            broken[mismatch] = relation = broken_relation(mismatch, weighed, formulas)
            is_alone = len(mismatch.cells) == 1 and not mismatch.later
            if not is_alone and not could_be_a_slip(relation, printed):
                changed |= _let_stand(mismatch, weighed.doubt, context.sheet)
        if not changed:
            return judgement, list(together(judgement, broken, relations))


def _let_stand(mismatch: Mismatch, doubt: str, sheet: Sheet) -> bool:
    """Has the figures after a mismatch checked against it as printed. Says whether that is new."""
    changed = False
    for item in mismatch.row if mismatch.spoils_its_row else mismatch.cells:
        node, row = item.node, item.check.figure.qualifiers.row
        if any(each.figure.qualifiers.row != row for each in node.printings):
            # Another row prints the same cell, and is still to be checked.
            sheet.set_aside(node, item.printing, _OTHER_ROW)
            changed = True
        elif not node.guess:
            node.guess, changed = doubt, True
    return changed


def _readable_mismatches(judgement: Judgement) -> list[Mismatch]:
    """The mismatches that no machine's retyping accounts for. A misreading is never worked with."""
    garbled = is_garbled(item.check.figure for item in judgement.judged)
    kept = []
    for mismatch in mismatches(judgement):
        reasons = [_misread(cell, mismatch, garbled) for cell in mismatch.cells]
        if mismatch.followers or not all(reasons):
            kept.append(mismatch)
            continue
        for cell, reason in zip(mismatch.cells, reasons, strict=True):
            for item in (cell, *(each for each in mismatch.later if each.node is cell.node)):
                item.check.verdict, item.check.reason = "unreadable", reason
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
