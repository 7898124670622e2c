"""Tables with a row for each date: the plain file, SBI's histories, and exports of one index."""

import re
from datetime import date

from extractors.indices import cells, names
from extractors.indices.source import Source, column, is_aside
from extractors.tabular.grid import Row
from extractors.text.decoding import keyword

DATE_HEADINGS = (
    *("date", "effective_date", "effective_from", "with_effect_from", "w_e_f", "wef"),
    *("date_of_effect", "month", "month_year", "year_month", "period", "as_on", "observation_date"),
)
_VALUE = re.compile(
    r"(value|index|index_value|general|general_index|all_commodities|combined|rate|interest_rate"
    r"|rate_of_interest)(_in|_p_a|_percent|_per_cent)*"
)
# The base rate began on this day at this rate; its table has the same headings as other rates'.
_FIRST_BASE_RATE = (date(2010, 7, 1), 7.5)


def read_plain(source: Source) -> bool:
    """The file with the columns series, date and value."""
    grid = source.grid
    for index, header in source.headers():
        found = {
            "series": column(header, "series", "series_name", "series_id"),
            "date": column(header, *DATE_HEADINGS),
            "value": column(header, "value", "index_value", "rate", "index"),
        }
        missing = [name for name, at in found.items() if at is None]
        if "series" in missing or len(missing) > 1 or "year" in header:
            continue
        if missing:
            cause = f"it has no {missing[0]} column; an index file has series, date and value"
            raise grid.refuse(grid.rows[index], cause)
        if header.count(header[found["value"] or 0]) > 1:
            raise grid.refuse(grid.rows[index], "it has two value columns")
        _plain_rows(source, index, *found.values())
        return True
    return False


def _plain_rows(source: Source, header: int, *columns: int | None) -> None:
    grid, (name_at, date_at, value_at) = source.grid, columns
    rows = []
    for row in grid.rows[header + 1 :]:
        if "/" not in row.at(name_at) and is_aside(row, row.at(date_at), [row.at(value_at)]):
            continue
        try:
            rows.append((row, names.series_name(row.at(name_at) or source.given)))
        except ValueError as error:
            raise grid.refuse(row, str(error)) from None
    monthly = all(names.is_monthly(series) for _, series in rows)
    days = source.days((row.at(date_at) for row, _ in rows), monthly)
    for row, series in rows:
        _refuse_split_number(source, header, row)
        if cells.is_missing(text := row.at(value_at)) or cells.number(text) == 0:
            raise grid.refuse(row, f"{text!r} is no value; fill it in or delete the row")
        source.add(row, series, source.day(row, row.at(date_at), days, series), text)


def read_dated(source: Source) -> bool:
    """A date column beside one index or rate, or beside the MCLR's tenors."""
    rows = source.grid.rows
    for index, header in source.headers():
        date_at = column(header, *DATE_HEADINGS)
        if date_at is None:
            continue
        below = rows[index + 1].cells if index + 1 < len(rows) else []
        if sum(bool(names.tenor(cell)) for cell in below) > 1:  # the second row of the header
            index += 1
            header = [keyword(cell) for cell in below]
            if names.tenor(rows[index].at(date_at)):  # scraped without the cell that spans both
                header.insert(date_at, "date")
        if columns := _series_columns(source, index, header, date_at):
            _dated_rows(source, index, len(header), date_at, columns)
            return True
    return False


def _series_columns(source: Source, index: int, header: list[str], date_at: int) -> dict[int, str]:
    grid = source.grid
    titles = source.titles(index)
    others = {at: word for at, word in enumerate(header) if word and at != date_at}
    headings = {at: grid.rows[index].at(at) for at in others}
    if tenors := {at: tenor for at, word in others.items() if (tenor := names.tenor(word))}:
        told = source.told([*(word for word in header if "mclr" in word), *titles])
        implied = len(tenors) == len(names.TENORS) or source.given.startswith(names.MCLR)
        if told == names.MCLR or (implied and not told):
            return {at: f"{names.MCLR}/{tenor}" for at, tenor in tenors.items()}
        if not told:
            source.settle("")
        return {}
    named = {at: names.family(text) for at, text in headings.items()}
    if own := [at for at, family in named.items() if family not in ("", names.FOREIGN)]:
        return {at: source.settle(source.told([headings[at], *titles])) for at in own}
    told = source.told(titles)
    usable = [at for at, word in others.items() if _VALUE.fullmatch(word)]
    if not usable and len(others) == 1 and source.given and not cells.any_date(*headings.values()):
        usable = list(others)
    if not usable or (told == names.FOREIGN and not source.given):
        return {}
    if len(usable) > 1:
        both = " and ".join(repr(headings[at]) for at in usable)
        raise grid.refuse(grid.rows[index], f"the columns {both} could each hold the values")
    if not told and not source.given:
        told = _rate_without_title(source, index, date_at, usable[0])
    return {usable[0]: source.headline(told, titles, header[usable[0]])}


def _rate_without_title(source: Source, header: int, date_at: int, value_at: int) -> str:
    rows = source.grid.rows[header + 1 :]
    pairs = {(cells.any_date(row.at(date_at)), cells.number(row.at(value_at))) for row in rows}
    family = names.family(source.grid.name.replace("\\", "/").rsplit("/")[-1])
    if names.is_rate(family) and not names.names_another_bank(source.grid.name):
        return family
    return "sbi/base_rate" if _FIRST_BASE_RATE in pairs else ""


def _dated_rows(
    source: Source, header: int, width: int, date_at: int, columns: dict[int, str]
) -> None:
    grid = source.grid
    if len(set(columns.values())) < len(columns):
        raise grid.refuse(grid.rows[header], "two of its columns name the same series")
    body = grid.rows[header + 1 :]
    rows = [row for row in body if not is_aside(row, row.at(date_at), map(row.at, columns))]
    monthly = all(map(names.is_monthly, columns.values()))
    days = source.days((row.at(date_at) for row in rows), monthly)
    for row in rows:
        if len(row.cells) <= max(columns) or any(row.cells[width:]):
            cause = f"it has {len(row.cells)} cells under {width} headings"
            raise grid.refuse(row, f"{cause}; the file is cut short or its table changed shape")
        for at, series in columns.items():
            source.add(row, series, source.day(row, row.at(date_at), days, series), row.at(at))


def _refuse_split_number(source: Source, header: int, row: Row) -> None:
    headings = source.grid.rows[header]
    if any(cell and not headings.at(at) for at, cell in enumerate(row.cells) if at):
        cause = "it has more cells than there are headings; write numbers with a decimal point"
        raise source.grid.refuse(row, cause)
