"""`tariff-audit figures`: a document's figures, as a file that `add` takes back."""

from pathlib import Path

import click

from tariffaudit import settings
from tariffaudit.terminal.text import counted, plain


@click.command()
@click.argument("document")
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="Write to this file.")
@click.option("--as-read", is_flag=True, help="Leave out the auditors' corrections.")
def command(document: str, out: Path | None, as_read: bool) -> None:
    """Write the figures found in a document as a figures file.

    DOCUMENT is its name, or enough of it. Complete the file in a spreadsheet and `add` it, to
    audit figures that were not found.

    \b
    Example:
      tariff-audit figures merc_45 --out merc.figures.csv
    """
    from extractors.figures_file import write_figures_file
    from tariffaudit.cli._out import out_file
    from warehouse.read import open_warehouse

    with open_warehouse(settings.home()) as warehouse:
        name = warehouse.find_document(document)["document"]
        reading = warehouse.reading(name, corrected=not as_read)
        text = write_figures_file(reading)
        if out is None:
            click.echo("\n".join(map(_shown, text.splitlines())))
            return
        with out_file(warehouse, out) as partial:
            partial.write_bytes(text.encode())
    click.echo(plain(f"Wrote {counted(len(reading.figures), 'figure')} of {name} to {out}."))


def _shown(line: str) -> str:
    return "\t".join(map(plain, line.split("\t")))
