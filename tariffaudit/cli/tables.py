"""`tariff-audit tables`: a document's tables as we read them."""

import csv
import json
import re
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from extractors.errors import Refused
from extractors.layout import ocr_available
from extractors.layout.model import Layout, Table
from tariffaudit.terminal.output import format_option, table_lines
from tariffaudit.terminal.progress import show_progress
from tariffaudit.terminal.text import counted, plain, spreadsheet_text

_INSTALL = "run this in the tariff-audit checkout: pip install '.[ocr]'"

_RANGE = re.compile(r"\s*([0-9]{1,5})\s*(?:([-–])\s*([0-9]{1,5})?\s*)?")
_LAST_PAGE = 99_999


def _pages(context: click.Context, option: click.Parameter, text: str | None) -> set[int] | None:
    if text is None:
        return None
    pages: set[int] = set()
    for part in text.split(","):
        found = _RANGE.fullmatch(part)
        first = int(found[1]) if found else 0
        last = int(found[3] or _LAST_PAGE) if found and found[2] else first
        if not 0 < first <= last:
            raise click.BadParameter(f"{part!r} is not a page or a range; write it as 1-3,7,12-")
        pages.update(range(first, last + 1))
    return pages


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--pages", callback=_pages, metavar="1-3,7", help="Only these pages, from 1.")
@format_option
def command(file: Path, pages: set[int] | None, output_format: str) -> None:
    """Print the tables of a PDF, a text conversion, a workbook or a Word file. Nothing is stored.

    JSON is a list of {"page": n, "rows": [[text, ...], ...]}. Each CSV row starts with its page
    and the number of its table. A cell that OCR was not sure of has (?) after it in the table
    format, and its [row, column] from 0 under "doubtful" in JSON. There a workbook or a Word
    file also has "addresses", which gives the place of each cell.

    \b
    Examples:
      tariff-audit tables order.pdf --pages 90
      tariff-audit tables order.pdf --pages 1-3 --format json
    """
    from extractors.layout.read import read_layout
    from extractors.limits.sizes import read_file

    with show_progress() as report:
        layout = read_layout(
            read_file(file),
            file.name,
            all_pages=True,
            pages=pages,
            progress=lambda done, total: report(f"Reading {file.name}: page {done} of {total}"),
            ocr_progress=lambda at, total: report(
                f"Reading {file.name}: by OCR, scanned page {at} of {total}"
            ),
        )
    if pages and layout.pages is None:
        raise Refused(file.name, "it has no page breaks, so --pages cannot be used")
    if pages and min(pages) > (layout.pages or 0):
        raise Refused(file.name, f"it has only {counted(layout.pages or 0, 'page')}")
    tables = [block for block in layout.blocks if isinstance(block, Table)]
    {"json": _print_json, "csv": _print_csv, "table": _print_text}[output_format](tables)
    for note in _notes(layout, tables):
        click.echo(plain(note), err=True)


def _doubtful(table: Table) -> list[tuple[int, int]]:
    return [
        (r, c) for r, row in enumerate(table.rows) for c, cell in enumerate(row) if cell.doubtful
    ]


def _addresses(table: Table) -> list[list[str]]:
    return [[cell.address for cell in row] for row in table.rows]


def _address(table: Table) -> str:
    return next((cell.address for row in table.rows for cell in row if cell.address), "")


def _print_json(tables: Sequence[Table]) -> None:
    records = [
        {"page": table.page, "rows": table.texts()}
        | ({"method": "ocr", "doubtful": _doubtful(table)} if table.method == "ocr" else {})
        | ({"addresses": _addresses(table)} if _address(table) else {})
        for table in tables
    ]
    click.echo("[" + ",\n ".join(map(json.dumps, records)) + "]")


def _print_csv(tables: Sequence[Table]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for number, table in enumerate(tables, 1):
        writer.writerows([table.page, number, *map(spreadsheet_text, row)] for row in table.texts())


def _print_text(tables: Sequence[Table]) -> None:
    for number, table in enumerate(tables, 1):
        where = f"page {table.page}" if table.page else f"line {table.line}"
        where = f"from {plain(_address(table))}" if _address(table) else where
        click.echo(f"Table {number}, {where}{' (OCR)' * (table.method == 'ocr')}")
        head, *body = [[cell.text + " (?)" * cell.doubtful for cell in row] for row in table.rows]
        click.echo("\n".join(table_lines(head, body)) + "\n")


def _notes(layout: Layout, tables: Sequence[Table]) -> list[str]:
    notes = [] if tables else ["No tables were found."]
    if layout.unread_pages:
        cure = "" if ocr_available() else f" To read scans, {_INSTALL}"
        listed = ", ".join(map(str, layout.unread_pages))
        notes.append(
            f"{counted(len(layout.unread_pages), 'scanned page')} not read: {listed}.{cure}"
        )
    if layout.picture_pages:
        notes.append(
            f"Pictures are not read, on pages: {', '.join(map(str, layout.picture_pages))}."
        )
    notes += [f"{note[0].upper()}{note[1:]}." for note in layout.left_out]
    if doubts := sum(len(_doubtful(table)) for table in tables):
        notes.append(f"OCR was not sure of {counted(doubts, 'cell')}.")
    return notes
