"""What it says of a correction that the order prints the corrected value somewhere."""

import math
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence

from calc.evidence.link import Link, Value
from calc.evidence.working import BLUR, half_digit, value_of
from calc.records.figures import Figure
from calc.scoring.evidence import ADMITTED, NEAR, surprise

_ADMITS = re.compile(r"inadvertent|typographic|erroneous|\berror|mistake|wrongly|incorrect", re.I)


class Elsewhere:
    def __init__(self, figures: Iterable[Figure]) -> None:
        self._figures = sorted((f for f in figures if f.value), key=lambda f: abs(value_of(f)))
        self._sizes = [abs(value_of(figure)) for figure in self._figures]
        self._on_page = Counter(map(_kind, self._figures))

    def _between(self, low: float, high: float) -> range:
        return range(bisect_left(self._sizes, low), bisect_right(self._sizes, high))

    def evidence(self, printed: Value, right: Value) -> float:
        """The surprise that the order prints a value, given how many it prints near it."""
        size, reach = abs(right.mid), min(right.half, 2 * printed.half) * BLUR
        times = len(self._between(size - reach, size + reach))
        if not times or not size:
            return 0.0
        nearby = len(self._between(size * (1 - NEAR), size * (1 + NEAR))) - times
        by_chance = max(nearby, 1) / (2 * NEAR) * math.exp(-surprise(size, 2 * reach))
        # Few right values are printed where no relation has found them: say one in ten.
        return min(math.log1p(times / 10 / by_chance), ADMITTED)

    def is_deliberate(self, figure: Figure, right: Value, mends: Sequence[Link]) -> bool:
        """Whether a sentence gives both values and owns to no error, so means them to differ."""
        worked = (figure for link in mends if not link.is_copy for figure in link.relation.figures)
        own = {each.mention.at for each in worked if each.mention}
        said = (each.mention for each in self._with_both(figure, right))
        return any(e and e.at not in own and not _ADMITS.search(e.sentence) for e in said)

    def is_near(self, amount: Value, link: Link) -> bool:
        """Whether an amount is printed on a page of a relation, by a figure that is not in it."""
        figures, row = link.relation.figures, link.relation.result.row
        size, pages = abs(amount.mid), {figure.page for figure in figures}
        found = (self._figures[at] for at in self._between(size - amount.half, size + amount.half))
        # The result's own row has the same item for other years, and no missing term.
        others = (f for f in found if f not in figures and not (row and f.row == row))
        rivals = (self._on_page[_kind(each)] for each in others if each.page in pages)
        # Among many figures, one has any short number by chance.
        telling = surprise(size, 2 * amount.half)
        return any(telling > max(ADMITTED, math.log(count)) for count in rivals)

    def admission(self, figure: Figure, right: Value) -> Figure | None:
        """The amount of a sentence in which the order itself speaks of the slip."""
        both = self._with_both(figure, right)
        return next((f for f in both if f.mention and _ADMITS.search(f.mention.sentence)), None)

    def _with_both(self, figure: Figure, right: Value) -> list[Figure]:
        half = half_digit(figure)
        if abs(value_of(figure) - right.mid) < 5 * half:
            return []
        wrong, correct = (
            [self._figures[at] for at in self._between(abs(value) - reach, abs(value) + reach)]
            for value, reach in ((value_of(figure), half), (right.mid, 2 * half * BLUR))
        )
        sentences = {each.mention.at for each in wrong if each.mention}
        return [each for each in correct if each.mention and each.mention.at in sentences]


def _kind(figure: Figure) -> tuple[int | None, bool]:
    return figure.page, figure.mention is None
