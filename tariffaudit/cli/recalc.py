"""`tariff-audit recalc`: recompute what is out of date."""

import click

from tariffaudit import settings
from tariffaudit.cli import Exit
from tariffaudit.cli._ending import announce
from tariffaudit.cli._options import reference_option
from tariffaudit.terminal.progress import show_progress


@click.command()
@click.option("--all", "everything", is_flag=True, help="Audit every document, changed or not.")
@click.option("--fail-on-discrepancy", is_flag=True, help="Exit 1 if there are open findings.")
@reference_option
def command(everything: bool, fail_on_discrepancy: bool, with_reference: bool) -> None:
    """Recompute whatever has changed inputs.

    Run it after changing vocabulary/ or rulebooks/ in the data folder, upgrading tariff-audit or
    installing the ocr extra. Nothing is fetched.

    \b
    Example:
      tariff-audit recalc
    """
    from flows.home import Home
    from flows.run import open_run

    home = Home(settings.home())
    if not home.warehouse.exists() and not home.archive.journal():
        click.echo("Nothing to recompute yet. Run `tariff-audit refresh` or `add` first.")
        return
    with show_progress() as progress, open_run(home, "recalc", progress) as run:
        summary = run.finish(recompute=everything, with_reference=with_reference)
    announce(summary)
    if summary.unfinished:
        raise click.exceptions.Exit(Exit.COULD_NOT_FINISH)
    if fail_on_discrepancy and summary.findings:
        raise click.exceptions.Exit(Exit.FINDINGS)
