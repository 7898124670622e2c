"""The terms that mark a figure as a balance which one year hands on to the next.

account   gap (the cumulative revenue gap or surplus), gross_assets, depreciation (to date),
          loan, equity or deposits; or result, the gap or surplus of the year alone
on        the 1 April at which it stands; for an addition or a result, that before its year
side      opening, closing or added
sign      surplus or deficit, where the words say

Sums in a sentence on spending a surplus have the term `spent`, and what is left of it has `left`.
"""

from collections.abc import Iterable
from typing import NamedTuple

from calc.records.figures import Figure

GAP, RESULT = "gap", "result"
OPENING, CLOSING, ADDED = "opening", "closing", "added"
NAMES = {
    GAP: "cumulative gap or surplus",
    "gross_assets": "gross fixed assets",
    "depreciation": "accumulated depreciation",
    "loan": "loan",
    "equity": "equity",
    "deposits": "security deposits",
}


class Balance(NamedTuple):
    figure: Figure
    account: str
    year: int  # of its 1 April
    side: str

    @property
    def value(self) -> float:
        return self.figure.value or 0.0


def terms(account: str, year: int, side: str) -> dict[str, str]:
    return {"account": account, "on": f"{year}-04-01", "side": side}


def balances(figures: Iterable[Figure]) -> list[Balance]:
    return [
        Balance(figure, figure.terms["account"], int(year), figure.terms.get("side", ""))
        for figure in figures
        if "account" in figure.terms
        and (year := figure.terms.get("on", "")[:4]).isdecimal()
        and figure.value
        and not figure.damage
    ]
