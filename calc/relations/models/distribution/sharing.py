"""A gain or loss that is shared in a stated fraction, and an excess that is clawed back."""

import re
from collections.abc import Iterator

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Row
from calc.relations.models.distribution.rows import (
    USUAL,
    along,
    best,
    both_ways,
    head,
    telling_fits,
    weighed,
)

_THIRDS = re.compile(r"\b(?:([12]) ?/ ?3|(one|two)[ -]third)", re.I)
_NEAREST = 3  # rows above a share, among which the gain stands
_SLIGHT = 0.05  # an excess that is further out is of something else


def relate(order: Order) -> Iterator[Relation]:
    for axis in both_ways(order):
        for at, row in enumerate(axis.rows):
            above = axis.rows[max(0, at - _NEAREST) : at][::-1]
            if row.is_per_cent or not above:
                continue
            if thirds := _THIRDS.search(" ".join(row.line.texts)):
                yield from _share(
                    row, above, 1 if (thirds[1] or thirds[2]).lower() in ("1", "one") else 2
                )
            elif head(row) == "excess_allowed" and len(above) > 1:
                yield from _excess(row, above[1], above[0])


def _share(row: Row, above: list[Row], thirds: int) -> list[Relation]:
    """The gain is the row that fits; failing one, the row above, if it is called a gain."""
    formula = slot(0) / 3 if thirds == 1 else slot(0) * 2 / 3
    cases = best(along(formula, row, each) for each in above)
    is_gain = head(above[0]) == "gain" and not _THIRDS.search(" ".join(above[0].line.texts))
    if not (is_gain or telling_fits(cases)):
        return []
    # A loss is often shared the other way round, or not at all.
    cases = [c for c in cases if c.result.value and (c.fits or min(c.value, c.result.value) > 0)]
    return weighed(cases, USUAL, "the share that its label states", id(row))


def _excess(row: Row, first: Row, second: Row) -> list[Relation]:
    cases = along(slot(0) - slot(1), row, first, second)
    if not all(case.is_within(_SLIGHT) for case in cases):
        return []
    basis = "the amount allowed before, less the amount allowed now,"
    # That each is nearly right shows the working, even where few are quite right.
    return [relation for case in cases for relation in weighed([case], USUAL, basis, id(row))]
