"""Finds an order's facts. Each kind of order has a source of its own."""

from collections.abc import Callable, Iterable

from calc.facts import generic, measures, rates, requirement
from calc.facts.fact import Fact, Key
from calc.facts.fixed_charges import by_asset as fixed_charges
from calc.records.figures import Reading

_SOURCES: tuple[Callable[[Reading], Iterable[Fact]], ...] = (
    generic.facts,
    requirement.facts,
    measures.facts,
    rates.facts,
    fixed_charges.facts,
)


def facts_of(reading: Reading) -> tuple[Fact, ...]:
    """One fact for each key: the first that a source gives."""
    found: dict[Key, Fact] = {}
    for source in _SOURCES:
        for fact in source(reading):
            found.setdefault(fact.key, fact)
    return tuple(found.values())
