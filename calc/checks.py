"""The results of an audit."""

import datetime
from dataclasses import dataclass
from typing import Literal, NamedTuple

from calc import units
from calc.cost_plus.case import Case
from calc.figures import Figure, Gap
from calc.fixed_charges.asset import Asset
from calc.records import record

Verdict = Literal["agrees", "rounding", "explained", "discrepancy", "unreadable", "unchecked"]
PASSING: tuple[Verdict, ...] = ("agrees", "rounding", "explained")
Origin = Literal["formula", "stated", "official", "rulebook", "missing"]


class Suspect(NamedTuple):
    """A figure whose correction would mend a finding."""

    figure: Figure
    would_be: float  # in its own unit
    chance: float  # that it is the slip


@dataclass(slots=True)
class Check:
    """The verdict on one figure. Values are in the figure's own unit."""

    figure: Figure
    step: str  # key of the Step that derives it
    verdict: Verdict
    recomputed: float | None = None  # from the official series and the stated norms
    from_printed: float | None = None  # from the printed figures that it is made of
    low: float | None = None  # the range that the rounding of the inputs allows
    high: float | None = None
    is_root: bool = False
    caused_by: str | None = None  # the root's figure id
    tariff_impact: float | None = None  # Rs/kWh, as printed minus right; None if unknown
    rupees_per_mw_year: float | None = None
    convention: str = ""
    hypothesis: str = ""  # a slip that would give the printed value
    reason: str = ""  # why it is unreadable or unchecked
    explanation: str = ""
    pinned: bool = True  # of a root: whether the evidence singles this figure out
    suspects: tuple[Suspect, ...] = ()  # of a root that is not pinned, the likeliest first
    effect_rupees: float | None = None  # on the amounts finally approved; None if unknown

    @property
    def difference_rupees(self) -> float | None:
        """Printed minus recomputed; None if it is not money."""
        if self.figure.value is None or self.recomputed is None:
            return None
        return units.in_rupees(self.figure.value - self.recomputed, self.figure.unit)


@record
class Tie:
    """A relation that the audit admitted, as people are shown it."""

    source: str  # "stated", "arithmetic", "carried", "repeated", "official", "model", ...
    figure_ids: tuple[str, ...]  # its result first
    holds: bool  # on the figures as printed
    evidence: float  # the natural logarithm of the odds that the author meant it
    worked: str  # with the numbers put in
    would_be: tuple[float | None, ...] = ()  # if broken, the value of each figure that mends it


@record
class Step:
    """One line of a derivation. Following `inputs` ends at pages and index values."""

    key: str
    label: str
    value: float | None  # in `unit`
    unit: str
    origin: Origin
    formula: str = ""  # in words
    worked: str = ""  # with the numbers put in
    inputs: tuple[str, ...] = ()
    figure_id: str | None = None  # where the document prints it
    source: str = ""  # the rulebook's clause, or what is missing
    series: str | None = None  # the index value, where the origin is "official"
    date: datetime.date | None = None
    vintage: int | None = None


@dataclass(frozen=True, slots=True)
class AuditedCase:
    """A tariff model as a document sets it up, ready for what-if and for the latest indices."""

    case: Case
    published: float | None  # the levelised tariff in Rs/kWh
    recomputed: float


@dataclass(frozen=True, slots=True)
class Audit:
    checks: tuple[Check, ...]
    steps: tuple[Step, ...]
    cases: tuple[AuditedCase, ...] = ()
    gaps: tuple[Gap, ...] = ()  # beyond those of the reading
    ties: tuple[Tie, ...] = ()
    amounts: int = 0  # printed, other than zeros
    amounts_tied: int = 0
    assets: tuple[Asset, ...] = ()  # whose fixed charges the order works out
