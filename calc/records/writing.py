"""How amounts and a document's own words are written, by the audit and by every output alike."""

import re
from math import isfinite

from calc.records import units

_SHORT_SENTENCE = 120  # characters
_FEWEST_WORDS = 5  # before the amount, to say what it is
_CLAUSE_START = re.compile(r"(?<!\d)[,;:]\s+|\s(?=(?:that|whereas|while|but|however)\s)", re.I)
_CLAUSE_END = re.compile(
    r"[,;]\s|\s(?=\(|(?:and|which|whereas|while|but|as against|against|compared|considering)\s)"
)
_ITEM_MARK = re.compile(r"^\(?(?:[a-z]|[ivx]+)[.)]\s+|^\d{1,3}(?:\.\d{1,3})*\.\s*(?=[A-Z])")


def digits(value: float | None, decimals: int | None = None) -> str:
    """To `decimals` places, or else as the worked formulas have it."""
    if value is None or not isfinite(value):
        return "?"
    if decimals is None:
        return units.show(value, "")
    return f"{round(value, decimals) + 0.0:.{max(decimals, 0)}f}"


def amount_in_prose(value: float, unit: str, decimals: int | None = None) -> str:
    """With "Rs" in front, as a letter has it."""
    if unit.startswith("Rs"):
        return f"Rs {digits(value, decimals)}{unit[2:]}"
    return units.with_unit(digits(value, decimals), unit)


def rupees(value: float) -> str:
    """Grouped in lakhs and crores, without its sign: Rs 1,32,659."""
    return "Rs " + re.sub(r"(?<=\d)(?=(\d\d)*\d{3}$)", ",", f"{abs(value):.0f}")


def money(value: float) -> str:
    """Without its sign, in the unit in which it would be spoken: Rs 3.45 lakh."""
    for size, name in ((1e7, "crore"), (1e5, "lakh")):
        if round(abs(value) / size, 2) >= 1:
            whole, fraction = f"{abs(value) / size:.2f}".split(".")
            return f"{rupees(float(whole))}.{fraction} {name}"
    return rupees(value) if abs(value) >= 10 else f"Rs {abs(value):.2f}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(items: list[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def clause(sentence: str, start: int, end: int) -> str:
    """Quotes the clause round the amount between `start` and `end`, or a short sentence whole."""
    if len(sentence) <= _SHORT_SENTENCE:
        return quoted(sentence)
    before = sentence[:start]
    starts = [
        found.end()
        for found in _CLAUSE_START.finditer(before)
        if len(before[found.end() :].split()) >= _FEWEST_WORDS
        and not is_in_brackets(sentence, found.end())
    ]
    ends = (found.start() for found in _CLAUSE_END.finditer(sentence, end))
    last = next((at for at in ends if not is_in_brackets(sentence, at)), len(sentence))
    first = starts[-1] if starts else 0
    return quoted(f"{'… ' * bool(first)}{sentence[first:last]}{' …' * (last < len(sentence))}")


def quoted(text: str) -> str:
    """In quotation marks, without the number or letter that it has in a list."""
    return f"“{_ITEM_MARK.sub('', text)}”"


def is_in_brackets(text: str, at: int) -> bool:
    return text.count("(", 0, at) > text.count(")", 0, at)
