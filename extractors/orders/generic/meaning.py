"""What a label means, given its unit, its number and the headings above it."""

import re
from typing import NamedTuple

from calc.models.generic.quantities import QUANTITIES, is_usual, same_kind
from calc.records import units
from extractors.orders.words import Vocabulary
from extractors.text.units import NUMBER_WORD, number_in_words

# Names in the vocabulary that stand for several quantities.
_STANDS_FOR = {"roe": "early_roe", "escalation": "om_escalation"}
# Labels that a heading can turn into something else: "interest rate" under "Working capital".
_VAGUE = frozenset(
    {"loan_rate", "escalation", "capacity_factor", "levelised_tariff", "capital_cost", "other"}
    | {"depreciation_rate"}
)
_TELLING_UNITS = ("months", "days", "hours", "fuel price", "heat rate", "calorific value")
_OTHER_UNITS = {"%": ("fraction",), "Rs/kWh": ("paise/kWh",), "Rs lakh/MW": ("Rs crore/MW",)}
_N = rf"(\d{{1,2}}|{NUMBER_WORD})(?:\s?(?:st|nd|rd|th))?"
_YEARS = r"(?:years?|yrs?\.?)"
_AFTER = r"(?:after|beyond|post|completion of|expiry of)"
_TO = r"\s*(?:-|–|to|through)\s*"
# Each gives whether the words mean the later period, and what to add to get the first one's length.
_PERIODS = [
    (re.compile(pattern, re.IGNORECASE), later, shift)
    for pattern, later, shift in [
        (
            rf"\b{_AFTER}\s+(?:the\s+)?(?:first\s+|initial\s+)?{_N}\s*{_YEARS}",
            True,
            0,
        ),
        (rf"\b(?:after|beyond|post)\s+{_YEARS}\s*{_N}", True, 0),
        (rf"{_YEARS}\s*1{_TO}{_N}", False, 0),
        (rf"\b1(?:st)?{_TO}{_N}\s*{_YEARS}", False, 0),
        (rf"\bfrom\s+(?:the\s+)?{_YEARS}\s*{_N}", True, -1),
        (rf"\bfrom\s+(?:the\s+)?{_N}\s*{_YEARS}", True, -1),
        (rf"\b{_N}\s*{_YEARS}\s*(?:and\s+)?(?:on\b|onward|after|beyond|later)", True, -1),
        (
            rf"{_YEARS}\s*{_N}\s*(?:(?:and\s+)?(?:on\b|onward|after|beyond|later)|\+|{_TO})",
            True,
            -1,
        ),
        (rf"\b(?:first|1st|initial|up\s?to|till|until)\s+(?:the\s+)?{_N}\s*{_YEARS}", False, 0),
        (rf"\b(?:up\s?to|till|until|through|to)\s+{_YEARS}\s*{_N}", False, 0),
    ]
]
_LATER = re.compile(
    r"thereafter|remain|balance|subsequent|later|afterward|\brest\b|residual|after that"
    r"|beyond|completion|expiry"
    r"|(?:after|post)[- ](?:the )?(?:loan|mat|debt|repay)|second (?:phase|period|stage)",
    re.IGNORECASE,
)
_FOR_YEARS = re.compile(rf"\b(?:for|over|during)\s+{_N}\s*{_YEARS}", re.IGNORECASE)
_POST_TAX = re.compile(r"post[- ]?tax|after[- ]tax|net of tax|\bbase\b", re.IGNORECASE)
_PRE_TAX = re.compile(r"pre[- ]?tax|before[- ]tax|gross(?:ed|ing)?[- ]?up|grossed", re.IGNORECASE)
_FULL_TAX = re.compile(r"(?:corporat\w+|normal|income|regular|full)[- ]tax", re.IGNORECASE)


class Meaning(NamedTuple):
    quantity: str
    unit: str
    words: frozenset[str]  # of the phrase that matched
    usual: bool = True  # the number is of a size that this quantity can have


class Period(NamedTuple):
    later: bool
    first_years: int | None


def period_of(text: str) -> Period | None:
    """Whether words speak of a project's first years or of the rest, and where these part."""
    for pattern, later, shift in _PERIODS:
        if found := pattern.search(text):
            years = _count(found[1]) + shift
            if years > 1:
                return Period(later, years)
    if _LATER.search(text):
        return Period(True, None)
    found = _FOR_YEARS.search(text)
    return Period(False, _count(found[1])) if found else None


def _count(text: str) -> int:
    return int(text) if text.isdigit() else number_in_words(text)


