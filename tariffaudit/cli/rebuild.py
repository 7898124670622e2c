"""`tariff-audit rebuild`: the warehouse anew, from the archive."""

import click

from tariffaudit import settings
from tariffaudit.cli import Exit
from tariffaudit.cli._options import reference_option
from tariffaudit.terminal.progress import show_progress


@click.command()
@click.option("--force", is_flag=True, help="Go on without files that the archive has lost.")
@reference_option
def command(force: bool, with_reference: bool) -> None:
    """Make the warehouse anew from the archive.

    Every archived file is read and audited again; nothing is fetched. Reviews are kept, and so is
    the history of runs if the old warehouse can still be opened.

    \b
    Example:
      tariff-audit rebuild
    """
    from flows.home import Home
    from flows.rebuild import rebuild
    from tariffaudit.terminal.summary import print_summary

    with show_progress() as progress:
        summary = rebuild(
            Home(settings.home()), progress, force=force, with_reference=with_reference
        )
    print_summary(summary)
    if summary.failed_audits or summary.unsolved:
        raise click.exceptions.Exit(Exit.COULD_NOT_FINISH)
