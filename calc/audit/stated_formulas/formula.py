"""The formula of a table's cell, as it travels in a figure's terms.

    (r3 + r5) / 2        rows 3 and 5 of the same column
    c2 * c4 * 1.42%      columns 2 and 4 of the same row
    max(r7 - r2c3, 0)    r2c3 is one fixed cell

The text may come from anyone's file, so it is parsed and never executed.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from calc.engine.expr import ADD, DIVIDE, MULTIPLY, SUBTRACT, Call, Const, Expr, Ref
from calc.engine.expr import maximum as greater
from calc.engine.expr import minimum as lesser
from calc.engine.expr import total as total_of
from calc.engine.ranges import Range

_TOKEN = re.compile(
    r"r\d{1,5}(?:c\d{1,5})?|c\d{1,5}|\d{1,15}(?:\.\d{1,15})?%?|min|max|\S", re.ASCII
)
_MOST_TOKENS = 4000
# These keep the tree shallow enough to walk.
_MOST_BRACKETS = 6
_LONGEST_CHAIN = 12


class FormulaError(ValueError):
    pass


class Amount(NamedTuple):
    """A printed number, with per cent as a fraction."""

    value: float
    half_digit: float = 0.0


@dataclass(frozen=True, slots=True)
class Rounded(Const):
    """A number with decimals within a formula, which may itself have been rounded."""

    half_digit: float = 0.0


@lru_cache(maxsize=4096)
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


def substitute(formula: Expr, replacement: Callable[[Ref], Expr]) -> Expr:
    if isinstance(formula, Call):
        return Call(formula.function, tuple(substitute(a, replacement) for a in formula.arguments))
    return replacement(formula) if isinstance(formula, Ref) else formula


def span(formula: Expr, amount: Callable[[Ref], Amount]) -> Range | None:
    """What the formula may give, as its inputs are rounded. None if it divides by zero."""

    def walk(part: Expr) -> Range:
        if isinstance(part, Call):
            if part.function is ADD and all(isinstance(a, Ref) for a in part.arguments):
                values, halves = zip(*map(amount, part.refs()), strict=True)  # long totals, fast
                return Range(sum(values), slack=sum(halves))
            result: Range = part.function.apply(*map(walk, part.arguments))
            return result
        if isinstance(part, Ref):
            value, half_digit = amount(part)
            return Range(value, slack=half_digit)
        assert isinstance(part, Const)
        return Range(part.value, slack=part.half_digit if isinstance(part, Rounded) else 0.0)

    try:
        return walk(formula)
    except ArithmeticError:
        return None


def covers(result: Range | None, printed: Amount) -> bool:
    value, half_digit = printed
    return result is not None and result.meets(value - half_digit, value + half_digit)


def is_telling(result: Range, printed: Amount) -> bool:
    """Whether a fit is too close to be chance: zeros and one-digit numbers fit anything."""
    return abs(printed.value) > 15 * (result.radius + printed.half_digit)


def is_linear(formula: Expr) -> bool:
    """Such a formula holds for a column of totals, too."""
    if not isinstance(formula, Call):
        return True
    varying = [a for a in formula.arguments if any(a.refs())]
    if formula.function in (ADD, SUBTRACT):
        return len(varying) == len(formula.arguments) and all(map(is_linear, varying))
    by_constant = formula.function is MULTIPLY or (
        formula.function is DIVIDE and not any(formula.arguments[1].refs())
    )
    return by_constant and len(varying) <= 1 and all(map(is_linear, varying))


def solved_for(formula: Expr, unknown: Ref, result: Expr) -> Expr | None:
    """`unknown` in terms of the formula's result and its other inputs, if it stands in it once."""
    if sum(found == unknown for found in formula.refs()) != 1:
        return None
    while isinstance(formula, Call):
        at = next(i for i, argument in enumerate(formula.arguments) if unknown in argument.refs())
        others = [argument for i, argument in enumerate(formula.arguments) if i != at]
        if formula.function is ADD:
            result = result - total_of(others)
        elif formula.function is SUBTRACT:
            result = others[0] - result if at else result + others[0]
        elif formula.function is MULTIPLY:
            result = result / others[0]
        elif formula.function is DIVIDE:
            result = others[0] / result if at else result * others[0]
        else:
            return None
        formula = formula.arguments[at]
    return result
