"""What a label means, and the unit that the words around a number give it."""

import re
from collections.abc import Iterator
from typing import Any

from calc.models.finance.currency import kind
from calc.models.finance.quantities import QUANTITIES
from calc.records import units
from calc.records.figures import Figure
from calc.records.qualifiers import Qualifiers
from calc.records.sizes import size_in
from extractors.orders.document import Document
from extractors.text.numbers import DIGITS

BASE_CASE = "base case"
CURRENCY = r"(?<![a-z])(?:nu|rs|inr|usd|us\s?\$)(?![a-z])\.?|[₹$]"
NUMBER = re.compile(rf"(?<![\w.])(?:{DIGITS})")
_BRACKETS = re.compile(r"\([^()]*\)")
_BROKEN_WORD = re.compile(r"(?<=[a-z])-\s*(?=[a-z])")
_PER = {"kWh": "kwh|unit", "MWh": "mwh", "MW": "mw", "kW": "kw"}
_PLAIN_UNITS = {
    "%": r"%|per\s?cent",
    "MU": r"\bmillion\s+(?:units|kwh)\b|\bmus?\b|\bgwh\b",
    **{name: rf"\b{name}\b" for name in ("MWh", "MW", "kW", "fraction")},
    **{name: rf"\b{name}?\b" for name in ("years", "months", "days")},
}


def unit_in(text: str) -> str:
    """The unit that `text` names; "" for none, "?" for money in a form that we do not know."""

    def first(choices: dict[str, str], around: str = "{}") -> str:
        found = (n for n, p in choices.items() if re.search(around.format(p), text, re.I))
        return next(found, "")

    sign = re.search(CURRENCY, text, re.I)
    per = first(_PER, r"(?:/|\bper\b)\s*(?:{})\b")
    if re.search(r"\bpais[ae]\b", text, re.I):
        return "paise/kWh" if per == "kWh" else "?"
    if not sign or "%" in text:
        return first(_PLAIN_UNITS)
    money = {"n": "Nu", "u": "US$", "$": "US$"}.get(sign[0][0].casefold(), "Rs")
    size = size_in(text) or first({"billion": r"\b(?:billions?|bn)\b"})
    unit = f"{money} {size}".strip() + (f"/{per}" if per else "")
    return unit if unit in units.UNITS else "?"


def meanings(document: Document, section: str, label: str) -> Iterator[str]:
    """The quantities whose phrases account for the whole label, less brackets and numbers."""
    vocabulary = document.vocabulary
    fillers = vocabulary.words(" ".join(vocabulary.phrases("appraisal_words")["filler"]))
    bare = _BRACKETS.sub(" ", label)
    for text in dict.fromkeys((bare, _BROKEN_WORD.sub("", bare))):
        for match in vocabulary.matches(section, text):
            understood = all(word in fillers or not word.isalpha() for word in match.extra)
            if understood and match.name in QUANTITIES:
                yield match.name


def fits(quantity: str, unit: str) -> bool:
    return bool(unit) and kind(unit) == kind(QUANTITIES[quantity].unit)


def written(text: str) -> dict[str, Any]:
    """The fields of a figure for a number that is only a part of its cell."""
    digits = text.replace(",", "")
    return {"value": float(digits), "decimals": len(digits.partition(".")[2])}


def base_figure(document: Document, quantity: str) -> Figure | None:
    own = (f for f in document.collector.figures if (f.case, f.quantity) == (BASE_CASE, quantity))
    return next(own, None)


def variation(changes: dict[str, str], parent: str = BASE_CASE) -> dict[str, Any]:
    """The fields of the figures of a case that differs from `parent`."""
    name = ", ".join(f"{QUANTITIES[name].label} {level}" for name, level in changes.items())
    return {"case": name, "qualifiers": Qualifiers(varies=parent)}
