"""Rows as a table, CSV or JSON, the same for every command."""

import csv
import json
import math
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import zip_longest
from typing import Any, TextIO, TypeVar

import click

from tariffaudit.terminal.text import plain, spreadsheet_text

Rows = Iterable[Sequence[Any]]
_Command = TypeVar("_Command", bound=Callable[..., Any])
_GAP = "  "
_NARROWEST = 16  # a column is not wrapped to less, so that an id stays whole


def formats(*names: str) -> Callable[[_Command], _Command]:
    """The --format option. The first is the default."""
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(names, case_sensitive=False),
        default=names[0],
        show_default=True,
        help="How to print the result.",
    )


def format_option(command: _Command) -> _Command:
    """For a command that ends in `print_rows`."""
    return formats("table", "csv", "json")(command)


def print_rows(columns: Sequence[str], rows: Rows, output_format: str = "table") -> None:
    if output_format == "csv":
        write_csv(sys.stdout, columns, rows)
    elif output_format == "json":
        _write_json(sys.stdout, columns, rows)
    else:
        sys.stdout.writelines(f"{line}\n" for line in table_lines(columns, rows))
    sys.stdout.flush()


def print_json(value: Any) -> None:
    click.echo(json.dumps(_for_json(value), indent=2))


def write_csv(stream: TextIO, columns: Sequence[str], rows: Rows) -> int:
    """Gives the number of rows."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_for_csv, columns))
    count = 0
    for row in rows:
        writer.writerow(map(_for_csv, row))
        count += 1
    return count


def table_lines(columns: Sequence[str], rows: Rows) -> Iterator[str]:
    """Aligned columns. On a terminal long text wraps; in a pipe a row stays on one line."""
    held = list(rows)
    numeric = [
        all(_is_number(row[i]) for row in held if row[i] is not None) and bool(held)
        for i in range(len(columns))
    ]
    head, *body = [[_for_table(value) for value in row] for row in (columns, *held)]
    widths = [max(map(len, column)) for column in zip(head, *body, strict=True)]
    if sys.stdout.isatty():
        widths = _fitted(widths, shutil.get_terminal_size().columns)
    for row in (head, ["-" * width for width in widths], *body):
        wrapped = [
            textwrap.wrap(text, width) if len(text) > width else [text]
            for text, width in zip(row, widths, strict=True)
        ]
        for line in zip_longest(*wrapped, fillvalue=""):
            cells = zip(line, widths, numeric, strict=True)
            yield _GAP.join(t.rjust(w) if right else t.ljust(w) for t, w, right in cells).rstrip()


def _fitted(widths: list[int], room: int) -> list[int]:
    room -= len(_GAP) * (len(widths) - 1)
    cap = min(max(widths, default=0), room)
    while cap > _NARROWEST and sum(min(width, cap) for width in widths) > room:
        cap -= 1
    return [min(width, max(cap, _NARROWEST)) for width in widths]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _for_table(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}" if abs(value) >= 1e5 else f"{value + 0.0:.7g}"
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return plain(_as_text(value))


def _for_csv(value: object) -> object:
    return value if _is_number(value) else spreadsheet_text(_as_text(value))


def _as_text(value: object) -> str:
    if isinstance(value, bool | list | tuple | dict):
        return json.dumps(_for_json(value), ensure_ascii=False)
    return "" if value is None else str(value)


def _for_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or isinstance(value, str | int) else str(value)


def _write_json(stream: TextIO, columns: Sequence[str], rows: Rows) -> None:
    names: list[str] = []
    for name in columns:  # a join can give one name twice
        while name in names:
            name += "_"
        names.append(name)
    stream.write("[")
    for number, row in enumerate(rows):
        record = _for_json(dict(zip(names, row, strict=True)))
        stream.write((",\n " if number else "") + json.dumps(record))
    stream.write("]\n")
