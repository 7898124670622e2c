"""`tariff-audit export`: tables and views as CSV or Parquet files."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from tariffaudit import settings
from tariffaudit.terminal.output import write_csv
from tariffaudit.terminal.text import counted, plain

if TYPE_CHECKING:
    from warehouse.read import Warehouse

_FORMATS = ("csv", "parquet")
_USUAL = (
    *("discrepancies", "checks", "documents", "coverage", "current_tariffs", "current_charges"),
    *("index_values", "index_vintages", "changes", "reviews", "facts", "heads", "current_arr"),
)


@click.command()
@click.argument("names", nargs=-1, metavar="[VIEW]...")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    default="export",
    show_default=True,
    help="A folder; or for one view, a .csv or .parquet file.",
)
@click.option(
    "--format",
    "file_format",
    type=click.Choice(_FORMATS, case_sensitive=False),
    help="[default: by the file's name, or csv]",
)
def command(names: tuple[str, ...], out: Path, file_format: str | None) -> None:
    """Write tables and views to CSV or Parquet files.

    With no VIEW, it writes the checks, findings, facts, documents, tariffs, indices and reviews.
    In CSV, text that a spreadsheet would run as a formula gets a leading apostrophe; Parquet is
    exact.

    \b
    Examples:
      tariff-audit export discrepancies --out findings.csv
      tariff-audit export --format parquet --out export
    """
    from tariffaudit.cli._out import out_file
    from warehouse.export import relation_name, write_parquet
    from warehouse.read import open_warehouse

    views = [relation_name(name) for name in names or _USUAL]
    suffix = "" if out.is_dir() else out.suffix.casefold().removeprefix(".")
    if suffix in _FORMATS:
        if len(views) != 1:
            raise click.UsageError("a file holds one view: name one, or give a folder for --out")
        if file_format not in (None, suffix):
            raise click.UsageError(f"--format {file_format} does not go with a .{suffix} file")
        file_format, targets = suffix, [out]
    elif suffix in ("xlsx", "xls", "json", "html", "txt", "duckdb") or out.is_file():
        raise click.UsageError("--out takes a folder, or a .csv or .parquet file")
    else:
        targets = [out / f"{view}.{file_format or 'csv'}" for view in views]

    write = write_parquet if file_format == "parquet" else _write_csv
    with open_warehouse(settings.home()) as warehouse:
        for view, target in zip(views, targets, strict=True):
            with out_file(warehouse, target) as partial:
                rows = write(warehouse, view, partial)
            click.echo(plain(f"Wrote {counted(rows, 'row')} to {target}."))


def _write_csv(warehouse: "Warehouse", view: str, path: Path) -> int:
    from warehouse.sandbox import fetched

    cursor = warehouse.execute(f"FROM {view}")
    with path.open("w", encoding="utf-8", newline="") as file:
        return write_csv(file, [column[0] for column in cursor.description], fetched(cursor))
