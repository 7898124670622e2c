"""Tables with a line for each year and a place for each month."""

import re
from dataclasses import dataclass, field
from datetime import date

from calc.models.escalation.schema import growth_of, level_of
from extractors.orders.index_tables.labels import Labels
from extractors.orders.index_tables.section import Section, is_growth, is_level
from extractors.orders.table_view import TableView
from extractors.text.dates import month_number

_FEWEST_MONTHS = 4


@dataclass(slots=True)
class Calendar:
    """The month headings and the title, which a following table may leave out."""

    months: dict[int, int] = field(default_factory=dict)  # by column
    mean: int | None = None  # the column of the year's mean
    title: str = ""
    read: set[tuple[str, str]] = field(default_factory=set)  # quantity and year


def read_by_month(grid: TableView, labels: Labels, section: Section, calendar: Calendar) -> bool:
    found = False
    for row, cells in enumerate(grid.rows):
        if months := _months(cells):
            calendar.months = months
            means = (c for c in grid.columns[max(months) :] if labels.says_mean(cells[c]))
            calendar.mean = next(means, None)
            lead = " ".join(cells[: min(months)])
            calendar.title = lead if labels.indices(lead) else calendar.title
            continue
        first = min(calendar.months, default=1)
        year = next((period for text in cells[:first] if (period := _year(text, labels))), "")
        if not year:
            if len(labels.indices(title := _title(cells))) == 1:
                calendar.title = title
            elif respelt := labels.respelt(title):
                calendar.title = respelt
        elif calendar.months:
            label = _label(grid, row, first)
            calendar.title = label if labels.indices(label) else calendar.title
            index = labels.indices(calendar.title) or labels.indices(section.caption)
            if len(index) == 1:
                found |= _read_year(grid, row, year, index[0], labels, section, calendar)
    return found


def goes_on_under(grid: TableView, calendar: Calendar) -> bool:
    """Whether a table without month headings has the shape of the one before it."""
    rows = (sum(bool(grid.number(r, c)) for c in grid.columns) for r in range(len(grid.rows)))
    return bool(calendar.months) and max(rows) >= len(calendar.months) >= 12


def has_months(grid: TableView) -> bool:
    return any(_months(cells) for cells in grid.rows)


def _months(cells: list[str]) -> dict[int, int]:
    named = {c: m for c, text in enumerate(cells) if (m := month_number(text.replace(" ", "")))}
    if len(set(named.values())) < _FEWEST_MONTHS:
        return {}
    steps = {(month - at) % 12 for at, month in enumerate(named.values())}
    if len(steps) == 1:
        return named
    # Some headings were lost; the values still run on from the first.
    first = min(named)
    return {first + n: (named[first] + n - 1) % 12 + 1 for n in range(min(12, len(cells) - first))}


def _year(text: str, labels: Labels) -> str:
    for mention in reversed(labels.wording.mentions("price_index", text)):
        text = text[: mention.start] + text[mention.end :]
    period = labels.period(text.strip())
    return "" if re.fullmatch(r"\d{4}-\d\d", period) else period


def _title(cells: list[str]) -> str:
    """A title that spans the table may be cut at the columns' edges, even within a word."""
    return "".join(text if text[:1].islower() else f" {text}" for text in cells)


def _label(grid: TableView, row: int, first: int) -> str:
    parts = grid.rows[row][:first]
    if grid.turned and row + 1 < len(grid.rows):
        rest = (re.match(r"[a-z]*", text) for text in grid.rows[row + 1][:first])
        parts = [
            text + (end[0] if text and end else "") for text, end in zip(parts, rest, strict=True)
        ]
    return " ".join(parts)


def _read_year(
    grid: TableView,
    row: int,
    year: str,
    index: str,
    labels: Labels,
    section: Section,
    calendar: Calendar,
) -> bool:
    columns = [column for column in calendar.months if column in grid.columns]
    numbers = [number for column in columns if (number := grid.number(row, column))]
    if sum(map(is_level, numbers)) > len(numbers) / 2:
        quantity, unit = level_of(index), ""
    elif numbers and all(map(is_growth, numbers)):
        quantity, unit = growth_of(index), "%"
    else:
        return False
    if (quantity, year) in calendar.read:
        return False  # it stands under a title that we could not read
    calendar.read.add((quantity, year))
    terms = section.terms | labels.terms(calendar.title)
    fields = {"unit": unit, "group": section.group, "terms": terms, "label": calendar.title.strip()}
    start = 4 if year.startswith("FY") else calendar.months[columns[0]]
    first_year, months = int(year.removeprefix("FY ")[:4]), []
    for column in columns:
        month = calendar.months[column]
        if re.search(r"\d", grid.rows[row][column]):
            months.append(date(first_year + (month < start), month, 1))
            grid.add(row, column, quantity, period=f"{months[-1]:%Y-%m}", **fields)
    if calendar.mean in grid.columns and calendar.mean and grid.number(row, calendar.mean):
        whole = len(months) == 12 and start == (4 if year.startswith("FY") else 1)
        period = year if whole else f"{min(months):%Y-%m}/{max(months):%Y-%m}"
        grid.add(row, calendar.mean, quantity, period=period, **fields)
    return True
