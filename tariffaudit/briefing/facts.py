"""A document's rows of the `facts` view, and how a brief writes their values."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from calc.facts.fact import MONEY
from calc.records import units
from tariffaudit.briefing.model import Entry
from warehouse.read import Record

_NAMES = {
    "om": "O&M",
    "td_loss": "T&D loss",
    "atc_loss": "AT&C loss",
    "repairs": "Repairs and maintenance",
    "administration": "Administrative and general",
    "finance": "Interest and finance charges",
    "return": "Return",
    "gross_arr": "Total expenditure",
    "net_arr": "The year's own requirement",
    "total_arr": "Requirement with past gaps",
    "non_tariff_income": "Non-tariff income",
    "gap": "Gap (a surplus is negative)",
    "interstate_transmission": "Inter-state transmission",
    "cross_subsidy_surcharge": "Cross-subsidy surcharge",
}


def head_name(head: str, category: str = "") -> str:
    if head == "other":
        return category
    name = _NAMES.get(head, head.replace("_", " ").capitalize())
    return f"{name}: {category}" if category else name


class Facts:
    def __init__(self, rows: Iterable[Record], money: str = "") -> None:
        self.rows = list(rows)
        printed = Counter(row["printed_unit"] for row in self.rows if row["unit"] == MONEY)
        # A small licensee's order is in lakhs, and its reader thinks in them.
        self.money = money or ("Rs lakh" if printed["Rs lakh"] > printed[MONEY] else MONEY)

    def where(self, **wanted: Any) -> "Facts":
        kept = (row for row in self.rows if all(row[k] == v for k, v in wanted.items()))
        return Facts(kept, self.money)

    def get(self, head: str, category: str = "") -> Record | None:
        return next(iter(self.where(head=head, category=category).rows), None)

    def distinct(self, column: str) -> list[str]:
        return list(dict.fromkeys(row[column] for row in self.rows))

    def unit(self, row: Record) -> str:
        return self.money if row["unit"] == MONEY else str(row["unit"])

    def number(self, value: float, like: Record, sign: str = "-") -> str:
        """A value in the facts' unit, to the digit that `like` is printed to."""
        shown, printed = (
            units.scale(self.unit(like)),
            units.scale(like["printed_unit"] or self.money),
        )
        finer = len(f"{shown / printed:.0f}") - 1 if shown > printed else 0
        decimals = like["decimals"] + finer
        if like["unit"] == MONEY:
            decimals = min(decimals, 2)
        amount = round(value * units.scale(like["unit"]) / shown, decimals) + 0.0
        return _in_lakhs(f"{amount:{sign if amount else '-'}.{decimals}f}")

    def entry(self, row: Record | None) -> Entry:
        if row is None:
            return Entry("")
        return Entry(self.number(row["value"], row), row["page"], row["check_id"])

    def spoken(self, row: Record, value: float | None = None) -> str:
        """With its unit and without its sign: "Rs 57,732.60 crore"."""
        number = self.number(abs(row["value"] if value is None else value), row)
        unit = self.unit(row)
        if unit.startswith("Rs"):
            return f"Rs {number}{unit.removeprefix('Rs')}"
        return units.with_unit(number, unit)


def _in_lakhs(number: str) -> str:
    whole, point, fraction = number.partition(".")
    return re.sub(r"(?<=\d)(?=(\d\d)*\d{3}$)", ",", whole) + point + fraction


def pages(rows: Iterable[Record | None]) -> Entry:
    found = sorted({row["page"] for row in rows if row and row["page"]})
    return Entry(", ".join(map(str, found)), found[0] if found else None)
