"""Makes the slips that people make in copying an amount, and types them into a real PDF."""

import ctypes
import io
import random
import re
from typing import Literal, NamedTuple

import pypdfium2
from pypdfium2 import raw

Where = Literal["table", "whole", "sentence"]  # "whole": a whole number in a table
EVERY = 3  # pages, so that two slips seldom meet in one table
_AMOUNT = r"(?P<amount>[1-9][\d,]+\.\d{2})"
_PATTERNS: dict[Where, tuple[re.Pattern[str], ...]] = {
    "table": (re.compile(rf"\A[\s(-]*{_AMOUNT}[\s)]*\Z"),),
    # Four digits or more, so no page number, and not a year.
    "whole": (re.compile(r"\A[\s(-]*(?P<amount>(?!(?:19|20)\d\d\b)[1-9][\d,]{3,})[\s)]*\Z"),),
    "sentence": (
        re.compile(rf"(?:Rs\.? ?|₹ ?){_AMOUNT}(?![\d%]|\.\d)"),
        re.compile(rf"(?<![\d.,/-]){_AMOUNT} ?(?:lakh|crore)", re.I),
    ),
}
_LEAST_CHANGE = 50  # in last digits: more than any rounding


class Planted(NamedTuple):
    page: int
    right: float
    printed: float


def slipped(amount: str, chance: random.Random) -> str:
    """One digit wrong, two in each other's place, or an older value within 15%."""
    digits = [sign for sign in amount if sign.isdigit()]
    right = int("".join(digits))
    while True:
        typed, at = list(digits), chance.randrange(len(digits) - 2)
        kind = chance.randrange(3)
        if kind == 0:
            typed[at] = str(chance.randrange(10))
        elif kind == 1:
            typed[at : at + 2] = typed[at + 1], typed[at]
        else:
            typed = list(str(round(right * (1 + chance.uniform(-0.15, 0.15)))))
        is_plausible = len(typed) == len(digits) and typed[0] != "0"
        if is_plausible and abs(int("".join(typed)) - right) >= _LEAST_CHANGE:
            return "".join(typed.pop(0) if sign.isdigit() else sign for sign in amount)


def plant(data: bytes, where: Where, seed: int) -> tuple[bytes, list[Planted]]:
    """Nothing that follows from a changed amount is changed with it."""
    chance, planted = random.Random(seed), []
    document = pypdfium2.PdfDocument(data)
    for number in range(seed % EVERY, len(document), EVERY):
        page = document[number]
        found = [
            (item, match)
            for item, text in _texts(page)
            if (match := next(filter(None, (p.search(text) for p in _PATTERNS[where])), None))
        ]
        if not found:
            continue
        item, match = chance.choice(found)
        wrong = slipped(match["amount"], chance)
        text = match.string[: match.start("amount")] + wrong + match.string[match.end("amount") :]
        encoded = ctypes.create_string_buffer(f"{text}\0".encode("utf-16-le"))
        raw.FPDFText_SetText(item, ctypes.cast(encoded, raw.FPDF_WIDESTRING))
        # A font may lack the new digit, and a piece of text may be only part of a number.
        if re.search(rf"(?<![\d,.]){re.escape(wrong)}(?!\d)", page.get_textpage().get_text_range()):
            page.gen_content()
            right, printed = (float(each.replace(",", "")) for each in (match["amount"], wrong))
            planted.append(Planted(number + 1, right, printed))
    saved = io.BytesIO()
    document.save(saved)
    return saved.getvalue(), planted


def _texts(page: pypdfium2.PdfPage) -> list[tuple[pypdfium2.PdfObject, str]]:
    words = page.get_textpage()
    items = page.get_objects([raw.FPDF_PAGEOBJ_TEXT], max_depth=1, textpage=words)
    found = [(item, item.extract()) for item in items]
    words.close()
    return found
