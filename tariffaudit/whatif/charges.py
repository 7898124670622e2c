"""What-if on an asset's annual fixed charges. It answers as a `Project` does, by financial year."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import isfinite, nan, prod
from typing import Self

import pandas as pd

from calc.facts.fixed_charges.quantities import CHARGES, COMPONENTS, LAKH, RATE, describe, position
from calc.formulas.expr import Ref
from calc.models.fixed_charges.asset import Asset
from calc.records import units
from calc.records.prices import year_name
from extractors.errors import Refused
from tariffaudit.whatif import charge_keys, values
from tariffaudit.whatif.values import BadValue

MOST_CASES = 20_000
_TIMES = re.compile(r"\s*[x×*]\s*(\d*\.?\d+)\s*", re.I)
# The calendar is no assumption, and an O&M norm moves the charges just as its quantity does.
_NOT_MOVED = ("days_in_", "om_quantity")
Results = str | Sequence[str] | None


@dataclass(frozen=True)
class Charges:
    """From `stored_case`. Never changed in place, and bad input raises `Refused`."""

    asset: Asset
    source: str  # the order
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.asset.name

    def refusal(self, key: str, cause: str) -> Refused:
        return Refused(self.source, f"{key[:80]}: {cause}")

    def set(self, changes: Mapping[str, object] | None = None, /, **more: object) -> Self:
        """`set(loan_rate="9%")` for all years; `set({"additions[2025-26]": "Rs 5 crore"})`."""
        changed = self
        for key, typed in (*(changes or {}).items(), *more.items()):
            try:
                changed = changed._with(key, typed)
            except BadValue as error:
                raise self.refusal(key, str(error)) from None
        return changed

    def summary(self) -> pd.DataFrame:
        """By year: the components, the charges, and the charges that the order prints."""
        frame = self._by_year([*COMPONENTS, CHARGES])
        printed = [self.asset.published.get(year, nan) for year in self.asset.years]
        return frame.assign(**{f"published ({LAKH})": printed})

    def schedule(self) -> pd.DataFrame:
        """By year: every line of the working."""
        lines = {*self.asset.used, *self.asset.formulas}
        return self._by_year(sorted({line.quantity for line in lines}, key=position))

    def inputs(self) -> pd.DataFrame:
        """By key: label, value, unit, and where it comes from."""
        rows = []
        for line in sorted(self.asset.used, key=lambda r: (position(r.quantity), r.year)):
            label, unit = describe(line.quantity)
            value = float(f"{self.asset.inputs[line] / units.scale(unit):.12g}")
            rows.append((charge_keys.key_of(line), label, value, unit, self.asset.sources[line]))
        columns = ["quantity", "label", "value", "unit", "origin"]
        return pd.DataFrame(rows, columns=columns).set_index("quantity")

    def sweep(
        self, axes: Mapping[str, object] | None = None, /, results: Results = None, **more: object
    ) -> pd.DataFrame:
        """Every combination, with a row for each year: `sweep(benchmark_rate="8:10:0.5%")`."""
        read = {}
        for key, typed in {**(axes or {}), **more}.items():
            try:
                name, _ = charge_keys.read_key(key, self.asset)
                read[key] = name, charge_keys.read_series(name, typed)
            except BadValue as error:
                raise self.refusal(key, str(error)) from None
        if not read or prod(len(series) for _, series in read.values()) > MOST_CASES:
            raise Refused(self.source, f"name an input, and at most {MOST_CASES:,} cases")
        names, rows = self._results(results), []
        for case in product(*(series for _, series in read.values())):
            changed, row = self, {}
            for (key, (name, _)), value in zip(read.items(), case, strict=True):
                unit = describe(name).unit
                changed = changed.set({key: f"{value / units.scale(unit):.15g} {unit}"})
                row[_heading(key, unit)] = round(value / units.scale(unit), 10)
            years = changed._by_year(names).reset_index().to_dict("records")
            rows += [{**row, **{str(k): v for k, v in year.items()}} for year in years]
        return pd.DataFrame(rows)

    def sensitivity(self, result: str | None = None, change: str = "10%") -> pd.DataFrame:
        """A result's sum over the years, with each input `change` of itself lower and higher."""
        try:
            step = values.read_step(change)
        except BadValue as error:
            raise self.refusal("change", str(error)) from None
        (name,), asset, rows = self._results(result), self.asset, []

        def outcome(moved: Mapping[Ref, float]) -> float:
            solved = asset.given(moved).solve()
            return sum(solved.get(Ref(name, year), 0.0) for year in asset.years)

        used = {line: asset.inputs[line] for line in asset.used if asset.inputs[line]}
        for quantity in sorted({line.quantity for line in used}, key=position):
            if not quantity.startswith(_NOT_MOVED):
                own = {line: value for line, value in used.items() if line.quantity == quantity}
                ends = [outcome({k: v * f for k, v in own.items()}) for f in (1 - step, 1 + step)]
                rows.append((quantity, 100 - 100 * step, 100 + 100 * step, "%", *ends))
        columns = ["input", "low", "high", "unit", "result_at_low", "result_at_high"]
        frame = pd.DataFrame(rows, columns=columns).set_index("input")
        frame["swing"] = (frame["result_at_high"] - frame["result_at_low"]).abs().round(9)
        frame["result"], frame["base"] = f"{name}, all years ({LAKH})", outcome({})
        return frame[frame["swing"] > 0].sort_values("swing", ascending=False, kind="stable")

    def remarks(self) -> list[str]:
        """What a reader of the results should know."""
        taken = {line.quantity for line in self.asset.used if self._is_as_printed(line)}
        fixed = [describe(name).label for name in sorted(taken, key=position)]
        remark = f"Taken as printed, so no other input moves them: {'; '.join(fixed)}."
        return [*self.notes, *([remark] if fixed else [])]

    def _is_as_printed(self, line: Ref) -> bool:
        derived = (*COMPONENTS, "loan_addition", "equity_addition", "average_block", RATE)
        is_changed = self.asset.sources[line] == charge_keys.SET
        return line.quantity in derived and bool(self.asset.inputs[line]) and not is_changed

    def _with(self, key: str, typed: object) -> Self:
        name, lines = charge_keys.read_key(key, self.asset)
        if times := _TIMES.fullmatch(str(typed)):
            now = self.asset.solve()
            changes = {line: now[line] * float(times[1]) for line in lines if line in now}
        else:
            changes = dict.fromkeys(lines, charge_keys.read_value(name, typed))
        for line, value in changes.items():
            charge_keys.check_limits(line, value)
        asset = self.asset.given(changes, charge_keys.SET)
        try:
            is_solved = all(map(isfinite, asset.solve().values()))
        except (KeyError, ZeroDivisionError):
            is_solved = False
        if not is_solved:
            raise BadValue("the order does not give the other inputs that this would need")
        if asset.used.isdisjoint(changes):
            raise BadValue("it would change nothing; --inputs lists what the charges rest on")
        return replace(self, asset=asset)

    def _results(self, names: Results) -> list[str]:
        wanted = [names] if isinstance(names, str) else list(names or [CHARGES])
        known = {line.quantity for line in self.asset.formulas}
        known = {name for name in known if describe(name).unit == LAKH}
        for name in (name for name in wanted if name not in known):
            raise self.refusal(name, f"there is no such result; try {CHARGES}, or see --schedule")
        return wanted

    def _by_year(self, names: Sequence[str]) -> pd.DataFrame:
        solved, years, columns = self.asset.solve(), self.asset.years, {}
        for name in names:
            if any(Ref(name, year) in solved for year in years):
                unit = describe(name).unit
                column = [solved.get(Ref(name, year), nan) / units.scale(unit) for year in years]
                columns[_heading(name, unit)] = column
        return pd.DataFrame(columns, pd.Index(map(year_name, years), name="period")).round(10)


def _heading(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
