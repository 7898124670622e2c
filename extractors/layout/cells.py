"""What a cell holds: its words as text, and whether that text is a value."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from calc.records.figures import Box
from extractors.layout.geometry import Line, Token, lines_of, merged
from extractors.layout.model import Cell, cell_of
from extractors.text.numbers import footnote_mark, parse_number

CAPTION = re.compile(
    r"(?i:table|tab\.|annex\w*|appendix|form|schedule|statement|note|source)"
    r"\b\W*(?:\d|[A-Z]\b|[IVX]+\b|:)"
)
CURRENCY = ("Rs.", "Rs", "₹", "`")
_PADDING = 12.0  # points: Word's two cell margins, and a little
_VALUE = re.compile(
    r"""(?:rs\.?|₹)?\s?[(\-−–]{0,2}\d[\d,.:/–-]*\s?%?\)?[*#@]*(?:\s[A-Za-z%][\w./%]*){0,2}
    (?<!\sof)(?<!\son)(?<!\sfor)  # "15% of" is a line of a heading
    |fy\s?\d[\d–-]+ | [-–—*]{1,3} | \.{2,4} | … | nil | n\.?a\.?""",
    re.VERBOSE | re.IGNORECASE,
)
_OPEN_ENDED = re.compile(
    r"(?:\b(?:of|on|and|or|for|to|the|in|at|by|from|with|per|as|after|during|upto)|[-–&,/(@+]|[’']s)$"
)
# What is left of a word that was too long for its column.
_WORD_END = re.compile(
    r"(?:[b-z]|al|ce|e[dnrs]|le|n[gt]s?|r[esy]|t[esy]|[aeiu]?(?:t?ions?|nce|ble|ted|ture)"
    r"|ons|m?ents?|ing|ity|ure|ers|ges?|ses?|ars?)\b(?![.)])"
)
_LIST_MARK = re.compile(r"\(?(?:[a-z]|[ivx]{1,4}|\d{1,2})[.)]\s")


@lru_cache(maxsize=4096)
def is_number(text: str) -> bool:
    return parse_number(text) is not None


@lru_cache(maxsize=4096)
def is_value(text: str) -> bool:
    """A number, date, ratio or year, perhaps with its unit; or what stands for none."""
    return len(text) < 40 and (_VALUE.fullmatch(text) is not None or is_number(text))


def runs_on(before: str, after: str) -> bool:
    """Whether the words themselves show that `after` continues `before`."""
    if (after[:1].islower() or after[:1] in "(&@") and not _LIST_MARK.match(after):
        return True
    return bool(_OPEN_ENDED.search(before[-12:])) or before.count("(") > before.count(")")


def cell_lines(
    words: Sequence[Token], width: float | None = None, printed: Sequence[Line] = ()
) -> list[Token]:
    """A token for each line, with a number or word that wrapped at that width made whole.

    `printed` is `lines_of(words)`, if the caller has that.
    """
    if len(words) < 2:
        return list(words)
    lines: list[Token] = []
    turns = {word.turn for word in words}
    for turn in sorted(turns):
        above: Token | None = None
        if not printed or len(turns) > 1:
            printed = lines_of(word for word in words if word.turn == turn)
        for line in map(merged, printed):
            if above and _wrapped(lines[-1].text, above, line, width):
                whole = lines[-1]
                doubtful = whole.doubtful or line.doubtful
                lines[-1] = whole._replace(text=whole.text + line.text, doubtful=doubtful)
            else:
                lines.append(line)
            above = line
    return lines


def _wrapped(start: str, above: Token, below: Token, width: float | None) -> bool:
    end = below.text
    if below.base - above.base > 1.7 * above.size:
        return False
    room = math.inf if width is None else (width - _PADDING - above.right + above.left) / above.size
    if above.text.isalpha():
        broken = _WORD_END.match(end) or (start.endswith(("ti", "si")) and re.match(r"on\b", end))
        full = room < (2 if len(end) == 1 else 1)
        return full and len(start) > 3 and not start.isupper() and bool(broken)
    if re.search(r"\d[-–]$", start) and end[0].isdigit():  # 2019-20
        return True
    date = re.fullmatch(r"\d{1,2}[./-]\d{1,2}[./-]\d{4}", start + end)
    if not date and not is_number(start + end):
        return False
    if date or end in ("%", ")", "%)") or start[-1] in ",(" or re.match(r"[.,]\d", end):
        return True
    if start in ("-", "−"):  # or a dash for "none", above the next row's number
        # Spaces that pad a number can push its sign to the end of the line above.
        juts = above.right > below.right + 0.5 * below.size
        long = below.right - below.left + below.size + _PADDING
        return width is not None and (juts or long > width)
    if start[-1] == "." or (start[0] == "(" and ")" not in start):
        return True
    # Both halves are numbers by themselves: only a full line shows that they are one.
    ragged = "," in start and not is_number(start)
    return ragged or (
        room < 0.6 and len(start) >= 3 and ("." in start + end or len(end) < len(start))
    )


def make_cell(lines: Sequence[Token], box: Box | None, across: int = 1, down: int = 1) -> Cell:
    if len(lines) == 1:  # nearly all
        text, doubtful = lines[0].text, bool(lines[0].doubtful)
    else:
        text, doubtful = " ".join([t.text for t in lines]), any(t.doubtful for t in lines)
    return cell_of((text, box, doubtful, across, down, footnote_mark(text), ""))
