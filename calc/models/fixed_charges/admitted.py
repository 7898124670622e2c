"""Which of the regulations' formulas may be held against a printed line.

Orders adjust their balances for reasons that a table does not show. A formula is withheld only
on evidence other than the line itself, so that a slip never removes its own check.
"""

from calc.facts.fixed_charges.workings import Working
from calc.formulas.expr import Ref
from calc.models.fixed_charges.ledger import RATES, RECEIVABLES, Ledger
from calc.models.fixed_charges.printed import Printed

OPENINGS = ("opening_block", "opening_equity", "gross_loan")
_CARRIED = (*OPENINGS, "opening_loan", "repaid_before", "depreciation_before")
_SUMS = ("closing_block", "closing_loan", "closing_equity", "cumulative_depreciation")
_FUNDING = {"loan_addition": "equity_addition", "equity_addition": "loan_addition"}
# Built from rows that differ from order to order; the tables' own formulas check them.
_VARIED = ("depreciable_value", "remaining_value")


def is_admitted(ledger: Ledger, working: Working, line: Ref, check: Printed) -> bool:
    name, year = line.quantity, line.year or 0
    if name == "depreciation" and has_two_bases(ledger, working, year):
        return False
    if check.fits:
        return True
    if name in _VARIED:
        return False
    if name in _FUNDING:  # additions may be funded otherwise than 70:30
        return _fits(ledger, Ref(_FUNDING[name], year)) is True
    if name in _CARRIED:  # if another balance jumps too, an asset came or went
        jumps = any(_fits(ledger, Ref(o, year)) is False for o in OPENINGS if o != name)
        return not jumps and not any(working.has_unknown_rows(y) for y in (year - 1, year))
    if name in (*_SUMS, "working_capital", "repayment"):
        return not working.has_unknown_rows(year)
    if name == "depreciation" and not _is_known_method(ledger, working, year):
        return False
    if name in RECEIVABLES and ledger.summary and ledger.summary.value("other_charges", year):
        return False  # a charge that we do not know may be billed apart
    if name in RECEIVABLES and ledger.has(Ref("fuel_stock", year)):
        return ledger.has(Ref("energy_receivables", year))
    if not ledger.summary and name in (*RATES, "working_capital_interest"):
        # Alone, a table cannot show that its first year is a part year.
        return year != ledger.years[0] or year in ledger.days
    return bool(ledger.summary) or working.kind not in ("working_capital", "receivables")


def has_two_bases(ledger: Ledger, working: Working, year: int) -> bool:
    """Whether the average block is not the sum of its classes. CERC depreciates each class and
    derives the weighted rate, so the rate then can't show which of the two bases was used."""
    classes = ledger.by_classes(working, year)
    return bool(classes and not classes.fits)


def is_spread(ledger: Ledger, working: Working, year: int) -> bool:
    """Whether a year's depreciation is what remains over the life left, and not by the rate."""
    line = Ref("depreciation", year)
    spread = ledger.by(working, line, ("depreciation_rate",))
    by_rate = ledger.has(Ref("depreciation_rate", year)) and ledger.by(working, line)
    return bool(spread and spread.fits and not (by_rate and by_rate.fits))


def _is_known_method(ledger: Ledger, working: Working, year: int) -> bool:
    """Orders spread later additions and IT assets in ways of their own."""
    spreads = any(is_spread(ledger, working, other) for other in working.years if other != year)
    if not ledger.has(Ref("depreciation_rate", year)):
        return spreads
    return not spreads or bool(
        ledger.by(working, Ref("depreciation", year), ("depreciation_rate",))
    )


def _fits(ledger: Ledger, line: Ref) -> bool | None:
    """None if it can't be told."""
    checks = (ledger.check(working, line) for working in ledger.workings)
    return next((check.fits for check in checks if check), None)
