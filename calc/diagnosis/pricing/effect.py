"""A correction, and what it shows the slip to have done to the amounts that the order approves."""

from collections.abc import Mapping
from typing import NamedTuple

from calc.evidence.citing import rupees
from calc.records.checks import Check
from calc.records.figures import Figure


class Slip(NamedTuple):
    figure: Figure
    right: float  # in the figure's own unit
    # The right values of the figures that share the slip or follow from it, by their ids.
    others: Mapping[str, float] = {}

    @property
    def values(self) -> dict[str, float]:
        return {**self.others, self.figure.id: self.right}


class Effect(NamedTuple):
    rupees: float | None  # by which the approved amount is too high; None if it is no sum of money
    cost: float | None  # that consumers pay for it: negative if they pay less
    on: str = ""  # the amount that moves: "the revenue gap for FY 2025-26"; empty if none does
    how: str = ""  # "through the depreciation"; or why nothing moves
    values: Mapping[str, float] = {}  # by id, the figures on its way as they are without the slip

    def sentence(self, is_sure: bool = True) -> str:
        if not self.on:
            return f"It does not change what is approved{f': {self.how}' if self.how else ''}."
        if not self.rupees:
            return f"The amount finally approved that it moves is {self.on}{self._way_there}."
        text = f"The amount finally approved, {self.on}, is {rupees(self.rupees)} "
        text += "higher" if self.rupees > 0 else "lower"
        text += f"{' for it' if is_sure else ' than those figures give'}{self._way_there}"
        if not self.cost:
            return f"{text}."
        who = "more, and the licensee gains" if self.cost > 0 else "less, and the licensee loses"
        return f"{text}; consumers {'' if is_sure else 'would '}pay that much {who}."

    def if_so(self) -> str:
        """For a finding whose suspects would cost different sums."""
        way = "high" if (self.rupees or 0.0) > 0 else "low"
        return (
            "Effect on what is approved: it depends on which figure is wrong; if the result is,"
            f" {self.on} is {rupees(self.rupees or 0.0)} too {way}."
        )

    @property
    def _way_there(self) -> str:
        return f", {self.how}" if self.how else ""

    def enter(self, check: Check) -> None:
        check.effect_rupees, check.cost_to_consumers = self.rupees, self.cost
        check.effect_on = self.on


UNKNOWN = "Effect on what is approved: not known, as the order does not show where it leads."


def no_effect(reason: str = "") -> Effect:
    return Effect(0.0, 0.0, "", reason)
