"""`tariff-audit report`: a letter, the marked order, a web page or a workbook to hand on."""

from pathlib import Path

import click

from extractors.errors import Refused
from tariffaudit import settings
from tariffaudit.cli._options import reference_option
from tariffaudit.cli._out import keep_the_original, out_file
from tariffaudit.report import OF_ONE_DOCUMENT, floor_of, kind_of, report
from tariffaudit.terminal.progress import show_progress
from tariffaudit.terminal.text import plain
from warehouse.read import Warehouse, open_warehouse

_MOST_NAMED = 5


@click.command()
@click.argument("document", required=False)
@click.option(
    "--out",
    type=click.Path(path_type=Path, readable=False),
    default="report.html",
    show_default=True,
    metavar="FILE",
    help="A .docx, .pdf, .html or .xlsx file, which is replaced if it exists.",
)
@click.option(
    "--floor",
    default="",
    metavar="RUPEES",
    help="Leave out of a letter or a marked order what is worth less, such as 50000 or '1 lakh'.",
)
@click.option("--with-reasons", is_flag=True, help="Give the private reasons for dismissals.")
@reference_option
def command(
    document: str | None, out: Path, floor: str, with_reasons: bool, with_reference: bool
) -> None:
    """Write a letter, a marked copy of an order, or a report.

    \b
    .docx  a draft objection, or request for a corrigendum
    .pdf   the order itself, with highlights and notes
    .html  findings, their pages, and what was not checked
    .xlsx  findings, their tables, and live tariff models

    A part of a document's name will do. With no document, the .html and the .xlsx cover all.

    \b
    Examples:
      tariff-audit report merc --out letter.docx
      tariff-audit report merc --out marked.pdf
      tariff-audit report --out report.html
    """
    kind, rupees = kind_of(str(out)), floor_of(floor)
    if floor and kind not in OF_ONE_DOCUMENT:
        raise click.UsageError("--floor goes with a .docx or a .pdf; the others list every finding")
    with open_warehouse(settings.home()) as warehouse:
        name = None if document is None else warehouse.find_document(document)["document"]
        if kind in OF_ONE_DOCUMENT:
            name = name or _the_only_document(warehouse, out)
            keep_the_original(warehouse, out)
        with out_file(warehouse, out) as partial, show_progress() as progress:
            partial.write_bytes(
                report(
                    warehouse,
                    kind,
                    name,
                    progress,
                    with_reference=with_reference,
                    with_reasons=with_reasons,
                    floor=rupees,
                )
            )
    click.echo(plain(f"Wrote the report on {name or 'all documents'} to {out}."))


def _the_only_document(warehouse: Warehouse, out: Path) -> str:
    sql = "SELECT document FROM documents QUALIFY is_reference = min(is_reference) OVER ()"
    names = sorted(row["document"] for row in warehouse.records(sql))
    if len(names) == 1:
        return str(names[0])
    some = ", ".join(names[:_MOST_NAMED]) + " and more" * (len(names) > _MOST_NAMED)
    advice = f"name one of {some}" if names else "add one first"
    raise Refused(str(out), f"a {out.suffix} is about one document; {advice}")
