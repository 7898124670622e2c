"""`tariff-audit query`: read-only SQL."""

import sys

import click

from tariffaudit import settings
from tariffaudit.terminal.output import format_option, print_rows
from warehouse.read import open_warehouse
from warehouse.sandbox import run_query


@click.command()
@click.argument("sql")
@format_option
def command(sql: str, output_format: str) -> None:
    """Run read-only SQL on the warehouse.

    A query can't write, read other files or load extensions. With - for SQL, it is read from
    standard input. "SHOW TABLES" lists the tables and views, and "DESCRIBE checks" the columns.

    \b
    Examples:
      tariff-audit query "FROM findings"
      tariff-audit query "FROM current_tariffs" --format csv
    """
    if sql == "-":
        from extractors.text.decoding import decode_text

        sql = decode_text(sys.stdin.buffer.read(), "standard input")
    with open_warehouse(settings.home()) as warehouse:
        columns, rows = run_query(warehouse, sql)
        print_rows(columns, rows, output_format)
