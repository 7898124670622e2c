"""Many cases of one project: a grid, the rows of a frame, or each input moved in turn."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import prod
from typing import TypeVar

import numpy as np
import pandas as pd

from calc.formulas.expr import Ref
from calc.models.finance.limits import INPUTS, RELATIONS
from calc.models.finance.quantities import QUANTITIES
from calc.models.finance.sweep import Column, sweep
from calc.records import units
from extractors.errors import Refused
from tariffaudit.whatif import frames, values
from tariffaudit.whatif.plant import Plant
from tariffaudit.whatif.values import MOST_CASES, BadValue

P = TypeVar("P", bound=Plant)
Columns = dict[Ref, Column]
_HEADING = re.compile(r"(.*?)\s*(?:\((.*)\))?\s*")
_MOST_NOTES = 200  # finding out why a case has no answer is slow


def _input(key: str) -> str:
    name = values.read_key(key)
    if name not in INPUTS:
        raise BadValue("only a number can be swept; set it instead")
    return name


def grid(plant: P, axes: Mapping[str, object]) -> tuple[P, Columns]:
    read = []
    for key, typed in axes.items():
        try:
            series, unit = values.read_series(_input(key), typed)
        except BadValue as error:
            raise plant.refusal(key, str(error)) from None
        read.append((_input(key), np.array(series), unit))
    if prod(len(series) for _, series, _ in read) > MOST_CASES:
        raise Refused(plant.source, f"that is more than {MOST_CASES:,} cases; take larger steps")
    mesh = np.meshgrid(*(series for _, series, _ in read), indexing="ij")
    return _prepared(plant, [(n, m.ravel(), u) for (n, _, u), m in zip(read, mesh, strict=True)])


def from_frame(plant: P, cases: pd.DataFrame) -> tuple[P, Columns]:
    read = []
    for title, column in cases.items():
        key, unit = _HEADING.fullmatch(" ".join(str(title).split())).groups("")  # type: ignore[union-attr]
        try:
            name = _input(key)
            if not unit and not values.is_plain(name):
                raise BadValue(f"its heading needs a unit, as in '{frames.heading(plant, name)}'")
            unit = values.read_unit(name, unit) if unit else QUANTITIES[name].unit
            if column.dtype.kind not in "iuf":
                raise BadValue("its column must hold numbers only")
        except BadValue as error:
            raise plant.refusal(str(title), str(error)) from None
        numbers, scale = column.to_numpy(float), units.scale(unit)
        read.append((name, numbers if scale == 1 else numbers * scale, unit))
    return _prepared(plant, read)


def _prepared(plant: P, read: Sequence[tuple[str, Column, str]]) -> tuple[P, Columns]:
    """The plant set to the first case, which settles its formulas; and all cases, checked."""
    columns = {Ref(name): column for name, column, _ in read}
    if not read or not len(read[0][1]):
        raise Refused(plant.source, "there is nothing to sweep; name an input and its values")
    if len(columns) < len(read):
        raise Refused(plant.source, "an input is swept twice")
    first = {}
    for name, column, unit in read:
        unit = unit or plant.unit(name)
        with np.errstate(invalid="ignore"):
            holds = INPUTS[name].hold(column)
        if not holds.all():
            wrong = column[~holds]
            raise plant.refusal(name, values.out_of_limits(name, float(wrong[0]), unit))
        first[name] = f"{column[0] / units.scale(unit):.15g} {unit}"
    plant = plant.set(first)
    for relation in RELATIONS:
        keys = tuple(map(Ref, relation.names))
        way = plant.plan(keys)
        if not way.missing and not way.used.isdisjoint(columns):
            found = sweep(plant.form, plant.with_defaults, columns, keys)
            for row in np.flatnonzero(~relation.holds(*found.values()))[:1]:
                raise plant.impossible({k: float(found[k][row]) for k in keys}, relation.otherwise)
    return plant, columns


def evaluate(plant: Plant, columns: Columns, results: Sequence[Ref]) -> pd.DataFrame:
    read = plant.plan(results).used
    for key in (key for key in columns if key not in read):
        named = " or ".join(result.quantity for result in results)
        raise plant.refusal(key.quantity, f"it has no bearing on {named}; choose another result")
    found = sweep(plant.form, plant.with_defaults, columns, tuple(results))
    table = {}
    for key, column in (columns | found).items():
        shown = column / units.scale(plant.unit(key.quantity))
        if key in columns:
            shown.round(10, out=shown)
        table[frames.heading(plant, key.quantity)] = shown
    frame = pd.DataFrame(table, copy=False)
    blank = np.flatnonzero(np.isnan(sum(found.values())))
    if len(blank):
        notes = np.full(len(frame), "", object)
        notes[blank] = "no single value"
        for row in blank[:_MOST_NOTES]:
            case = {**plant.given, **{key: float(column[row]) for key, column in columns.items()}}
            failures = replace(plant, given=case).solve(results).failures
            notes[row] = "; ".join(f"{key.quantity}: {why}" for key, why in failures.items())
        frame["note"] = notes
    return frame


def sensitivity(plant: Plant, result: Ref, change: str) -> pd.DataFrame:
    try:
        step = values.read_step(change)
    except BadValue as error:
        raise plant.refusal("change", str(error)) from None
    base = plant.solve([result])
    if base.failures:
        raise plant.refusal(result.quantity, next(iter(base.failures.values())))

    scale, used, rows = units.scale(plant.unit(result.quantity)), plant.plan([result]).used, []
    for key, value in plant.given.items():
        limits = INPUTS.get(key.quantity)
        if key not in used or key.year or not (value and limits) or key.quantity == "hours":
            continue
        move = max(round(value * step), 1) if limits.whole else abs(value) * step
        ends = [_possible(plant, key, end) for end in (value - move, value + move)]
        outcomes = [end.solve([result]).values[result] / scale for end in ends]
        shown = [frames.line(plant, key, end.given[key])[2] for end in ends]
        rows.append((key.quantity, *shown, plant.unit(key.quantity), *outcomes))
    columns = ["input", "low", "high", "unit", "result_at_low", "result_at_high"]
    frame = pd.DataFrame(rows, columns=columns).set_index("input")
    frame["swing"] = (frame["result_at_high"] - frame["result_at_low"]).abs().round(12)
    frame["result"] = frames.heading(plant, result.quantity)
    frame["base"] = base.values[result] / scale
    return frame.sort_values("swing", ascending=False, kind="stable")


def _possible(plant: P, key: Ref, value: float) -> P:
    """The plant with this value; or unchanged, where the value is impossible."""
    moved = replace(plant, given={**plant.given, key: value})
    try:
        moved.check_relations([key.quantity])
    except Refused:
        return plant
    return moved if INPUTS[key.quantity].hold(value) else plant
