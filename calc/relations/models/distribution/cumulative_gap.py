"""The cumulative gap or surplus: what the year opened with, and the year's own result."""

import re
from collections.abc import Iterator, Sequence

from calc.evidence import citing
from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import agreement, conversion, repeat
from calc.evidence.working import half_digit
from calc.formulas.expr import Const, Expr, total
from calc.records.balances import CLOSING, GAP, OPENING, RESULT, Balance, balances
from calc.records.figures import Figure
from calc.records.questions import Question
from calc.relations.earlier.balances import closings

_SAME_DAY, _WORKED, _UNWORKED, _MAY_BE_ADJUSTED = 7.0, 10.0, 7.0, 3.0
_SAME_NAME, _SAME_AMOUNT = 4.5, 0.2
_SLACK = 0.021  # of a sum of three amounts with two decimals
_OPENS = re.compile(r"[^()\d]{0,12}[(=]")
_MINUS = re.compile(r"[-–−]|\b(?:less|minus)\b", re.I)
_PLUS = re.compile(r"\+|\bplus\b", re.I)
_YEAR = re.compile(r"\b(\d{4})[-–]\d\d")
_Term = tuple[int, Figure]  # with its sign


def relate(order: Order) -> Iterator[Relation]:
    marked = [each for each in balances(order.figures) if each.figure.mention]
    gaps = [each for each in marked if each.account == GAP and each.figure.stage != "claimed"]
    for closing in (each for each in gaps if each.side == CLOSING):
        working = _working(order.figures, closing.figure)
        stated = [
            each
            for each in gaps
            if (each.year, each.side) == (closing.year - 1, OPENING)
            and each.figure.entity == closing.figure.entity
            and all(each.figure is not figure for _, figure in working)
        ]
        # Orders also speak of parts of the gap, such as what is left to earn a carrying cost.
        for each in stated[:-1]:
            if abs(each.value / stated[-1].value - 1) < _SAME_AMOUNT:
                yield repeat(each.figure, stated[-1].figure, _SAME_NAME)
        yield from _net_of_spending(order, [each.figure for each in stated])
        if working:
            yield from _as_worked(order, closing, working, stated)
        elif stated:
            yield from _unworked(order, closing, stated[-1], marked)


def _working(figures: Sequence[Figure], closing: Figure) -> list[_Term]:
    """The sum that follows it, as in "Rs 905.75 lakh (Rs 812.30 lakh + Rs 93.45 lakh)"."""
    assert closing.mention
    text, end, terms = closing.mention.sentence, closing.mention.end, list[_Term]()
    for figure in _sentence(figures, closing):
        assert figure.mention
        if figure.mention.start < end:
            continue
        between, end = text[end : figure.mention.start], figure.mention.end
        if not terms and _OPENS.match(between):
            terms.append((1, figure))
        elif terms and ")" not in between and (_PLUS.search(between) or _MINUS.search(between)):
            terms.append((1 if _PLUS.search(between) else -1, figure))
        else:
            break
    return terms if len(terms) > 1 else []


def _sentence(figures: Sequence[Figure], figure: Figure) -> list[Figure]:
    at = figure.mention and figure.mention.at
    found = [f for f in figures if f.mention and f.mention.at == at and f.value]
    return sorted(found, key=lambda each: each.mention.start if each.mention else 0)


def _as_worked(
    order: Order, closing: Balance, working: list[_Term], stated: Sequence[Balance]
) -> Iterator[Relation]:
    """A working that adds up may still start from the wrong balance, or deduct a sum again."""
    result, (_, start), rest = closing.figure, working[0], working[1:]
    marked = [each.figure for each in balances(order.figures) if each.account == GAP]
    is_opening = any(agreement(start, each.figure) is not None for each in stated)
    if not is_opening and any(figure is f for figure in marked for _, f in rest):
        return  # it does not start from the opening balance
    if same := next((each for each in stated if agreement(start, each.figure) is not None), None):
        yield repeat(start, same.figure, _SAME_DAY)
        yield from _deducted_again(order, result, working, same.figure)
        return
    if net := _less_spent(order, start, [each.figure for each in stated]):
        yield from net
        yield from _deducted_again(order, result, working, start)
        return
    opening: Expr
    cited = None
    if stated:
        inputs, leeway = [stated[-1].figure], 0.0
        opening = _sum(result, [(1, inputs[0])])
        source = f"the opening balance in {inputs[0].paragraph or 'the order'}"
    elif found := closings(order, GAP, closing.year - 1, result):
        if match := next((each for each in found if each.fits(start)), None):
            yield match.relation(start, _WORKED)
            return
        opening, inputs, source, leeway = Const(found[0].value), [], found[0].basis, found[0].leeway
        cited = found[0].cited
    else:
        return
    if abs(_size(result, working) - closing.value) > _SLACK:
        yield from (repeat(start, each, _WORKED) for each in inputs)
        return
    # The rest is taken as printed, so that this slip is priced apart from any in the year's result.
    formula = opening + round(_size(result, rest), 9)
    leeway += sum(half_digit(figure) for _, figure in rest)
    wrong_method = f"starting from {start.raw}, as its working does"
    yield _overruling(
        order,
        Relation(
            "model",
            result,
            formula,
            inputs,
            _WORKED,
            source,
            leeway=leeway,
            wrong_method=wrong_method,
            cited=cited,
        ),
    )


def _net_of_spending(order: Order, stated: Sequence[Figure]) -> Iterator[Relation]:
    """What a paragraph leaves of the opening balance bears that balance out."""
    paragraphs = {figure.paragraph for figure in stated}
    for figure in order.figures if stated else ():
        if figure.mention and figure.value and figure.paragraph in paragraphs:
            yield from _less_spent(order, figure, stated)


