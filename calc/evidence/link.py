"""A relation with its figures' places in the order, and whether it holds."""

from dataclasses import dataclass, field
from typing import NamedTuple

from calc.evidence.relation import Relation
from calc.evidence.working import Working


class Value(NamedTuple):
    """A number and half its last digit, as printed, but with a per cent as a fraction."""

    mid: float
    half: float


@dataclass(slots=True, eq=False)
class Link:
    relation: Relation
    at: tuple[int, ...]  # its figures, the result first
    working: Working
    printed: Value = field(init=False)  # what the formula gives on the figures as printed
    held: bool = False  # on the figures as printed
    holds: bool = False  # after the corrections so far
    support: float = 0.0  # its evidence, with the surprise of its own fit
    strength: float = 0.0  # what it costs a correction to break it
    is_copy: bool = False
    is_close: bool = False  # no further out than figures that are cut off, or rounded twice
    spent: bool = False  # a mismatch that has been weighed accounts for it

    @property
    def rule(self) -> str:
        return self.relation.rule or self.relation.source
