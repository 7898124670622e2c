"""`tariff-audit add`: audit orders, and take index files and figures files."""

import gc
from contextlib import suppress
from pathlib import Path

import click

from tariffaudit import settings
from tariffaudit.cli import Exit
from tariffaudit.cli._ending import announce
from tariffaudit.cli._options import reference_option
from tariffaudit.terminal.progress import show_progress


@click.command()
@click.argument("places", nargs=-1, required=True, metavar="PATH_OR_URL...")
@click.option("--series", metavar="NAME", help="The series of an index file that does not say.")
@click.option("--all-pages", is_flag=True, help="Store the tables of every page. Slower.")
@click.option(
    "--force", is_flag=True, help="Load values that a guard objects to; read documents again."
)
@click.option(
    "--fail-on-discrepancy", is_flag=True, help="Exit 1 if these documents have open findings."
)
@click.option(
    "--sources",
    type=click.Path(dir_okay=False, path_type=Path),
    envvar="TARIFF_AUDIT_SOURCES",
    help="A sources file whose settings apply to an address, besides those of past refreshes.",
)
@reference_option
def command(
    places: tuple[str, ...],
    series: str | None,
    all_pages: bool,
    force: bool,
    fail_on_discrepancy: bool,
    sources: Path | None,
    with_reference: bool,
) -> None:
    """Audit orders, and take index files and figures files.

    Takes files, folders and http(s) addresses, and tells them apart by content. A changed file at
    the same path or address is a new version of its document. A refused file is named with the
    cause, and the others still load.

    \b
    Examples:
      tariff-audit add order.pdf
      tariff-audit add orders/ --fail-on-discrepancy
      tariff-audit add cpi.csv --series cpi_iw/2016
    """
    _prepare_for_one_pdf(places)
    from flows.add import add
    from flows.run import open_run

    with (
        show_progress() as progress,
        open_run(settings.home(), "add", progress, all_pages=all_pages, force=force) as run,
    ):
        summary = add(
            run,
            places,
            series=series,
            offline=settings.offline(),
            sources=sources,
            with_reference=with_reference,
        )
    announce(summary)
    if summary.refused:
        raise click.exceptions.Exit(Exit.REFUSED)
    if summary.failed_audits or summary.unsolved:
        raise click.exceptions.Exit(Exit.COULD_NOT_FINISH)
    if fail_on_discrepancy and summary.findings:
        raise click.exceptions.Exit(Exit.FINDINGS)


def _prepare_for_one_pdf(places: tuple[str, ...]) -> None:
    """Its readers get ready on another core while this one opens the data folder."""
    from extractors.layout.workers import warm_up, workers_for

    with suppress(OSError, ValueError):
        if len(places) == 1 and places[0].casefold().endswith(".pdf"):
            gc.set_threshold(1_000_000, 2, 100)  # nearly all that is made is needed to the end
            warm_up(workers_for(Path(places[0]).stat().st_size), giving_way=True)
