"""A correction to be priced, and the price of one that goes no further."""

from collections.abc import Mapping
from typing import NamedTuple

from calc.records.checks import Effect
from calc.records.figures import Figure


class Slip(NamedTuple):
    figure: Figure
    right: float  # in the figure's own unit
    # The right values of the figures that share the slip or follow from it, by their ids.
    others: Mapping[str, float] = {}

    @property
    def values(self) -> dict[str, float]:
        return {**self.others, self.figure.id: self.right}


def no_effect(reason: str = "") -> Effect:
    return Effect(0.0, 0.0, "", reason)
