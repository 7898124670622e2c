"""Units as orders write them, alone in a cell, in a heading, or around a number."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from calc.records.sizes import SIZE, SIZES
from extractors.text.numbers import DIGITS, parse_number

_RS = r"(?:\brs\b\.?|₹|\binr\b|\brupees?\b)"
_PER = r"\s*(?:/(?:\s*per\b)?|\bper\b|\ba\b)\s*"
_KWH = r"(?:kwhr?|units?)\b"
_MW = "mw[pe]?"
# These are units wherever they stand. The first that fits wins.
_ANYWHERE = [
    (re.compile(pattern), unit)
    for pattern, unit in [
        (rf"k\.? ?cal{_PER}{_KWH}", "kcal/kWh"),
        (rf"k\.? ?cal{_PER}kg", "kcal/kg"),
        (rf"\bkgs?{_PER}{_KWH}", "kg/kWh"),
        (rf"\b(?:pais[ae]|ps?\.?){_PER}{_KWH}|\bp/u\b", "paise/kWh"),
        (rf"{_RS}{_PER}{_KWH}", "Rs/kWh"),
        (rf"{_RS}{_PER}mwh", "Rs/MWh"),
        (rf"{_RS}{_PER}(?:mt|t|tonnes?|tons?|metric ton\w*)\b", "Rs/t"),
        (rf"{_RS}{_PER}kg", "Rs/kg"),
        (rf"{_RS}{_PER}kwp?\b", "Rs/kW"),
        (rf"{_RS}{_PER}(?:wp?|watt)\b", "Rs/W"),
        (rf"\b{SIZES['lakh']} ?(?:of )?{_KWH}|\blus?\b|{_KWH} in {SIZES['lakh']}", "lakh kWh"),
        (rf"\b{SIZES['million']}\.? (?:of )?{_KWH}|\bmus?\b|\bmkwh\b|{_KWH} in mill", "MU"),
        *(
            (rf"(?<![a-z]){size}\b\.?(?: {_RS})?{_PER}{_MW}\b", f"Rs {name}/MW")
            for name, size in SIZES.items()
        ),
        (rf"{_RS}{_PER}{_MW}\b", "Rs/MW"),
        *((rf"(?<![a-z]){size}\b", f"Rs {name}") for name, size in SIZES.items()),
        (r"\bpais[ae]\b", "paise/kWh"),
        (r"\bgwh\b", "GWh"),
    ]
]
_LEAD = r"(?:in |as an? |no\.? of )?"
_A_YEAR = r"(?: ?(?:p\.? ?a\.?|/ ?(?:year|yr|annum)|per \w+))?"
# These are also ordinary words ("first 20 years"), so they count only on their own.
_ALONE = [
    (re.compile(rf"{_LEAD}(?:{pattern})\.?{_A_YEAR}"), unit)
    for pattern, unit in [
        (r"(?:% ?(?:age)?|per ?cent(?:age)?)(?: of .*)?", "%"),
        (r"(?:fraction|ratio|decimal|p\.u|factor)(?: of .*)?", "fraction"),
        (r"bps?|basis points", "bps"),
        (r"years?|yrs?", "years"),
        (r"(?:months?|mths?)(?: of .*)?", "months"),
        (r"days?(?: of .*)?", "days"),
        (r"hours?|hrs?|h", "hours"),
        (rf"{_MW}|mega ?watts?", "MW"),
        (r"kwp?", "kW"),
        (r"mwh", "MWh"),
        (r"kwh", "kWh"),
        (r"rs|₹|inr|rupees", "Rs"),
    ]
]
_PER_CENT = re.compile(
    r"\( ?(?:in )?% ?(?:age)? ?\)|(?<![\d ]) ?% ?$|^%(?! of avg)|\bin ?%|^percentage\b", re.I
)
_IN = {"Rs": re.compile(rf"\bin {_RS}$"), "MW": re.compile(r"\bin mw\b")}
# Charges in these are never converted, but they are no sums of money either.
_PER_OTHER = {name.casefold(): name for name in ("kVA", "kVAh", "HP", "month", "consumer", "lamp")}
_RUPEES_PER_OTHER = re.compile(rf"{_RS}{_PER}({'|'.join(_PER_OTHER)})\b")

_ONES = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen"
)
_WORDS = {word: n for n, word in enumerate(_ONES.split(), 1)} | {
    "twenty": 20, "thirty": 30, "forty": 40, "fifty": 50, "sixty": 60, "seventy": 70,
    "eighty": 80, "ninety": 90,
}  # fmt: skip
NUMBER_WORD = rf"(?:(?:twenty|thirty|forty)[- ])?(?:{'|'.join(sorted(_WORDS, key=len)[::-1])})\b"
_AFTER = rf"""%|per\s?cent\b|k\.?\s?cal{_PER}\w+
    |(?:{SIZE}|pais[ae])\b(?:{_PER}(?:{_MW}|kwh|unit)\b)?
    |(?:/-)?{_PER}(?:mwh|{_MW}|kwh|kwp?|wp|units?|mt|tonnes?|tons?|t|kg|metric\ ton\w*)\b
    |ps?\.?{_PER}(?:kwh|unit)\b
    |-?(?:years?|yrs?|month\(s\)|months?|mths?|days?|hours?|hrs
        |mw|kw|mus?|bps?|basis\ points)(?!\w)"""
_MEASURE = re.compile(
    rf"""(?P<rs>{_RS}\s*)?(?<![\w,/-])(?<!\d\.)(?P<number>{DIGITS}|{NUMBER_WORD})(?![.,]?\d)
    (?:\s*\([\w -]{{1,20}}\)(?=\s*(?:{_AFTER})))?\s*(?P<after>{_AFTER})?""",
    re.IGNORECASE | re.VERBOSE,
)


class Measure(NamedTuple):
    """A number in running text."""

    start: int  # of the number itself
    end: int
    stop: int  # after its unit
    value: float
    decimals: int
    unit: str


@lru_cache(maxsize=4096)
def unit_of(text: str) -> str:
    """The unit that a cell holds, or that a heading gives in brackets or at its end."""
    text = _plain(text)
    for pattern, unit in _ANYWHERE:
        if pattern.search(text):
            return unit
    return _standing_alone(text)


def _standing_alone(text: str) -> str:
    """The unit that fills a plain text, one of its brackets, or its last part."""
    parts = [*re.findall(r"[(\[]([^()\[\]]*)", text)[::-1], text]
    parts += re.split(r",| in | as an? |\)", text)[-1:]
    parts += ["%"] if re.search(r"(?<![\d ]) ?%(?:age)?$", text) else []
    for part in parts:
        for pattern, unit in _ALONE:
            if pattern.fullmatch(part.strip(" ()[]:")):
                return unit
    return ""


@lru_cache(maxsize=4096)
def label_unit(text: str) -> str:
    """The unit that a label in a table gives to amounts. A heading "Year" gives none."""
    if _PER_CENT.search(text):
        return "%"
    return next(iter(units_in(text)), "")


def units_in(text: str) -> list[str]:
    """The units of money, energy, power and price that a label or a caption names."""
    text, found = _plain(text), list[str]()
    if per := _RUPEES_PER_OTHER.search(text):
        found, text = [f"Rs/{_PER_OTHER[per[1]]}"], _RUPEES_PER_OTHER.sub(" ", text)
    has_rupees = bool(re.search(_RS, text))
    for pattern, unit in _ANYWHERE:
        if named := pattern.search(text):
            is_ratio = unit == "MU" and text.startswith("/", named.end())  # "MUs/HP"
            is_count = unit in ("Rs million", "Rs thousand") and not has_rupees
            found += [] if is_ratio or (is_count and "in million" not in text) else [unit]
            text = pattern.sub(" ", text)
    if found or text.count("(") > text.count(")"):  # a label may be cut short at "(in Rs"
        return found
    after_in = (unit for unit, pattern in _IN.items() if pattern.search(text))
    alone = _standing_alone(_plain(text)) or next(after_in, "")
    if alone == "Rs" and re.search(rf"{_PER}{_KWH}", text):  # "Cost per unit (Rs)"
        return ["Rs/kWh"]
    return [alone] if alone in ("Rs", "MW", "kW", "kWh", "MWh") else []


def _plain(text: str) -> str:
    """Without the dots of M.U. and the brackets of month(s)."""
    text = " ".join(text.casefold().replace("(s)", "s").split())
    return re.sub(r"\b([ml])\.u\b\.?", r"\1u", text)


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    words = re.findall(r"[a-z]+", _plain(text))
    return bool(unit_of(text)) and (
        all(_UNIT_WORD.fullmatch(word) for word in words)
        and not re.search(r"\d", text.replace("'000", ""))
    )


_UNIT_WORD = re.compile(
    rf"{SIZE}|rs|inr|rupees?|in|per|cent|percent(?:age)?|p|a|u|ps|pa|annum|no"
    r"|age|as|mega|watts?|megawatts?|of|[kmg]wh?[rp]?|mkwh|wp?|[ml]us?|units?|pais[ae]|k?cal|k|kg|mt|t|tonnes?|tons?|years?|yrs?"
    r"|months?|days?|hours?|hrs?|h|mths?|fraction|ratio|factor|decimal|bps"
)


def number_in_words(text: str) -> int:
    return sum(_WORDS[word] for word in re.split("[- ]", text.casefold()))


def measures(text: str) -> Iterator[Measure]:
    """The numbers in a text, each with the unit written around it; "" where there is none."""
    for found in _MEASURE.finditer(text):
        after = (found["after"] or "").removeprefix("/-").lstrip("-")
        unit = unit_of(f"rs {after}" if found["rs"] or after[:1] == "/" else after)
        number = parse_number(found["number"])
        if number:
            yield Measure(*found.span("number"), found.end(), number.value, number.decimals, unit)
        elif unit and found["number"][0].isalpha():
            value = number_in_words(found["number"])
            yield Measure(*found.span("number"), found.end(), value, 0, unit)
