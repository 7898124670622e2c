"""What one section of a true-up hands to another: to the summary, the loan, the working capital."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from calc.evidence.citing import within
from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import agreement, conversion, leading_digits, repeat
from calc.evidence.tables import Row
from calc.evidence.working import BLUR, half_digit, value_of
from calc.facts.fact import LICENSEE
from calc.records.figures import Figure
from calc.relations.models.distribution.rows import head
from calc.scoring.evidence import Prior, surprise, weigh

_SUMMED_UP = Prior(0.0, 9.0)
_SAME_AMOUNT = 0.3  # further apart, two amounts of one name are different things
_MOST_SHAPES = 2  # more amounts of one head are of several businesses that we cannot tell apart
# A row, the head that it is a part of, the parts in a whole, and the evidence for that.
_DRAWN = (
    ("repayment", "depreciation", 1, 9.0, "the depreciation allowed, which repays the loan"),
    ("om_month", "om", 12, 8.5, "a month of the O&M expenses"),
    ("receivables", "revenue", 6, 8.5, "two months of the revenue"),
)
_BEYOND_CHANCE = 7.0  # the surprise of a number with more than three digits
_TELLING = 4.0  # that of a difference which few other numbers will equal
_NEAR_PAGES = 2
_RESULTS = ("gap", "total_expenditure", "total_income")
_COMMON = {"cost", "loan", "capital"}
_IN_SUMMARY = {"approved_power": "power"}


def relate(order: Order) -> Iterator[Relation]:
    by_head, by_digits = defaultdict(list), defaultdict(list)
    for figure in order.figures:
        if figure.value:
            by_digits[leading_digits(figure)].append(figure)
            if name := figure.terms.get("head"):
                by_head[_IN_SUMMARY.get(name, name)].append(figure)
    summaries = {figure.row.table for figure in by_head["total_expenditure"] if figure.row}
    in_sections = {
        name: [figure for figure in figures if figure.row and figure.row.table not in summaries]
        for name, figures in by_head.items()
    }
    for table in order.tables:
        for column in table.transposed.rows:
            is_summary = any(c and c.terms.get("head") == "total_expenditure" for c in column.cells)
            if is_summary and not column.says("difference"):
                yield from _summary(order, column, in_sections, by_digits)
    for name, whole, parts, evidence, basis in _DRAWN:
        for figure in by_head[name]:
            if _is_allowed(figure) and (parts != 6 or _says_two_months(figure)):
                yield from _drawn(order, figure, by_head[whole], parts, evidence, basis)


def _is_allowed(figure: Figure) -> bool:
    return figure.stage == "allowed" and figure.row is not None


def _says_two_months(figure: Figure) -> bool:
    label = figure.row.label.casefold() if figure.row else ""
    return any(words in label for words in ("two month", "2 month", "1/6"))


def _alike(order: Order, figure: Figure, others: Sequence[Figure]) -> list[Figure]:
    """The same head's allowed amounts in other tables."""
    year = order.identity.period
    return [
        other
        for other in others
        if _is_allowed(other)
        and other.table_role != "memo"
        and figure.row
        and other.row
        and other.row.table != figure.row.table
        and (other.period or year, other.entity) == (figure.period or year, figure.entity)
        and other.terms.get(LICENSEE) == figure.terms.get(LICENSEE)
        and conversion(other.unit, figure.unit) == 1
    ]


def _summary(
    order: Order,
    column: Row,
    by_head: dict[str, list[Figure]],
    by_digits: dict[str, list[Figure]],
) -> Iterator[Relation]:
    """A head is held to its section only if no earlier place prints the summary's amount."""
    cells = [cell for cell in column.cells if cell and cell.value and _is_allowed(cell)]
    fits: dict[float, float] = {}
    lone: list[tuple[Figure, Figure]] = []
    copied: list[tuple[Figure, Figure]] = []
    for cell in cells:
        elsewhere = [
            fit
            for other in by_digits[leading_digits(cell)]
            if _is_before(other, cell) and (fit := agreement(cell, other))
            if fit > _BEYOND_CHANCE or _shares_a_word(cell, other)
        ]
        worked = _alike(order, cell, by_head.get(cell.terms.get("head", ""), ()))
        if elsewhere:
            fits[cell.value or 0.0] = max(elsewhere)
            copied += [(cell, each) for each in worked if agreement(cell, each)][-1:]
            continue
        if len({each.value for each in worked}) > _MOST_SHAPES:
            continue
        worked = [
            each for each in worked if _is_before(each, cell) and _apart(each, cell) < _SAME_AMOUNT
        ]
        if worked and cell.terms.get("head") not in _RESULTS:
            lone.append((cell, worked[-1]))
    yield from _swapped(order, cells, by_head)
    for cell, section in copied:
        others = sum(fits.values()) - fits[cell.value or 0.0]
        yield repeat(cell, section, weigh(_SUMMED_UP, others, len(fits) - 1, len(lone)))
    for cell, section in lone:
        evidence = weigh(_SUMMED_UP, sum(fits.values()), len(fits), len(lone) - 1)
        yield from _not_carried(order, cell, section, evidence)


