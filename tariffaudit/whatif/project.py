"""The questions that can be asked of a project. Every answer is a pandas frame.

A column of numbers names its unit, as in "loan_rate (%)"; a column of mixed quantities has a
column of units beside it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from math import nan
from typing import Self

import pandas as pd

from calc.formulas.expr import Ref
from calc.models.finance import model
from calc.models.finance.analyses import ANALYSES, AnalysisName
from calc.models.finance.quantities import SINGLE
from calc.records import units
from extractors.errors import Refused
from extractors.tabular.grid import suggestion
from extractors.text.decoding import keyword
from tariffaudit.whatif import frames, incentives, sweeps
from tariffaudit.whatif.plant import Plant

Results = str | Sequence[str] | None


@dataclass(frozen=True)
class Project(Plant):
    """From `load_case`, `stored_case` or `Project.of`. Bad input raises `Refused`."""

    @classmethod
    def of(cls, name: str = "project", /, **inputs: object) -> Self:
        """With the keys of a case file: `Project.of(debt="Rs 8 lakh", loan_rate="10.5%", ...)`."""
        project = cls(name, name).with_entries(inputs.items())
        project.check_relations([key.quantity for key in project.given])
        return project

    def using(self, analysis: AnalysisName) -> Self:
        """For another analysis: "tariff", "cost-benefit", "returns", "loan" or "lcoe"."""
        if analysis not in ANALYSES:
            raise self.refusal("analysis", f"{analysis!r}; {suggestion(analysis, ANALYSES)}")
        return replace(self, analysis=analysis)

    def value(self, quantity: str) -> float:
        """One input or result, in the unit that `unit(quantity)` names."""
        (key,) = self.results(quantity)
        solution = self.solve([key])
        if solution.failures:
            raise self.refusal(quantity, next(iter(solution.failures.values())))
        return solution.values[key] / units.scale(self.unit(key.quantity))

    def summary(self) -> pd.DataFrame:
        """By quantity: label, value, unit, and a note where it has no value."""
        details = self.available(map(Ref, ANALYSES[self.analysis].details))
        keys = [*self.results(), *details]
        solution = self.solve(keys)
        rows = [
            (*frames.line(self, key, solution.values[key]), solution.failures.get(key, ""))
            for key in keys
        ]
        return frames.by_quantity(rows, "note")

    def schedule(self) -> pd.DataFrame:
        """By year of operation. Years of construction count back from -1."""
        self.results()
        names = ANALYSES[self.analysis].schedule
        keys = self.available(k for k in model.formulas(self.form) if k.quantity in names)
        found = self.solve(keys).values
        years = sorted({key.year for key in keys if key.year})
        columns = {
            frames.heading(self, name): [
                found.get(Ref(name, year), nan) / units.scale(self.unit(name)) for year in years
            ]
            for name in names
            if any(key.quantity == name for key in keys)
        }
        return pd.DataFrame(columns, pd.Index(years, name="year")).round(10) + 0.0

    def inputs(self) -> pd.DataFrame:
        """By key: label, value, unit, and whether it is given or assumed."""
        rows = [(*frames.line(self, key, value), "given") for key, value in self.given.items()]
        rows += [(*frames.line(self, k, value), "assumed") for k, value in self.assumed().items()]
        rows += [
            (name, str(c), nan, "", "convention") for name, c in asdict(self.conventions).items()
        ]
        return frames.by_quantity(rows, "origin")

    def incentives(self) -> pd.DataFrame:
        """Each incentive at its given level, and at the most that the budget buys. Best first."""
        self.using("lcoe").results()
        return incentives.ranking(self)

    def sweep(
        self, axes: Mapping[str, object] | None = None, /, results: Results = None, **more: object
    ) -> pd.DataFrame:
        """Every combination: `sweep(loan_rate="8%:12%:1%", debt_share=["50%", "70%"])`."""
        varied, columns = sweeps.grid(self, {**(axes or {}), **more})
        return sweeps.evaluate(varied, columns, varied.results(results))

    def evaluate(self, cases: pd.DataFrame, results: Results = None) -> pd.DataFrame:
        """A case for each row of `cases`, whose headings are like "loan_rate (%)"."""
        varied, columns = sweeps.from_frame(self, cases)
        return sweeps.evaluate(varied, columns, varied.results(results)).set_axis(cases.index)

    def sensitivity(self, result: str | None = None, change: str = "10%") -> pd.DataFrame:
        """One result with each input `change` of itself lower and higher. Largest swing first."""
        return sweeps.sensitivity(self, self.results(result)[0], change)

    def results(self, names: Results = None) -> list[Ref]:
        """Those named, or the analysis's own. Refuses if the case lacks an input for them."""
        if not names:
            first, *others = ANALYSES[self.analysis].results
            return [*self.results(first), *self.available(map(Ref, others))]
        keys = [Ref(keyword(name)) for name in ([names] if isinstance(names, str) else names)]
        for key in keys:
            if key.quantity not in SINGLE:
                own = ANALYSES[self.analysis].results
                hint = suggestion(key.quantity, SINGLE)
                hint = hint if hint.endswith("?") else f"try {', '.join(own)}"
                raise self.refusal(key.quantity, f"there is no such result; {hint}")
            if missing := self.plan([key]).missing:
                raise Refused(self.source, frames.lacking(key, missing))
        return keys

    def assumed(self) -> dict[Ref, float]:
        """The defaults on which this analysis's results rest."""
        used = self.plan(self.available(map(Ref, ANALYSES[self.analysis].results))).used
        return {key: value for key, value in model.defaults(self.given).items() if key in used}

    def remarks(self) -> list[str]:
        """What a reader of the results should know."""
        assumed = [
            "construction in one year"
            if key.year
            else f"{key.quantity} = {units.show(value, self.unit(key.quantity))}"
            for key, value in self.assumed().items()
        ]
        return [*self.notes, *([f"Assumed: {'; '.join(assumed)}."] if assumed else [])]
