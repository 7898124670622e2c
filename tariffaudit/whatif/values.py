"""Keys and values as people type them.

A value carries its unit: "12.5%", "Rs 340 crore", "45 paise/kWh". A bare 0.125 or 340 is refused,
since taking it the wrong way would be out by a factor of a hundred with no sign of it.
"""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from math import floor, inf, isfinite
from numbers import Real
from typing import NamedTuple

from calc.models.finance.currency import kind
from calc.models.finance.limits import INPUTS
from calc.models.finance.quantities import QUANTITIES, SINGLE
from calc.records import units
from calc.records.case import CONVENTIONS
from calc.records.sizes import SIZES
from extractors.text.decoding import keyword, plain
from extractors.text.numbers import DIGITS

CONSTRUCTION = "construction"  # what is spent in each year before operation
KEYS = (*(name for name in SINGLE if name in INPUTS), CONSTRUCTION, *CONVENTIONS)
MOST_CASES = 5_000_000

_ALIASES = {keyword(SINGLE[name].label): name for name in KEYS if name in SINGLE} | {
    "cuf": "capacity_factor", "plf": "capacity_factor", "life": "useful_life",
    "roe": "post_tax_roe", "return_on_equity": "post_tax_roe", "interest_rate": "loan_rate",
    "vgf": "viability_gap_funding", "gbi": "generation_incentive", "ptc": "tax_credit",
    "wacc": "discount_rate", "capex": "project_cost", "loan_term": "loan_years",
}  # fmt: skip
del _ALIASES["receivables"]  # in months or in days
_MONEY = r"us\s?\$|usd|\$|₹|inr|rupees?|rs\.?|nu\.?"
_AMOUNT = re.compile(
    rf"(?P<before>{_MONEY})?\s*(?P<number>[-+]?(?:{DIGITS}|\.\d+)(?:e[-+]?\d{{1,2}})?)"
    r"\s*(?P<after>[^\d,.:].*)?",
    re.I,
)
_SPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in (
        (r"\s*(?:p\.?a\.?|per annum|a year|(?:per |/\s?)(?:year|yr))$|/-", ""),
        (r"per ?cent(?:age)?", "%"),
        (r"million (?:units|kwh)", "mu"),
        (r"\bper\b", "/"),
        (r"us\s?\$|usd|\$", " dollar "),
        (r"₹|\b(?:inr|rupees?|rs)\b\.?", " rs "),
        *((rf"\b{spelling}\b", name) for name, spelling in SIZES.items()),
        (r"\bpaisa\b", "paise"),
        (r"\bunit\b", "kwh"),
        (r"\b(?:tonnes?|tons?|mt|tco2)\b", "t"),
        (r"\b(?:scm|sm³)", "sm3"),
        (r"\b(?:years?|yrs?|y)\b", "years"),
        (r"\b(?:hours?|hrs?|h)\b", "hours"),
        (r"\b(month|day)\b", r"\1s"),
    )
]
# No one could take a bare number for these in any other unit.
_PLAIN = ("years", "months", "days", "hours", "heat rate", "calorific value", "emission factor")
_OTHER_KEY = {
    ("capital_cost", "money"): "project_cost",
    ("project_cost", "money per capacity"): "capital_cost",
    ("first_year_om", "money"): "fixed_om",
    ("first_year_om", "price"): "variable_om",
    ("receivable_months", "days"): "receivable_days",
}


class BadValue(ValueError):
    """Completes "KEY: ..."."""


class Amount(NamedTuple):
    value: float  # in base units
    unit: str  # as typed; "" for a bare zero


def _spelt(unit: str) -> tuple[tuple[str, ...], ...]:
    text = unit.casefold()
    for pattern, spelling in _SPELLINGS:
        text = pattern.sub(spelling, text)
    return tuple(tuple(sorted(re.findall(r"\w+|[^\w\s.()]", part))) for part in text.split("/"))


_UNITS = {_spelt(unit): unit for unit in units.UNITS}


def known_key(typed: str) -> str | None:
    word = keyword(typed.replace("&", ""))
    return word if word in KEYS else _ALIASES.get(keyword(typed))


def read_key(typed: str) -> str:
    if name := known_key(typed):
        return name
    word = keyword(typed)
    if word in QUANTITIES:
        hint = "; tariff is the price that the project receives" * word.endswith("_tariff")
        raise BadValue(f"it is worked out, and cannot be set{hint}")
    near = get_close_matches(word, [*KEYS, *_ALIASES], 1) or [key for key in KEYS if word in key]
    hint = f"did you mean {_ALIASES.get(near[0], near[0])}?" if near and word else ""
    raise BadValue(f"unknown key; {hint or '`tariff-audit tariff --keys` lists them'}")


def units_for(name: str) -> list[str]:
    wanted = kind(QUANTITIES[name].unit)
    return [unit for unit in units.UNITS if kind(unit) == wanted]


def is_plain(name: str) -> bool:
    """Whether a bare number will do."""
    return kind(QUANTITIES[name].unit) in _PLAIN


