"""The results of an audit."""

import datetime
from dataclasses import dataclass
from typing import Literal, NamedTuple

from calc.records import units
from calc.records.figures import Figure
from calc.records.record import record

Verdict = Literal["agrees", "rounding", "explained", "discrepancy", "unreadable", "unchecked"]
PASSING: tuple[Verdict, ...] = ("agrees", "rounding", "explained")
Origin = Literal["formula", "stated", "official", "rulebook", "missing"]
Aside = Literal["last digit", "noted"]

# A slip of the last digit is also small beside its figure, and moves next to nothing.
_SMALL_SHARE, _SMALL_EFFECT, _SMALL_TARIFF_IMPACT = 0.002, 1e5, 5e-5


class Suspect(NamedTuple):
    """A figure whose correction would mend a finding."""

    figure: Figure
    would_be: float  # in its own unit
    chance: float  # that it is the slip


class Consequence(NamedTuple):
    """What a figure would be if one finding were put right, and any other left as it is."""

    figure: Figure
    would_be: float  # in its own unit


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
    cost_to_consumers: float | None = None  # rupees that they pay for it: negative if less
    effect_on: str = ""  # the approved amount that moves, in words
    consequences: tuple[Consequence, ...] = ()  # of a pinned root, its own figure among them
    is_noted: bool = False  # of a root: the order itself speaks of the slip
    # Of a root or a question: each clue's name, and what it added to the log odds of an error.
    clues: tuple[tuple[str, float], ...] = ()

    @property
    def aside(self) -> Aside | None:
        """Why a finding is kept out of summaries and letters, if it is."""
        if not self.is_root:
            return None
        if self.is_noted:
            return "noted"
        if self.figure.value is None or self.recomputed is None or self.figure.is_rate:
            return None
        digits, difference = self.figure.decimals, abs(self.figure.value - self.recomputed)
        is_slight = (
            round(difference * 10**digits) < 10
            and difference < _SMALL_SHARE * abs(self.figure.value)
            and abs(self.effect_rupees or 0.0) < _SMALL_EFFECT
            and abs(self.tariff_impact or 0.0) < _SMALL_TARIFF_IMPACT
        )
        return "last digit" if is_slight else None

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
    rule: str = ""  # that proposed it
    cited: tuple[str, str] | None = None  # the document and the id of an earlier order's figure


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
