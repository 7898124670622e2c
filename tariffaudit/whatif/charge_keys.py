"""An asset's keys and values as people type them: `additions[2025-26]="Rs 5 crore"`."""

import re

from calc.facts.fixed_charges.quantities import CHARGES, LAKH, QUANTITIES, RATE, describe
from calc.formulas.expr import Ref
from calc.models.fixed_charges.asset import Asset
from calc.models.fixed_charges.ledger import days_in
from calc.records import units
from calc.records.prices import year_name
from extractors.tabular.grid import suggestion
from extractors.text.decoding import keyword
from tariffaudit.whatif import values
from tariffaudit.whatif.values import BadValue

SET = "set by you"
_KEY = re.compile(
    r"([^\[\]]*?)\s*(?:\[\s*(?:FY\s*)?(\d{4})\s*[-–/]\s*(?:\d\d)?(\d\d)\s*\])?\s*", re.I
)
_ALIASES = {"mclr": "benchmark_rate", "ace": "additions", "roe": "post_tax_roe"}
_NEVER_SET = (CHARGES, "days_in_year", "om_norm", "om_quantity")
# A project's key of the same kind, whose reader of values serves here too.
_READ_AS = {
    LAKH: "project_cost",
    "%": "loan_rate",
    "days": "receivable_days",
    "months": "om_months",
    "years": "useful_life",
    "": "hours",
}


def key_of(line: Ref) -> str:
    return f"{line.quantity}[{year_name(line.year or 0).removeprefix('FY ')}]"


def read_key(typed: str, asset: Asset) -> tuple[str, list[Ref]]:
    """With no year: the years in which it is an input, or else all."""
    found = _KEY.fullmatch(typed)
    if not found:
        raise BadValue("write a year as in additions[2025-26]")
    name = keyword(found[1].replace("&", ""))
    name = _ALIASES.get(name, name)
    known = {*QUANTITIES, *(line.quantity for line in asset.lines)}.difference(_NEVER_SET)
    if name not in known:
        hint = suggestion(name, sorted(known))
        hint = hint if hint.endswith("?") else "--schedule lists the lines"
        raise BadValue(f"it is no input of an asset's charges; {hint}")
    if found[2]:
        year = int(found[2])
        if year not in asset.years or int(found[3]) != (year + 1) % 100:
            span = " to ".join(map(year_name, (asset.years[0], asset.years[-1])))
            raise BadValue(f"the order gives this asset's charges for {span}")
        return name, [Ref(name, year)]
    every = [Ref(name, year) for year in asset.years]
    is_balance = describe(name).unit == LAKH and name.startswith(("opening", "gross"))
    is_balance |= name.endswith("_before") or name == "days_in_service"
    given = [line for line in every if line in asset.inputs]
    return name, (given or every[:1]) if is_balance and name != RATE else every


def read_value(name: str, typed: object) -> float:
    amount = values.read_amount(_READ_AS[describe(name).unit], typed)
    _check_currency(amount.unit)
    return amount.value


def read_series(name: str, typed: object) -> list[float]:
    series, unit = values.read_series(_READ_AS[describe(name).unit], typed)
    _check_currency(unit)
    return series


def _check_currency(unit: str) -> None:
    if units.dimension(unit).startswith("dollar"):
        raise BadValue("the order is in rupees, and currencies are not converted")


def check_limits(line: Ref, value: float) -> None:
    name, unit = line.quantity, describe(line.quantity).unit
    most = days_in(line.year or 0) if unit == "days" else 1 if unit == "%" else float("inf")
    is_divisor = name in ("days_in_service", "balance_life")
    may_be_negative = name in ("additions", "loan_addition", "equity_addition", "other_charges")
    too_low = value < 0 and not may_be_negative
    if too_low or value > most or (is_divisor and not value) or (name, value) == ("tax_rate", 1):
        raise BadValue(f"{units.show(value, unit)} is impossible")
