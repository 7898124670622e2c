"""One reading of a case: where each input comes from, and which conventions it follows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from calc.models.generic.usual_ranges import QUANTITY_UNITS
from calc.records import units
from calc.records.case import Conventions
from calc.records.figures import Figure


class Source(NamedTuple):
    value: float
    figure: Figure | None = None
    clause: str = ""  # of a rulebook, or what a usual value rests on
    doubtful: bool = False  # to be confirmed by the schedule


@dataclass(slots=True)
class Setup:
    sources: dict[str, Source] = field(default_factory=dict)
    conventions: Conventions = field(default_factory=Conventions)

    @property
    def inputs(self) -> dict[str, float]:
        values = {name: float(source.value) for name, source in self.sources.items()}
        if self.conventions.depreciation == "debt_over_tenure":
            values.pop("depreciation_rate", None)
        return values

    def choosing(self, choices: Mapping[str, Any]) -> "Setup":
        """With other sources by quantity, None to do without, and conventions as "~name"."""
        sources = {**self.sources, **{n: c for n, c in choices.items() if n in QUANTITY_UNITS}}
        conventions = {n[1:]: c for n, c in choices.items() if n.startswith("~")}
        kept = {name: source for name, source in sources.items() if source}
        return Setup(kept, replace(self.conventions, **conventions))


def is_coherent(setup: Setup) -> bool:
    figures = [source.figure for source in setup.sources.values() if source.figure]
    if len({figure.id for figure in figures}) < len(figures):
        return False
    rate = setup.sources.get("depreciation_rate")
    if setup.conventions.depreciation == "debt_over_tenure" and rate and rate.figure:
        # Only where the printed rate is that quotient, rounded.
        years = setup.inputs.get("depreciation_years")
        half = 0.5001 * 10.0**-rate.figure.decimals * units.scale(rate.figure.unit)
        return bool(years and abs(setup.inputs.get("debt_share", 0) / years - rate.value) <= half)
    return True
