"""The figures that state a rate. Those of one statement or one table column share a `group`.

    quoted_rate      a benchmark's value; `period` is a day, a month, a span or a financial year
    days_in_force    of the quoted rate with the same period
    benchmark_rate   the mean of the group's quoted rates
    loan_spread, working_capital_spread, spread       in % or bps
    loan_rate, working_capital_rate, interest_rate    benchmark + the spread of the same kind
    post_tax_roe, tax_rate, pre_tax_roe               outside generic orders

Terms of a benchmark (on the spread, where no value is printed for the benchmark):

    benchmark   a series; or "mclr" (no tenor given), "base_rate" (any of SBI's), "other"
    means       the series that the order defines "base rate" to be
    window      "day_weighted" or "mean";  months: how many are averaged
    named_by    "context" if only the words around the table name it
    wording     "loose" if the words leave the figure's role in doubt (also on a rate)
    aside       "yes" if the statement is about another order, or a proposal
"""

QUOTED, DAYS, MEAN = "quoted_rate", "days_in_force", "benchmark_rate"
POST_TAX, TAX, PRE_TAX = "post_tax_roe", "tax_rate", "pre_tax_roe"
LOOSE = {"wording": "loose"}
PURPOSES = ("loan", "working_capital", "")
# The quantities, with their names in explanations.
SPREADS = {
    "loan_spread": "spread on the loan",
    "working_capital_spread": "spread on working capital",
    "spread": "spread",
}
RATES = {
    "loan_rate": "loan interest rate",
    "working_capital_rate": "working capital interest rate",
    "interest_rate": "interest rate",
}


def spread_quantity(purpose: str) -> str:
    return f"{purpose}_spread" if purpose in PURPOSES[:2] else "spread"


def rate_quantity(purpose: str) -> str:
    return f"{purpose}_rate" if purpose in PURPOSES[:2] else "interest_rate"
