"""Decides whom a mismatch accuses: the result, one of its inputs, or nobody.

A formula that does not give its printed result is more often a stale label, or our misreading,
than wrong arithmetic. So the rest of the table must show that the formula is really in force.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from calc.audit.stated_formulas.claims import Claim, PrintedTable
from calc.audit.stated_formulas.formula import Amount, covers, is_telling, solved_for, span
from calc.engine.expr import Expr, Ref
from calc.engine.ranges import Range

# A formula that the table does not state must hold this many times for each time that it fails.
_FITS_PER_MISFIT = 2


@dataclass(slots=True)
class Blame:
    doubts: dict[Claim, str] = field(default_factory=dict)  # mismatches that accuse nobody
    misprints: dict[str, Expr] = field(default_factory=dict)  # input cell: what it should be
    mended: set[Claim] = field(default_factory=set)  # they hold once a misprint is put right

    def merit(self, claim: Claim) -> tuple[bool, ...]:
        """Of a cell's two formulas, one that holds is the one that its author used."""
        return claim.fits, claim in self.mended, claim not in self.doubts, claim.stated


def blame(table: PrintedTable) -> Blame:
    found = Blame()
    misfits = [c for c in table.claims if not c.fits and c.result is not None]
    if not misfits:
        return found
    users = defaultdict(list)
    for claim in table.claims:
        for cell in claim.inputs:
            users[cell].append(claim)

    settled = _borne_out(table, misfits, users, found)
    settled |= _misprinted_inputs(table, [c for c in misfits if c not in settled], users, found)
    # A corner of totals that fits one way round is no evidence against the other.
    fitting = {claim.cell for claim in table.claims if claim.fits}
    open_ = [claim for claim in misfits if claim not in settled and claim.cell not in fitting]
    # A label that gives none of its figures says nothing about the other lines.
    holding = {claim.line for claim in table.claims if claim.fits}
    tried = Counter(claim.line for claim in table.claims)
    meant = [
        claim
        for claim in open_
        if claim.line in holding
        or (tried[claim.line] == 1 and _is_near(claim, table.amounts[claim.cell]))
    ]
    for claim in open_:
        rest = meant if claim in meant else open_
        if doubt := claim.doubt or _innocent(table, claim) or _unproven(table, claim, rest):
            found.doubts[claim] = doubt
    return found


def _holds_with(table: PrintedTable, claim: Claim, cell: str, value: Range) -> bool:
    other = Amount(value.mid, value.radius)
    result = span(claim.formula, lambda r: other if r.quantity == cell else table.amount(r))
    printed = table.amounts.get(claim.cell)
    return printed is not None and covers(result, printed)


def _borne_out(
    table: PrintedTable, misfits: list[Claim], users: dict[str, list[Claim]], found: Blame
) -> set[Claim]:
    """Results that are misprints, since a later figure has the right value; and those figures."""
    settled = set()
    for claim in misfits:
        assert claim.result is not None
        for later in users[claim.cell]:
            sharp = later.result and is_telling(later.result, table.amounts[later.cell])
            if sharp and not later.fits and _holds_with(table, later, claim.cell, claim.result):
                settled |= {claim, later}
                found.mended.add(later)
                if doubt := _only_printed_otherwise(table, claim):
                    found.doubts[claim] = found.doubts[later] = doubt
    return settled


def _misprinted_inputs(
    table: PrintedTable, misfits: list[Claim], users: dict[str, list[Claim]], found: Blame
) -> set[Claim]:
    """Where one other value of an input mends every formula that uses it, it is the one error."""
    results = {claim.cell for claim in table.claims}
    settled: set[Claim] = set()
    for claim in misfits:
        if claim in settled or claim.doubt:
            continue
        suspects = {}
        for cell in claim.inputs:
            using = users[cell]
            if len(using) < 2 or cell in results or any(other.fits for other in using):
                continue
            if not table.amounts.get(cell, Amount(0)).value or not table.owns(cell):
                continue
            implied = solved_for(claim.formula, Ref(cell), Ref(claim.cell))
            value = span(implied, table.amount) if implied else None
            if implied and value and all(_holds_with(table, c, cell, value) for c in using):
                suspects[cell] = implied
        if len(suspects) == 1:
            found.misprints |= suspects
            settled |= {other for cell in suspects for other in users[cell]}
            found.mended |= settled
    return settled


def _innocent(table: PrintedTable, claim: Claim) -> str:
    """Mismatches that an author may well have meant, or that our reading may have made."""
    if not _blanks_are_usual(table, claim):
        return "a cell that its formula needs is blank"
    if table.amounts[claim.cell].value == 0:
        return "it is nil, which may be a decision and not a result"
    if claim.inputs and not any(table.amount(Ref(cell)).value for cell in claim.inputs):
        return "all its inputs are nil, so it must come from elsewhere"
    return _only_printed_otherwise(table, claim)


