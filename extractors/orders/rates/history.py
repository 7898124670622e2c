"""Tables of a benchmark by period, with days in force and the mean."""

import re
from datetime import date

from calc.models.rates.schema import DAYS, MEAN, QUOTED
from extractors.orders.rates.benchmark import Benchmarks, periods
from extractors.orders.rates.parts import HIGHEST_RATE, LOWEST_RATE
from extractors.orders.rates.spreads import find_spreads
from extractors.orders.table_view import TableView
from extractors.text.dates import find_dates, find_financial_years, parse_date, parse_month


def read_history(grid: TableView, benchmarks: Benchmarks, context: str, group: str) -> str:
    """`context` is the text that leads up to the table. Gives the main column's group, or ""."""
    dated = {row: period for row in range(len(grid.rows)) if (period := _period(grid.rows[row]))}
    dated = {r: p for r, p in dated.items() if not benchmarks.wording.says("mean", grid.label(r))}
    dated = {r: p for r, p in dated.items() if any(_is_rate(grid, r, c) for c in grid.columns)}
    goes_on = any(f.group.startswith(f"{group}.") for f in grid.document.collector.figures[-60:])
    if len(dated) < 2 - goes_on:
        return ""
    first = min(dated)
    headings = {column: grid.heading(column, first) for column in grid.columns}
    days = next(
        (c for c, text in headings.items() if _counts_days(grid, c, text, dated, benchmarks)), None
    )
    if goes_on and first == 0:  # no headings: days are the only whole numbers this large
        large = (c for c in grid.columns if all(_is_days(grid, row, c) for row in dated))
        days = next(large, None)
    columns = [
        column
        for column in grid.columns
        if column != days and sum(_is_rate(grid, row, column) for row in dated) > len(dated) / 2
    ]
    named = _named_columns(grid, columns, first, benchmarks, context)
    main = ""
    for column, terms in named.items():
        name = f"{group}.{column}"
        fields = {"group": name, "unit": "%", "label": headings[column]}
        for row, period in dated.items():
            if grid.rows[row][column].strip("-– "):
                grid.add(row, column, QUOTED, period=period, terms=terms, **fields)
                if days is not None and len(named) == 1 and grid.rows[row][days]:
                    grid.add(row, days, DAYS, period=period, group=name, unit="days")
        _read_mean(grid, column, dated, len(named) == 1, benchmarks, terms, name)
        if not main or terms["benchmark"].endswith("/1y"):
            main = name
    return main


def _period(cells: list[str]) -> str:
    days: list[date] = []
    for text in cells:
        whole = parse_date(text) if len(text) > 5 else None
        days += [whole] if whole else [found.date for found in find_dates(text)]
    if len(days) == 2 and days[0] <= days[1]:
        return f"{days[0]}/{days[1]}"
    if days:
        return days[0].isoformat() if len(days) == 1 else ""
    for text in cells:
        if not find_financial_years(text) and re.search("[a-z]|[-/]", text, re.I):
            if month := parse_month(text):
                return f"{month:%Y-%m}"
            spans = [found.name for found in periods(text) if "/" in found.name]
            if spans:
                return spans[0]
    return ""


def _is_rate(grid: TableView, row: int, column: int) -> bool:
    number = grid.number(row, column)
    return number is not None and LOWEST_RATE <= number.value <= HIGHEST_RATE


def _is_days(grid: TableView, row: int, column: int) -> bool:
    number = grid.number(row, column)
    return number is not None and number.decimals == 0 and HIGHEST_RATE < number.value <= 366


def _counts_days(
    grid: TableView, column: int, heading: str, dated: dict[int, str], benchmarks: Benchmarks
) -> bool:
    numbers = [number for row in dated if (number := grid.number(row, column))]
    whole = all(n.decimals == 0 and not n.percent and n.value <= 366 for n in numbers)
    return bool(numbers) and whole and benchmarks.wording.says("days", heading)


def _named_columns(
    grid: TableView, columns: list[int], first: int, benchmarks: Benchmarks, context: str
) -> dict[int, dict[str, str]]:
    """The columns that quote a benchmark, with its name."""
    wording, named = benchmarks.wording, {}
    title = " ".join(text for row in grid.rows[:first] for text in row)
    window = benchmarks.window(context)
    for column in columns:
        own = grid.heading(column, first)
        if find_spreads(own, benchmarks.mentions(own), wording) or re.search(
            r"[*×]\s*\w|\bx\b", own
        ):
            continue
        if wording.says("weighted", own) or re.match(r"(?:s[lr]?\b(?!\.b)|no\b|serial)", own, re.I):
            continue
        tenor = wording.mentions("tenor", own)
        terms = benchmarks.terms(own)
        if not terms and (tenor or len(columns) == 1):
            terms = benchmarks.terms(title) or benchmarks.terms(context)
            if terms and not tenor:
                terms["named_by"] = "context"
        if len(tenor) == 1 and "mclr" in terms.get("benchmark", ""):
            terms["benchmark"] = f"sbi/mclr/{tenor[0].name}"
        if terms:
            named[column] = terms | window
    return named


def _read_mean(
    grid: TableView,
    column: int,
    dated: dict[int, str],
    alone: bool,
    benchmarks: Benchmarks,
    terms: dict[str, str],
    group: str,
) -> None:
    for row in range(max(dated) + 1, len(grid.rows)):
        label = grid.label(row)
        if not benchmarks.wording.says("mean", label):
            continue
        if find_spreads(label, benchmarks.mentions(label), benchmarks.wording):
            continue
        # A merged label can push the mean out of its column.
        places = [c for c in (column, *(grid.columns if alone else ())) if _is_rate(grid, row, c)]
        if places:
            weighted = (
                {"window": "day_weighted"} if benchmarks.wording.says("weighted", label) else {}
            )
            grid.add(
                row, places[0], MEAN, unit="%", label=label, group=group, terms=terms | weighted
            )
            return
