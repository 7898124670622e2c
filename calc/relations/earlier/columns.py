"""Columns that an order copies from the licensee's earlier orders: last year's, and the ARR's."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from calc.evidence.order import Order
from calc.evidence.relation import Relation, scale
from calc.evidence.sameness import agreement, conversion
from calc.evidence.working import half_digit
from calc.facts.fact import CATEGORY, FIT, HEAD
from calc.formulas.expr import Const
from calc.records.earlier_orders import Earlier
from calc.records.figures import Figure
from calc.scoring.evidence import Prior, weigh

# What was decided stays so. Accounts are regrouped, and claims revised.
_DECIDED, _SUBMITTED = Prior(-3.0, 5.5), Prior(-3.0, 2.0)
_Column = dict[frozenset[str], Figure]  # by the words of the row
_Item = tuple[str, str, frozenset[str]]  # period, entity and those words


def relate(order: Order) -> Iterator[Relation]:
    is_petition, done = order.identity.kind == "petition", set[str]()
    # A commission keeps its labels from year to year; a petitioner has its own for the same heads.
    for item in (_head, _words) if is_petition else (_words,):
        columns = _columns(order.figures, item) if order.earlier else []
        for earlier in order.earlier:
            printing: dict[_Item, list[_Column]] = defaultdict(list)
            for column in _columns(earlier.figures, item):
                for words, figure in column.items():
                    printing[figure.period, figure.entity, words].append(column)
            for column in columns:
                for relation in _copied(column, earlier, printing, is_petition):
                    if relation.result.id not in done:
                        done.add(relation.result.id)
                        yield relation


def _words(figure: Figure) -> frozenset[str]:
    return frozenset(figure.row.words if figure.row else ())


def _head(figure: Figure) -> frozenset[str]:
    is_whole = HEAD in figure.terms and not figure.terms.keys() & {CATEGORY, FIT}
    return frozenset([figure.terms[HEAD]] if is_whole else ())


def _columns(figures: Iterable[Figure], item: Callable[[Figure], frozenset[str]]) -> list[_Column]:
    """The tables' columns, without the rows whose item comes twice in a table."""
    found: dict[object, dict[frozenset[str], list[Figure]]] = defaultdict(lambda: defaultdict(list))
    for each in figures:
        usable = each.value and not each.damage and each.period.startswith("FY ")
        if usable and each.row and each.column and (words := item(each)):
            key = each.row.table, each.column.at, each.period
            found[key][words].append(each)
    return [
        {w: same[0] for w, same in column.items() if len(same) == 1} for column in found.values()
    ]


def _copied(
    column: _Column, earlier: Earlier, printing: dict[_Item, list[_Column]], is_petition: bool
) -> Iterator[Relation]:
    may_quote = _petition_may_quote if is_petition else _may_quote
    rivals = {
        id(other): other
        for words, figure in column.items()
        for other in printing.get((figure.period, figure.entity, words), ())
        if may_quote(figure, other[words], earlier)
    }

    def fits(other: _Column) -> dict[frozenset[str], float | None]:
        return {words: agreement(f, other[words]) for words, f in column.items() if words in other}

    source = max(
        rivals.values(), key=lambda other: sum(filter(None, fits(other).values())), default={}
    )
    found = fits(source)
    misfits = sum(fit is None for fit in found.values())
    for words, fit in found.items():
        figure, theirs = column[words], source[words]
        if fit is None:  # the earlier order may print it both ways
            others = (other[words] for other in printing[figure.period, figure.entity, words])
            same = (f for f in others if may_quote(figure, f, earlier) and agreement(figure, f))
            theirs = next(same, theirs)
        factor = conversion(theirs.unit, figure.unit)
        witnesses = {column[w].value: other for w, other in found.items() if other and w != words}
        if not factor or not witnesses:
            continue
        prior = _DECIDED if figure.stage in ("allowed", "earlier") else _SUBMITTED
        evidence = weigh(prior, sum(witnesses.values()), len(witnesses), misfits - (fit is None))
        value = math.copysign((theirs.value or 0) * factor * scale(figure), figure.value or 1)
        leeway = half_digit(theirs) / scale(theirs) * factor * scale(figure)
        family = earlier.document, id(column)
        yield Relation(
            "earlier order",
            figure,
            Const(value),
            (),
            evidence,
            earlier.cite(theirs),
            family,
            leeway,
            cited=(earlier.document, theirs.id),
        )


def _may_quote(ours: Figure, theirs: Figure, earlier: Earlier) -> bool:
    """What an ARR order allows, a true-up calls allowed earlier."""
    is_forecast = earlier.identity.kind != "true-up"
    if ours.stage == "earlier" and is_forecast:
        return theirs.stage in ("", "allowed")
    if is_forecast and ours.period >= earlier.identity.period[:10] and ours.stage != "earlier":
        return False
    return ours.stage == theirs.stage or not (ours.stage and theirs.stage)


def _petition_may_quote(ours: Figure, theirs: Figure, earlier: Earlier) -> bool:
    """What a petition calls approved is an order's; its accounts are what it claimed before."""
    if ours.stage in ("allowed", "earlier"):
        return theirs.stage in ("", "allowed", "earlier")
    is_forecast = earlier.identity.kind != "true-up" and ours.period >= earlier.identity.period[:10]
    return not is_forecast and theirs.stage in ("", "claimed", "actual")
