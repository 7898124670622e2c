"""CSV with any delimiter, title rows and empty rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from extractors.tabular.grid import Grid, filled_rows

_DELIMITERS = "\t;,|"  # a tie goes to the earlier: commas also stand inside numbers
_END = "\uffff"
_LONGEST_CELL = 100_000  # within the csv module's own limit
_DECLARED = re.compile(r'\A\s*"?sep=([\t;,|:~^])"?[ \t]*$', re.IGNORECASE | re.MULTILINE)


def csv_grid(text: str, name: str) -> Grid:
    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _fit(text, each))
    try:
        rows = filled_rows(_records(f"{text}\n{_END}", delimiter))
    except csv.Error:
        rows = []
    if not rows or rows.pop().cells != [_END]:  # a quote left open has swallowed the rest
        lines = enumerate((line[:_LONGEST_CELL] for line in text.split("\n")), 1)
        rows = filled_rows((n, cells) for n, x in lines for _, cells in _records(x, delimiter))
    return Grid(name, rows[1:] if declared else rows)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        yield line, [cell.strip() for cell in cells]
        line = reader.line_num + 1


def _fit(text: str, delimiter: str) -> int:
    """How many of the first rows this delimiter splits, counting twice those split alike."""
    rows = islice(_records(text[:_LONGEST_CELL], delimiter), 200)
    widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
    return widths.total() + max(widths.values(), default=0)