def _blanks_are_usual(table: PrintedTable, claim: Claim) -> bool:
    """A blank is nil if the formula holds elsewhere with the same line left blank."""
    peers = [c for c in table.claims if c.line == claim.line and c.telling]
    return all(
        any(c.inputs[at] not in table.figures for c in peers if len(c.inputs) == len(claim.inputs))
        for at, cell in enumerate(claim.inputs)
        if cell not in table.figures
    )


def _only_printed_otherwise(table: PrintedTable, claim: Claim) -> str:
    printed = table.amounts[claim.cell]
    if printed.value == 0:
        return ""
    if covers(claim.result, Amount(-printed.value, printed.half_digit)):
        return "only its sign differs from what its formula gives"
    if covers(claim.result, _unpadded(table, claim.cell)):
        return "it seems rounded to fewer decimals than are printed"
    in_hundreds = abs(printed.value) > 1000 and _unpadded(table, claim.cell, kept=2)
    if _is_in_tens(table, claim) or (in_hundreds and covers(claim.result, in_hundreds)):
        return "it seems rounded to tens or hundreds"
    cut = printed.half_digit if printed.value > 0 else -printed.half_digit
    if covers(claim.result, Amount(printed.value + cut, printed.half_digit)):
        return "it seems cut off at its last digit, not rounded"
    # One figure that ends in 0 is chance. Most of them, and they were rounded first.
    given = [c for c in claim.inputs if table.amount(Ref(c)).value and table.figures[c].unit != "%"]
    padded = {c: wide for c in given if (wide := _unpadded(table, c, 1)) != table.amounts[c]}
    if len(padded) >= 2 and 3 * len(padded) >= 2 * len(given):
        loose = span(claim.formula, lambda r: padded.get(r.quantity) or table.amount(r))
        if covers(loose, printed):
            return "its inputs seem rounded to fewer decimals than are printed"
    return ""


def _unpadded(table: PrintedTable, cell: str, most: int = 9, kept: int = 3) -> Amount:
    """The cell, if its last zeros are only padding. The first `kept` whole digits never are."""
    figure, (value, half_digit) = table.figures[cell], table.amounts[cell]
    whole, _, digits = f"{figure.value:.{figure.decimals}f}".lstrip("-").partition(".")
    digits = whole[kept:] + digits
    return Amount(value, half_digit * 10 ** min(most, len(digits) - len(digits.rstrip("0"))))


def _is_in_tens(table: PrintedTable, claim: Claim) -> bool:
    """Whether the result and all its inputs are whole tens or hundreds, and agree as such."""
    cells = [c for c in (claim.cell, *claim.inputs) if table.amount(Ref(c)).value]
    if any(table.figures[cell].decimals for cell in cells):
        return False
    half_digit = min(_unpadded(table, cell, kept=1).half_digit for cell in cells)
    # Round sums such as 200 + 300 are more often exact than rounded.
    if not 1 < half_digit < abs(table.amounts[claim.cell].value) / 20:
        return False
    loose = span(claim.formula, lambda r: Amount(table.amount(r).value, half_digit))
    return covers(loose, Amount(table.amounts[claim.cell].value, half_digit))


def _unproven(table: PrintedTable, claim: Claim, misfits: list[Claim]) -> str:
    def distinct(claims: list[Claim]) -> int:
        return len({table.amounts[c.cell].value for c in claims})

    others = "column" if claim.line[0] == "r" else "row"
    line = [c for c in table.claims if c.line == claim.line]
    held = distinct([c for c in line if c.telling])
    failed = distinct([c for c in misfits if c.line == claim.line])
    in_lane = [c for c in table.claims if c.lane == claim.lane]
    if sum(c.lane == claim.lane for c in misfits) > 1 and not any(c.telling for c in in_lane):
        return f"no formula holds in its {others}, which may be of another kind"
    if held >= _FITS_PER_MISFIT * failed or (claim.stated and held > failed):
        return ""
    if claim.firm and failed == 1:
        return ""
    if claim.stated and failed == 1 and _is_near(claim, table.amounts[claim.cell]):
        sound = {c.line for c in table.claims if c.telling and c.stated}
        alone = all(c.line == claim.line for c in misfits)
        if held or (len(line) == 1 and sound and alone):
            return ""
    if held:
        return f"its formula fails in too many {others}s to be sure that it is meant for all"
    return f"its formula holds in no {others}, so the label may be stale or misread"


def _is_near(claim: Claim, printed: Amount) -> bool:
    """A slip leaves a figure of about the right size; the wrong rows give any size."""
    assert claim.result is not None
    return bool(printed.value) and 0.5 <= claim.result.mid / printed.value <= 2
