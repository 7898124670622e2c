"""What it says of a correction that the order prints the corrected value somewhere."""

import math
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence

from calc.evidence.link import Link, Value
from calc.evidence.working import half_digit, value_of
from calc.records.figures import Figure
from calc.scoring.evidence import ADMITTED, surprise

_MOST = 3.0
_ADMITS = re.compile(r"inadvertent|typographic|erroneous|\berror|mistake|wrongly|incorrect", re.I)


class Elsewhere:
    def __init__(self, figures: Iterable[Figure]) -> None:
        self._figures = sorted((f for f in figures if f.value), key=lambda f: abs(value_of(f)))
        self._sizes = [abs(value_of(figure)) for figure in self._figures]
        self._on_page = Counter(map(_kind, self._figures))

    def _between(self, low: float, high: float) -> range:
        return range(bisect_left(self._sizes, low), bisect_right(self._sizes, high))

    def evidence(self, printed: Value, right: Value) -> float:
        size, reach = abs(right.mid), min(right.half, 3 * printed.half) + printed.half * 0.01
        times = len(self._between(size - reach, size + reach))
        if not times or not size:
            return 0.0
        nearby = len(self._between(size / 1.1, size * 1.1)) - times
        chance = max(nearby, 1) * 10 * math.exp(-surprise(round(size, 9), 2 * reach))
        return min(math.log(1 + 0.2 * times / chance), _MOST)

    def is_deliberate(self, figure: Figure, right: Value, mends: Sequence[Link]) -> bool:
        """Whether a sentence gives both values and owns to no error, so means them to differ."""
        own = {
            f.mention.at
            for link in mends
            if not link.is_copy
            for f in link.relation.figures
            if f.mention
        }
        return any(
            each.mention
            and each.mention.at not in own
            and not _ADMITS.search(each.mention.sentence)
            for each in self._with_both(figure, right)
        )

    def is_near(self, amount: Value, link: Link) -> bool:
        """Whether an amount is printed on a page of a relation, by a figure that is not in it."""
        figures = link.relation.figures
        size, pages = abs(amount.mid), {figure.page for figure in figures}
        found = (self._figures[at] for at in self._between(size - amount.half, size + amount.half))
        rivals = (self._on_page[_kind(f)] for f in found if f.page in pages and f not in figures)
        # Among many figures, one has any short number by chance.
        telling = surprise(round(size, 9), 2 * amount.half)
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
            for value, reach in ((value_of(figure), half), (right.mid, 2.1 * half))
        )
        sentences = {each.mention.at for each in wrong if each.mention}
        return [each for each in correct if each.mention and each.mention.at in sentences]


def _kind(figure: Figure) -> tuple[int | None, bool]:
    return figure.page, figure.mention is None
