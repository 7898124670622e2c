"""Errors of method that orders make: another calendar, or another period's or plant's norm."""

from calc.facts.fixed_charges.workings import Working
from calc.formulas.expr import Ref
from calc.models.fixed_charges.ledger import DAYS, Ledger, days_in


def wrong_method(ledger: Ledger, working: Working, line: Ref) -> str:
    """The error of method that would give a line which fails its formula; "" if none does."""
    year = line.year or 0
    length = 365 + 366 - days_in(year)
    others = {f"a year of {length} days": ("days_in_year", float(length))}
    if ledger.has(Ref("receivable_months", year)):
        others["45 days of receivables"] = "receivable_months", 12 * 45 / days_in(year)
    else:
        others |= {f"{n} days of receivables": ("receivable_days", float(n)) for n in (30, 60)}
        others["two months of receivables"] = "receivable_days", days_in(year) / 6
    # With fuel, it may be we who have mistaken the kind of plant.
    if not ledger.has(Ref("fuel_stock", year)) and not working.has_unknown_rows(year):
        others |= {f"spares of {share:.0%}": ("spares_share", share) for share in (0.2, 0.3)}
    tried = {way: ledger.by(working, line, instead=other) for way, other in others.items()}
    tried["taking a part year for a whole one"] = ledger.by(working, line, (DAYS,))
    return next((way for way, check in tried.items() if check and check.fits), "")
