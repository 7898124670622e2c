"""What a label means, and the unit that the words around a number give it."""

import re
from collections.abc import Iterator
from typing import Any

from calc.models.finance.currency import currency, kind
from calc.models.finance.quantities import QUANTITIES
from calc.records import units
from calc.records.figures import Figure
from calc.records.qualifiers import Qualifiers
from extractors.orders.document import Document
from extractors.text.numbers import DIGITS
from extractors.text.units import label_unit, measures, unit_of

BASE_CASE = "base case"
CURRENCY = r"(?<![a-z])(?:nu|rs|inr|usd|us\s?\$)(?![a-z])\.?|[₹$]"
NUMBER = re.compile(rf"(?<![\w.])(?:{DIGITS})")
_BRACKETS = re.compile(r"\([^()]*\)")
_BROKEN_WORD = re.compile(r"(?<=[a-z])-\s*(?=[a-z])")
_PER_CENT = re.compile(r"%|per\s?cent", re.I)
_BILLION = re.compile(r"\b(?:billions?|bn)\b", re.I)


def unit_in(text: str) -> str:
    """The unit that `text` names; "" for none, "?" for money in a form that we do not know."""
    if _PER_CENT.search(text):
        return "%"
    sign = re.search(CURRENCY, text, re.I)
    # The readers of units know only the rupee, so it stands in for any currency.
    text = re.sub(CURRENCY, " Rs ", text, flags=re.I)
    words = NUMBER.sub(" ", text)
    unbracketed = re.sub(r"[()]", " ", words)  # "(Rs million) per MW"
    found = [unit_of(unbracketed), label_unit(words), unit_of(words)]
    found += [*(each.unit for each in measures(text)), *unbracketed.split()]
    unit = next((each for each in found if each in units.UNITS), "")
    if not sign:
        return "" if unit.startswith("Rs") else unit  # millions, but of what?
    money = {"n": "Nu", "u": "US$", "$": "US$"}.get(sign[0][0].casefold(), "Rs")
    unit = unit.replace("Rs", money)
    return unit if currency(unit) and unit in units.UNITS and not _BILLION.search(text) else "?"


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
