"""What one section of a true-up hands to another: to the summary, the loan, the working capital."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from calc.figures import Figure
from calc.relations.evidence import Prior, weigh
from calc.relations.order import Order
from calc.relations.relation import Relation, slot
from calc.relations.sameness import agreement, conversion, leading_digits, repeat
from calc.relations.tables import Row
from calc.relations.true_up.workings import head
from calc.relations.working import BLUR, half_digit

_SUMMED_UP = Prior(0.0, 9.0)
_SAME_AMOUNT = 0.3  # further apart, two amounts of one name are different things
_MOST_SHAPES = 2  # more amounts of one head are of several businesses that we cannot tell apart
# A row, the head that it is a part of, the parts in a whole, and the evidence for that.
_DRAWN = (
    ("repayment", "depreciation", 1, 9.0, "the depreciation allowed, which repays the loan"),
    ("om_month", "om", 12, 8.5, "a month of the O&M expenses"),
    ("receivables", "revenue", 6, 8.5, "two months of the revenue"),
)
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
            if any(c and c.terms.get("head") == "total_expenditure" for c in column.cells):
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
        and figure.row
        and other.row
        and other.row.table != figure.row.table
        and (other.period or year, other.entity) == (figure.period or year, figure.entity)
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
        if worked:
            lone.append((cell, worked[-1]))
    for cell, section in copied:
        others = sum(fits.values()) - fits[cell.value or 0.0]
        yield repeat(cell, section, weigh(_SUMMED_UP, others, len(fits) - 1, len(lone)))
    for cell, section in lone:
        yield repeat(cell, section, weigh(_SUMMED_UP, sum(fits.values()), len(fits), len(lone) - 1))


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
