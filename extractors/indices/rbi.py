"""RBI's table of policy rates: a row for each day on which any of them changed."""

import re

from extractors.indices import cells
from extractors.indices.dated import DATE_HEADINGS
from extractors.indices.source import Source, column, is_aside
from extractors.tabular.grid import Row
from extractors.text.decoding import keyword

_UNIT = r"(_in|_p_a|_percent|_per_cent)*"
_SERIES = {
    "rbi/bank_rate": re.compile(rf"(rbi_)?bank_rate{_UNIT}"),
    "rbi/repo_rate": re.compile(rf"(rbi_|policy_|fix(ed)?_range_laf_rates_)?repo(_rate)?{_UNIT}"),
}


def read_policy_rates(source: Source) -> bool:
    """A dash stands for "no change", and is no value."""
    grid = source.grid
    for index, header in source.headers():
        date_at = column(header, *DATE_HEADINGS)
        if date_at is None:
            continue
        # "Repo" stands in a second row of headings, under "Fix Range LAF Rates".
        below = [keyword(cell) for row in grid.rows[index + 1 : index + 2] for cell in row.cells]
        found = {
            (at, series)
            for words in (header, below)
            for at, word in enumerate(words)
            for series, pattern in _SERIES.items()
            if pattern.fullmatch(word)
        }
        if len(found) > len({series for _, series in found}):
            raise grid.refuse(grid.rows[index], "two of its columns name the same series")
        if found:
            _read_rows(source, index, date_at, dict(sorted(found)))
            return True
    return False


def _read_rows(source: Source, header: int, date_at: int, columns: dict[int, str]) -> None:
    grid = source.grid
    if source.given:
        asked = {at: series for at, series in columns.items() if series == source.given}
        columns = asked or {at: source.settle(series) for at, series in columns.items()}
    rows = [
        row
        for row in grid.rows[header + 1 :]
        if not _numbers_the_columns(row)
        and not is_aside(row, row.at(date_at), map(row.at, columns))
    ]
    days = source.days((row.at(date_at) for row in rows), monthly=False)
    for row in rows:
        for at, series in columns.items():
            if not cells.is_missing(row.at(at)):
                source.add(row, series, source.day(row, row.at(date_at), days, series), row.at(at))


def _numbers_the_columns(row: Row) -> bool:
    texts = [cell.strip("()") for cell in row.cells if cell]
    return all(text.isdecimal() and len(text) < 3 for text in texts)
