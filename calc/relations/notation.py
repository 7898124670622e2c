"""Finds keys and formulas in a row's or a column's words: "C = A x B", "Total (1 to 7)"."""

import re
from functools import lru_cache
from typing import NamedTuple

from calc.records.record import CACHE_SIZE

_LONGEST_TEXT = 400
_ROMAN = r"(?:(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3})|(?=[IVX])X{0,3}(?:IX|IV|V?I{0,3})|I[vx]|[VX]i+)"
_PART = rf"(?:{_ROMAN}|[A-Za-z]\d{{0,2}}|\d{{1,2}})"
# B) ii), B(ii), A.xv, 4 (a)
_COMPOUND = re.compile(
    r"(?<![\w.])([A-Z]|\d{1,2}(?= ?\())"
    r"(?:\)? ?\(([ivx]{1,5}|[a-h])\)|\)? ([ivx]{1,5})\)|\.([ivx]{1,5}|\d{1,2})\b)"
)
_KEY = rf"{_PART}(?:[_.]{_PART})?"
_ONLY_KEY = re.compile(rf"[(\[]? ?({_KEY}) ?[)\]]?[.:]?", re.ASCII)
_LEADING_KEY = re.compile(
    rf"(?:[(\[] ?({_KEY}) ?[)\]]|({_KEY})(?:\)|[.:] )) ?(?=[A-Za-z\d])", re.ASCII
)
_BRACKETED_KEY = re.compile(rf"(?<![a-z\d])[(\[] ?({_KEY}) ?[)\]]|\w[(\[]([A-Z])[)\]]$", re.ASCII)
_NAMED = re.compile(rf"(?:[(\[] ?|(?<![\w.]))({_KEY}) ?[)\]]? ?= ?$", re.ASCII)
_TOKEN = re.compile(
    rf"""(?P<key>(?:\d{{1,2}}_{_PART}|(?:{_ROMAN}|[A-Za-z]\d{{0,2}})(?:_{_PART})?)(?![\w&'’]))
    |(?P<number>\d+(?:,\d{{2,3}})*(?:\.\d+)?(?:\ ?%)?(?![\w]))
    |(?P<operator>[-+*/]|(?i:to)\b|(?<=%\ )of\b)
    |(?P<open>[(\[{{])|(?P<close>[)\]}}])|(?P<word>[\w&'’]+|\S)""",
    re.VERBOSE | re.ASCII,
)
_SIGNS = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("×✕∗", "*") | {"÷": "/"})
_TIMES = re.compile(
    r"(?<=[A-Z\d)\]%])( ?)x( ?)(?=[A-Z\d(\[])|(?<=[\w)\]%])( )[xX]( )(?=\w\b|[\d(\[])"
)
_ELLIPSIS = re.compile(r"\+ ?(?:…|\.\.)[….]* ?\+?|(?<=\w):(?=\w{1,4}\))")
_MAY_HAVE_FORMULA = re.compile(r"[-+*/:]|(?<![a-wyz])x|\b(?:to|of)\b|m(?:in|ax)|[A-Z]x[A-Z]", re.I)
_MAY_HAVE_OPERAND = re.compile(r"\d|\b(?:[A-Za-z]|[ivxIVX]+|[A-Z]x[A-Z])\b")
_PICK = re.compile(
    rf"""(?i:\b(?:(?P<min>min|minimum|lower|lesser|least)|(?P<max>max|maximum|higher|greater)
    |average)\b\.?(?:\ of)?)\ ?\(?\(?(?P<a>{_KEY})\)?\ ?(?:,|&|\band\b|\bor\b)\ ?\(?(?P<b>{_KEY})
    (?:\)+|$)""",
    re.VERBOSE | re.ASCII,
)


class Token(NamedTuple):
    kind: str  # "key", "number" (which may be a key as well), "operator", "open" or "close"
    text: str


class Stated(NamedTuple):
    tokens: tuple[Token, ...]
    printed: str
    sure: bool  # that it is a whole formula, and not "13-30 years" or a piece of one


class Wording(NamedTuple):
    keys: tuple[str, ...]
    formulas: tuple[Stated, ...]
    label: str  # what is left


@lru_cache(CACHE_SIZE)
def read_wording(text: str) -> Wording:
    text = " ".join(text.translate(_SIGNS).split())[:_LONGEST_TEXT]
    plain = _COMPOUND.sub(lambda m: f"{m[1]}_{m[2] or m[3] or m[4]}", text)
    if found := _ONLY_KEY.fullmatch(plain):
        return Wording((found[1],), (), "")
    keys: list[str] = []
    formulas: list[Stated] = []
    if _MAY_HAVE_FORMULA.search(plain) and _MAY_HAVE_OPERAND.search(plain):
        plain = _without_formulas(_ELLIPSIS.sub(" to ", _TIMES.sub(" * ", plain)), keys, formulas)
        if found := _ONLY_KEY.fullmatch(plain):
            return Wording((*keys, found[1]), tuple(formulas), "")
    if found := _LEADING_KEY.match(plain):
        keys.append(found[1] or found[2])
        plain = plain[found.end() :]
    if inner := list(_BRACKETED_KEY.finditer(plain)):
        keys.append(inner[-1][1] or inner[-1][2])
        if inner[-1][1] and inner[-1].end() == len(plain):
            plain = plain[: inner[-1].start()]
    return Wording(tuple(keys), tuple(formulas), plain.replace("_", ".").strip(" -=:"))


