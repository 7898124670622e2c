"""A formula over a table's cells, written as text.

    (r3 + r5) / 2        rows 3 and 5 of the same column
    c2 * c4 * 1.42%      columns 2 and 4 of the same row
    max(r7 - r2c3, 0)    r2c3 is one fixed cell

The text may come from anyone's file, so it is parsed and never executed.
"""

import re
from functools import lru_cache

from calc.evidence.working import Rounded
from calc.formulas.expr import Const, Expr, Ref
from calc.formulas.expr import maximum as greater
from calc.formulas.expr import minimum as lesser
from calc.formulas.expr import total as total_of
from calc.records.record import CACHE_SIZE

_TOKEN = re.compile(
    r"r\d{1,5}(?:c\d{1,5})?|c\d{1,5}|\d{1,15}(?:\.\d{1,15})?%?|min|max|\S", re.ASCII
)
_MOST_TOKENS = 4000
# These keep the tree shallow enough to walk.
_MOST_BRACKETS = 6
_LONGEST_CHAIN = 12


class FormulaError(ValueError):
    pass


@lru_cache(CACHE_SIZE)
def parse(text: str) -> Expr:
    tokens = _TOKEN.findall(text)
    if len(tokens) > _MOST_TOKENS:
        raise FormulaError("it is too long")
    tokens.reverse()
    formula = _sum(tokens, 0)
    if tokens:
        raise FormulaError(f"“{tokens[-1]}” is out of place")
    return formula


def _sum(tokens: list[str], depth: int) -> Expr:
    terms = [("+", _product(tokens, depth))]
    while tokens and tokens[-1] in ("+", "-"):
        terms.append((tokens.pop(), _product(tokens, depth)))
    added = [term for sign, term in terms if sign == "+"]
    if len(added) == len(terms):
        return total_of(added) if len(added) > 1 else added[0]
    if len(terms) > _LONGEST_CHAIN:
        return total_of(added) - total_of(term for sign, term in terms if sign == "-")
    formula = terms[0][1]
    for sign, term in terms[1:]:
        formula = formula + term if sign == "+" else formula - term
    return formula


def _product(tokens: list[str], depth: int) -> Expr:
    formula = _operand(tokens, depth)
    for _ in range(_LONGEST_CHAIN):
        if not tokens or tokens[-1] not in ("*", "/"):
            return formula
        sign, factor = tokens.pop(), _operand(tokens, depth)
        formula = formula * factor if sign == "*" else formula / factor
    raise FormulaError("it has too many factors")


def _operand(tokens: list[str], depth: int) -> Expr:
    if depth > _MOST_BRACKETS:
        raise FormulaError("its brackets are too deep")
    if not tokens:
        raise FormulaError("it ends too early")
    token = tokens.pop()
    if token == "-":
        return -_operand(tokens, depth + 1)
    if token == "(":
        return _before(")", tokens, depth)
    if token in ("min", "max"):
        _expect("(", tokens)
        pick = lesser if token == "min" else greater
        return pick(_before(",", tokens, depth), _before(")", tokens, depth))
    if token[0] in "rc" and len(token) > 1:
        return Ref(token)
    if token[0] not in "0123456789":
        raise FormulaError(f"“{token}” is out of place")
    scale, digits = 0.01 if token.endswith("%") else 1.0, token.removesuffix("%")
    decimals = len(digits.partition(".")[2])
    value = round(float(digits) * scale, 17)
    return Rounded(value, 0.5 * 10.0**-decimals * scale) if decimals > 1 else Const(value)


def _before(closing: str, tokens: list[str], depth: int) -> Expr:
    formula = _sum(tokens, depth + 1)
    _expect(closing, tokens)
    return formula


def _expect(token: str, tokens: list[str]) -> None:
    if not tokens or tokens.pop() != token:
        raise FormulaError(f"a “{token}” is missing")
