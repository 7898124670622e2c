"""How sure we are of the author's formula for each cell, before any number is looked at."""

from calc.formulas.sheet import Method, Node
from calc.models.generic.case_figures import CaseFigures
from calc.models.generic.setup import Setup
from calc.scoring.evidence import FIXED

_USUAL = Method(7.0, 7.0, "it is so far from our figure that we may have misread it, or an input")
# The order sets these formulas out, but a sentence on such a rate may be an aside.
STATED_RATE = Method(FIXED, FIXED, "")
_TAX_RULE = Method(7.0, 0.0, "the order may start or end this depreciation by another rule")
_TURN = Method(7.0, 2.0, "the annexure does not say in which year this row changes")
_NO_WORKING = Method(2.5, 7.0, "the order does not show how it works out the tax benefit")
# Without a schedule, conventions that we cannot see move a tariff by up to this share.
_UNSEEN = 0.025
_NO_SCHEDULE = "with no schedule, a convention could cover the difference"
_SHORT_SCHEDULE = "the years that we have not seen could cover the difference"
_SHOW_THE_COST = (
    "fixed_cost", "total_cost", "unit_fixed_cost", "unit_cost", "working_capital_interest",
)  # fmt: skip
_BOOK = ("book_depreciation", "book_depreciation_share")
_TAX = ("tax_depreciation", "tax_depreciation_share", "tax_benefit", "unit_tax_benefit")
# A row turns where one of these periods ends.
_PERIODS = {
    "depreciation": "depreciation_years",
    "return_on_equity": "mat_years",
    **dict.fromkeys(("loan_interest", "repayment"), "loan_years"),
}


def method_of(node: Node, given: CaseFigures, setup: Setup) -> Method:
    _, quantity, year = node.key
    if year is None:
        return _of_result(quantity, given, setup)
    if quantity in _BOOK:
        cells = given.rows.get((quantity, ""), {})
        last = max((each for each, cell in cells.items() if cell.value), default=0)
        return _TAX_RULE if year == 1 or year >= last else _USUAL
    is_second_row = any(printing.figure.qualifiers.row for printing in node.printings)
    is_halved = setup.conventions.benefit_first_year != "full" and is_second_row
    if year <= 2 and (quantity in _TAX or is_halved):
        return _TAX_RULE
    period = setup.sources.get(_PERIODS.get(quantity, ""))
    if period and not (period.figure and period.figure.place == "assumptions"):
        return _TURN if year == period.value + 1 else _USUAL
    return _USUAL


def _of_result(quantity: str, given: CaseFigures, setup: Setup) -> Method:
    if quantity == "depreciation_benefit" and not given.has_row("unit_tax_benefit", "tax_benefit"):
        return _NO_WORKING
    if quantity in ("levelised_tariff", "fixed_charge"):
        if not given.has_row(*_SHOW_THE_COST):
            return _USUAL._replace(caveat=_NO_SCHEDULE, unseen=_UNSEEN)
        if given.last_year < setup.inputs["useful_life"]:
            return _USUAL._replace(caveat=_SHORT_SCHEDULE, unseen=_UNSEEN)
    return _USUAL
