"""`tariff-audit brief`: one page on what an order decided."""

import shutil
from pathlib import Path

import click

from extractors.errors import Refused
from tariffaudit import settings
from tariffaudit.cli._out import keep_the_original, out_file
from tariffaudit.terminal.text import plain
from warehouse.read import open_warehouse

_NARROWEST, _WIDEST = 60, 100


@click.command()
@click.argument("document")
@click.option(
    "--out",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="An .html or .docx file, in place of the terminal.",
)
@click.option("--licensee", default="", help="One of an order's several.  [default: all]")
@click.option("--period", default="", help="One of its years, such as 2024-25.")
def command(document: str, out: Path | None, licensee: str, period: str) -> None:
    """Show what an order decided, or what a petition asks.

    It has the claim against the approval by head, the gap and the tariff rise, cross-subsidy, open
    access charges, the rates used, and the findings that matter. A part of a name will do.

    \b
    Examples:
      tariff-audit brief merc
      tariff-audit brief merc --out brief.docx
    """
    from tariffaudit.briefing.contents import brief_of

    suffix = out.suffix.casefold() if out else ""
    if out and suffix not in (".html", ".htm", ".docx"):
        raise Refused(str(out), "a brief's name must end in .html or .docx")
    with open_warehouse(settings.home()) as warehouse:
        brief = brief_of(warehouse, warehouse.find_document(document)["document"], licensee, period)
        if out is None:
            from tariffaudit.briefing.text import as_text

            width = max(_NARROWEST, min(shutil.get_terminal_size().columns, _WIDEST))
            click.echo(as_text(brief, width))
            return
        from tariffaudit.briefing.page import as_page
        from tariffaudit.briefing.word import as_word

        keep_the_original(warehouse, out)
        with out_file(warehouse, out) as partial:
            partial.write_bytes(as_word(brief) if suffix == ".docx" else as_page(brief))
    click.echo(plain(f"Wrote the brief on {brief.document} to {out}."))
