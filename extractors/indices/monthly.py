"""Tables that give the year and the month apart, as the Labour Bureau and DBIE do."""

import re
from datetime import date

from extractors.indices import cells, names
from extractors.indices.source import Source, column, is_aside
from extractors.tabular.grid import Row
from extractors.text.dates import find_financial_years, is_calendar_year, month_number
from extractors.text.decoding import plain


def _year(text: str) -> int | None:
    """A spreadsheet may give it as 2014.0."""
    digits = plain(text).removesuffix(".0")
    return int(digits) if is_calendar_year(digits) else None


def year_and_month(year: str, month: str) -> date | None:
    found, digits = _year(year), re.fullmatch(r"(0?[1-9]|1[012])(\.0)?", month)
    number = int(digits[1]) if digits else month_number(plain(month))
    return date(found, number, 1) if found and number else None


def read_month_rows(source: Source) -> bool:
    """A row for each month, with the base year in a column or in the title."""
    grid = source.grid
    for index, header in source.headers():
        year_at = column(header, "survey_year", "year")
        month_at = column(header, "survey_month", "month")
        value_at = column(header, "index_value", "general_index", "index", "value")
        if year_at is None or month_at is None or value_at is None:
            continue
        titles = source.titles(index)
        told = source.told(titles) or ("cpi_iw" if "survey_year" in header else "")
        if told == names.FOREIGN and not source.given:
            continue
        for row in grid.rows[index + 1 :]:
            month = year_and_month(row.at(year_at), row.at(month_at))
            if month is None and is_aside(row, "", [row.at(value_at)]):
                continue
            if month is None:
                written = f"{row.at(month_at)} {row.at(year_at)}"
                raise grid.refuse(row, f"{written[:40]!r} is not a month")
            base = names.base_year(f"base {row.at(column(header, 'base_year'))}")
            own = f"{told.split('/')[0]}/{base}" if told and base else told
            series = source.headline(own, titles, header[value_at])
            source.add(row, _monthly(source, row, series), month, row.at(value_at))
        return True
    return False


def read_year_rows(source: Source) -> bool:
    """A row for each calendar or financial year and a column for each month."""
    grid = source.grid
    for index, header in source.headers():
        months = {at: number for at, word in enumerate(header) if (number := month_number(word))}
        if len(set(months.values())) < 6:
            continue
        titles = source.titles(index)
        told = source.told(titles)
        if told == names.FOREIGN and not source.given:
            return False
        series = _monthly(source, grid.rows[index], source.headline(told, titles))
        if len(set(months.values())) < len(months):
            raise grid.refuse(grid.rows[index], "a month heads two columns")
        year_at = next((at for at, word in enumerate(header) if "year" in word), min(months) - 1)
        for row in grid.rows[index + 1 :]:
            _year_row(source, row, series, row.at(max(year_at, 0)), months)
        return True
    return False


def _year_row(source: Source, row: Row, series: str, label: str, months: dict[int, int]) -> None:
    if cells.number(label) is None and names.base_year(" ".join(row.cells)):
        raise source.grid.refuse(row, "another base begins here; save each base as its own file")
    calendar, financial = _year(label), find_financial_years(plain(label))
    if calendar and list(months.values())[:10:9] == [4, 1]:
        cause = f"its months run from April, so write the year {label} as a financial year"
        raise source.grid.refuse(row, cause)
    if not calendar and len(financial) != 1:
        if is_aside(row, "", map(row.at, months)):
            return
        raise source.grid.refuse(row, f"{label[:40]!r} is not a year")
    for at, month in months.items():
        year = calendar or financial[0].year + (month < 4)
        source.add(row, series, date(year, month, 1), row.at(at))


def _monthly(source: Source, row: Row, series: str) -> str:
    if names.is_rate(series):
        raise source.grid.refuse(row, "it gives months, and a rate needs the day it took effect")
    return series