def _without_formulas(text: str, keys: list[str], formulas: list[Stated]) -> str:
    if pick := _PICK.search(text):
        formulas.append(_picked(pick))
    tokens = list(_TOKEN.finditer(text))
    rest, done, at = "", 0, 0
    while at < len(tokens):
        end, parts = _longest(tokens, at) if tokens[at].lastgroup != "word" else (at, [])
        if len(parts) < 3 or not any(part.kind == "operator" for part in parts):
            at += 1
            continue
        start, stop = tokens[at].start(), tokens[end - 1].end()
        before, after = text[done:start], text[stop:]
        sure = _is_sure(parts, text[:start].rstrip(), after.lstrip())
        formulas.append(Stated(tuple(parts), text[start:stop].replace("_", "."), sure))
        if named := _NAMED.search(before):
            keys.append(named[1])
            before = before[: named.start()]
            if after.startswith(")") and named[0].count("(") > named[0].count(")"):
                stop += 1
        if sure or named or (parts[0].kind == "open" and not after):
            rest, done = rest + before, stop
        at = end
    formulas.sort(key=lambda formula: not formula.sure)
    return " ".join((rest + text[done:]).split()).strip(" =")


def _picked(pick: re.Match[str]) -> Stated:
    a, b = Token("key", pick["a"]), Token("key", pick["b"])
    opening, closing = Token("open", "("), Token("close", ")")
    if pick["min"] or pick["max"]:
        name = Token("open", "min(" if pick["min"] else "max(")
        return Stated((name, a, Token("operator", ","), b, closing), pick[0], False)
    half = Token("operator", "/"), Token("number", "2.0")
    return Stated((opening, a, Token("operator", "+"), b, closing, *half), pick[0], False)


def _longest(tokens: list[re.Match[str]], start: int) -> tuple[int, list[Token]]:
    """The longest well-formed formula from `start`, and the position after it."""
    parts: list[Token] = []
    opened: list[str] = []
    end, size, wants_operand = start, 0, True
    for at in range(start, len(tokens)):
        kind, text = tokens[at].lastgroup or "", tokens[at][0]
        if wants_operand and kind == "open":
            opened.append(text)
            parts.append(Token(kind, "("))
        elif wants_operand and kind in ("key", "number"):
            parts.append(Token(kind, re.sub("[ ,]", "", text)))
            wants_operand = False
        elif not wants_operand and kind == "operator":
            parts.append(Token(kind, "*" if text == "of" else text.lower()))
            wants_operand = True
        elif not wants_operand and kind == "close" and opened:
            if text == ")" and opened[-1] != "(" and parts[-1].kind == "key":
                continue  # the bracket of a key such as "A)"
            opened.pop()
            if parts[-2].kind == "open" and (parts[-1].kind == "key" or parts[-1].text.isdigit()):
                parts[-2:] = [Token("key", parts[-1].text)]
            else:
                parts.append(Token(kind, ")"))
        else:
            break
        if not wants_operand and not opened:
            end, size = at + 1, len(parts)
    return end, parts[:size]


def _is_sure(parts: list[Token], before: str, after: str) -> bool:
    if after[:1] in ("+", "*", "/", "^", "-") or before[-1:] in ("+", "*", "/", "^"):
        return False
    if before.casefold().endswith((" of", "min", "max", "@")):
        return False
    signs = {part.text for part in parts if part.kind == "operator"}
    numbers = [part.text for part in parts if part.kind == "number"]
    keys = sum(part.kind == "key" for part in parts)
    closed = not after or parts[-1].kind == "close" or after[0] == ")" or keys >= 2
    decimals = [number for number in numbers if "." in number and "%" not in number]
    if not keys and decimals:
        # A sum worked with figures, but not a plant's units ("2 x 37.5") or a range.
        worked = max(map(len, decimals)) > 4 and bool(signs & {"+", "/"})
        return worked and parts[0].kind == "open" and not after
    if before.endswith("="):
        return closed
    if parts[0].kind == "open" or not before:
        small = all(number.isdigit() and len(number) <= 2 for number in numbers)
        is_unit = not before or {part.text for part in parts} >= {"P", "U"}  # paise per unit
        if keys:
            return closed and (keys >= 2 or "-" not in signs) and (signs != {"/"} or not is_unit)
        return parts[0].kind == "open" and closed and (small or "+" in signs)
    return keys >= 2 and closed and bool(signs & {"+", "*"} or not after) and signs != {"/"}