def meanings(
    vocabulary: Vocabulary, label: str, context: str, value: float | None, unit: str
) -> list[Meaning]:
    """What the unit allows a label to mean, best first. Context only sharpens a label."""
    own = frozenset(vocabulary.words(label))

    def ranked(text: str) -> list[Meaning]:
        words, found = frozenset(vocabulary.words(text)), []
        for name, size, extra in vocabulary.matches("assumption", text):
            matched = words - extra
            needs_unit = not unit and not matched <= own and "price" in _dimension(name)
            # In "depreciation, first 12 years" the years are not the value.
            needs_unit |= not unit and name.endswith("_years") and period_of(label) is not None
            if matched & own and not needs_unit and (one := _in_unit(name, matched, value, unit)):
                found.append(((one.usual, len(matched & own), size), one))
        return [one for _, one in sorted(found, key=lambda item: item[0], reverse=True)]

    alone = ranked(label)
    if not context:
        return alone
    wider = ranked(f"{label} | {context}")
    if not alone or not alone[0].usual:
        return sorted([*alone, *wider], key=lambda one: not one.usual)
    vague = alone[0].quantity in _VAGUE
    return [*(one for one in wider if vague and one.usual and one.words > alone[0].words), *alone]


def _dimension(name: str) -> str:
    return units.dimension(QUANTITIES[name].unit) if name in QUANTITIES else ""


def _in_unit(name: str, words: frozenset[str], value: float | None, unit: str) -> Meaning | None:
    if name == "other":
        # "Tariff period" says nothing against a price.
        return None if units.dimension(unit).endswith("price") else Meaning(name, unit, words)
    quantity = _STANDS_FOR.get(name, name)
    if name == "roe" and units.dimension(unit).startswith("money"):
        quantity = "early_equity_return"
    if quantity not in QUANTITIES:
        return None
    if not unit:
        guessed = _usual_unit(quantity, value)
        if guessed is None and name == "depreciation_rate":
            guessed = _usual_unit("later_depreciation_rate", value)
        if guessed == "years" and value is not None and value % 1:
            return None
        return Meaning(name, guessed, words) if guessed is not None else None
    if not same_kind(unit, QUANTITIES[quantity].unit):
        return None
    base = None if value is None else value * units.scale(unit)
    either = (quantity, "later_depreciation_rate") if name == "depreciation_rate" else (quantity,)
    return Meaning(name, unit, words, base is None or any(is_usual(q, base, unit) for q in either))


def _usual_unit(quantity: str, value: float | None) -> str | None:
    """The unit in which a bare number would be usual; None if there is none."""
    unit = QUANTITIES[quantity].unit
    if value is None:
        return unit
    for candidate in (unit, *_OTHER_UNITS.get(unit, ())):
        too_few = candidate == "paise/kWh" and value < 100  # more likely a stray number
        if is_usual(quantity, value * units.scale(candidate)) and not too_few:
            return candidate
    return None


def is_firm(meaning: Meaning, label: str, vocabulary: Vocabulary) -> bool:
    """Whether the vocabulary accounts for a label, or only for one common word in it."""
    filler, distinct = (
        set(vocabulary.words(" ".join(vocabulary.phrases("filler")[name])))
        for name in ("words", "distinct")
    )
    extra = {word for word in vocabulary.words(label) if word.isalpha()} - meaning.words - filler
    telling = units.dimension(meaning.unit) in _TELLING_UNITS
    return telling or not extra or len(meaning.words) > 1 or bool(meaning.words & distinct)


def sharpened(meaning: Meaning, text: str) -> tuple[str, tuple[str, int] | None]:
    """The quantity, told by the period that `text` names, and that period's length if given."""
    name, period = meaning.quantity, period_of(text)
    years = period.first_years if period else None
    if name == "depreciation_rate":
        quantity = "later_depreciation_rate" if period and period.later else name
        return quantity, ("depreciation_years", years) if years else None
    if name == "mat_rate":
        return name, ("mat_years", years) if years else None
    if name != "roe":
        return name, None
    if re.search(r"(?:before|without|prior to) gross", text, re.IGNORECASE):
        return "post_tax_roe", None
    if period is None and _POST_TAX.search(text) and not _PRE_TAX.search(text):
        return "post_tax_roe", None
    if period is None and not _PRE_TAX.search(text) and not re.search(r"\bMAT\b", text):
        return ("later_roe" if _FULL_TAX.search(text) else "roe"), None
    later = period.later if period else bool(_FULL_TAX.search(text))
    kind = "equity_return" if units.dimension(meaning.unit).startswith("money") else "roe"
    return f"{'later' if later else 'early'}_{kind}", ("mat_years", years) if years else None
