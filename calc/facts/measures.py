"""The facts that are no sums of money: energy, losses, rates, and charges for each unit."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from calc.facts.coordinates import (
    is_past,
    licensee_of,
    period_of,
    stage_of,
    tables_that_true_up,
    year_of_charges,
)
from calc.facts.fact import (
    CATEGORY,
    FIT,
    HEAD,
    MONEY,
    Fact,
    Key,
    alike,
    fact_of,
    spelt_alike,
    unit_of,
    value_of,
)
from calc.records.figures import Figure, Reading

# Tables divide consumers in different ways, and categories from two of them would overlap.
_FROM_ONE_TABLE = ("sales", "average_billing_rate")
_LOSS = "distribution_loss"


def facts(reading: Reading) -> Iterator[Fact]:
    agreed = {key: same for key, all_ in _printings(reading).items() if (same := _agreed(all_))}
    agreed = {key: same for key, same in agreed.items() if not _is_capped(key, same, agreed)}
    agreed = {key: same for key, same in agreed.items() if not _is_restated(key, same, agreed)}
    agreed = _td_as_distribution_loss(agreed) | agreed
    coverage: dict[Key, Counter[int]] = defaultdict(Counter)
    for key, figures in agreed.items():
        if key.category and key.head in _FROM_ONE_TABLE:
            coverage[key._replace(category="")].update({f.row.table for f in figures if f.row})
    for key, figures in agreed.items():
        if key.category and (tables := coverage.get(key._replace(category=""))):
            fullest = tables.most_common(1)[0][0]
            figures = [f for f in figures if f.row and f.row.table == fullest]
        if figures:
            finest = max(figures, key=lambda figure: (_standing(figure), figure.decimals))
            yield fact_of(
                key._replace(category=finest.terms.get(CATEGORY, "")), finest, agreed[key]
            )


def _printings(reading: Reading) -> dict[Key, list[Figure]]:
    identity, found = reading.identity, defaultdict(list)
    tagged = [f for f in reading.figures if HEAD in f.terms and f.value is not None]
    years = {_column(f): f.period for f in tagged if f.row and f.period.startswith("FY ")}
    trued_up = tables_that_true_up(tagged)
    for figure in (figure for figure in tagged if unit_of(figure) not in (MONEY, "")):
        # A rate "as on 01.04.2025" is for the year of the column that it is used in.
        period = period_of(figure, identity) or (figure.period and years.get(_column(figure), ""))
        if not figure.period and unit_of(figure) == "Rs/kWh":
            period = year_of_charges(identity)
        # Of a past year, an energy or a loss that has no stage is as often the actual one.
        is_unsure = is_past(period, identity) and not figure.stage and unit_of(figure) != "Rs/kWh"
        if period and not is_unsure:
            trues_up = figure.row is not None and figure.row.table in trued_up
            stage = stage_of(figure, period, identity, trues_up)
            category = spelt_alike(figure.terms.get(CATEGORY, ""))
            key = Key(licensee_of(figure, identity), period, stage, figure.terms[HEAD], category)
            found[key].append(figure)
    return found


def _td_as_distribution_loss(agreed: dict[Key, list[Figure]]) -> dict[Key, list[Figure]]:
    """The T&D loss is that, in an order that has no other or uses both names for one."""
    theirs = {k._replace(head=_LOSS): same for k, same in agreed.items() if k.head == "td_loss"}
    own = [key for key in agreed if key.head == _LOSS and not key.category]
    are_equal = [alike(agreed[key][0], theirs[key][0]) for key in own if key in theirs]
    return theirs if not own or (are_equal and all(are_equal)) else {}


def _is_capped(key: Key, figures: Sequence[Figure], agreed: dict[Key, list[Figure]]) -> bool:
    """Whether a surcharge is only the formula's, as a sentence decides on a lower one."""
    if key.head != "cross_subsidy_surcharge" or "payable" in map(_fit, figures):
        return False
    return any(
        other._replace(category=key.category) == key
        and set(other.category.split()) < set(key.category.split())
        and set(map(_fit, theirs)) == {"stated"}
        and value_of(theirs[0]) < value_of(figures[0])
        for other, theirs in agreed.items()
    )


def _is_restated(key: Key, figures: Sequence[Figure], agreed: dict[Key, list[Figure]]) -> bool:
    """Whether a sentence only gives a table's value again, in other words for its category."""
    return (
        bool(key.category)
        and not any(figure.row for figure in figures)
        and any(
            other._replace(category=key.category) == key and each.row and alike(each, figures[0])
            for other, theirs in agreed.items()
            for each in theirs
        )
    )


def _column(figure: Figure) -> tuple[int, int] | None:
    return (figure.row.table, figure.column.at) if figure.row and figure.column else None


def _fit(figure: Figure) -> str:
    return figure.terms.get(FIT, "")


def _standing(figure: Figure) -> tuple[bool, ...]:
    fit = _fit(figure)
    return fit != "loose", fit == "payable", fit != "stated", bool(figure.stage)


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
