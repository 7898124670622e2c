"""A tariff model as an audit leaves it."""

from dataclasses import dataclass

from calc.records.case import Case


@dataclass(frozen=True, slots=True)
class AuditedCase:
    """A tariff model as a document sets it up, ready for what-if and for the latest indices."""

    case: Case
    published: float | None  # the levelised tariff in Rs/kWh
    recomputed: float


@dataclass(frozen=True, slots=True)
class UnsolvedCase:
    """A case whose model does not give the audited tariff, so that we give none of our own."""

    name: str
    published: float | None
    reason: str
