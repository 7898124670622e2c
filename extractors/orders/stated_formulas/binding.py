"""Ties a printed formula's keys to lines, and lets the arithmetic choose among its readings.

A reading is chosen once for the whole line, never cell by cell.
"""

import math
import re
from collections.abc import Iterator
from itertools import accumulate, islice, product

from calc.audit.stated_formulas.formula import FormulaError, is_linear
from calc.relations.notation import Stated, Token
from extractors.orders.stated_formulas.axes import BLANK, Axis, Line
from extractors.orders.stated_formulas.relation import Relation, signed_sum, tried

_MOST_BINDINGS = 16
_USUAL_CONSTANTS = ("2", "10", "12", "100")
_LARGEST_POWER = 7  # a crore


def stated_relation(axis: Axis, line: Line) -> Relation | None:
    """The line's formula. A doubtful one counts only if it holds."""
    fallback = None
    for stated in line.formulas:
        best = _best_reading(axis, line, stated)
        if best and best.proof and (stated.sure or len(best.fits) > len(best.misfits)):
            return best
        if stated.sure and fallback is None:
            fallback = best or _unbound(axis, line, stated)
    return fallback


def _unbound(axis: Axis, line: Line, stated: Stated) -> Relation | None:
    signs = {token.text for token in stated.tokens if token.kind == "operator"}
    if not signs & {"+", "*"} and not stated.printed.startswith(("(", "[")):
        return None  # "U-II" is a name
    if signs <= {"-", "to", "/"} and not any(token.kind == "key" for token in stated.tokens):
        return None  # "(11-20)" is a slab
    if not line.label or any("%" in token.text for token in stated.tokens):
        return None
    lanes = [lane for lane, amount in enumerate(line.amounts) if amount and amount is not BLANK]
    return Relation(axis, line, "", stated.printed, misfits=dict.fromkeys(lanes))


def _best_reading(axis: Axis, line: Line, stated: Stated) -> Relation | None:
    plain = []
    for text in islice(_bindings(axis, line, stated.tokens), _MOST_BINDINGS):
        try:
            plain.append(tried(axis, line, text, stated.printed))
        except FormulaError:
            continue
        if plain[-1].proof and not plain[-1].misfits:
            return plain[-1]
    readings = [*plain, *(other for relation in plain[:4] for other in _variants(relation))]
    # An adjustment needs proof: with small numbers, something will always fit.
    readings = [reading for reading in readings if reading.proof or not reading.adjustment]
    return max(readings, key=lambda r: (r.proof, len(r.fits), _is_right_size(r)), default=None)


def _is_right_size(relation: Relation) -> bool:
    given = ((relation.line.amounts[lane], result) for lane, result in relation.misfits.items())
    return all(a and result and 0.5 < result.mid / (a.value or 1) < 2 for a, result in given)


def _bindings(axis: Axis, line: Line, tokens: tuple[Token, ...]) -> Iterator[str]:
    """The formula over lines, the likeliest reading first."""
    has_keys = any(token.kind == "key" for token in tokens)
    numbers = [token.text for token in tokens if token.kind == "number"]
    literal = not has_keys and (
        all("%" in number for number in numbers)
        or any(len(n) > 4 and "%" not in n and n.strip("10") for n in numbers)
    )
    choices: list[list[str]] = []
    at = 0
    while at < len(tokens):
        token = tokens[at]
        if at + 2 < len(tokens) and tokens[at + 1].text == "to":
            choices.append(_runs(axis, line, token.text, tokens[at + 2].text))
            at += 2
        elif token.kind == "key":
            choices.append([axis.ref(other.index) for other in _named(axis, line, token.text)])
        elif token.kind == "number" and not literal:
            around = [tokens[i].text if 0 <= i < len(tokens) else "" for i in (at - 1, at + 1)]
            choices.append(_key_or_constant(axis, line, token.text, around, has_keys))
        else:
            choices.append([token.text])
        at += 1
    for parts in islice(product(*choices), 4 * _MOST_BINDINGS):
        text = _unwrapped(" ".join(parts).replace("( ", "(").replace(" )", ")"))
        if literal or re.search(r"[rc]\d", text):
            yield text


def _unwrapped(text: str) -> str:
    """Without brackets round the whole."""
    while text.startswith("("):
        depths = accumulate((sign == "(") - (sign == ")") for sign in text[:-1])
        if not all(depths):
            break
        text = text[1:-1]
    return text


def _key_or_constant(
    axis: Axis, line: Line, number: str, around: list[str], has_keys: bool
) -> list[str]:
    refs = [axis.ref(other.index) for other in _named(axis, line, number)]
    scales = "*" in around or "/" in around
    if not has_keys and not scales:
        return [*refs, number] if number in ("1", "100") and around[1] == "-" and refs else refs
    if has_keys or not refs or (number in _USUAL_CONSTANTS and around[0] in ("/", "*")):
        return [number, *refs]
    return [*refs, number]


