"""The amounts in a sentence, each with the unit that is written round it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from calc.records.sizes import SIZE, size_in
from extractors.text.numbers import DIGITS

_AMOUNT = re.compile(
    rf"""(?=(?-i:[\d(₹`–-]|[Rr][Ss]|[Ii][Nn][Rr]))  # for speed alone
    (?P<minus>\(\ ?[-–]\ ?\)\ ?)?
    (?P<rupees>(?:\b(?:Rs|INR)\ ?\.?|[₹`])\ ?)?
    (?P<inner>\(\ ?[-–]\ ?\)\ ?|(?<=[a-z.₹]\ )[-–](?=\d)|(?<=[.₹])[-–](?=\d))?
    (?(rupees)|(?<![\w.,/]))(?P<digits>{DIGITS})(?![.,]?\d)
    (?:\.|,(?=\ {SIZE}))?\ ?(?:(?P<size>{SIZE})\b\.?\ ?)?
    (?P<what>%|per\ ?cent\b|MUs?\b|MW\b|(?:units?|kWh)\b|paise\b|(?:/|per\ )\ ?(?:unit|kWh|kVAh)\b
        |(?:/|per\ )\ ?(?:MW|kVA|kW|km|bay|MVA|MT|month)\b)?""",
    re.VERBOSE | re.IGNORECASE,
)
_REFERENCE = re.compile(
    r"(?:\b(?:tables?|regulations?|para\w*|clauses?|sections?|forms?|annex\w*|chapter|nos?|d)\b"
    r"[\s.:–-]*(?:[\d.()]+(?:,| and| to| &) )*|^\W*)$",
    re.I,
)
JOINS = re.compile(r"[ .,]*(?:(?:and|&) *)?")
MAY_HAVE_AMOUNT = re.compile(rf"\d(?:\.\d| ?(?:%|MU|MW|(?i:{SIZE}|paise)))|Rs|₹")


class Found(NamedTuple):
    match: re.Match[str]
    unit: str


def find_amounts(sentence: str) -> list[Found]:
    return _sizes_shared(sentence, list(_amounts(sentence)))


def _amounts(sentence: str) -> Iterator[Found]:
    for match in _AMOUNT.finditer(sentence):
        if unit := _unit(match):
            yield Found(match, unit)
        elif len(match["digits"].partition(".")[2]) >= 2:
            lead = sentence[max(0, match.start() - 40) : match.start()]
            if not _REFERENCE.search(lead) and not sentence.startswith("/", match.end()):
                yield Found(match, "")


def _sizes_shared(sentence: str, found: list[Found]) -> list[Found]:
    """In "Rs 828 and Rs 1,102 crore", both are in crore."""
    for at in reversed(range(len(found) - 1)):
        (match, unit), (later, its_unit) = found[at : at + 2]
        is_listed = JOINS.fullmatch(sentence, match.end(), later.start())
        if unit == "Rs" and its_unit in ("Rs lakh", "Rs crore") and is_listed:
            found[at] = Found(match, its_unit)
    return found


def _unit(match: re.Match[str]) -> str:
    size, what = size_in(match["size"] or ""), (match["what"] or "").lower()
    if what == "%" or what.endswith("cent"):
        return "%"
    if what == "paise" or (what and match.string[: match.start()].lower().endswith("paise ")):
        return "paise/kWh"
    if what.startswith(("/", "per")):
        per = re.sub(r"^(?:/|per) ?", "", match["what"], flags=re.I)
        return f"Rs {size}".strip() + ("/kWh" if per.lower() in ("unit", "kwh") else f"/{per}")
    if what == "mw":
        return "MW"
    if what and not match["rupees"]:
        energy = {"": "kWh", "lakh": "lakh kWh", "million": "MU"}
        return "MU" if what.startswith("mu") else energy.get(size, "")
    # A bare "lakh" counts units or consumers as often as rupees.
    return f"Rs {size}".strip() if match["rupees"] or size == "crore" else ""
