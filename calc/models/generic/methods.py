"""How sure we are of the author's formula for each cell, before any number is looked at."""

from collections.abc import Mapping

from calc.formulas.expr import Key
from calc.formulas.sheet import Method, Node, Sheet
from calc.models.generic.setup import Setup
from calc.scoring.evidence import FIXED

_SURE = 7.0  # log odds of about a thousand to one
_FAR_OFF = "it is so far from our figure that we may have misread it, or an input"
_USUAL = Method(_SURE, _SURE, _FAR_OFF)
# The order sets these formulas out, but a sentence on such a rate may be an aside.
_STATED_RATE = Method(FIXED, FIXED, "")
_TAX_RULE = Method(_SURE, 0.0, "the order may start or end this depreciation by another rule")
_TURN = Method(_SURE, 2.0, "the annexure does not say in which year this row changes")
_NO_WORKING = Method(2.5, _SURE, "the order does not show how it works out the tax benefit")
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


def add_methods(sheet: Sheet, setups: Mapping[str, Setup]) -> None:
    for key, node in sheet.nodes.items():
        if node.printings and key.scope in setups:
            node.method = _method_of(node, setups[key.scope])
        elif key in (Key("", "loan_rate"), Key("", "working_capital_rate")):
            node.method = _STATED_RATE


def _method_of(node: Node, setup: Setup) -> Method:
    _, quantity, year = node.key
    if year is None:
        return _of_result(quantity, setup)
    if quantity in _BOOK:
        cells = setup.given.row(quantity)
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


def _of_result(quantity: str, setup: Setup) -> Method:
    given = setup.given
    if quantity == "depreciation_benefit" and not given.has_row("unit_tax_benefit", "tax_benefit"):
        return _NO_WORKING
    if quantity in ("levelised_tariff", "fixed_charge"):
        if not given.has_row(*_SHOW_THE_COST):
            return _USUAL._replace(caveat=_NO_SCHEDULE, unseen=_UNSEEN)
        if given.last_year < setup.life:
            return _USUAL._replace(caveat=_SHORT_SCHEDULE, unseen=_UNSEEN)
    return _USUAL
