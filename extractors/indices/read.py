"""Reads any index file, told by its content."""

import re
from datetime import date

from calc.records.series import IndexValue
from extractors.errors import Refused
from extractors.indices import dated, monthly, mospi, names, rbi, sbi, wpi
from extractors.indices.source import Source, Unnamed
from extractors.tabular.grid import Grid
from extractors.tabular.read import read_grids
from extractors.text.decoding import decode_text, is_text, without_fence

# From the most particular headings to the most general. Each says whether the table is its kind.
_READERS = (
    wpi.read_workbook,
    mospi.read_records,
    dated.read_plain,
    rbi.read_policy_rates,
    sbi.read_current_mclr,
    monthly.read_month_rows,
    dated.read_dated,
    monthly.read_year_rows,
)
# An order quotes the very same tables. Its copy is what we audit, never the official series.
_ORDER = re.compile(r"(?i:regulatory\s+commission|\bpetitioner\b)|\b[Tt]he\s+Commission\b")
_MARKDOWN_TABLE = re.compile(r"^ *\|? *:?-{3,}:? *\|", re.MULTILINE)
_PLAIN_HEADER = re.compile(r"^\W*series\W+date\W+value\W*$", re.IGNORECASE | re.MULTILINE)


def read_index_file(data: bytes, name: str, series: str | None = None) -> list[IndexValue] | None:
    """The values in a file, by series and date, or None if it is not an index file.

    `series` names the series where the file does not. Raises Refused for an index file that is
    broken or ambiguous.
    """
    try:
        given = names.series_name(series) if series else ""
    except ValueError as error:
        raise Refused(name, f"--series: {error}") from None
    found: dict[tuple[str, date], IndexValue] = {}
    unnamed = None
    for grid in _grids(data, name):
        source = Source(grid, given)
        if any("quantity" in header for _, header in source.headers()):
            return None  # a figures file, whose periods and values would pass for an index
        try:
            values = source.result() if any(read(source) for read in _READERS) else []
        except Unnamed as error:  # beside a table that we know, it is some other table
            unnamed = unnamed or error
            continue
        for new in values:
            if (old := found.setdefault((new.series, new.date), new)).value != new.value:
                both = f"{old.value} and {new.value}"
                raise Refused(name, f"its tables give {new.series} for {new.date} as {both}")
    if unnamed and not found:
        raise unnamed
    return [found[key] for key in sorted(found)] or None


def is_index_table(grid: Grid) -> bool:
    """Whether it gives values of a series that it names."""
    source = Source(grid, "")
    try:
        return any(read(source) for read in _READERS) and bool(source.result())
    except Refused:
        return False


def _grids(data: bytes, name: str) -> list[Grid]:
    if not is_text(data):
        return read_grids(data, name)
    try:
        text = without_fence(decode_text(data, name)).lstrip()
    except Refused:
        return []  # whoever reads it next says why it cannot be decoded
    if re.match(r"(//.*\n\s*)?(\{|\[\s*\{)", text):
        reply = mospi.reply_grid(text, name)
        return [reply] if reply else []
    is_document = _ORDER.search(text) or _MARKDOWN_TABLE.search(text)
    if is_document and not _PLAIN_HEADER.search(text[:2000]):
        return []
    return read_grids(data, name)