def _named(axis: Axis, line: Line, key: str, with_itself: bool = False) -> list[Line]:
    """The lines that bear a key: the nearest before this line first, as keys restart by section."""
    lines = [other for other in axis.lines if other is not line or with_itself]
    found = [other for other in lines if key in other.keys]
    if not found:
        found = [other for other in lines if key.lower() in map(str.lower, other.keys)]
    elif key == "I":  # a word processor capitalises the first "i"
        found += [other for other in lines if "i" in other.keys]
    if not found and "_" in key:  # the first section may have no heading
        return _named(axis, line, key.partition("_")[2])
    found.sort(key=lambda other: (other.index > line.index, abs(other.index - line.index)))
    valued = (other if other.has_values else _section_total(axis, other, line) for other in found)
    return list({other.index: other for other in valued if other}.values())[:2]


def _style(line: Line) -> str:
    key = line.keys[0] if line.keys else ""
    return re.sub(r"\d+", "1", re.sub("[A-Z]+", "A", re.sub("[a-z]+", "a", key)))


def _section_total(axis: Axis, heading: Line, user: Line) -> Line | None:
    """A key on a heading stands for the section's total; on an empty line, for nothing."""
    section = []
    for other in axis.lines[heading.index + 1 :]:
        if other is user or _style(other) == _style(heading):
            break
        if other.has_values:
            section.append(other)
    if not section or axis.name == "column":
        return heading
    return section[-1] if len(section) == 1 or axis.words.says("total", section[-1].label) else None


def _runs(axis: Axis, line: Line, first: str, last: str) -> list[str]:
    """The readings of "1 to 7": with the lines of the same rank only, or with all between."""
    texts = []
    for start, end in product(_named(axis, line, first), _named(axis, line, last, True)):
        between = [
            o for o in axis.lines[start.index : end.index + 1] if o.has_values and o is not line
        ]
        peers = [other for other in between if _style(other) == _style(start)]
        for members in (peers, between) if end.index <= line.index else ():
            if len(members) >= 2:
                texts.append(signed_sum(axis, [(1, other) for other in members]))
                signs = [(-1 if axis.is_less(other) else 1, other) for other in members]
                texts.append(signed_sum(axis, signs))
    return [f"({text})" for text in dict.fromkeys(texts)]


def _variants(relation: Relation) -> Iterator[Relation]:
    """Per cent, units and signs, which a printed formula leaves to the reader."""
    axis, line, text = relation.axis, relation.line, relation.text

    def variant(other: str, adjustment: str = "") -> Iterator[Relation]:
        try:
            yield tried(axis, line, other, relation.printed, adjustment)
        except FormulaError:
            return

    per_cent = [other for other in relation.inputs if axis.is_per_cent(other)]
    if power := _power_of_ten(relation):
        size = 10 ** abs(power)
        scaled = f"({text}) {'*' if power > 0 else '/'} {size}"
        if size == 100 and (per_cent or axis.is_per_cent(line) or _has_rate(relation)):
            yield from variant(
                re.sub(rf" {'/' if power > 0 else '[*]'} 100\b(?!%)", "", text, count=1)
            )
            yield from variant(scaled)
        elif not is_linear(relation.formula) or _units_differ(relation):
            yield from variant(scaled, f"its formula and a change of unit by {size}")
    if per_cent and re.search(r"(?<![rc\d])\d", text):  # "100 - A", "A + 2"
        names = "|".join(axis.ref(other.index) for other in per_cent)
        as_printed = re.sub(rf"\b({names})\b", r"(\1 * 100)", text)
        yield from variant(f"({as_printed}) / 100" if axis.is_per_cent(line) else as_printed)
    flipped = text
    for other in relation.inputs:
        name = axis.ref(other.index)
        if axis.is_less(other):
            flipped = re.sub(rf"\+ {name}\b", f"- {name}", flipped)
        elif all(amount is None or amount.value <= 0 for amount in other.amounts):
            flipped = re.sub(rf"- {name}\b", f"+ {name}", flipped)
    if flipped != text:
        yield from variant(flipped, "its formula, with each deduction taken off once")
    if "-" in text:
        yield from variant(f"-({text})", "its formula, with the opposite sign")


def _has_rate(relation: Relation) -> bool:
    lines = (*relation.inputs, relation.line)
    words = relation.axis.words
    rates = [
        line for line in lines if words.says("ratio", line.label) and not words.unit(line.label)
    ]
    return bool(rates) and not is_linear(relation.formula)


def _units_differ(relation: Relation) -> bool:
    units = {relation.axis.words.unit(line.label) for line in (*relation.inputs, relation.line)}
    return len(units - {""}) > 1


def _power_of_ten(relation: Relation) -> int:
    """By which most of the misfits are out."""
    powers = []
    for lane, result in relation.misfits.items():
        printed = relation.line.amounts[lane]
        if printed and result and result.mid * printed.value > 0:
            power = round(math.log10(printed.value / result.mid))
            if abs(power) <= _LARGEST_POWER:
                powers.append(power)
    return max(powers, key=powers.count, default=0)
