"""The facts that are no sums of money: energy, losses, rates, and charges for each unit."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from calc.facts.coordinates import licensee_of, period_of, stage_of, tariff_year
from calc.facts.fact import CATEGORY, FIT, HEAD, MONEY, Fact, Key, alike, fact_of, unit_of
from calc.figures import Figure, Reading


def facts(reading: Reading) -> Iterator[Fact]:
    identity = reading.identity
    printings: dict[Key, list[Figure]] = defaultdict(list)
    for figure in reading.figures:
        if HEAD not in figure.terms or figure.value is None or unit_of(figure) in (MONEY, ""):
            continue
        period = period_of(figure, identity)
        if not figure.period and unit_of(figure) == "Rs/kWh" and identity.kind != "multi-year":
            period = tariff_year(identity)
        if period:
            stage = stage_of(figure, period, identity)
            category = " ".join(re.findall(r"\w+", figure.terms.get(CATEGORY, "").casefold()))
            key = Key(licensee_of(figure, identity), period, stage, figure.terms[HEAD], category)
            printings[key].append(figure)
    for key, figures in printings.items():
        if agreed := _agreed(figures):
            finest = max(agreed, key=lambda figure: (_standing(figure), figure.decimals))
            yield fact_of(key._replace(category=finest.terms.get(CATEGORY, "")), finest, agreed)


def _standing(figure: Figure) -> tuple[bool, bool, bool]:
    fit = figure.terms.get(FIT)
    return fit != "loose", fit == "payable", bool(figure.stage)


def _agreed(figures: Sequence[Figure]) -> list[Figure]:
    """The printings of the value that most tables give, of those that say most plainly what it is.

    A tie gives none.
    """
    best = max(map(_standing, figures))
    plainest = [figure for figure in figures if _standing(figure) == best]
    votes = [(_places([f for f in plainest if alike(f, each)]), each) for each in plainest]
    most, winner = max(votes, key=lambda vote: vote[0])
    if not best[0] or any(count == most and not alike(each, winner) for count, each in votes):
        return []
    return [figure for figure in figures if alike(figure, winner)]


def _places(figures: Sequence[Figure]) -> int:
    return len({figure.row.table if figure.row else figure.id for figure in figures})
