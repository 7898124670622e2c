"""Rates that a table builds up line by line: the benchmark, the spread, the rate."""

import re
from dataclasses import dataclass
from typing import Any

from calc.models.rates.schema import LOOSE, QUOTED, rate_quantity, spread_quantity
from calc.records.periods import first_year
from extractors.orders.rates.benchmark import Benchmarks, is_day, periods
from extractors.orders.rates.parts import HIGHEST_RATE, LOWEST_RATE, Statement
from extractors.orders.rates.sentence import Sentence
from extractors.orders.table_view import TableView
from extractors.text.dates import find_dates, find_financial_years

_PLAIN_RATE = re.compile(
    r"(?:(?:total|applicable|effective|normative|approved) )?rate"
    r"(?: (?:allowed|approved|considered|applicable))?(?: ?\(%\))?",
    re.I,
)


@dataclass(frozen=True, slots=True)
class _Line:
    row: int
    label: str
    role: str  # "benchmark", "spread" or "rate"
    purpose: str
    statement: Statement | None  # what the label itself says of benchmark and spread


def read_rows(
    grid: TableView, benchmarks: Benchmarks, purpose: str, group: str, history: str
) -> bool:
    """`history` is the group of a benchmark table that these lines go on from."""
    lines: list[_Line] = []
    for row in range(len(grid.rows)):
        after_spread = bool(lines) and (lines[-1].role, lines[-1].row) == ("spread", row - 1)
        if line := _line(grid, row, benchmarks, after_spread):
            lines.append(line)
    first = next((r for r in range(len(grid.rows)) if grid.has_values(r)), 0)
    found = False
    for column in grid.columns:
        here = [line for line in lines if _fits(grid, line, column)]
        if not here or not _worth_reading(grid, here, bool(history)):
            continue
        heading = grid.heading(column, first, spread=True)
        name = history or f"{group}.{column}"
        # A second benchmark starts a second sum.
        for count, block in enumerate(_sums(here)):
            own = name if count == 0 else f"{name}.{count}"
            _read_sum(grid, column, block, benchmarks, heading, purpose, own)
        found = True
    return found


def _line(grid: TableView, row: int, benchmarks: Benchmarks, after_spread: bool) -> _Line | None:
    label, wording = grid.label(row), benchmarks.wording
    if not label or len(label) > 200 or wording.has("equity_return", "roe", label):
        return None
    interest, named = wording.says("interest", label), benchmarks.mentions(label)
    interest |= after_spread and not named and bool(_PLAIN_RATE.fullmatch(label))
    adds = wording.says("spread", label) or re.search(r"basis\s+point|\bbps\b", label, re.I)
    if not (interest or named or adds):
        return None
    sentence = Sentence(label, benchmarks)
    purpose = sentence.purposes[0].name if sentence.purposes else ""
    statement = sentence.statements()[0] if sentence.spreads else None
    leads = wording.pattern("rate_word", "plus", "spread").match(label.lstrip("(+ "))
    if adds and (leads or not (interest or named)):
        return _Line(row, label, "spread", purpose, None)
    if statement:
        return _Line(row, label, "rate", purpose, statement)
    if named and not (interest and purpose) and not re.search(r"\+|\bplus\b", label):
        return _Line(row, label, "benchmark", purpose, None)
    if interest and not wording.says("breaks", label):
        return _Line(row, label, "rate", purpose, None)
    return None


def _fits(grid: TableView, line: _Line, column: int) -> bool:
    number = grid.number(line.row, column)
    if number is None or (column < grid.widest(line.row) and not number.percent):
        return False
    if line.role == "spread":
        return 0 < number.value <= 6.5 or (25 <= number.value <= 650 and not number.percent)
    # "Interest on working capital" is an amount unless something says that it is a rate.
    says_rate = number.percent or re.search(r"%|\brates?\b|\broi\b|cent", line.label, re.I)
    if line.role == "rate" and not says_rate:
        return False
    charged_at = not number.percent and re.search(r"@|\d\s*%", line.label)
    if line.role == "rate" and charged_at and not re.search(r"\brates?\b|\(%\)", line.label, re.I):
        return False
    return LOWEST_RATE <= number.value <= HIGHEST_RATE


def _worth_reading(grid: TableView, here: list[_Line], after_history: bool) -> bool:
    if any(line.role == "benchmark" or line.statement for line in here):
        return True
    roles = {line.role for line in here}
    if grid.document.identity.kind != "generic":
        return after_history and "spread" in roles
    if "spread" in roles:
        return "rate" in roles or all(line.purpose for line in here)
    # A rate that differs between columns is not the order-wide one.
    return all(
        line.purpose in ("loan", "working_capital")
        and len(
            {
                n.value
                for c in grid.columns
                if _fits(grid, line, c) and (n := grid.number(line.row, c))
            }
        )
        == 1
        for line in here
    )


