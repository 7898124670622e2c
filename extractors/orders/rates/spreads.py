"""Finds the spreads in a sentence: "plus 350 basis points", "two per cent higher than"."""

import re
from typing import NamedTuple

from extractors.orders.rates.wording import PER_CENT, Mention, Span, Wording, span_of
from extractors.text.units import NUMBER_WORD, number_in_words

_WORD = f"{NUMBER_WORD}|hundred"
_SPELT = rf"\b(?:{_WORD})(?:[\s-]+(?:and\s+)?(?:{_WORD}|a\s+half))*\b"
_POINTS = r"(?:basis[\s-]*(?:points?|pts\.?)(?:\s*\(bps\))?|basis\b(?!\s+of)|bps\b|bp\b)"
_AMOUNT = re.compile(
    rf"(?:(?:{_SPELT}\s*)?\(?(?<![\d.])(?P<digits>\d{{1,3}}(?:\.\d+)?)(?![\d.]\d|\d)\)?"
    rf"(?:\s*\({_SPELT}\))?|(?P<spelt>{_SPELT}))"
    rf"(?:[\s-]*(?:(?P<points>{_POINTS})|(?P<percent>{PER_CENT})))?",
    re.I,
)
_THAT_RATE = re.compile(
    r"\s*(?:(?:the|this|that|said|above|same)\s+)+(?:weighted|average|mean)\b"
    r"|\s*(?:the\s+)?(?:this|that|said|aforesaid|above|same)\s+rate\b"
)
_TO = re.compile(r"\s*to\b")
_WIDEST_POINTS = 6.5  # beyond this it is a rate, not a spread


class Spread(NamedTuple):
    number: Span
    start: int  # of the whole phrase
    end: int
    leads: bool  # "200 basis points above the MCLR": the benchmark comes after it


def find_spreads(text: str, names: list[Mention], wording: Wording) -> list[Spread]:
    plus, spread, above = (
        wording.pattern("rate_word", n).pattern for n in ("plus", "spread", "above")
    )
    whose = r"(?:\s+(?:over|above|on|for)\s[^,;%\d]{1,30}?)?"
    noun = rf"{spread}{whose}(?:\s+(?:of|is|at|being|shall\s+be))?[\s:=@(]*"
    before = re.compile(
        rf"(?:(?:{plus}|\+)[\s:(]*(?:(?:an?|the)\s+)?(?:(?:\w+\s+)?{noun})?|{noun})$", re.I
    )
    after = re.compile(rf"\)?\s*(?:p\.a\.\s*|{spread}\s+|(?:is|are)\s+)?{above}", re.I)
    found: list[Spread] = []
    for match in _AMOUNT.finditer(text):
        lead = before.search(text, max(0, match.start() - 70), match.start())
        adding = lead and lead[0].lower().startswith("add")
        trail = after.match(text, match.end()) or (_TO.match(text, match.end()) if adding else None)
        named = trail and any(0 <= name.start - trail.end() < 90 for name in names)
        if trail and not named and not _THAT_RATE.match(text, trail.end()):
            trail = None
        # "200 bps for loans and 325 bps for working capital"
        goes_on = (
            found and match["points"] and re.search(r"\band\s+(?:of\s+)?$", text[: match.start()])
        )
        number = _number(match)
        if not (lead or trail or goes_on) or not 0 < number.points <= _WIDEST_POINTS:
            continue
        start = lead.start() if lead else match.start()
        has_unit = match["points"] or match["percent"]
        if has_unit or (match["digits"] and _bare(text, start, match.end(), names)):
            found.append(Spread(number, start, (trail or match).end(), bool(trail)))
    return found


def _bare(text: str, start: int, end: int, names: list[Mention]) -> bool:
    """A label such as "Base rate + 2" leaves the unit out."""
    follows_name = any(not text[name.end : start].strip() for name in names if name.end <= start)
    return follows_name and not text[end:].strip(" )]*")


def _number(match: re.Match[str]) -> Span:
    unit = "bps" if match["points"] else "%"
    if match["digits"]:
        return span_of(match, "digits", unit)
    value = 0.0
    for word in re.findall(rf"\b(?:{_WORD}|half)", match["spelt"].lower()):
        if word == "hundred":
            value = (value or 1) * 100
        else:
            value += 0.5 if word == "half" else number_in_words(word)
    return Span(*match.span("spelt"), match.end(), value, unit, int(value % 1 > 0))
