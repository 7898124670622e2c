"""One reading of a case: where each input comes from, and which conventions it follows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from calc.formulas.ranges import Range
from calc.models.cost_plus.formulas import OPTIONAL, Shape
from calc.models.finance.limits import LONGEST_LIFE
from calc.models.generic.case_figures import CaseFigures
from calc.records.case import CONVENTIONS, Conventions
from calc.records.figures import Figure

_PERIODS = ("depreciation_years", "mat_years", "moratorium_years")


class Source(NamedTuple):
    value: float
    figure: Figure | None = None
    clause: str = ""  # of a rulebook, or what a usual value rests on
    doubtful: bool = False  # to be confirmed by the schedule


@dataclass(frozen=True)
class Setup:
    given: CaseFigures
    sources: Mapping[str, Source] = field(default_factory=dict)
    conventions: Conventions = field(default_factory=Conventions)

    @cached_property
    def inputs(self) -> Mapping[str, float]:
        values = {name: float(source.value) for name, source in self.sources.items()}
        if self.conventions.depreciation == "debt_over_tenure":
            values.pop("depreciation_rate", None)
        return values

    @property
    def life(self) -> int:
        """The years of the model; 0 if we could read no life that a plant can have."""
        years = self.inputs.get("useful_life", 0)
        return round(years) if 2 <= years <= LONGEST_LIFE else 0

    @property
    def shape(self) -> Shape:
        return Shape(self.life, self.conventions, OPTIONAL.intersection(self.inputs))

    @property
    def audited_shape(self) -> Shape:
        """With what the order prints but gives no inputs for, and the sure periods built in."""
        extra = {"variable_charge"} if self.given.has_fuel else set()
        if self.given.printed("depreciation_benefit") or self.given.has_row("tax_benefit"):
            extra.add("tax_depreciation_rate")
        periods = tuple((name, self.inputs[name]) for name in _PERIODS if self.is_sure_of(name))
        return replace(self.shape, has=self.shape.has | extra, periods=periods)

    def is_sure_of(self, name: str) -> bool:
        return name in self.sources and not self.sources[name].doubtful

    def choosing(self, **choices: Any) -> "Setup":
        """With other conventions, and other sources of inputs or None to do without one."""
        conventions = {name: choices.pop(name) for name in CONVENTIONS.keys() & choices}
        sources = {name: source for name, source in {**self.sources, **choices}.items() if source}
        return Setup(self.given, sources, replace(self.conventions, **conventions))

    def trusting(self, name: str) -> "Setup":
        return self.choosing(**{name: self.sources[name]._replace(doubtful=False)})

    @property
    def is_coherent(self) -> bool:
        """No figure stands for two inputs, and an exact depreciation rate rounds to the printed."""
        figures = [source.figure.id for source in self.sources.values() if source.figure]
        if len(set(figures)) < len(figures):
            return False
        rate, years = self.sources.get("depreciation_rate"), self.inputs.get("depreciation_years")
        if self.conventions.depreciation == "debt_over_tenure" and rate and rate.figure:
            ends = self.given.printing(rate.figure).ends
            return bool(years and Range(self.inputs.get("debt_share", 0) / years).meets(*ends))
        return True
