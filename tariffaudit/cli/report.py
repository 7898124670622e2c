"""`tariff-audit report`: a web page or a workbook to hand on."""

from collections.abc import Callable
from pathlib import Path

import click

from extractors.errors import Refused
from tariffaudit import settings
from tariffaudit.cli._out import out_file
from tariffaudit.terminal.progress import show_progress
from tariffaudit.terminal.text import plain
from warehouse.read import Warehouse, open_warehouse

_Maker = Callable[[Warehouse, str | None, Callable[[str], None]], bytes]


@click.command()
@click.argument("document", required=False)
@click.option(
    "--out",
    type=click.Path(path_type=Path, readable=False),
    default="report.html",
    show_default=True,
    metavar="FILE",
    help="An .html or .xlsx file, which is replaced if it exists.",
)
def command(document: str | None, out: Path) -> None:
    """Write a report on one document, or on all of them.

    The .html is one file that needs no network: the findings with their pages and derivations, and
    what was not checked. The .xlsx has the findings, and each tariff model as live formulas. A part
    of a document's name will do.

    \b
    Examples:
      tariff-audit report --out report.html
      tariff-audit report merc --out merc.html
      tariff-audit report merc --out merc.xlsx
    """
    make = _maker(out)
    with open_warehouse(settings.home()) as warehouse:
        name = None if document is None else warehouse.find_document(document)["document"]
        with out_file(warehouse, out) as partial, show_progress() as progress:
            partial.write_bytes(make(warehouse, name, progress))
    click.echo(plain(f"Wrote the report on {name or 'all documents'} to {out}."))


def _maker(out: Path) -> _Maker:
    suffix = out.suffix.casefold()
    if suffix in (".html", ".htm"):
        from tariffaudit.report.page import page

        return page
    if suffix == ".xlsx":
        from tariffaudit.report.workbook import workbook

        return workbook
    advice = {
        ".pdf": " For a PDF, print the .html from a browser.",
        ".csv": " `tariff-audit export` writes CSV.",
    }
    raise Refused(str(out), f"a report's name must end in .html or .xlsx.{advice.get(suffix, '')}")
