"""The working behind a value, cut down to what a person will read.

A levelised figure rests on thousands of steps. A row of years is shown by its values and the
working of one year, and the walk stops at a given depth. `sources` has no such limit.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import isclose, prod

from calc.records import units
from calc.records.checks import Step
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence, holds, row_label, row_of, year_of

_SHORTEST_ROW = 4  # fewer years are shown one by one
_MOST_RUNS = 6


@dataclass(frozen=True, slots=True)
class Working:
    """One step, or a row of years with the working of one of them."""

    key: str
    depth: int
    label: str
    value: float | None
    unit: str
    result: str  # the value, or the row's values, in words
    formula: str
    worked: str
    sums: str  # of a levelised figure
    inputs: tuple[str, ...]
    printed: str  # where the document prints it, with the verdicts
    years: dict[int, float | None]  # of a row; `value` and `worked` are then of `worked_year`
    worked_year: int | None


def in_rows(steps: Iterable[Step], shortest: float = _SHORTEST_ROW) -> list[list[Step]]:
    rows = defaultdict(list)
    for step in steps:
        rows[row_of(step) if year_of(step) else step.key].append(step)
    found = []
    for row in rows.values():
        row.sort(key=lambda step: year_of(step) or 0)
        found += [row] if len(row) >= shortest else [[step] for step in row]
    return found


def derivation(evidence: Evidence, top: Step, depth: int | None) -> tuple[list[Working], int]:
    """Each formula under the first that uses it, and how many were left out at the edge.

    With no `depth`, it is every step of every year.
    """
    shortest = float("inf") if depth is None else _SHORTEST_ROW
    below: dict[str, list[list[Step]]] = defaultdict(list)
    seen, queue, left_out = {top.key}, deque([(top, 0)]), 0
    while queue:
        step, level = queue.popleft()
        for row in in_rows(evidence.inputs(step), shortest):
            sample = _sample(row)
            if sample.inputs and sample.key not in seen:
                seen.update(each.key for each in row)
                if depth is not None and level >= depth:
                    left_out += 1
                else:
                    below[step.key].append(row)
                    queue.append((sample, level + 1))

    lines, stack = [], [([top], 0)]
    while stack:
        row, level = stack.pop()
        lines.append(_working(evidence, row, level))
        stack += [(each, level + 1) for each in reversed(below[_sample(row).key])]
    return lines, left_out


def _sample(row: Sequence[Step]) -> Step:
    return next((step for step in row if step.inputs), row[0])


def _working(evidence: Evidence, row: Sequence[Step], depth: int) -> Working:
    sample, is_row = _sample(row), len(row) > 1
    checks = [check for step in row for check in evidence.verdicts.get(step.key, ())]
    where = words.place(*checks) or "printed"
    sums = levelised_sums(evidence, sample)
    return Working(
        key=sample.key,
        depth=depth,
        label=label_of(row),
        value=sample.value,
        unit=sample.unit,
        result=result_of(row),
        formula=_levelising(evidence, sample) if sums else sample.formula,
        worked=sample.worked,
        sums=sums,
        inputs=tuple(step.key for step in evidence.inputs(sample)),
        printed=f"{where}: {words.tally(checks)}{_stand_in(evidence, sample)}" if checks else "",
        years={year_of(step) or 0: step.value for step in row} if is_row else {},
        worked_year=year_of(sample) if is_row else None,
    )


def _stand_in(evidence: Evidence, step: Step) -> str:
    """Where a doubtful formula misses the printed figure, the audit goes on with the figure."""
    for check in evidence.verdicts.get(step.key, ()):
        ours = check["recomputed"]
        if (
            check["verdict"] in words.UNDECIDED
            and ours is not None
            and not holds(step, ours, check["unit"])
        ):
            return (
                f"; taken as printed, though this formula gives {words.amount(ours, check['unit'])}"
            )
    return ""


def label_of(row: Sequence[Step]) -> str:
    if len(row) == 1:
        return row[0].label
    return f"{row_label(row[0])}, {words.spans((year_of(step) or 0 for step in row), 'year')}"


def result_of(row: Sequence[Step]) -> str:
    """Such as "35.76 (years 1-12), 5.345 (years 13-35) Rs lakh"."""
    if len(row) == 1:
        return words.amount(row[0].value, row[0].unit)
    runs = [
        (text, [year_of(step) or 0 for step in run])
        for text, run in groupby(row, lambda step: words.digits(step.value))
    ]
    if len(runs) == 1:
        return f"{words.amount(row[0].value, row[0].unit)} each year"
    parts = [
        f"{units.with_unit(text, '%') if row[0].unit == '%' else text}"
        f" ({words.spans(years, 'year')})"
        for text, years in runs
    ]
    text = ", ".join(parts if len(parts) <= _MOST_RUNS else [*parts[:3], "…", parts[-1]])
    return text if row[0].unit == "%" else units.with_unit(text, row[0].unit)


def units_note(evidence: Evidence, lines: Sequence[Working]) -> str:
    """A formula that would not come out in the document's units is worked in the base units."""
    restated = dict.fromkeys(
        unit
        for line in lines
        for unit in (line.unit, *(evidence.steps[key].unit for key in line.inputs))
        if units.base(unit) != unit and units.base(unit) in line.worked
    )
    sizes = (f"1 {unit} is {units.scale(unit):g} {units.base(unit)}" for unit in restated)
    return f"Some steps are worked in other units: {', '.join(sizes)}." if restated else ""


def levelised_sums(evidence: Evidence, step: Step, years: int | None = None) -> str:
    """The two sums of a levelised figure, which its worked formula abridges; else empty.

    With `years`, they are the sums over only the first so many.
    """
    rows = in_rows(evidence.inputs(step))
    table = [[each.value for each in row if each.value is not None] for row in rows]
    lengths = {*map(len, rows), *map(len, table)}
    if len(rows) < 2 or step.value is None or len(lengths) > 1 or lengths == {1}:
        return ""
    weights = [prod(year) for year in zip(*table[1:], strict=True)]
    products = [value * weight for value, weight in zip(table[0], weights, strict=True)]
    if not sum(weights) or not sum(weights[:years]):
        return ""
    # Steps keep their formula only in words, so the arithmetic must show that this is it.
    if not any(products) or not isclose(sum(products) / sum(weights), step.value, rel_tol=1e-9):
        return ""
    above, under = sum(products[:years]), sum(weights[:years])
    result = words.amount(above / under, step.unit)
    return f"{words.digits(above)} / {words.digits(under)} = {result}"


def _levelising(evidence: Evidence, step: Step) -> str:
    """A levelised figure's formula, without a term for each year."""
    rows = in_rows(evidence.inputs(step))
    value, *weights = (row_label(row[0]) for row in rows)
    weight, years = " × ".join(weights), words.spans((year_of(s) or 0 for s in rows[0]), "year")
    return f"sum of ({value} × {weight}) / sum of ({weight}), over {years}"
