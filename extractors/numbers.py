"""Numbers as Indian orders print them."""

import re
from typing import NamedTuple


class Number(NamedTuple):
    value: float
    decimals: int
    percent: bool = False


# 1,23,456.78 and 123,456.78, but not 5,52: that is a misread point, and must not become 552.
DIGITS = r"(?:\d{1,3}(?:,\d{2,3})*,\d{3}|\d+)(?:\.\d+)?"
_MINUS = "-−–‐‑‒"
_NUMBER = re.compile(
    rf"""(?:(?:rs\.?|₹|inr)\s*)?
    (?P<minus>[{_MINUS}]|\([{_MINUS}]\))?\s*\+?(?P<open>\()?\s*(?P<inner>[{_MINUS}])?
    (?P<digits>{DIGITS}|\.\d+)
    \s*(?P<percent>%)?\s*(?P<close>\))?\s*(?P<percent_after>%)?
    (?:/-)?\s*(?:[*#@†‡^$⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+|\[[*#@†‡a-z]{{1,2}}\])?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


def parse_number(text: str) -> Number | None:
    """The number that fills `text`, less footnote marks. Brackets mean negative."""
    found = _NUMBER.fullmatch(" ".join(text.split())) if len(text) < 60 else None
    if not found or bool(found["open"]) != bool(found["close"]):
        return None
    digits = found["digits"].replace(",", "")
    sign = -1.0 if found["minus"] or found["open"] or found["inner"] else 1.0
    percent = bool(found["percent"] or found["percent_after"])
    return Number(sign * float(digits) + 0.0, len(digits.partition(".")[2]), percent)
