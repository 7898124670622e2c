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
from calc.evidence.working import Working, holds, power_of_ten, rescaled, value_of
from calc.formulas.expr import Const, Expr, Ref, substituted, total
from calc.records import units
from calc.records.figures import Figure, Mention
from calc.records.sizes import SIZE
from calc.relations.formula_text import FormulaError, parse
from calc.scoring.clues import holding
from calc.scoring.evidence import ANNOUNCED, GUESS, NEAR, UNANNOUNCED

_MOST_AMOUNTS = 8  # of a sentence in which any three are tried
_MOST_TOTALS = 20  # of its amounts are tried as a total
_SENTENCES_BACK, _WORDS_BACK = 12, 4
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
_STATED = "working in a sentence"
_PARTS, _LISTED = "parts of an amount", "the parts that the sentence lists"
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
                yield from _by_source(relation, figures, section[-_SENTENCES_BACK:])
            yield from _at_a_price(figures)
            yield from _averages(figures)
            if len(figures) <= _MOST_AMOUNTS:
                yield from _any_three(figures)
        section.append(figures)


def _worded(
    rule: str, result: Figure, formula: Expr, inputs: Sequence[Figure], basis: str = ""
) -> Relation:
    """A working that the words call for. Its evidence is how often such words mean it."""
    clues = {rule: 1.0}
    relation = Relation(
        "stated" if basis else "arithmetic", result, formula, inputs, holding(clues), basis
    )
    relation.rule, relation.pattern, relation.clues = rule, ANNOUNCED, clues
    return relation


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
    return rescaled(formula, power_of_ten(value_of(result), value))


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

    formula = substituted(parse(re.sub(r"§(\d+)§", r"r\1", text)), linked)
    formula = formula if is_sum else _to_size(result, formula, inputs)
    if not holds(result, formula, inputs) and holds(result, -formula, inputs):
        formula = -formula
    # "100 + 5%" is no sum.
    if inputs and not (is_sum and not is_rate and "%" in _units(text, figures)):
        yield _worded(_STATED, result, formula, inputs, "the sentence's own working")


def _shares(figures: list[Figure]) -> Iterator[Relation]:
    """The two sides of a ratio in per cent, such as debt to equity, make a hundred."""
    for at, (first, second) in enumerate(pairwise(figures)):
        is_ratio = second.unit == "%" and _after(figures, at).strip("% ") == ":"
        if is_ratio and first.unit == "%" and abs(value_of(first) + value_of(second) - 1) < NEAR:
            yield _worded(_STATED, first, 1 - slot(0), [second], "the ratio")


def _units(text: str, figures: list[Figure]) -> str:
    return text + "".join(figures[int(at)].unit for at in re.findall(r"§(\d+)§", text))


def _is_alike(first: Figure, second: Figure) -> bool:
    kinds = {units.dimension(first.unit) or first.unit, units.dimension(second.unit) or second.unit}
    return len(kinds - {""}) < 2 and (first.unit == "%") == (second.unit == "%")


def _parts(figures: list[Figure]) -> Iterator[Relation]:
    """A total with its parts after it, or before it."""
    for at, whole in enumerate(figures[:_MOST_TOTALS]):
        later = [each for each in figures[at + 1 :] if _is_alike(whole, each)]
        earlier = [each for each in figures[:at] if _is_alike(whole, each)]
        runs = [later[:size] for size in range(2, len(later) + 1)]
        runs += [earlier[start:] for start in range(len(earlier) - 1)]
        parts = next((run for run in runs if holds(whole, _sum(whole, run), run)), None)
        rule, named = _named_parts(figures, at, later, earlier)
        if len(named) > 1:
            yield _worded(
                rule, whole, _sum(whole, parts or named), parts or named, _LISTED * (rule == _PARTS)
            )
        elif parts:
            yield Relation("arithmetic", whole, _sum(whole, parts), parts, -math.log(len(runs)) - 1)


def _named_parts(
    figures: list[Figure], at: int, later: list[Figure], earlier: list[Figure]
) -> tuple[str, list[Figure]]:
    """The rule by which the words give an amount parts, and those parts; none if they do not."""
    whole, words = figures[at], _after(figures, at)
    if len(later) > 1 and (_ALL_PARTS.search(words) or _SOME.search(words)):
        if "(" in words:
            closed = (n for n in range(at + 1, len(figures)) if ")" in _after(figures, n))
            inside = figures[at + 1 : next(closed, len(figures)) + 1]
            later = [each for each in later if each in inside]
        between = (_after(figures, figures.index(part)) for part in later[:-1])
        # Each loss is a share of what the one before has left, so their rates do not add up.
        is_loss = whole.unit == "%" and "loss" in _mention(whole).before
        if is_loss or _NO_PARTS.search(words) or any(map(_NO_PLAIN_SUM.search, between)):
            return "", []
        return "some parts of an amount" if _SOME.search(words) else _PARTS, later
    if _after(figures, at - 1).rstrip("Rs₹. ").lower().endswith("(total"):
        return _PARTS, earlier
    return "total after its parts", earlier * ("total" in _mention(whole).before)


def _at_a_price(figures: list[Figure]) -> Iterator[Relation]:
    """Energy first, then what it cost and its price, in either order."""
    for at, three in enumerate(zip(figures, figures[1:], figures[2:], strict=False)):
        kinds = {units.dimension(figure.unit): place for place, figure in enumerate(three, at)}
        if kinds.keys() != {"energy", "money", "price"} or kinds["energy"] != at:
            continue
        cost, inputs = figures[kinds["money"]], [figures[at], figures[kinds["price"]]]
        is_close = all(len(_after(figures, at + n)) < _CLAUSE for n in range(2))
        if is_close and _PRICED.search(_after(figures, kinds["price"] - 1)):
            formula = _to_size(cost, slot(0) * slot(1), inputs)
            yield _worded(_STATED, cost, formula, inputs, "the price that it states")


def _averages(figures: list[Figure]) -> Iterator[Relation]:
    """The mean of an opening and a closing balance, where a sentence gives all three."""
    for opening, closing, mean in zip(figures, figures[1:], figures[2:], strict=False):
        three = zip(("opening", "closing", "average"), (opening, closing, mean), strict=True)
        if all(
            word in _mention(figure).before and _is_alike(mean, figure) for word, figure in three
        ):
            inputs = [opening, closing]
            yield _worded(_STATED, mean, _sum(mean, inputs) / 2, inputs, "their mean")


def _any_three(figures: list[Figure]) -> Iterator[Relation]:
    threes = list(combinations(figures, 3))
    search = UNANNOUNCED + GUESS - math.log(len(threes))
    for three in threes:
        if not all(each.value for each in three):
            continue
        first, second, third = three
        if _is_alike(first, second) and _is_alike(first, third):
            named = [each for each in three if _CHANGE & set(_mention(each).before[-_WORDS_BACK:])]
            result = named[0] if len(named) == 1 else min(three, key=lambda f: abs(value_of(f)))
            inputs = sorted((f for f in three if f is not result), key=value_of, reverse=True)
            inputs = inputs[:: 1 if value_of(result) > 0 else -1]
            formula = _in_unit_of(result, inputs, 0) - _in_unit_of(result, inputs, 1)
            if len(named) == 1 and len(figures) <= _MOST_AMOUNTS / 2:
                yield _worded("difference in a sentence", result, formula, inputs)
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
            relation = Relation("arithmetic", part, _sum(part, members), members, -1.0, basis)
            relation.may_be_swapped = True
            yield relation
