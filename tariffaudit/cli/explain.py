"""`tariff-audit explain`: the evidence for one check."""

import shutil
import sys

import click

from tariffaudit import settings
from tariffaudit.explain import USUAL_DEPTH
from tariffaudit.terminal.output import formats, print_json
from warehouse.errors import WarehouseError
from warehouse.read import Record, Warehouse, open_warehouse

_NARROWEST, _WIDEST = 40, 120


@click.command()
@click.argument("check_id")
@click.option(
    "--depth",
    type=click.IntRange(min=0),
    default=USUAL_DEPTH,
    show_default=True,
    metavar="LEVELS",
    help="How many levels of the working to show.",
)
@click.option("--full", is_flag=True, help="Show every step of every year.")
@formats("text", "json")
def command(check_id: str, depth: int, full: bool, output_format: str) -> None:
    """Show how a check's verdict was reached.

    The working goes down to pages and index values. The start of an id will do. The ids are in a
    run's summary, in a report, and in the checks and discrepancies views.

    \b
    Examples:
      tariff-audit explain CHECK_ID
      tariff-audit explain CHECK_ID --full --format json
    """
    from tariffaudit.explain.evidence import Evidence
    from tariffaudit.explain.explanation import explain
    from tariffaudit.explain.text import as_json, as_text

    with open_warehouse(settings.home()) as warehouse:
        check = _find(warehouse, check_id)
        evidence = Evidence(warehouse, check["document"])
        explanation = explain(evidence, check, None if full else depth)
    if output_format == "json":
        print_json(as_json(explanation))
        return
    width = max(_NARROWEST, min(shutil.get_terminal_size().columns, _WIDEST))
    click.echo(as_text(explanation, width if sys.stdout.isatty() else None, full=full))


def _find(warehouse: Warehouse, check_id: str) -> Record:
    try:
        return warehouse.find_check(check_id)
    except WarehouseError:
        sql = "SELECT quantity, document FROM figures WHERE check_id = ?"
        for quantity, document in warehouse.execute(sql, check_id.strip().casefold()).fetchall():
            raise WarehouseError(
                f"'{check_id}' is a figure ({quantity} in {document}) that has no check: it is an "
                "input, or nothing recomputes it. `tariff-audit review --correct` takes its id."
            ) from None
        raise
