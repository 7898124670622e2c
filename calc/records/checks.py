"""The results of an audit."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from calc.records import units
from calc.records.figures import Figure
from calc.records.record import record

Verdict = Literal["agrees", "rounding", "explained", "discrepancy", "unreadable", "unchecked"]
PASSING: tuple[Verdict, ...] = ("agrees", "rounding", "explained")
Origin = Literal["formula", "stated", "official", "rulebook", "missing"]
Aside = Literal["last digit", "noted"]
Role = Literal[
    "statement",  # where the figure stands and what is printed; with its right value, if it has one
    "mismatch",  # what disagrees with it, where no right value is asserted
    "witness",  # another figure or relation that bears the statement out
    "working",  # a chain's formula, with its numbers
    "convention",
    "slip",  # how the printed value may have come about
    "suspects",
    "carried",  # where else it shows
    "claimant",  # that the figure is the petitioner's claim
    "source",  # or that it is from the accounts or an earlier order
    "noted",  # where the order itself speaks of it
    "doubt",  # why there is no verdict
    "worth",  # what it does to the amounts approved or claimed, or to the tariff
    "route",  # how it gets there, or why it does not
    "gains",  # who pays for it
]
STATEMENT: tuple[Role, ...] = ("statement", "mismatch")
WORTH: tuple[Role, ...] = ("worth", "route", "gains")

# A slip of the last digit is also small beside its figure, and moves next to nothing.
_SMALL_SHARE, _SMALL_EFFECT, _SMALL_TARIFF_IMPACT = 0.002, 1e5, 5e-5


class Part(NamedTuple):
    """A sentence of an explanation, or a few that belong together."""

    role: Role
    text: str


class Effect(NamedTuple):
    """What a slip does to the amounts that the order approves."""

    rupees: float | None = None  # by which they are too high; None if unknown or no sum of money
    cost: float | None = None  # that consumers pay for it: negative if they pay less
    on: str = ""  # the amount that moves: "the revenue gap for FY 2025-26"; empty if none does
    how: str = ""  # a clause: "the slip passes through the loan"; or why nothing moves
    values: Mapping[str, float] = {}  # by id, the figures on its way as they are without the slip
    # An amount that is not known to be approved wrongly, and the rupees by which it is too high.
    claimed: tuple[str, float] | None = None  # by a petition
    if_so: tuple[str, float] | None = None  # if the root is the slip, and no other suspect


UNKNOWN = Effect()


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
    parts: tuple[Part, ...] = ()  # of its explanation
    pinned: bool = True  # of a root: whether the evidence singles this figure out
    suspects: tuple[Suspect, ...] = ()  # of a root that is not pinned, the likeliest first
    effect: Effect = UNKNOWN  # of a root
    consequences: tuple[Consequence, ...] = ()  # of a pinned root, its own figure among them
    noted_at: Figure | None = None  # of a root: where the order itself speaks of the slip
    put_right_at: Figure | None = None  # or where the commission gives the right value
    # Of a root or a question: each clue's name, and what it added to the log odds of an error.
    clues: tuple[tuple[str, float], ...] = ()

    @property
    def explanation(self) -> str:
        return " ".join([part.text for part in self.parts])

    @property
    def effect_rupees(self) -> float | None:
        return self.effect.rupees

    @property
    def cost_to_consumers(self) -> float | None:
        return self.effect.cost

    @property
    def effect_on(self) -> str:
        return self.effect.on

    @property
    def aside(self) -> Aside | None:
        """Why a finding is kept out of summaries and letters, if it is."""
        if not self.is_root:
            return None
        if self.noted_at or self.put_right_at:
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
