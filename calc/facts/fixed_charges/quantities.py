"""The lines of a fixed-charges working, in the order in which CERC prints them."""

from typing import NamedTuple

LAKH = "Rs lakh"
CHARGES = "annual_fixed_charges"
RATE = "working_capital_rate"
WITHIN = 0.06  # Rs lakh: what the rounding of an order's inputs can move a year's charges by
ENERGY_RATE = "energy_charge_rate"


class Quantity(NamedTuple):
    label: str
    unit: str = LAKH


_Q = Quantity
QUANTITIES: dict[str, Quantity] = {
    "days_in_service": _Q("days in service", "days"),
    "days_in_year": _Q("days in the year", "days"),
    "opening_block": _Q("opening gross block"),
    "additions": _Q("additional capital expenditure"),
    "decapitalisation": _Q("decapitalisation"),
    "closing_block": _Q("closing gross block"),
    "average_block": _Q("average gross block"),
    "land": _Q("freehold land"),
    "salvaged_assets": _Q("assets with a salvage value"),
    "it_assets": _Q("IT equipment and software"),
    "depreciation_limit": _Q("depreciable share", "%"),
    "depreciable_value": _Q("depreciable value"),
    "depreciation_before": _Q("cumulative depreciation at the start"),
    "remaining_value": _Q("remaining depreciable value at the start"),
    "elapsed_life": _Q("elapsed life", "years"),
    "balance_life": _Q("balance useful life", "years"),
    "depreciation_rate": _Q("weighted average rate of depreciation", "%"),
    "depreciation": _Q("depreciation"),
    "depreciation_adjustment": _Q("depreciation of decapitalised assets"),
    "cumulative_depreciation": _Q("cumulative depreciation at the end"),
    "debt_share": _Q("share of additions funded by loan", "%"),
    "gross_loan": _Q("gross normative loan"),
    "repaid_before": _Q("cumulative repayment at the start"),
    "opening_loan": _Q("opening net loan"),
    "loan_addition": _Q("addition to the loan"),
    "loan_reduction": _Q("loan of decapitalised assets"),
    "repayment": _Q("repayment"),
    "repayment_adjustment": _Q("repayment of decapitalised assets"),
    "closing_loan": _Q("closing net loan"),
    "average_loan": _Q("average loan"),
    "loan_rate": _Q("weighted average rate of interest", "%"),
    "loan_interest": _Q("interest on loan"),
    "opening_equity": _Q("opening equity"),
    "equity_addition": _Q("addition to equity"),
    "equity_reduction": _Q("equity of decapitalised assets"),
    "closing_equity": _Q("closing equity"),
    "average_equity": _Q("average equity"),
    "post_tax_roe": _Q("base rate of return on equity", "%"),
    "tax_rate": _Q("effective tax rate", "%"),
    "pre_tax_roe": _Q("grossed-up rate of return on equity", "%"),
    "return_on_equity": _Q("return on equity"),
    "extra_return": _Q("return on equity beyond the original scope"),
    "om_norm": _Q("O&M norm", ""),  # Rs lakh a bay, MVA or km, or a share of the cost
    "om_quantity": _Q("O&M quantity", ""),
    "om": _Q("O&M expenses"),
    "extra_om": _Q("water, security and additional O&M expenses"),
    "other_charges": _Q("other charges"),
    "allowances": _Q("compensation and special allowances"),
    "om_months": _Q("months of O&M in working capital", "months"),
    "spares_share": _Q("spares as a share of O&M", "%"),
    "receivable_days": _Q("days of receivables", "days"),
    "receivable_months": _Q("months of receivables", "months"),
    "om_working_capital": _Q("O&M expenses in working capital"),
    "spares": _Q("maintenance spares"),
    "fuel_stock": _Q("fuel in working capital"),
    "energy_receivables": _Q("receivables for energy charges"),
    "fixed_receivables": _Q("receivables for fixed charges"),
    "receivables": _Q("receivables"),
    "working_capital": _Q("working capital"),
    "benchmark_rate": _Q("SBI one-year MCLR", "%"),
    "working_capital_spread": _Q("spread over the MCLR", "%"),
    "base_rate": _Q("SBI base rate", "%"),
    "base_rate_spread": _Q("spread over the base rate", "%"),
    RATE: _Q("rate of interest on working capital", "%"),
    "working_capital_interest": _Q("interest on working capital"),
    CHARGES: _Q("annual fixed charges"),
}

# Each working that an order prints, and the line that it arrives at.
RESULTS = {
    "capital": "average_block",
    "depreciation": "depreciation",
    "loan": "loan_interest",
    "equity": "return_on_equity",
    "om": "om",
    "receivables": "receivables",
    "working_capital": "working_capital_interest",
    "summary": CHARGES,
}
BEFORE_INTEREST = (
    *("depreciation", "loan_interest", "return_on_equity", "extra_return"),
    *("om", "extra_om", "other_charges"),
)
# Allowances are billed apart, so they are in the total but not in the receivables.
COMPONENTS = (*BEFORE_INTEREST, "allowances", "working_capital_interest")
# Orders print these with a minus sign or without.
DEDUCTIONS = frozenset(
    ("decapitalisation", "depreciation_adjustment", "loan_reduction", "equity_reduction")
) | {"repayment", "repayment_adjustment", "repaid_before"}
# Several rows of one table may add up to these.
MANY_ROWS = frozenset(
    ("additions", "decapitalisation", "loan_addition", "loan_reduction", "equity_addition")
) | {"equity_reduction", "fuel_stock", "extra_om", "other_charges", "allowances", "receivables"}


def item(name: str, number: int) -> str:
    """The O&M norm or quantity of one kind of bay, transformer or line, counted from 1."""
    return f"{name}_{number}"


def describe(name: str) -> Quantity:
    stem, _, number = name.rpartition("_")
    if name in QUANTITIES:
        return QUANTITIES[name]
    return Quantity(f"{QUANTITIES[stem].label} of item {number}", QUANTITIES[stem].unit)


def position(name: str) -> tuple[int, int, str]:
    """Sorts lines as they are printed, with each item's norm beside its quantity."""
    if name in QUANTITIES:
        return list(QUANTITIES).index(name), 0, name
    return list(QUANTITIES).index("om_norm"), int(name.rpartition("_")[2]), name