def _sums(lines: list[_Line]) -> list[list[_Line]]:
    blocks: list[list[_Line]] = []
    for line in lines:
        if not blocks or line.role == "benchmark":
            blocks.append([])
        blocks[-1].append(line)
    return blocks


def _read_sum(
    grid: TableView,
    column: int,
    lines: list[_Line],
    benchmarks: Benchmarks,
    heading: str,
    purpose: str,
    group: str,
) -> None:
    years = find_financial_years(heading)
    year = years[0].period if len(years) == 1 else ""
    purposes = benchmarks.wording.mentions("rate_purpose", heading)
    purpose = purposes[0].name if purposes else purpose
    generic, waiting = grid.document.identity.kind == "generic", False
    for at, line in enumerate(lines):
        fields = {"group": group, "label": line.label}
        # A spread is for the rate that follows it.
        own = next((each.purpose for each in lines[at : at + 2] if each.purpose), purpose)
        if line.role == "benchmark":
            terms = benchmarks.terms(line.label) | benchmarks.window(line.label)
            period = _period(line.label, heading, year)
            # A mean is not the rate of one day, so that date belongs to something else.
            misdated = "window" in terms and is_day(period)
            if misdated or _may_be_no_quotation(grid, line, heading, benchmarks):
                terms |= LOOSE
            grid.add(line.row, column, QUOTED, unit="%", period=period, terms=terms, **fields)
        elif line.role == "spread":
            number = grid.number(line.row, column)
            unit = "bps" if number and number.value >= 25 else "%"
            grid.add(line.row, column, spread_quantity(own), unit=unit, **fields)
            purpose, waiting = own, True
        elif line.statement or waiting or generic:
            own = line.purpose or purpose
            if line.statement and not waiting:
                _read_label(grid, line, line.statement, own, group, lines[0].role != "benchmark")
            # One label over several columns need not describe them all.
            shared = (
                sum(bool(grid.printed(line.row, c)) for c in grid.columns[grid.widest(line.row) :])
                > 1
            )
            fixed = line.statement and (line.statement.benchmark or line.statement.period)
            other = not line.statement and _may_be_no_sum(grid, column, lines[: at + 1], benchmarks)
            loose = LOOSE if (fixed and shared) or other else {}
            grid.add(
                line.row, column, rate_quantity(own), unit="%", period=year, terms=loose, **fields
            )
            waiting = False


def _may_be_no_quotation(
    grid: TableView, line: _Line, heading: str, benchmarks: Benchmarks
) -> bool:
    """A forecast, or a rate from a table of the licensee's own loans."""
    words = f"{line.label} {heading}"
    if benchmarks.wording.says("forecast", words) or benchmarks.may_be_anothers(words):
        return True
    values = {number.value for c in grid.columns if (number := grid.printed(line.row, c))}
    one_day = any(is_day(period.name) for period in periods(line.label))
    return one_day and len(values) > 1 and not benchmarks.wording.has("bank", "sbi", words)


def _may_be_no_sum(
    grid: TableView, column: int, lines: list[_Line], benchmarks: Benchmarks
) -> bool:
    """The last line may be the loans' own rate, or take in a rebate or a fee that stands above."""
    rate, says = lines[-1], benchmarks.wording.says
    if says("borrowed", rate.label) and not says("borrowed", lines[0].label):
        return True
    unread = set(range(lines[0].row, rate.row)) - {line.row for line in lines}
    numbers = (grid.printed(row, column) for row in unread)
    return any(number and 0 < abs(number.value) < LOWEST_RATE for number in numbers)


def _read_label(
    grid: TableView, line: _Line, said: Statement, purpose: str, group: str, alone: bool
) -> None:
    at = line.row, grid.widest(line.row)
    described: dict[str, Any] = {"period": said.period, "terms": said.terms} if alone else {}
    if said.benchmark and alone:
        grid.add_part(*at, said.benchmark, QUOTED, group=group, **described)
        described = {}
    if said.spread:
        grid.add_part(*at, said.spread, spread_quantity(purpose), group=group, **described)


def _period(label: str, heading: str, year: str) -> str:
    """A date in the label holds for all columns, unless the column has a date of its own."""
    if len(days := find_dates(heading)) == 1:
        return days[0].date.isoformat()
    found = [period.name for period in periods(label)]
    if found:
        return next((period for period in found if is_day(period)), found[0])
    if year and re.search(r"\b(?:0?1\s?(?:st)?|first)\b.{0,12}april|april\s+0?1", label, re.I):
        return f"{first_year(year)}-04-01"
    return year
