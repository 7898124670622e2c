"""A working capital table's row of rates, set against the rates that the text has worked out."""

import re

from calc.models.rates.schema import rate_quantity
from calc.records.figures import Figure
from calc.records.periods import parse_period
from extractors.orders.rates.benchmark import Benchmarks
from extractors.orders.table_view import TableView
from extractors.text.dates import find_financial_years

_RATE = rate_quantity("working_capital")
_PAGES_APART = 1


def read_applied(grid: TableView, benchmarks: Benchmarks) -> None:
    """Only where most of the row agrees: another asset or another party may have other rates."""
    page = grid.table.page
    stated = [
        figure
        for figure in grid.document.collector.figures
        if figure.quantity == _RATE
        and figure.place == "prose"
        and (page or 0) - (figure.page or 0) <= _PAGES_APART
    ]
    first = next((row for row in range(len(grid.rows)) if grid.has_values(row)), 0)
    for row in range(first, len(grid.rows)) if stated else ():
        label = grid.label(row)
        if not (benchmarks.wording.says("interest", label) and re.search(r"(?i)\brate\b", label)):
            continue
        pairs = []
        for column in grid.columns:
            years, number = (
                find_financial_years(grid.heading(column, first)),
                grid.number(row, column),
            )
            if number and len(years) == 1 and (source := _for_year(stated, years[0].period)):
                pairs.append((column, years[0].period, source, number.value == source.value))
        once = len({year for _, year, _, _ in pairs}) == len(pairs)
        if 2 * sum(same for *_, same in pairs) > len(pairs):
            for column, year, source, same in pairs:
                if same or once:
                    grid.add(
                        row, column, _RATE, unit="%", period=year, group=source.group, label=label
                    )


def _for_year(stated: list[Figure], year: str) -> Figure | None:
    wanted = parse_period(year)
    fitting = [
        figure
        for figure in stated
        if wanted
        and (span := parse_period(figure.period))
        and span.first <= wanted.first <= span.last
    ]
    return fitting[-1] if len({figure.value for figure in fitting}) == 1 else None
