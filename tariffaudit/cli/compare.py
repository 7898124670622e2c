"""`tariff-audit compare`: two documents, fact by fact."""

from typing import TYPE_CHECKING

import click

from tariffaudit import settings
from tariffaudit.terminal.output import format_option, print_rows
from tariffaudit.terminal.text import counted, plain
from warehouse.read import open_warehouse

if TYPE_CHECKING:
    from tariffaudit.comparison import Comparison

_SAID_ONCE = ("licensee", "period", "stage")


@click.command()
@click.argument("first", metavar="DOCUMENT")
@click.argument("second", metavar="DOCUMENT")
@click.option("--period", default="", help="Only this year, such as 2024-25.")
@click.option("--every-number", is_flag=True, help="Take them for two versions of one document.")
@format_option
def command(first: str, second: str, period: str, every_number: bool, output_format: str) -> None:
    """Compare two documents fact by fact, the largest difference first.

    What a petition claims, or an order allows, is set against the other's for each year that both
    have, or else for the nearest year of each. For two versions of one case it lists every changed
    number, and the later figures that a change has not yet reached. NAME@1 is the first version of
    a file that was added again.

    \b
    Examples:
      tariff-audit compare petition order
      tariff-audit compare draft.pdf@1 draft.pdf --format csv
    """
    from tariffaudit.comparison import Row, compare

    with open_warehouse(settings.home()) as warehouse:
        comparison = compare(warehouse, first, second, period, every_number)
    if output_format == "table":
        _print_table(comparison)
    else:
        print_rows(Row._fields, comparison.rows, output_format)
    if comparison.unreached:
        _print_unreached(comparison, output_format == "table")


def _print_unreached(comparison: "Comparison", with_the_table: bool) -> None:
    """CSV and JSON hold the differences alone, so these then go to standard error."""
    count = counted(len(comparison.unreached), "later figure")
    click.echo(f"\nThe changes have not yet reached {count}:", err=not with_the_table)
    for each in comparison.unreached:
        text = (
            f"  {each.place}: {each.label} is still {each.printed}, and would be {each.should_be}"
        )
        click.echo(plain(f"{text} {each.unit}"), err=not with_the_table)


def _print_table(comparison: "Comparison") -> None:
    """What all the rows have in common stands above them."""
    rows = comparison.rows
    click.echo(plain(f"First: {comparison.first}. Second: {comparison.second}."))
    values = {name: {getattr(row, name) for row in rows} for name in _SAID_ONCE}
    # A line that only one document has names only that one's year and stage.
    longest = {name: max(values[name], key=len, default="") for name in _SAID_ONCE}
    common = {n: text for n, text in longest.items() if all(v in text for v in values[n])}
    if any(common.values()):
        click.echo(plain("; ".join(filter(None, common.values()))))
    columns = [name for name in _SAID_ONCE if name not in common]
    columns += ["head", "category", "first", "second", "difference", "unit"]
    pages = ("first_page", "second_page")
    columns += [name for name in pages if any(getattr(row, name) for row in rows)]
    if rows:
        print_rows(columns, ([getattr(row, name) for name in columns] for row in rows))
    click.echo(f"{counted(len(rows), 'difference')}; {counted(comparison.equal, 'fact')} the same.")
