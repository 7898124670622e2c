"""`tariff-audit remove`: take out a document or an index file."""

import sys

import click

from tariffaudit import settings
from tariffaudit.cli import Exit
from tariffaudit.cli._ending import announce
from tariffaudit.terminal.progress import show_progress


@click.command()
@click.argument("names", nargs=-1, required=True, metavar="DOCUMENT_OR_FILE...")
@click.option("--yes", "-y", is_flag=True, help="Do not ask. Only a terminal is asked.")
@click.option("--dry-run", is_flag=True, help="Only say what would go.")
def command(names: tuple[str, ...], yes: bool, dry_run: bool) -> None:
    """Take out a document or an index file.

    Give its name, the path or address that it came from, or the start of its hash. It stays out
    of later refreshes and rebuilds. Reviews are kept, and adding the file again brings all back.

    \b
    Examples:
      tariff-audit remove order.pdf
      tariff-audit remove mclr.csv --dry-run
    """
    from flows.remove import plan_removal, remove
    from flows.run import open_run
    from tariffaudit.terminal.removal import print_removal
    from warehouse.read import open_warehouse

    with open_warehouse(settings.home()) as warehouse:
        removals = [plan_removal(warehouse, name) for name in names]
    for removal in dict.fromkeys(removals):
        print_removal(removal)
    # The question comes before the lock, so that an unanswered one holds up no night.
    if dry_run or not (yes or not _is_terminal() or click.confirm("Remove?")):
        click.echo("Nothing was removed.")
        return
    with show_progress() as progress, open_run(settings.home(), "remove", progress) as run:
        summary = remove(run, names, removals)
    click.echo()
    announce(summary)
    if summary.failed_audits or summary.unsolved:
        raise click.exceptions.Exit(Exit.COULD_NOT_FINISH)


def _is_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty())
