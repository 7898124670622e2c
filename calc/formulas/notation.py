"""Writes a formula out: for people, or for a spreadsheet."""

from collections.abc import Callable

from calc.formulas.expr import ADD, POWER, UNTIL, WEIGHTED_MEAN, Call, Const, Expr, Function, Ref

_SIGNS = {"*": "×", "-": "−"}
_Spell = Callable[[Function, list[str]], str]


def in_words(formula: Expr, name: Callable[[Ref], str]) -> str:
    """`name` gives each reference's label, or its value for a worked formula."""
    return _write(formula, name, _spell_words)


def in_spreadsheet(formula: Expr, address: Callable[[Ref], str]) -> str:
    """A formula that Excel and LibreOffice read, without the leading equals sign."""
    return _write(formula, address, _spell_spreadsheet)


def operand(text: str) -> str:
    return f"({text})" if text[:1] == "-" else text


def _write(formula: Expr, name: Callable[[Ref], str], spell: _Spell) -> str:
    if isinstance(formula, Ref):
        return operand(name(formula))
    if isinstance(formula, Const):
        return f"({formula.value:.15g})" if formula.value < 0 else f"{formula.value:.15g}"
    assert isinstance(formula, Call)
    parts = []
    for position, argument in enumerate(formula.arguments):
        text = _write(argument, name, spell)
        parts.append(f"({text})" if _needs_brackets(formula.function, argument, position) else text)
    return spell(formula.function, parts)


def _needs_brackets(outer: Function, argument: Expr, position: int) -> bool:
    if not isinstance(argument, Call):
        return False
    inner = 2 if argument.function is WEIGHTED_MEAN else argument.function.precedence
    if outer is WEIGHTED_MEAN:
        return inner < 2
    if outer.precedence == 9 or inner > outer.precedence:
        return False
    return inner < outer.precedence or outer is POWER or (position > 0 and outer is not ADD)


def _halves(parts: list[str], times: str) -> tuple[list[str], list[str]]:
    values, weights = parts[: len(parts) // 2], parts[len(parts) // 2 :]
    return [f"{v}{times}{w}" for v, w in zip(values, weights, strict=True)], weights


def _series(terms: list[str]) -> str:
    return " + ".join(terms if len(terms) <= 12 else [*terms[:3], "…", terms[-1]])


def _spell_words(function: Function, parts: list[str]) -> str:
    if function is ADD:
        return _series(parts)
    if function is WEIGHTED_MEAN:
        products, weights = _halves(parts, " × ")
        return f"({_series(products)}) / ({_series(weights)})"
    if function is UNTIL:
        return f"({parts[2]} if {parts[0]} ≤ {parts[1]}, else {parts[3]})"
    if function.precedence < 9:
        return f" {_SIGNS.get(function.name, function.name)} ".join(parts)
    shown = parts if len(parts) <= 12 else [*parts[:3], "…", parts[-1]]
    return f"{function.name}({', '.join(shown)})"


def _spell_spreadsheet(function: Function, parts: list[str]) -> str:
    if function is WEIGHTED_MEAN:
        products, weights = _halves(parts, "*")
        return f"({'+'.join(products)})/({'+'.join(weights)})"
    if function is UNTIL:
        return f"IF({parts[0]}<={parts[1]},{parts[2]},{parts[3]})"
    if function.precedence < 9:
        return function.name.join(parts)
    return f"{function.name.upper()}({','.join(parts)})"
