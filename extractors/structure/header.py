"""Parts a table's header from its body, and its labels from its values."""

from collections.abc import Sequence
from itertools import pairwise

from calc.relations.notation import read_wording
from extractors.layout.model import Table
from extractors.structure.grid import Row
from extractors.text.dates import is_bare_period, is_calendar_year

_MOST_HEADER_ROWS = 8
_FEWEST_YEARS = 10


def split(table: Table) -> tuple[list[Row], list[Row]]:
    """The header's rows, and the body's."""
    rows = Row.all_of(table)
    size = 0
    for row in rows[:_MOST_HEADER_ROWS]:
        # Words over the values; a body row may have its label in the second column.
        over_values = row.texts[1 if len(row.texts) == 2 or row.at == 0 else 2 :]
        if numbers_columns(row.texts) or (row.at == size and _counts_years(row.texts)):
            size = row.at + 1
        elif _has_figures(row):
            break
        elif any(over_values) and size in (0, row.at):
            size = row.at + 1
    # A merged heading with none under it heads each of its columns.
    for column, cell in enumerate(table.rows[size - 1][1:] if size else (), 1):
        for other in range(column + 1, min(column + cell.across, len(rows[0].texts))):
            rows[size - 1].texts[other] = rows[size - 1].texts[other] or cell.text
    return rows[:size], rows[size:]


def _has_figures(row: Row) -> bool:
    cells = zip(row.numbers[1:], row.texts[1:], strict=True)
    return any(number and not is_bare_period(text) for number, text in cells)


def _counts_years(texts: list[str]) -> bool:
    """Whether it heads a schedule: its labels, then 1, 2, 3 and so on to the last column."""
    years = texts[texts.index("1") :] if "1" in texts else []
    return len(years) >= _FEWEST_YEARS and years == [str(n + 1) for n in range(len(years))]


def numbers_columns(texts: list[str]) -> bool:
    """Whether it is a row such as "1 | 2 | 3 | 4=2+3", or "A | B | C"."""
    filled = [text for text in texts if text]
    if len(filled) < 3 or any(len(text) > 30 for text in filled) or len(filled[0]) > 4:
        return False
    keys = [wording.keys[0] for text in filled if (wording := read_wording(text)).keys]
    if len(keys) < max(3, len(filled) - 2) or not all(k.isdigit() or len(k) == 1 for k in keys):
        return False
    places = [int(key) if key.isdigit() else ord(key) for key in keys]
    steps = [b - a for a, b in pairwise(places)]
    return (
        min(steps) >= 1 and steps.count(1) >= len(steps) - 1 and (places[0] < 4 or places[0] > 64)
    )


def value_columns(rows: Sequence[Row]) -> list[int]:
    """The columns of a body that hold amounts."""
    if not rows or len(rows[0].texts) < 2:
        return []
    width = len(rows[0].texts)
    numeric, worded = [], []
    for column in range(width):
        numbers = sum(row.numbers[column] is not None for row in rows)
        filled = sum(bool(row.texts[column]) for row in rows)
        if numbers and 2 * numbers >= filled and not _is_years(rows, column):
            numeric.append(column)
        elif filled:
            worded.append(column)
    # Numbers to the left of the labels are serial numbers.
    labels = next((c for c in worded if any(len(r.texts[c]) > 5 for r in rows)), -1)
    first = labels if labels <= 3 and any(c > labels for c in numeric) else -1
    return [c for c in numeric if c > first and not (c == 0 and _is_serial(rows))]
    return bool(rows.value_columns)


def _is_serial(rows: Sequence[Row]) -> bool:
    return all(len(row.texts[0]) <= 3 or row.numbers[0] is None for row in rows)


def _is_years(rows: Sequence[Row], column: int) -> bool:
    texts = [row.texts[column] for row in rows if row.numbers[column]]
    return len(texts) > 1 and all(is_calendar_year(text) for text in texts)
