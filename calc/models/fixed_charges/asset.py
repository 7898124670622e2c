"""An asset's inputs for each year, and the charges that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from calc.facts.fixed_charges.quantities import CHARGES, RATE
from calc.formulas.expr import Expr, Ref
from calc.formulas.graph import inputs_first
from calc.models.fixed_charges.formulas import formulas


@dataclass(frozen=True)
class Asset:
    """Values are in Rs lakh and plain fractions. A line that is given overrides its formula."""

    name: str
    lines: frozenset[Ref]  # all that its working has, whether given or derived
    inputs: Mapping[Ref, float]
    published: Mapping[int, float] = field(default_factory=dict)  # the charges, by year
    sources: Mapping[Ref, str] = field(default_factory=dict)  # where each input comes from

    @property
    def years(self) -> list[int]:
        return sorted(line.year for line in self.lines if line.quantity == CHARGES and line.year)

    @cached_property
    def formulas(self) -> dict[Ref, Expr]:
        """Those that the charges need, each after its inputs."""
        derived = {
            Ref(name, year): formula
            for year in self.years
            for name, formula in formulas(year, self.lines.__contains__).items()
            if Ref(name, year) not in self.inputs
        }
        wanted = [Ref(CHARGES, year) for year in self.years]
        order = inputs_first(wanted, lambda line: derived[line].refs() if line in derived else ())
        return {line: derived[line] for line in order if line in derived}

    @cached_property
    def used(self) -> set[Ref]:
        """The inputs on which the charges rest."""
        return {line for f in self.formulas.values() for line in f.refs() if line in self.inputs}

    def solve(self) -> dict[Ref, float]:
        values = dict(self.inputs)
        for line, formula in self.formulas.items():
            values[line] = float(formula.evaluate(values.__getitem__))
        return values

    def charges(self) -> dict[int, float]:
        values = self.solve()
        return {year: values[Ref(CHARGES, year)] for year in self.years}

    def given(self, changes: Mapping[Ref, float], source: str = "") -> "Asset":
        """A new MCLR takes the place of a rate that was taken as printed, and an addition is
        funded even in a year for which the order shows none."""
        freed = {Ref(RATE, line.year) for line in changes if line.quantity == "benchmark_rate"}
        funded = {
            Ref(f"{what}_addition", line.year)
            for line in changes
            for what in ("loan", "equity")
            if line.quantity == "additions" and Ref("debt_share", line.year) in self.inputs
        }
        inputs = {line: value for line, value in self.inputs.items() if line not in freed}
        sources = {**self.sources, **dict.fromkeys(changes, source)} if source else self.sources
        lines = self.lines | funded | set(changes)
        return replace(self, lines=lines, inputs=inputs | dict(changes), sources=sources)

    def to_dict(self) -> dict[str, Any]:
        ordered = sorted(self.lines | set(self.inputs), key=lambda r: (r.year, r.quantity))
        return {
            "name": self.name,
            "published": list(self.published.items()),
            "lines": [
                (line.quantity, line.year, self.inputs.get(line), self.sources.get(line, ""))
                for line in ordered
            ],
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Asset":
        lines = {Ref(name, year): rest for name, year, *rest in stored["lines"]}
        return cls(
            stored["name"],
            frozenset(lines),
            {line: value for line, (value, _) in lines.items() if value is not None},
            dict(stored["published"]),
            {line: source for line, (_, source) in lines.items() if source},
        )
