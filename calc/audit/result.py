"""What an audit of one document gives."""

from dataclasses import dataclass

from calc.facts.fact import Fact
from calc.models.cost_plus.audited import AuditedCase, UnsolvedCase
from calc.models.distribution.model import Model
from calc.models.fixed_charges.asset import Asset
from calc.records.checks import Check, Step, Tie
from calc.records.figures import Gap
from calc.records.questions import Question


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
    unsolved: tuple[UnsolvedCase, ...] = ()
    questions: tuple[Question, ...] = ()  # the most pressing first
    # For each finding whose blame an auditor moved: its figure's id, and the slip as they see it.
    blamed: tuple[tuple[str, Check], ...] = ()
    facts: tuple[Fact, ...] = ()
    requirement: Model | None = None  # of a licensee's accounts
