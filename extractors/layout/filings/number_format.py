"""A cell's value as its number format shows it (ECMA-376, part 1, 18.8.31).

The decimals shown are the precision that the author published, and the audit's rounding follows
from them.
"""

import datetime
import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import NamedTuple

_GENERAL_DIGITS = 10  # all that a cell with no format shows, however wide its column
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]|(?i:general|e[+-])|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?)]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TESTS |= {"=": operator.eq, "<>": operator.ne}
_PLACES = ("0", "#", "?")
_DATE_PARTS = {"yyyy": "%Y", "yy": "%y", "mmmm": "%B", "mmm": "%b", "mm": "%m", "dd": "%d"}


class _Section(NamedTuple):
    tokens: list[str]
    condition: tuple[str, float] | None


def shown(value: object, code: str) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.date):
        return _date(value, code)
    if not isinstance(value, int | float):
        return str(value)
    number = Decimal(f"{value:.15g}")  # a spreadsheet keeps 15 digits
    if not number.is_finite():
        return "#NUM!"
    text = " ".join(_filled(abs(number), _section(value, _sections(code))).split())
    if value and not text:  # hidden by its format, but counted in totals as a hidden row is
        text = _general(abs(number))
    if value < 0 and text.endswith(("-", "−")) and not text.endswith("/-"):
        text = text[:-1].rstrip()  # Accounting systems put the sign last.
    # Where only red ink says that it is negative, the text needs the sign.
    signed = re.search(r"[-−(]\D*\d", text) or not re.search("[1-9]", text)
    return f"-{text}" if value < 0 and not signed else text


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[_Section]:
    sections = [_Section([], None)]
    for token in _TOKEN.findall(code if code.strip() not in ("", "@") else "General"):
        if token == ";":
            sections.append(_Section([], None))
        elif found := _CONDITION.fullmatch(token):
            sections[-1] = sections[-1]._replace(condition=(found[1], float(found[2])))
        else:
            sections[-1].tokens.append(token)
    return [section for section in sections[:3] if "@" not in section.tokens] or _sections("")


def _section(value: float, sections: list[_Section]) -> list[str]:
    """Positive, negative and zero, unless conditions say otherwise, as for lakhs and crores."""
    if any(section.condition for section in sections):
        for tokens, condition in sections:
            if not condition or _TESTS[condition[0]](value, condition[1]):
                return tokens
        return ["General"]
    wanted = 1 if value < 0 else 2 if value == 0 else 0
    return sections[wanted if wanted < len(sections) else 0].tokens


def _filled(number: Decimal, tokens: list[str]) -> str:
    number *= 100 ** min(tokens.count("%"), 3)
    places = [at for at, token in enumerate(tokens) if token in _PLACES]
    if not places:
        return "".join(_general(number) if t.lower() == "general" else _literal(t) for t in tokens)
    if "/" in tokens[places[0] : places[-1]] or any(t.lower() in ("e+", "e-") for t in tokens):
        return _general(number)  # a fraction or a power of ten
    point = tokens.index(".") if "." in tokens else places[-1] + 1
    whole, fraction = tokens[:point], tokens[point:]
    last = max((at for at in places if at < point), default=-1)
    # A comma between digits groups them; one after them divides by a thousand.
    number = number.scaleb(-3 * tokens[last + 1 :].count(",") if last >= 0 else 0)
    decimals = min(sum(token in _PLACES for token in fraction), 30)
    rounded = number.quantize(Decimal(1).scaleb(-decimals), context=_EXACT)
    before, _, after = f"{rounded:f}".partition(".")
    grouped = "," in whole[places[0] : last]
    return _whole(before.lstrip("0"), whole, grouped) + _fraction(after, fraction)


def _whole(digits: str, tokens: list[str], grouped: bool) -> str:
    """Digits fill their places from the right; the first place takes all that are left."""
    digits = digits.zfill(tokens.count("0"))
    places = [at for at, token in enumerate(tokens) if token in _PLACES]
    parts = ["" if token in _PLACES else _literal(token) for token in tokens]
    if grouped or not places:
        parts.insert(places[0] if places else len(parts), f"{int(digits):,}" if digits else "")
        return "".join(parts)
    for at in reversed(places[1:]):
        digits, parts[at] = digits[:-1], digits[-1:]
    parts[places[0]] = digits
    return re.sub(r"^([^\d,]*),+", r"\1", "".join(parts))


def _fraction(digits: str, tokens: list[str]) -> str:
    left = iter(digits.rstrip("0").ljust(tokens.count("0"), "0"))
    text = "".join(next(left, "") if token in _PLACES else _literal(token) for token in tokens)
    return re.sub(r"^\.(?!\d)", "", text)


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency sign and its locale
        return token[2:-1].partition("-")[0]
    if token[0] in "_*[,":  # padding and colours
        return ""
    return token.strip('"') if token[0] == '"' else token.removeprefix("\\")


def _general(number: Decimal) -> str:
    decimals = max(_GENERAL_DIGITS - max(number.adjusted() + 1, 1), 0)
    text = f"{number.quantize(Decimal(1).scaleb(-decimals), context=_EXACT):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _date(day: datetime.date, code: str) -> str:
    """Day first where the format leaves the order to the reader's own settings."""
    pattern = re.sub(r'\[[^]]*]|["\\]|\s*h.*', "", code.lower().partition(";")[0])
    if "mmm" not in pattern and ("d" in pattern or "y" not in pattern):
        return f"{day:%d.%m.%Y}"

    def part(found: re.Match[str]) -> str:
        plain = {"d": day.day, "m": day.month}.get(found[0])
        return str(plain) if plain else day.strftime(_DATE_PARTS.get(found[0], "%a"))

    return re.sub(r"yyyy|yy|m{1,4}|d+", part, pattern)
