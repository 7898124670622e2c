"""Numbers as Indian orders print them."""

import re
import string
from functools import lru_cache
from typing import NamedTuple


class Number(NamedTuple):
    value: float
    decimals: int
    percent: bool = False


# 1,23,456.78 and 123,456.78, but not 5,52: that is a misread point, and must not become 552.
DIGITS = r"(?:\d{1,3}(?:,\d{2,3})*,\d{3}|\d+)(?:\.\d+)?"
_LONGEST = 60  # characters
_PLAIN = str.maketrans(
    dict.fromkeys("−–‐‑‒﹣－", "-")
    | dict(zip("०१२३४५६७८९", "0123456789", strict=True))
    | dict(zip("０１２３４５６７８９％（），．", "0123456789%(),.", strict=True))
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
# The first rupee fonts put the sign on the backtick's key.
_RUPEES = r"(?:(?:rs\.?|₹|₨|`|inr)\ ?)"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾"
_MARK = rf"(?:[*#@†‡§^${_RAISED}]+(?:,[{_RAISED}]+)*|\[[*#@†‡$^a-z\d]{{1,2}}\]|\([*#@†‡]{{1,3}}\))"
_MARK_BEFORE = rf"[*#†‡{_RAISED}]{{1,3}}"
_MARKED = re.compile(rf"^{_MARK_BEFORE}(?=\ ?[^\s*#])|(?<=[^*#]){_MARK}$")
_NO_MARK = frozenset(string.ascii_letters + string.digits + "-.%")
_LOWERED = str.maketrans(_RAISED[:10], "0123456789", "⁽⁾()[]")
_NUMBER = re.compile(
    rf"""(?:{_MARK_BEFORE}\ ?)? {_RUPEES}?
    (?:(?P<minus>-|\(\ ?-\ ?\))|\+|\(\+\))?\ ?
    (?P<open>\()?\ ?{_RUPEES}?(?P<inner>(?(minus)|-))?\ ?
    (?P<digits>{DIGITS}|\.\d+)
    \ ?(?P<percent>%)?\ ?(?(open)\))\ ?(?P<percent_after>(?(percent)|%))?
    (?:/-)?\ ?{_MARK}?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
# Accounting systems put the sign last. Without a point or a comma, 2024- is half of a year.
_MINUS_LAST = re.compile(r"\d+[.,][\d.,]*\d-", re.ASCII)
_USUAL = re.compile(r"(?:[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}|\d+)(?:\.(\d+))?", re.ASCII)


@lru_cache(maxsize=16384)
def parse_number(text: str) -> Number | None:
    """The number that fills `text`, less footnote marks. Brackets mean negative."""
    if len(text) >= _LONGEST:
        return None
    if plain := _USUAL.fullmatch(text):  # nine in ten, and much quicker
        return Number(float(text.replace(",", "")), len(plain[1] or ""))
    text = " ".join((text if text.isascii() else text.translate(_PLAIN)).split())
    found = _NUMBER.fullmatch(f"-{text[:-1]}" if _MINUS_LAST.fullmatch(text) else text)
    # 0,552 is a misread point too.
    if not found or re.match(r"0\d*,", found["digits"]):
        return None
    digits = found["digits"].replace(",", "")
    sign = -1.0 if found["minus"] or found["open"] or found["inner"] else 1.0
    percent = bool(found["percent"] or found["percent_after"])
    return Number(sign * float(digits) + 0.0, len(digits.partition(".")[2]), percent)


def footnote_mark(text: str) -> str:
    """The mark on a number or a label, as its note begins: "*" for 2.35*, "1" for 2.35¹."""
    if not text or (text[0] in _NO_MARK and text[-1] in _NO_MARK):
        return ""
    found = _MARKED.search(text)
    # In a label these are words, a power or a formula's letter.
    if not found or (re.search(r"(?:[@$^]|m[²³]|\[\w+\])$", text) and not parse_number(text)):
        return ""
    return found[0].translate(_LOWERED)
