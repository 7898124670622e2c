"""CSV with any delimiter, title rows and empty rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from extractors.errors import Refused
from extractors.tabular.grid import Grid, filled_rows

_DELIMITERS = "\t;,|"  # a tie goes to the earlier: commas also stand inside numbers
_DECLARED = re.compile(r'\A\s*"?sep=(.)"?[ \t]*$', re.IGNORECASE | re.MULTILINE)


def csv_grid(text: str, name: str) -> Grid:
    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _fit(text, each))
    try:
        rows = filled_rows(_records(text, delimiter))
    except (csv.Error, ValueError):
        raise Refused(name, "it cannot be read as CSV; look for a quote left open") from None
    return Grid(name, rows[1:] if declared else rows)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        yield line, [cell.strip() for cell in cells]
        line = reader.line_num + 1


def _fit(text: str, delimiter: str) -> int:
    """How many of the first rows this delimiter splits, counting twice those split alike."""
    rows = islice(_records(text[:100_000], delimiter), 200)
    widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
    return widths.total() + max(widths.values(), default=0)
