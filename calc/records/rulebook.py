"""Norms that a regulation fixes, for orders that apply them without repeating them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from calc.records.figures import Identity


@dataclass(frozen=True, slots=True)
class Norm:
    value: float | str
    unit: str
    clause: str  # the regulation's title and the clause


@dataclass(frozen=True, slots=True)
class Rulebook:
    title: str
    regulator: str
    norms: Mapping[str, Norm]
    kinds: tuple[str, ...] = ()  # of document; empty for all
    first_day: date | None = None  # of the orders that it governs
    last_day: date | None = None
    # By `yearly_key`. They hold for their year of the tariff, whenever the order was made.
    yearly_norms: Mapping[str, Norm] = field(default_factory=dict)

    def governs(self, identity: Identity) -> bool:
        if self.regulator.casefold() != identity.regulator.casefold():
            return False
        if self.kinds and identity.kind not in self.kinds:
            return False
        if identity.date is None:
            return self.first_day is None and self.last_day is None
        return (self.first_day or date.min) <= identity.date <= (self.last_day or date.max)


def yearly_key(name: str, financial_year: int) -> str:
    return f"{name}/{financial_year}"


def norms_for(identity: Identity, rulebooks: Iterable[Rulebook]) -> dict[str, Norm]:
    """The norms that govern a document. Later rulebooks, such as a user's, win."""
    norms: dict[str, Norm] = {}
    for book in rulebooks:
        if book.governs(identity):
            norms |= book.norms
        if book.regulator.casefold() == identity.regulator.casefold():
            norms |= book.yearly_norms
    return norms
