"""What a table's cell holds: a number, a dash, a broken number, a serial number or words."""

import math
import re
from functools import lru_cache

from extractors.text.dates import is_bare_period
from extractors.text.numbers import Number, parse_number

NIL = Number(0.0, 99)
GARBLED = Number(math.nan, 0)
SERIAL = re.compile(r"\(?(?:\d{1,2}|[a-z]|[ivx]{1,4})[.)]?", re.I)

_LONGEST = 40  # characters
_NIL = re.compile(r"[-‐‑‒–—−_]+|nil", re.I)
# A spreadsheet's error, a column too narrow for its number, or words in place of an exact amount.
NOT_GIVEN = re.compile(
    r"#(?:[A-Z/0_]{3,12}[!?]|N/A|ERROR|#{2,})|Err:\d+|n\.? ?/?a\.?|tb[ad]|awaited"
    r"|not (?:available|furnished|known)|see (?:the )?(?:table|note|annex).*|nan|-?inf|null"
    r"|(?:about|around|approx\w*\.?|[~≈]) ?\d[\d,.]*|\d[\d,.]* ?(?:approx|prov|est)\w*\.?",
    re.I,
)
_NUMBER_LIKE = re.compile(r"[-(]?\d[\d.,\s()%-]*[a-zA-Z|]?[\d.,\s()%]*")
_CLAUSE = re.compile(r"\d{1,3} ?(?:\( ?\w{1,3} ?\) ?){2,}")  # "24(1)(a)"
_YEAR_MARK = re.compile(r" ?\([A-Z]\)$")  # "2023-24 (A)" is a heading: that year's actuals
# An amount may be followed by a note or by its working: "1545.17 (1090.68 + 454.49)".
_WITH_NOTE = re.compile(r"(-?\d[\d,]*\.\d+) ?\(.*(?:[a-zA-Z]{2}|\d ?[-+*/x×] ?\d).*\)")


@lru_cache(maxsize=16384)
def read_cell(text: str) -> Number | None:
    """A number, NIL for a dash, GARBLED for one broken or not given, None for a blank or words."""
    if not text or len(text) > _LONGEST:
        return None
    if number := parse_number(text.removesuffix(".")):
        return number
    if _NIL.fullmatch(text):
        return NIL
    if NOT_GIVEN.fullmatch(text):
        return GARBLED
    if _CLAUSE.fullmatch(text):
        return None
    if noted := _WITH_NOTE.fullmatch(text):
        return parse_number(noted[1]) or GARBLED
    is_period = is_bare_period(_YEAR_MARK.sub("", text))
    return GARBLED if _NUMBER_LIKE.fullmatch(text) and not is_period else None