def _swapped(
    order: Order, cells: list[Figure], by_head: dict[str, list[Figure]]
) -> Iterator[Relation]:
    """Two heads, each printed with the amount that the other's section allows."""
    astray = []
    for cell in cells:
        worked = _alike(order, cell, by_head.get(cell.terms.get("head", ""), ()))
        if not any(agreement(cell, each) for each in worked):
            astray += [(cell, each) for each in worked[-1:]]
    for (cell, section), (other, theirs) in permutations(astray, 2):
        fits = agreement(cell, theirs), agreement(other, section)
        if all(fit and fit > _BEYOND_CHANCE for fit in fits):
            relation = repeat(cell, section, _SUMMED_UP.strict)
            yield replace(relation, source="model", swapped_with=other)


def _not_carried(
    order: Order, cell: Figure, section: Figure, evidence: float
) -> Iterator[Relation]:
    """A difference that the order prints is meant: a row of the working is left out on purpose."""
    assert section.row
    gap, width = abs(value_of(section) - value_of(cell)), half_digit(cell) + half_digit(section)
    for other in order.figures if surprise(gap, 2 * width) > _TELLING else ():
        if other.value and abs(abs(value_of(other)) - gap) <= width + half_digit(other):
            is_row = other.row and other.row.table == section.row.table
            if is_row and other.column == section.column and value_of(cell) < value_of(section):
                formula = slot(0) - slot(1) if other.value > 0 else slot(0) + slot(1)
                basis = f"its working {within(section)}, without “{other.label}”,"
                yield Relation("model", cell, formula, [section, other], evidence, basis)
                return
            if is_row or (other.unit == cell.unit and _is_near(other, cell, section)):
                return
    relation = repeat(cell, section, evidence)
    rows = (f.row.at for f in order.figures if f.row and f.row.table == section.row.table)
    if section.row.at == max(rows):
        # A summary that is left behind when its working is revised is added up as it stands.
        relation.source, relation.basis = "model", f"its working {within(section)}"
        relation.wrong_method = "a summary that was not brought into line with its working"
    yield relation


def _is_near(figure: Figure, *others: Figure) -> bool:
    return any(abs((figure.page or 0) - (other.page or 0)) <= _NEAR_PAGES for other in others)


def _shares_a_word(cell: Figure, other: Figure) -> bool:
    """A long order prints most numbers of three digits somewhere."""
    words = other.row.words if other.row else other.mention.before if other.mention else ()
    is_foot = bool(other.row and other.row.is_result) or not words
    theirs = {*words, *(other.topic if is_foot or other.mention else ())}
    return bool(cell.row and theirs.intersection(cell.row.words) - _COMMON)


def _is_before(other: Figure, cell: Figure) -> bool:
    if other.row and cell.row:
        return other.row.table < cell.row.table
    return (other.page or 0, other.line or 0) <= (cell.page or 0, cell.line or 0)


def _apart(whole: Figure, figure: Figure, parts: int = 1) -> float:
    return abs(abs(whole.value or 0) / parts / abs(figure.value or 1) - 1)


def _drawn(
    order: Order, figure: Figure, wholes: Sequence[Figure], parts: int, evidence: float, basis: str
) -> Iterator[Relation]:
    """An order prints a head in several shapes, and any of them will do."""
    options = _alike(order, figure, wholes)
    nearest = min(options, key=lambda each: _apart(each, figure, parts), default=None)
    if nearest is None or _apart(nearest, figure, parts) > _SAME_AMOUNT:
        return
    miss = _apart(nearest, figure, parts) * abs(figure.value or 0)
    reach = (half_digit(figure) + half_digit(nearest) / parts) * BLUR
    if miss > reach and (miss < 3 * reach or not _is_plain(order, figure, options, parts, reach)):
        return
    sign = 1 if (figure.value or 0) * (nearest.value or 0) > 0 else -1
    formula = slot(0) if parts == 1 else slot(0) / parts
    yield Relation("model", figure, formula if sign > 0 else -formula, [nearest], evidence, basis)


def _is_plain(
    order: Order, figure: Figure, options: Sequence[Figure], parts: int, reach: float
) -> bool:
    """Whether it can rest on nothing else: no other year or business, and no other amount."""
    table = next(
        t for t in order.tables if figure.row and t.upright.rows[0].line.table == figure.row.table
    )
    heads = {head(row) for row in table.upright.rows}
    if (
        not heads & {"closing_loan", "working_capital"}
        or len({f.value for f in options}) > _MOST_SHAPES
    ):
        return False
    if sum(any(c and _is_allowed(c) for c in s.cells) for s in table.transposed.rows) > 1:
        return False
    others = (f for f in order.figures if f.value and f is not figure and (parts > 1 or _is_own(f)))
    return all(_apart(f, figure, parts) * abs(figure.value or 0) > reach for f in others)


def _is_own(figure: Figure) -> bool:
    """Whether it is depreciation of some kind, and so may be what repays the loan."""
    words = figure.row.words if figure.row else figure.mention.before if figure.mention else ()
    return "depreciation" in (*words, *figure.topic) and figure.terms.get("head") != "repayment"