def read_unit(name: str, typed: str) -> str:
    unit = _UNITS.get(_spelt(typed)) or _UNITS.get(_spelt(f"Rs {typed}"))
    if unit not in units_for(name):
        other = _OTHER_KEY.get((name, kind(unit or "?")))
        hint = f"for that unit the key is {other}" if other else f"use {', '.join(units_for(name))}"
        raise BadValue(f"{typed.strip()[:40]!r} is no unit of it; {hint}")
    return unit


def read_amount(name: str, typed: object, unit: str = "") -> Amount:
    """`unit` is taken where the value has none."""
    if isinstance(typed, bool) or not isinstance(typed, str | Real):
        raise BadValue(f"give one value, such as {_example(name)}")
    text = plain(str(typed)).replace("−", "-").lstrip("'")
    found = _AMOUNT.fullmatch(text) if len(text) < 80 else None
    if not found:
        raise BadValue(_no_number(name, text))
    number = float(found["number"].replace(",", ""))
    written = f"{found['before'] or ''} {found['after'] or ''}".strip() or unit
    usual = QUANTITIES[name].unit
    if written:
        unit = read_unit(name, written)
    elif is_plain(name):
        unit = usual
    elif number:
        raise BadValue(_no_unit(name, number))
    return Amount(number * units.scale(unit), unit)


def read_step(typed: str) -> float:
    """How far a sensitivity moves each input."""
    step = read_amount("cost_overrun", typed).value
    if not 0 < step < 1:
        raise BadValue("it must lie between 0% and 100%")
    return step


def _example(name: str) -> str:
    return f'"{units.with_unit("10", QUANTITIES[name].unit)}"'


def _no_number(name: str, text: str) -> str:
    if not text:
        return f"it has no value; give one, such as {_example(name)}, or delete it"
    if name == "debt_share" and re.fullmatch(r"[\d.]+ ?: ?[\d.]+", text):
        return 'give the debt alone: "70%" for 70:30'
    hint = "write a decimal point, not a comma" if re.search(r"\d,\d", text) else ""
    return f"{text[:40]!r} is no number with a unit; {hint or f'write it like {_example(name)}'}"


def _no_unit(name: str, number: float) -> str:
    if kind(QUANTITIES[name].unit) != "ratio":
        shown = ", ".join(units_for(name))
        return f'{number:g} needs its unit, as in "{number:g} {QUANTITIES[name].unit}" ({shown})'
    if abs(number) > 1:
        return f'{number:g} needs its unit; write "{number:g}%"'
    return f'{number:g} is ambiguous; write "{number * 100:g}%" or "{number:g}%"'


def out_of_limits(name: str, value: float, unit: str) -> str:
    """What is wrong with a value; "" if nothing."""
    limits, unit = INPUTS[name], unit or QUANTITIES[name].unit
    if isfinite(value) and limits.hold(value):
        return ""
    ends = [f"{'above' if limits.open_low else 'at least'} {units.show(limits.low, unit)}"]
    if limits.high < inf:
        ends.append(f"{'below' if limits.open_high else 'at most'} {units.show(limits.high, unit)}")
    whole = "a whole number, " * limits.whole
    return f"{units.show(value, unit)} is impossible; it must be {whole}{' and '.join(ends)}"


def read_choice(name: str, typed: object) -> object:
    choices = {str(choice): choice for choice in CONVENTIONS[name]}
    if keyword(str(typed)) not in choices:
        raise BadValue(f"{str(typed)[:40]!r} is no convention; use {' or '.join(choices)}")
    return choices[keyword(str(typed))]


def split_list(typed: object) -> list[object]:
    """A comma groups digits only where semicolons, or commas with a space, part the values."""
    if not isinstance(typed, str):
        return list(typed) if isinstance(typed, Iterable) else [typed]
    separator = ";" if ";" in typed else ", " if ", " in typed else ","
    if separator == "," and re.search(r"\d,0\d", typed):
        raise BadValue("its commas are ambiguous; part the values with semicolons")
    return [part.strip() for part in typed.split(separator) if part.strip()]


def with_last_unit(name: str, items: list[object]) -> list[Amount]:
    """In "8, 10, 12%", the unit at the end holds for the numbers that have none."""
    if not items:
        raise BadValue("it has no values")
    last = read_amount(name, items[-1])
    return [read_amount(name, item, last.unit) for item in items]


def read_series(name: str, typed: object) -> tuple[list[float], str]:
    """A list, or FROM:TO:STEP with both ends included. In base units, and the unit typed."""
    stepped = isinstance(typed, str) and ":" in typed
    items = list[object](str(typed).split(":")) if stepped else split_list(typed)
    if stepped and len(items) != 3:
        raise BadValue("write a range as FROM:TO:STEP, such as 8%:12%:0.5%")
    amounts = with_last_unit(name, items)
    values, unit = [amount.value for amount in amounts], amounts[-1].unit or amounts[0].unit
    if not stepped:
        return values, unit
    start, end, step = values
    if not step or (end - start) / step < 0:
        raise BadValue("its step does not lead from the first value to the last")
    if (end - start) / step >= MOST_CASES:
        raise BadValue(f"that is more than {MOST_CASES:,} values; take a larger step")
    count = floor((end - start) / step + 1e-9) + 1
    return [float(f"{start + i * step:.14g}") for i in range(count)], unit
