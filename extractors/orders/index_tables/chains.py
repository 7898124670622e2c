"""Tables that escalate an amount: amount, rate, amount; or a row of rates under the years.

Labels only suggest a chain. It is read if most of its steps work out, and a step that does not
can be accused only if several others do.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from calc.models.escalation.schema import ACTUAL, BASE_AMOUNT, ESCALATED, STEP_RATE
from calc.models.rates.schema import LOOSE
from calc.records.periods import first_year
from extractors.orders.index_tables.labels import Labels
from extractors.orders.rates.wording import Span, percents
from extractors.orders.table_view import TableView
from extractors.text.dates import find_financial_years
from extractors.text.numbers import Number

Place = tuple[int, int]
_HIGHEST_RATE = 20
_SOMETHING_ELSE = 0.15  # this far off, a line is not meant to follow the rate


@dataclass(frozen=True, slots=True)
class Step:
    row: int
    before: int  # columns
    after: int
    rate_at: Place
    rate: Number | Span  # a Span stands within a heading
    years: int
    periods: tuple[str, str]
    own_rate: bool = True  # it is printed in this line, or said to be for it


def read_chains(grid: TableView, labels: Labels, group: str) -> bool:
    first = next((r for r in range(len(grid.rows)) if grid.has_values(r)), 0)
    headings = [grid.heading(column, first) for column in grid.columns]
    body = range(first, len(grid.rows))
    for find in (_alternating, _rate_in_heading, _row_of_rates):
        steps = list(find(grid, labels, headings, body))
        if 2 * sum(_holds(grid, step) for step in steps) > len(steps):
            _add(grid, steps, group, labels, headings)
            return True
    return False


def _year(heading: str, last: bool = False) -> str:
    years = find_financial_years(heading)
    return years[-1 if last else 0].period if years else ""


def _is_rate(label: str, labels: Labels, numbers: Sequence[Number]) -> bool:
    if not numbers or any(not 0 < number.value <= _HIGHEST_RATE for number in numbers):
        return False
    marked = all(number.percent for number in numbers)
    named = labels.says("escalation", label) or "escalat" in label.lower().replace(" ", "")
    return named and (marked or not (labels.says("amount", label) or percents(label)))


def _amount(grid: TableView, row: int, column: int) -> Number | None:
    number = grid.number(row, column) if column in grid.columns else None
    return number if number and number.value > 0 and not number.percent else None


def _alternating(
    grid: TableView, labels: Labels, headings: list[str], body: range
) -> Iterator[Step]:
    for row in body:
        for column in grid.columns[1:-1]:
            rates = {r: number for r in body if (number := grid.number(r, column))}
            if not _is_rate(headings[column], labels, list(rates.values())):
                continue
            # One rate in a merged cell is for all the lines, but a total is a sum.
            source = row if row in rates else next(iter(rates)) if len(rates) == 1 else None
            if source is None or (source != row and labels.says("total", grid.label(row))):
                continue
            if _amount(grid, row, column - 1) and _amount(grid, row, column + 1):
                periods = (
                    _year(headings[column - 1]),
                    _year(headings[column + 1]) or _year(headings[column]),
                )
                years = first_year(periods[1]) - first_year(periods[0]) if all(periods) else 1
                at, rate = (source, column), rates[source]
                yield Step(row, column - 1, column + 1, at, rate, max(years, 1), periods)


def _rate_in_heading(
    grid: TableView, labels: Labels, headings: list[str], body: range
) -> Iterator[Step]:
    found: list[Step] = []
    for column, heading in enumerate(headings):
        rates = [rate for rate in percents(heading) if 0 < rate.value <= _HIGHEST_RATE]
        if len(rates) != 1 or not labels.says("escalation", heading):
            continue
        at = max(range(body.start), key=lambda row: len(grid.rows[row][column])), column
        options = [
            [
                Step(
                    row, before, column, at, rates[0], 1, (_year(headings[before]), _year(heading))
                )
                for row in body
                if _amount(grid, row, before)
                and _amount(grid, row, column)
                and not labels.says("total", grid.label(row))
            ]
            for before in reversed(range(column))
        ]
        found += max(options, key=lambda steps: sum(_holds(grid, s) for s in steps), default=[])
    return iter(sorted(found, key=lambda step: step.row))


def _row_of_rates(
    grid: TableView, labels: Labels, headings: list[str], body: range
) -> Iterator[Step]:
    years = {column: year for column, heading in enumerate(headings) if (year := _year(heading))}
    rows = {r: {c: number for c in years if (number := grid.number(r, c))} for r in body}
    rate_rows = [r for r in body if _is_rate(grid.label(r), labels, list(rows[r].values()))]
    if len(rate_rows) != 1:
        return
    for row in (r for r in body if r not in rate_rows):
        steps = [
            Step(row, c - 1, c, (rate_rows[0], c), rate, 1, (years[c - 1], years[c]), False)
            for c, rate in rows[rate_rows[0]].items()
            if c - 1 in years
            and first_year(years[c]) - first_year(years[c - 1]) == 1
            and _amount(grid, row, c - 1)
            and _amount(grid, row, c)
        ]
        if 2 * sum(_holds(grid, step) for step in steps) > len(steps):
            yield from steps


def _miss(grid: TableView, step: Step) -> tuple[float, float, float]:
    """How far the printed amount is off, what rounding allows, and the amount."""
    before, after = grid.printed(step.row, step.before), grid.printed(step.row, step.after)
    assert before is not None and after is not None
    factor = (1 + step.rate.value / 100) ** step.years
    rate_error = 0.005 * 10.0 ** -max(step.rate.decimals, 1) * step.years
    allowed = 0.5 * (10.0**-after.decimals + factor * 10.0**-before.decimals)
    return (
        abs(after.value - before.value * factor),
        allowed + before.value * rate_error,
        after.value,
    )


def _holds(grid: TableView, step: Step) -> bool:
    miss, allowed, _ = _miss(grid, step)
    return miss <= allowed * 1.001


def _add(
    grid: TableView, steps: Sequence[Step], group: str, labels: Labels, headings: list[str]
) -> None:
    rates: set[Place] = set()
    ends: dict[int, int] = {}
    for step in steps:
        label = grid.label(step.row)
        fields = {
            "group": group,
            "label": label if len(label) > 2 and not grid.turned else "amount",
        }
        terms = {"line": str(step.row), "step": str(step.after)}
        if ends.get(step.row) != step.before:
            grid.add(
                step.row, step.before, BASE_AMOUNT, period=step.periods[0], terms=terms, **fields
            )
        if step.rate_at not in rates:
            shared = sum(other.rate_at == step.rate_at for other in steps) > 1
            described: dict[str, Any] = {"period": step.periods[1], "group": group}
            own = {"step": terms["step"]} if shared else terms
            heading = headings[step.rate_at[1]] if step.own_rate else grid.label(step.rate_at[0])
            if step.years == 1 and labels.says("actual_inflation", heading):
                own = own | {ACTUAL: "yes"}
            if isinstance(step.rate, Span):
                grid.add_part(*step.rate_at, step.rate, STEP_RATE, terms=own, **described)
            else:
                grid.add(*step.rate_at, STEP_RATE, unit="%", terms=own, **described)
            rates.add(step.rate_at)
        terms = terms | {"years": str(step.years)} | ({} if _sure(grid, step, steps) else LOOSE)
        grid.add(step.row, step.after, ESCALATED, period=step.periods[1], terms=terms, **fields)
        ends[step.row] = step.after


def _sure(grid: TableView, step: Step, steps: Sequence[Step]) -> bool:
    miss, _, amount = _miss(grid, step)
    peers = [s for s in steps if s is not step and (step.own_rate or s.row == step.row)]
    enough = sum(_holds(grid, peer) for peer in peers) >= (2 if step.own_rate else 3)
    return _holds(grid, step) or (enough and miss / amount < _SOMETHING_ELSE)
