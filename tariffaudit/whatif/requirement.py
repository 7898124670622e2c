"""What-if on a licensee's revenue requirement. It answers as a `Project` does, line by line."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from math import copysign, isfinite, nan, prod
from typing import Self

import pandas as pd

from calc.facts.fact import ALL, MONEY
from calc.formulas.notation import in_words
from calc.models.distribution import current
from calc.models.distribution.energy import LOSS, REQUIRED, SALES
from calc.models.distribution.model import Entry, Line, Model, Statement, Values
from calc.records import units
from calc.records.series import Indices
from extractors.errors import Refused
from tariffaudit.whatif import requirement_keys as keys
from tariffaudit.whatif import values
from tariffaudit.whatif.values import BadValue

MOST_CASES = 20_000
COST_OF_SUPPLY, TARIFF_RISE = "average_cost_of_supply", "tariff_rise"
_UNITS = {SALES: "MU", REQUIRED: "MU", LOSS: "%", COST_OF_SUPPLY: "Rs/kWh", TARIFF_RISE: "%"}
_LABELS = {
    COST_OF_SUPPLY: "Requirement for each unit sold",
    TARIFF_RISE: "Gap as a share of revenue",
}
_PAISE = 1000  # a unit, for a crore over a million units
_NIL = 1e-9
Results = str | Sequence[str] | None


@dataclass(frozen=True)
class Requirement:
    """From `stored_case`. Never changed in place, and bad input raises `Refused`."""

    model: Model
    statement: Statement
    source: str  # the order
    given: Mapping[int, float] = field(default_factory=dict)  # by line
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.statement.name

    def refusal(self, key: str, cause: str) -> Refused:
        return Refused(self.source, f"{key[:80]}: {cause}")

    def set(self, changes: Mapping[str, object] | None = None, /, **more: object) -> Self:
        """`set(return_rate="14%", distribution_loss="-1%", power_purchase="x1.05")`."""
        changed = self
        for key, typed in (*(changes or {}).items(), *more.items()):
            try:
                changed = changed._with(key, typed)
            except BadValue as error:
                raise self.refusal(key, str(error)) from None
        return changed

    def on_indices(self, indices: Indices, as_of: datetime.date | None) -> Self:
        rates = current.current_rates(self.model, self._lines, indices, as_of)
        given = {**self.given, **current.changes(rates)}
        return replace(self, given=given, notes=(*self.notes, *current.notes(rates)))

    def value(self, key: str | None = None) -> float:
        """A line of the summary, in its unit there; by default the total requirement."""
        return self._results(self._values)[self._result_keys(key)[0]]

    def summary(self) -> pd.DataFrame:
        """By line: as printed, as changed, and the change, also in paise for each unit sold."""
        before, after = self._results(self.model.solve()), self._results(self._values)
        rows = []
        for key, value in after.items():
            entry, unit = self._entries.get(key), self._unit(key)
            label = self.model.lines[entry.line].name if entry else _LABELS[key]
            paise = nan
            if unit == MONEY and before.get(SALES):
                paise = _PAISE * (value / after[SALES] - before[key] / before[SALES])
            rows.append((key, label, unit, before[key], value, value - before[key], paise))
        columns = ["line", "label", "unit", "published", "recomputed", "change", "paise/kWh"]
        return pd.DataFrame(rows, columns=columns).set_index("line").round(9)

    def schedule(self) -> pd.DataFrame:
        """Every line that the summary rests on, each after those that it is worked from."""
        numbers = {at: number for number, at in enumerate(self._lines, 1)}
        rows = []
        for at, number in numbers.items():
            line = self.model.lines[at]
            shown = (round(v / _size(line), 9) for v in (line.printed, self._values[at]))
            rows.append(
                (number, line.label, line.unit, *shown, _working(line, numbers), line.place)
            )
        columns = ["number", "label", "unit", "published", "recomputed", "working", "place"]
        return pd.DataFrame(rows, columns=columns).set_index("number")

    def inputs(self) -> pd.DataFrame:
        """By key: label, value, unit, whose it is, and where it comes from."""
        rows = []
        for key, lines in keys.input_lines(self.model, self.statement).items():
            for at in lines:
                line = self.model.lines[at]
                value = (self._values[at] - keys.spread_of(key, line)) / _size(line)
                origin = "set by you" if at in self.given else line.place
                shown = line.name, round(value, 9), line.unit, keys.whose(line)
                rows.append((key, *shown, origin, line.figure_id))
        columns = ["quantity", "label", "value", "unit", "of", "origin", "figure_id"]
        return pd.DataFrame(rows, columns=columns).set_index("quantity")

    def sweep(
        self, axes: Mapping[str, object] | None = None, /, results: Results = None, **more: object
    ) -> pd.DataFrame:
        """Every combination: `sweep(return_rate="13:16:1%")`."""
        read = {}
        for key, typed in {**(axes or {}), **more}.items():
            try:
                line = self.model.lines[keys.read_key(key, self.model, self.statement)[1][0]]
                read[key] = line.unit, keys.read_series(typed, line)
            except BadValue as error:
                raise self.refusal(key, str(error)) from None
        if not read or prod(len(series) for _, series in read.values()) > MOST_CASES:
            raise Refused(self.source, f"name an input, and at most {MOST_CASES:,} cases")
        names, rows = self._result_keys(results), []
        if not results:
            names += [key for key in ("gap", COST_OF_SUPPLY) if key in self._results(self._values)]
        for case in product(*(series for _, series in read.values())):
            changed, row = self, {}
            for (key, (unit, _)), value in zip(read.items(), case, strict=True):
                shown = round(value / units.scale(unit), 10)
                changed, row[f"{key} ({unit})"] = changed.set({key: f"{shown} {unit}"}), shown
            found = self._results(changed._values)
            rows.append(row | {f"{name} ({self._unit(name)})": found[name] for name in names})
        return pd.DataFrame(rows).round(9)

    def sensitivity(self, result: str | None = None, change: str = "10%") -> pd.DataFrame:
        """A result with each input `change` of itself lower and higher."""
        try:
            step = values.read_step(change)
        except BadValue as error:
            raise self.refusal("change", str(error)) from None
        (name,), rows = self._result_keys(result), []
        for key in keys.input_lines(self.model, self.statement):
            ends = [
                self.set({key: f"x{factor:.12f}"}).value(name) for factor in (1 - step, 1 + step)
            ]
            rows.append((key, 100 - 100 * step, 100 + 100 * step, "%", *ends))
        columns = ["input", "low", "high", "unit", "result_at_low", "result_at_high"]
        frame = pd.DataFrame(rows, columns=columns).set_index("input")
        frame["swing"] = (frame["result_at_high"] - frame["result_at_low"]).abs().round(9)
        frame["result"], frame["base"] = f"{name} ({self._unit(name)})", self.value(name)
        return frame[frame["swing"] > 0].sort_values("swing", ascending=False, kind="stable")

    def remarks(self) -> list[str]:
        """What a reader of the results should know."""
        model, lines = self.model, self.model.lines
        used = (lines[at] for at in self._lines if abs(self._values[at]) > _NIL)
        assumed = dict.fromkeys(line.assumption for line in used if line.assumption)
        remarks = [*self.notes, *(f"Assumed: {each}." for each in assumed)]
        fixed = [
            lines[entry.line].name
            for entry in self.statement.entries
            if entry.part_of and lines[entry.line].printed and not model.worked_share(entry.line)
        ]
        if fixed:
            remarks.append(f"Taken as printed, as no working was found: {'; '.join(fixed)}.")
        return remarks

    @cached_property
    def _values(self) -> Values:
        return self.model.solve(self.given)

    @cached_property
    def _lines(self) -> list[int]:
        return sorted(self.model.behind((e.line for e in self.statement.entries), assumed=True))

    @cached_property
    def _entries(self) -> dict[str, Entry]:
        return keys.entry_keys(self.model, self.statement)

    def _unit(self, key: str) -> str:
        return _UNITS.get(key, MONEY)

    def _results(self, solved: Values) -> dict[str, float]:
        found = {key: solved[entry.line] * entry.factor for key, entry in self._entries.items()}
        total = self.statement.requirement
        if total and found.get(SALES):
            found[COST_OF_SUPPLY] = 10 * solved[total.line] * total.factor / found[SALES]
        if "gap" in found and found.get("revenue"):
            found[TARIFF_RISE] = 100 * found["gap"] / found["revenue"]
        return found

    def _result_keys(self, names: Results) -> list[str]:
        known, total = self._results(self._values), self.statement.requirement
        wanted = (
            [names] if isinstance(names, str) else list(names or [total.head if total else "gap"])
        )
        for name in (name for name in wanted if name not in known):
            raise self.refusal(name, f"there is no such result; there are {', '.join(known)}")
        return wanted

    def _with(self, key: str, typed: object) -> Self:
        name, lines = keys.read_key(key, self.model, self.statement)
        line_at, now, changes = self.model.lines, self._values, {}
        change = keys.read_change(typed, line_at[lines[0]])
        for at in lines:
            line = line_at[at]
            if line.unit == "%":
                spread = keys.spread_of(name, line)
                value = change(now[at] - spread)
                keys.check_limits(name, line, value)
                changes[at] = value + spread
            else:
                changes[at] = self._amount(name, at, lines, change)
        changed = replace(self, given={**self.given, **changes})
        if not all(isfinite(changed._values[at]) for at in self._lines):
            raise BadValue("the order's workings have no answer with that")
        return changed

    def _amount(self, name: str, at: int, lines: Sequence[int], change: keys.Change) -> float:
        """A value is given as the summary shows it. The licensees share a total's change."""
        lead = next((each for each in lines if self.model.lines[each].licensee == ALL), at)
        line, entry = self.model.lines[lead], self._entries.get(name)
        size = copysign(units.scale(line.unit), entry.factor if entry else 1)
        now = self._values[lead] * size
        keys.check_limits(name, line, value := change(now))
        return value / size if lead == at else self._values[at] * value / now


def _size(line: Line) -> float:
    return 0.01 if line.unit == "%" else 1.0


def _working(line: Line, numbers: Mapping[int, int]) -> str:
    text = "as printed"
    if line.formula:
        text = in_words(line.formula, lambda slot: f"[{numbers[line.inputs[slot.year or 0]]}]")
    text += "".join(f" + [{numbers[at]}]" for at in line.changes)
    return f"assumed: {text}" if line.assumption else text
