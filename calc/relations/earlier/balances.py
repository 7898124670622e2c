"""An order's opening balances against the closing ones of the licensee's order before."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.evidence.sameness import conversion
from calc.evidence.working import BLUR, half_digit
from calc.formulas.expr import Const
from calc.records.balances import ADDED, CLOSING, GAP, NAMES, OPENING, Balance, balances
from calc.records.earlier_orders import Earlier
from calc.records.figures import Figure
from calc.records.periods import parse_period
from calc.records.questions import Question

# Tables have several balances of one name: with and without land, grants or disputed assets.
_STALE, _OF_THE_GAP, _ONLY_ONE, _ONE_OF_SEVERAL = 10.0, 9.0, 6.5, 3.0
_ANOTHER_BALANCE = 0.3  # this far apart, two are not meant to be the same
_ACCOUNTS_READY = timedelta(days=120)  # before that, a year's close is an estimate


class Closing(NamedTuple):
    """A balance that an earlier order hands on, in the unit of the figure that it is for."""

    value: float
    leeway: float
    opened_with: float | None  # a year before
    stage: str
    basis: str
    cited: tuple[str, str]  # the earlier order's document, and its figure's id

    def fits(self, figure: Figure) -> bool:
        reach = (self.leeway + half_digit(figure)) * BLUR
        return abs(abs(figure.value or 0) - self.value) <= reach

    def relation(self, figure: Figure, evidence: float, wrong_method: str = "") -> Relation:
        value = Const(self.value if (figure.value or 0) > 0 else -self.value)
        return Relation(
            "earlier order",
            figure,
            value,
            (),
            evidence,
            self.basis,
            leeway=self.leeway,
            wrong_method=wrong_method,
            cited=self.cited,
        )

    def question(self, figure: Figure) -> Question:
        text = (
            f"The petition opens the year with {figure.raw}, but {self.basis} is "
            f"{self.value:.{figure.decimals}f}. A licensee's own books may differ from what was "
            "approved, but its claim should start from the approved balance."
        )
        return Question(figure, "mismatch", text, expected=self.value)


def relate(order: Order) -> Iterator[Relation]:
    marked = balances(order.figures) if order.earlier else []
    for each in marked:
        if each.side != OPENING or each.account not in NAMES:
            continue
        if found := closings(order, each.account, each.year, each.figure):
            same = [b for b in marked if (b.account, b.year) == (each.account, each.year)]
            yield from _against(each, found, same, order)


def _against(
    opening: Balance, found: list[Closing], same: list[Balance], order: Order
) -> Iterator[Relation]:
    """The relation of an opening to the closings `found`. `same` has its other printings."""
    figure, size = opening.figure, abs(opening.value)
    # A column of what an ARR order approved holds projections; a licensee may keep its own books.
    is_petition = order.identity.kind == "petition"
    decided = opening.account == GAP or (figure.stage in ("", "allowed") and not is_petition)
    if match := next((each for each in found if each.fits(figure)), None):
        yield match.relation(figure, _ONLY_ONE if decided else _ONE_OF_SEVERAL)
        return
    if any(each.side == CLOSING and each.value == opening.value for each in same):
        return  # the order restates the year before
    stale = [each for each in found if abs((each.opened_with or 0) - size) < half_digit(figure)]
    if stale and (decided or figure.stage != "earlier"):
        yield stale[0].relation(figure, _STALE, "repeating the opening balance of the year before")
        return
    approved = [each for each in found if each.stage in ("", "allowed")]
    if not approved or not (decided or (is_petition and figure.stage != "earlier")):
        return
    nearest = min(approved, key=lambda each: abs(each.value - size))
    taken = any(nearest.fits(each.figure) for each in same)
    if opening.account == GAP:
        yield nearest.relation(figure, _OF_THE_GAP)
    elif abs(nearest.value - size) >= _ANOTHER_BALANCE * nearest.value:
        return
    elif is_petition:
        order.questions += [] if taken else [nearest.question(figure)]
    else:
        several = taken or len({round(each.value) for each in approved}) > 1
        yield nearest.relation(figure, _ONE_OF_SEVERAL if several else _ONLY_ONE)


def closings(order: Order, account: str, year: int, user: Figure) -> list[Closing]:
    """What the earlier orders give for 1 April of `year`, the commission's own figures first."""
    found = [
        closing
        for earlier in order.earlier
        if _has_closed(earlier, year)
        for closing in _closings(earlier, account, year, user)
    ]
    return sorted(found, key=lambda each: each.stage not in ("", "allowed"))


def _has_closed(earlier: Earlier, year: int) -> bool:
    identity, span = earlier.identity, parse_period(earlier.identity.period)
    if identity.kind == "true-up" and span and span.days <= 366:
        return year <= span.last.year
    return bool(identity.date and date(year, 4, 1) + _ACCOUNTS_READY <= identity.date)


def _closings(earlier: Earlier, account: str, year: int, user: Figure) -> Iterator[Closing]:
    own = [
        each
        for each in balances(earlier.figures)
        if each.account == account
        and (each.figure.stage != "earlier" or account == GAP)
        and each.figure.entity in ("", user.entity)
    ]
    openings = [each for each in own if (each.year, each.side) == (year - 1, OPENING)]
    closed = [each for each in own if each.year == year and each.side != ADDED]
    what = f"the closing {NAMES[account]} in "

    def made(parts: list[Figure], opening: Balance | None, basis: str) -> Iterator[Closing]:
        if factor := conversion(parts[0].unit, user.unit):
            value = abs(sum(part.value or 0 for part in parts)) * factor
            opened = abs(opening.value) * factor if opening else None
            leeway = sum(map(half_digit, parts)) * factor
            basis, cited = basis + earlier.cite(parts[0]), (earlier.document, parts[0].id)
            yield Closing(value, leeway, opened, parts[0].stage, basis, cited)

    for each in closed:
        opening = next((o for o in openings if _in_line(o.figure, each.figure)), None)
        yield from made([each.figure], opening, what)
    for opening in openings:
        line = [each for each in own if _in_line(opening.figure, each.figure)]
        added = [each.figure for each in line if each.side == ADDED]
        if len(added) == 1 and not any(each in closed for each in line):
            basis = f"the opening {NAMES[account]} and the year's additions in "
            yield from made([opening.figure, *added], opening, basis)
    # "Of this, so much was spent on assets, which leaves ...": either may be handed on.
    if last := closed[-1].figure.mention if closed and account == GAP else None:
        for figure in earlier.figures:
            if "left" in figure.terms and figure.mention and 0 < figure.mention.at - last.at <= 3:
                yield from made([figure], None, "the balance that is left in ")


def _in_line(first: Figure, second: Figure) -> bool:
    """Whether two figures are of one roll-forward: one row, one column, or both in the text."""
    if not (first.row and first.column and second.row and second.column):
        return not first.row and not second.row
    beside = first.row.at == second.row.at or first.column.at == second.column.at
    return first.row.table == second.row.table and beside
