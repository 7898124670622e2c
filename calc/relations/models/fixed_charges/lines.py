"""Depreciation, loan, equity, working capital, and the summary that gathers them."""

from collections.abc import Iterator
from contextlib import suppress

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.facts.fixed_charges.quantities import CHARGES, DEDUCTIONS, QUANTITIES, RATE, RESULTS
from calc.facts.fixed_charges.workings import Working, size
from calc.formulas.expr import Const, Ref
from calc.models.fixed_charges.admitted import has_two_bases, is_admitted
from calc.models.fixed_charges.interest_rate import official_rate
from calc.models.fixed_charges.ledger import CAPITAL_LINES, Ledger, days_in
from calc.models.fixed_charges.printed import Lacking, Printed
from calc.models.fixed_charges.rebuild import Rebuild
from calc.models.fixed_charges.wrong_methods import wrong_method
from calc.records.figures import Gap
from calc.records.prices import year_name
from calc.relations.models.fixed_charges.made import INFERRED, relation

# For each line, the working whose clause gives its formula, and that formula in words.
_BASES = {
    "closing_block": ("", "the opening block and the year's additions"),
    "depreciable_value": ("depreciation", "all but the salvage value"),
    "depreciation": ("depreciation", "by the weighted rate, or spread over the life left"),
    "loan_addition": ("funding", "the loan's share of the additions"),
    "equity_addition": ("funding", "the equity's share of the additions"),
    "repayment": ("loan", "depreciation repays the loan"),
    "loan_interest": ("loan", "the average loan at the weighted rate"),
    "pre_tax_roe": ("equity", "the base rate grossed up for tax"),
    "return_on_equity": ("equity", "the average equity at the grossed-up rate"),
    "om_working_capital": ("working_capital", "a month's O&M expenses"),
    "spares": ("working_capital", "spares as a share of O&M expenses"),
    "fixed_receivables": ("working_capital", "receivables as {span}"),
    "receivables": ("working_capital", "receivables as {span}"),
    "working_capital": ("working_capital", "the sum of its parts"),
    "working_capital_interest": ("working_capital", "the working capital at its rate"),
    CHARGES: ("", "the sum of the components of the charges"),
}


def relate(rebuild: Rebuild, order: Order) -> Iterator[Relation]:
    ledger = rebuild.ledger
    for working in ledger.workings:
        for line, figures in working.cells.items():
            # The rates reader's figures have no case, and have their own checks.
            if line.quantity in QUANTITIES and working.kind != "om" and figures[0].case:
                yield from _line(rebuild, working, line, order)
        if working.shift:
            detail = "a table's years are headed as another tariff period's; read by its amounts"
            order.gaps.append(Gap(working.figures[0].page, "not understood", detail))
    for year in ledger.years if ledger.summary else ():
        assert ledger.summary
        yield from _summary(rebuild, ledger.summary, year)
        _note_days(ledger, year, order)


def _line(rebuild: Rebuild, working: Working, line: Ref, order: Order) -> Iterator[Relation]:
    ledger, name, year = rebuild.ledger, line.quantity, line.year or 0
    if name == "average_block" and (classes := ledger.by_classes(working, year)):
        basis, family = "the sum of its classes of assets", (working.number, "classes")
        yield relation(classes, basis, family, rebuild.rebuilt(line), evidence=INFERRED)
    if name == "depreciation" and has_two_bases(ledger, working, year):
        order.overruled.add(working.cells[line][0].id)
    if name == RATE:
        yield from _rate(ledger, working, year, order)
    elif (check := ledger.check(working, line)) and is_admitted(ledger, working, line, check):
        rebuilt = rebuild.rebuilt(line)
        if rebuilt and name in CAPITAL_LINES and ledger.is_pro_rata(working, year):
            rebuilt *= ledger.days[year] / days_in(year)
        if rebuilt and name in DEDUCTIONS and size(check.result) < 0:
            rebuilt = -rebuilt
        made = relation(check, _basis(ledger, name, year), (working.number, name), rebuilt)
        made.wrong_method = "" if check.fits else wrong_method(ledger, working, line)
        # The table's own arithmetic is no defence of a wrong method, and knows nothing of the
        # digits that CERC's sheets hide.
        if made.wrong_method or (check.fits and not check.fits_within(0.0)):
            order.overruled.add(check.result.id)
        yield made


def _basis(ledger: Ledger, name: str, year: int) -> str:
    if name not in _BASES:
        return f"the regulations' formula for the {QUANTITIES[name].label}"
    working, words = _BASES[name]
    span = f"days of the charges, in a year of {days_in(year)} days"
    if ledger.has(Ref("receivable_months", year)):
        span = "months of the charges"
    words = words.format(span=span)
    return f"{ledger.norms.clause(working, year)} ({words})" if working else words


def _rate(ledger: Ledger, working: Working, year: int, order: Order) -> Iterator[Relation]:
    figure, rate = working.cells[Ref(RATE, year)][0], official_rate(ledger, year, order)
    if not rate or rate.value is None or figure.value is None or not ledger.summary:
        return
    check = Printed(figure).equals(Const(rate.value) + rate.spread)
    basis = f"{ledger.norms.clause('working_capital', year)} ({rate.source}, and the spread)"
    made = relation(check, basis, (working.number, RATE), check.value, "official")
    made.adjustment = "" if rate.is_usual else rate.source
    yield made


def _summary(rebuild: Rebuild, summary: Working, year: int) -> Iterator[Relation]:
    ledger = rebuild.ledger
    for working in ledger.workings:
        line = Ref(RESULTS[working.kind], year)
        if line in working.cells and len(summary.cells.get(line, ())) == 1:
            with suppress(Lacking):
                yield _copied(rebuild, working, summary, line)
    total = Ref(CHARGES, year)
    check = ledger.by(summary, total)
    # A row that we do not know may be a deduction or a memorandum.
    if check and (check.fits or not summary.value("other_charges", year)):
        rebuilt = rebuild.rebuilt(total)
        yield relation(check, _basis(ledger, CHARGES, year), (summary.number, CHARGES), rebuilt)


def _copied(rebuild: Rebuild, working: Working, summary: Working, line: Ref) -> Relation:
    """A component in the summary is its working's result."""
    ledger, year = rebuild.ledger, line.year or 0
    made, figures = Printed(summary.cells[line][0]), working.cells[line]
    rebuilt = rebuild.rebuilt(line)
    second, extra = rebuild.second_equity, Ref("extra_return", year)
    if second and working.kind == "equity" and extra not in summary.cells:
        figures = figures + second.cells.get(line, [])
        rebuilt = rebuilt and rebuilt + (rebuild.value(extra) or 0.0)
    check = made.equals(made.put(figures))
    if not check.fits and working.kind == "om" and year in ledger.days:
        part = made.equals(made.put(figures) * ledger.days[year] / days_in(year))
        check = part if part.fits else check
    basis = f"the order's working of the {QUANTITIES[line.quantity].label}"
    copy = relation(check, basis, (summary.number, line.quantity), rebuilt)
    copy.may_be_swapped = True
    return copy


def _note_days(ledger: Ledger, year: int, order: Order) -> None:
    headed, worked = ledger.headed_days(year), ledger.days.get(year)
    if headed and worked and headed != worked:
        detail = (
            f"{year_name(year)} of {ledger.name} is headed {headed} days, but worked for {worked}"
        )
        order.gaps.append(Gap(ledger.tables[0].figures[0].page, "not understood", detail))
