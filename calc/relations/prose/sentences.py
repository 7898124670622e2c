"""Arithmetic inside a sentence: a working in brackets, a total and its parts, a rate on a base."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, pairwise, permutations

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import conversion
from calc.evidence.working import Working, holds, rescaled, value_of
from calc.formulas.expr import Const, Expr, Ref, total
from calc.records import units
from calc.records.figures import Figure, Mention
from calc.records.sizes import SIZE
from calc.relations.formula_text import FormulaError, parse, substitute

_WRITTEN_SUM, _WRITTEN_PRODUCT = 7.0, 4.0
_PARTS, _SOME_PARTS, _DIFFERENCE, _BY_SOURCE, _IN_WORDS = 3.0, 1.0, 0.0, -1.0, 5.0
_TOTAL_ASIDE, _TOTAL_AFTER = 4.0, -0.5  # its parts: in brackets, or further on
_MOST_AMOUNTS = 8  # of a sentence in which any three are tried
_UNIT_WORDS = re.compile(
    rf"\b(?:Rs|INR)\b\.?|[₹`]|\b(?:{SIZE}|MUs?|units?|kWh)\b\.?|(?<=\d§) ?%", re.I
)
_YEAR = re.compile(r"\b(?:19|20)\d\d ?[-–/] ?\d{2,4}\b")
_GROUPED = re.compile(r"(?<![\d.,])\d{1,3}(?:,\d{2,3})*,\d{3}(?!\d)")  # 2,04,000 or 204,000
_OPERATORS = [
    (re.compile(pattern, re.I), sign)
    for pattern, sign in (
        (r"\bplus\b", "+"),
        (r"\b(?:minus|less)\b|[–−]", "-"),
        (r"(?<![a-z])x(?![a-z])|×", "*"),
    )
]
_OPERAND = r"(?:§\d+§|\d+(?:\.\d+)?%?)"
_WORKING = rf"[(\s]*{_OPERAND}(?:[)\s]*[-+*/][(\s]*{_OPERAND})+[)\s]*?"
_WRITTEN = (
    re.compile(
        rf"§(?P<result>\d+)§\s*(?:[(\[]|=|i\.e\.?,?)\s*(?P<working>{_WORKING})\s*(?:[\],.]|\)(?!\s*[-+*/)])|$)"
    ),
    re.compile(
        rf"(?<![-+*/\d§.])(?<![-+*/] )(?P<working>{_WORKING})\s*=\s*§(?P<result>\d+)§(?!\s*[-+*/])"
    ),
)
_LABELLED_TERM = re.compile(
    r"\([A-Za-z &]+\)|(?<=[(+])[A-Za-z &:]+(?=\s*§)|(?<=§)(?! ?of\b)[A-Za-z &]+(?=\s*[+)])"
)
# A bracket that closes before the next amount holds no parts.
_ALL_PARTS = re.compile(
    r"^[^.]{0,40}?\((?:[^()]|\([^()]*\))*$|\b(?:compris|consist|made up|break.?up)", re.I
)
_SOME = re.compile(r"\b(?:includ|inclusive|of which|out of)", re.I)
_NO_PLAIN_SUM = re.compile(
    r"(?<!\d)[-–−](?![a-z])|[*×/=](?![a-z])|\b(?:x|less|minus|against|than)\b|\bto\W*(?:Rs\W*)?$"
)
_NO_PARTS = re.compile(
    r"\(\W*(?:correspond|equivalent|based on|(?:as )?(?:against|compared))", re.I
)
_PRICED = re.compile(
    r"(?:@|\bat\b[a-z ]*\b(?:rates?|tariff|price|cost)(?: of)?)\W*(?:Rs\W*)?$", re.I
)
_CLAUSE = 120  # characters
_CHANGE = {"increase", "decrease", "reduction", "difference", "gap", "balance", "excess", "net"}


def relate(order: Order) -> Iterator[Relation]:
    sentences = defaultdict(list)
    for figure in order.figures:
        if figure.mention and figure.value is not None:
            sentences[figure.mention.at, figure.mention.sentence].append(figure)
    section: list[list[Figure]] = []
    for key in sorted(sentences):
        figures = sorted(sentences[key], key=lambda figure: _mention(figure).start)
        if section and section[0][0].caption != figures[0].caption:
            section = []
        if len(figures) > 1:
            yield from _written(figures)
            yield from _shares(figures)
        if len(figures) > 2:
            for relation in _parts(figures):
                yield relation
                yield from _by_source(relation, figures, section[-12:])
            yield from _at_a_price(figures)
            yield from _averages(figures)
            if len(figures) <= _MOST_AMOUNTS:
                yield from _any_three(figures)
        section.append(figures)


def _mention(figure: Figure) -> Mention:
    assert figure.mention
    return figure.mention


def _after(figures: Sequence[Figure], at: int) -> str:
    """The words between an amount and the next."""
    mention = _mention(figures[at])
    end = _mention(figures[at + 1]).start if at + 1 < len(figures) else None
    return mention.sentence[mention.end : end]


def _in_unit_of(result: Figure, inputs: Sequence[Figure], at: int) -> Expr:
    # Beside lakhs, "Rs 58.55" has lost its "lakh".
    is_bare = inputs[at].unit == "Rs" and inputs[at].decimals and value_of(inputs[at]) < 1000
    factor = 1.0 if is_bare else conversion(inputs[at].unit, result.unit) or 1.0
    return slot(at) if factor == 1 else slot(at) * factor


def _sum(result: Figure, parts: Sequence[Figure]) -> Expr:
    return total(_in_unit_of(result, parts, at) for at in range(len(parts)))


def _to_size(result: Figure, formula: Expr, inputs: Sequence[Figure]) -> Expr:
    """A product of quantities in their own units is out by some power of ten."""
    value = Working(formula, len(inputs)).value([value_of(f) for f in inputs])
    ratio = value_of(result) / value if value else 0.0
    power = round(math.log10(ratio)) if 0 < ratio < math.inf else 0
    return rescaled(formula, power) if abs(power) <= 7 else formula


def _written(figures: list[Figure]) -> Iterator[Relation]:
    text = _mention(figures[0]).sentence[: _mention(figures[0]).start]
    text += "".join(f"§{at}§{_after(figures, at)}" for at in range(len(figures)))
    text = _UNIT_WORDS.sub("", _YEAR.sub("year", text))
    text = _GROUPED.sub(lambda number: number[0].replace(",", ""), text)
    for pattern, sign in _OPERATORS:
        text = pattern.sub(sign, text)
    text = " ".join((_LABELLED_TERM.sub("", text) if "+" in text else text).split())
    for found in (each for pattern in _WRITTEN for each in pattern.finditer(text)):
        with suppress(FormulaError, ValueError, IndexError):
            yield from _working(figures[int(found["result"])], found["working"].strip(), figures)


def _working(result: Figure, text: str, figures: list[Figure]) -> Iterator[Relation]:
    excess = text.count("(") - text.count(")")
    text = "(" * -excess + text + ")" * excess
    is_sum, is_rate = not re.search("[*/]", text), result.unit == "%"
    if is_sum and is_rate:
        text = re.sub(r"(?<![§\d.])(\d+(?:\.\d+)?)(?![\d.§%])", r"\1%", text)
    inputs: list[Figure] = []

    def linked(name: Ref) -> Expr:
        figure = figures[int(name.quantity[1:])]
        if figure.unit == "%" and not figure.decimals:  # a spread or a share is exact
            return Const(value_of(figure))
        inputs.append(figure)
        term = _in_unit_of(result, inputs, len(inputs) - 1) if is_sum else slot(len(inputs) - 1)
        return term / 100 if is_sum and is_rate and figure.unit != "%" else term

    formula = substitute(parse(re.sub(r"§(\d+)§", r"r\1", text)), linked)
    formula = formula if is_sum else _to_size(result, formula, inputs)
    if not holds(result, formula, inputs) and holds(result, -formula, inputs):
        formula = -formula
    # "100 + 5%" is no sum.
    if inputs and not (is_sum and not is_rate and "%" in _units(text, figures)):
        evidence = _WRITTEN_SUM if is_sum else _WRITTEN_PRODUCT
        yield Relation("stated", result, formula, inputs, evidence, "the sentence's own working")


def _shares(figures: list[Figure]) -> Iterator[Relation]:
    """The two sides of a ratio in per cent, such as debt to equity, make a hundred."""
    for at, (first, second) in enumerate(pairwise(figures)):
        is_ratio = second.unit == "%" and _after(figures, at).strip("% ") == ":"
        if is_ratio and first.unit == "%" and abs(value_of(first) + value_of(second) - 1) < 0.2:
            yield Relation("stated", first, 1 - slot(0), [second], _WRITTEN_SUM, "the ratio")


def _units(text: str, figures: list[Figure]) -> str:
    return text + "".join(figures[int(at)].unit for at in re.findall(r"§(\d+)§", text))


def _is_alike(first: Figure, second: Figure) -> bool:
    kinds = {units.dimension(first.unit) or first.unit, units.dimension(second.unit) or second.unit}
    return len(kinds - {""}) < 2 and (first.unit == "%") == (second.unit == "%")


def _parts(figures: list[Figure]) -> Iterator[Relation]:
    """A total with its parts after it, or before it."""
    for at, whole in enumerate(figures[:20]):
        later = [each for each in figures[at + 1 :] if _is_alike(whole, each)]
        earlier = [each for each in figures[:at] if _is_alike(whole, each)]
        runs = [later[:size] for size in range(2, len(later) + 1)]
        runs += [earlier[start:] for start in range(len(earlier) - 1)]
        parts = next((run for run in runs if holds(whole, _sum(whole, run), run)), None)
        words = _after(figures, at)
        if parts:
            evidence = -math.log(len(runs)) - 1
        elif len(later) > 1 and (_ALL_PARTS.search(words) or _SOME.search(words)):
            parts = later
            if "(" in words:
                closed = (n for n in range(at + 1, len(figures)) if ")" in _after(figures, n))
                inside = figures[at + 1 : next(closed, len(figures)) + 1]
                parts = [each for each in later if each in inside]
            between = (_after(figures, figures.index(part)) for part in parts[:-1])
            if _NO_PARTS.search(words) or any(map(_NO_PLAIN_SUM.search, between)):
                continue
            # Each loss is a share of what the one before has left, so their rates do not add up.
            if whole.unit == "%" and "loss" in _mention(whole).before:
                continue
            evidence = _SOME_PARTS if _SOME.search(words) else _PARTS
        elif len(earlier) > 1 and "total" in _mention(whole).before:
            is_aside = _after(figures, at - 1).rstrip("Rs₹. ").lower().endswith("(total")
            parts, evidence = earlier, _TOTAL_ASIDE if is_aside else _TOTAL_AFTER
        if parts and len(parts) > 1:
            yield Relation("arithmetic", whole, _sum(whole, parts), parts, evidence)


def _at_a_price(figures: list[Figure]) -> Iterator[Relation]:
    """Energy first, then what it cost and its price, in either order."""
    for at in range(len(figures) - 2):
        kinds = {
            units.dimension(figure.unit): at + n for n, figure in enumerate(figures[at : at + 3])
        }
        if kinds.keys() != {"energy", "money", "price"} or kinds["energy"] != at:
            continue
        cost, inputs = figures[kinds["money"]], [figures[at], figures[kinds["price"]]]
        is_close = all(len(_after(figures, at + n)) < _CLAUSE for n in range(2))
        if is_close and _PRICED.search(_after(figures, kinds["price"] - 1)):
            formula = _to_size(cost, slot(0) * slot(1), inputs)
            yield Relation("stated", cost, formula, inputs, _IN_WORDS, "the price that it states")


def _averages(figures: list[Figure]) -> Iterator[Relation]:
    """The mean of an opening and a closing balance, where a sentence gives all three."""
    for opening, closing, mean in zip(figures, figures[1:], figures[2:], strict=False):
        three = zip(("opening", "closing", "average"), (opening, closing, mean), strict=True)
        if all(
            word in _mention(figure).before and _is_alike(mean, figure) for word, figure in three
        ):
            inputs = [opening, closing]
            yield Relation("stated", mean, _sum(mean, inputs) / 2, inputs, _IN_WORDS, "their mean")


def _any_three(figures: list[Figure]) -> Iterator[Relation]:
    search = -math.log(math.comb(len(figures), 3)) - 2.5
    for three in combinations(figures, 3):
        if not all(each.value for each in three):
            continue
        first, second, third = three
        if _is_alike(first, second) and _is_alike(first, third):
            named = [each for each in three if _CHANGE & set(_mention(each).before[-4:])]
            result = named[0] if len(named) == 1 else min(three, key=lambda f: abs(value_of(f)))
            inputs = sorted((f for f in three if f is not result), key=value_of, reverse=True)
            inputs = inputs[:: 1 if value_of(result) > 0 else -1]
            formula = _in_unit_of(result, inputs, 0) - _in_unit_of(result, inputs, 1)
            if len(named) == 1 and len(figures) < 5:
                yield Relation(
                    "arithmetic", result, formula, inputs, _DIFFERENCE - len(figures) + 3
                )
            elif holds(result, formula, inputs):
                yield Relation("arithmetic", result, formula, inputs, search)
            continue
        for result, base, rate in permutations(three):
            if rate.unit == "%" or "/" in rate.unit:
                formula = _to_size(result, slot(0) * slot(1), [base, rate])
                if holds(result, formula, [base, rate]):
                    yield Relation("arithmetic", result, formula, [base, rate], search)
                    break


def _by_source(
    split: Relation, figures: list[Figure], earlier: list[list[Figure]]
) -> Iterator[Relation]:
    """A grand total's parts each sum up the section's amounts from the same source."""
    sources = [(_mention(part).after or ("",))[-1] for part in split.inputs]
    if "" in sources or len(set(sources)) < len(sources):
        return
    for part, source in zip(split.inputs, sources, strict=True):
        members = [
            each
            for sentence in earlier
            for each in sentence
            if _is_alike(part, each)
            and [s for s in sources if s in _mention(each).after] == [source]
        ]
        if len(members) > 1:
            basis = "the amounts from that source in the paragraphs before"
            yield Relation(
                "arithmetic",
                part,
                _sum(part, members),
                members,
                _BY_SOURCE,
                basis,
                may_be_swapped=True,
            )