def _less_spent(order: Order, net: Figure, stated: Sequence[Figure]) -> list[Relation]:
    spent = _spent(order, net, stated)
    if not spent or net is spent[1]:
        return []
    formula = _sum(net, [(1, spent[0]), (-1, spent[1])])
    basis = "the opening balance, less what was spent from it,"
    return [Relation("model", net, formula, spent, _SAME_DAY, basis)]


def _size(result: Figure, terms: Sequence[_Term]) -> float:
    return sum(sign * (f.value or 0) * (conversion(f.unit, result.unit) or 1) for sign, f in terms)


def _spent(order: Order, net: Figure, stated: Sequence[Figure]) -> tuple[Figure, Figure] | None:
    """A balance, and an amount in a sentence on spending it, whose difference is `net`."""
    taken = [f for f in order.figures if f.terms.get("spent") and f.value]
    for before in stated:
        for each in taken:
            if abs((before.value or 0) - (each.value or 0) - (net.value or 0)) < _SLACK:
                return before, each
    return None


def _deducted_again(
    order: Order, result: Figure, working: list[_Term], opening: Figure
) -> Iterator[Relation]:
    """The order shows the opening balance to be net of a sum that the working takes off too."""
    gross = [each.figure for each in balances(order.figures) if each.account == GAP]
    spent = _spent(order, opening, gross)
    taken = [figure for sign, figure in working if sign < 0]
    again, shown = [f for f in taken if spent and f.value == spent[1].value], ""
    for figure in taken if not again else ():
        if shown := _taken_off_before(order, figure, opening):
            again = [figure]
            break
        if not order.earlier and _is_of_earlier_years(figure, result):
            order.questions.append(_perhaps_again(result, figure, opening))
    if again:
        # The rest is taken as printed, so that this slip is priced apart from any in the result.
        rest = [term for term in working[1:] if term[1] is not again[0]]
        formula = _sum(result, working[:1]) + round(_size(result, rest), 9)
        basis = "the opening balance and the year's result"
        relation = Relation("model", result, formula, [working[0][1]], _WORKED, basis)
        relation.leeway = sum(half_digit(figure) for _, figure in rest)
        relation.wrong_method = (
            f"taking off {again[0].raw}, which the opening balance is already net of{shown}"
        )
        yield _overruling(order, relation)


def _taken_off_before(order: Order, spent: Figure, opening: Figure) -> str:
    """The place where an earlier order takes the same sum off before this opening balance."""
    for earlier in order.earlier:
        figures = [f for f in earlier.figures if f.mention and f.value]
        closing = [f for f in figures if f.value == opening.value and f.unit == opening.unit]
        workings = [_working(figures, figure) for figure in closing]
        starts = {f.value for terms in workings for sign, f in terms if sign > 0}
        for start in (f for f in figures if f.value in starts):
            workings.append(_working(figures, start))
        for sign, figure in (term for terms in workings for term in terms):
            if sign < 0 and agreement(figure, spent) is not None:
                return f", by {earlier.cite(figure)}"
    return ""


def _is_of_earlier_years(spent: Figure, result: Figure) -> bool:
    """Whether the words after it date it before the year that is being closed."""
    assert spent.mention
    years = _YEAR.findall(spent.mention.sentence[spent.mention.end :].partition(")")[0])
    return bool(years) and all(year < result.period[3:7] for year in years)


def _perhaps_again(result: Figure, spent: Figure, opening: Figure) -> Question:
    text = (
        f"{citing.opening(result)}. It takes off {citing.amount(spent)} that was spent in earlier"
        f" years, and the opening {citing.amount(opening)} may be net of that already. The order"
        " for the year before would settle it."
    )
    without = (result.value or 0.0) + _size(result, [(1, spent)])
    return Question(result, "mismatch", text, expected=without, others=(spent, opening))


def _overruling(order: Order, relation: Relation) -> Relation:
    order.overruled.add(relation.result.id)
    return relation


def _unworked(
    order: Order, closing: Balance, opening: Balance, marked: Sequence[Balance]
) -> Iterator[Relation]:
    """Of several results of the year, such as one net of a takeover, it may have any."""
    result, options = closing.figure, []
    for each in reversed(marked):
        own = (each.account, each.year) == (RESULT, opening.year)
        if own and each.figure.stage in ("", "allowed") and each.figure.entity == result.entity:
            terms = [(_sign(f, result), f) for f in (opening.figure, each.figure)]
            options.append((abs(_size(result, terms) - closing.value), terms))
    if options:
        terms = min(options, key=lambda option: option[0])[1]
        several = len({round(miss) for miss, _ in options}) > 1
        adjusted = several or any(f.terms.get("spent") for f in order.figures)
        yield Relation(
            "model",
            result,
            _sum(result, terms),
            [figure for _, figure in terms],
            _MAY_BE_ADJUSTED if adjusted else _UNWORKED,
            "the opening balance and the year's result",
        )


def _sign(figure: Figure, result: Figure) -> int:
    """A gap counts against a surplus. A minus before either says the same again."""
    signs = {figure.terms.get("sign"), result.terms.get("sign")}
    opposed = signs == {"surplus", "deficit"}
    return -1 if opposed != ((figure.value or 0) * (result.value or 0) < 0) else 1


def _sum(result: Figure, terms: Sequence[_Term]) -> Expr:
    formula: Expr | None = None
    for at, (sign, figure) in enumerate(terms):
        factor = conversion(figure.unit, result.unit) or 1.0
        term = slot(at) if factor == 1 else slot(at) * factor
        if formula is None:
            formula = term if sign > 0 else -term
        else:
            formula = formula + term if sign > 0 else formula - term
    return formula or total(())
