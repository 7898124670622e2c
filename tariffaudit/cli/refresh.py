"""`tariff-audit refresh`: the main job, as a Prefect flow."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tariffaudit import settings
from tariffaudit.cli import Exit
from tariffaudit.cli._ending import warn
from tariffaudit.cli._options import dask_option, reference_option, sources_option
from tariffaudit.terminal.progress import show_progress
from tariffaudit.terminal.text import counted, plain

if TYPE_CHECKING:
    from flows.summary import Summary


@click.command()
@sources_option
@click.option("--keep-going", is_flag=True, help="Make a failed source a warning, not exit 3.")
@click.option("--fail-on-discrepancy", is_flag=True, help="Exit 1 if there are open findings.")
@dask_option
@reference_option
def command(
    sources: Path | None,
    keep_going: bool,
    fail_on_discrepancy: bool,
    dask: str | None,
    with_reference: bool,
) -> None:
    """Fetch new indices and orders, audit what changed, and publish.

    Without --sources: the built-in publishers and regulators, the reference set, and the inbox
    in the data folder. A source that fails is named, and the others still load. Offline, sources
    on the network are skipped.

    \b
    Examples:
      tariff-audit refresh --offline
      tariff-audit refresh --keep-going
      tariff-audit refresh --sources sources.toml --dask 4
    """
    from flows.nightly.server import server_for_one_run
    from flows.sources.config import read_plan
    from tariffaudit.terminal.summary import print_summary

    home, offline = settings.home(), settings.offline()
    read_plan(sources, home)  # a wrong file is refused before anything is started
    with show_progress() as progress, server_for_one_run(home, offline, warn) as wait_for_server:
        progress("Starting Prefect")
        from flows.nightly import pipeline

        wait_for_server()
        file = str(sources.absolute()) if sources else None
        result = pipeline.refresh_here(
            str(home), file, dask, offline, keep_going, progress, with_reference
        )

    summary = result.summary
    print_summary(summary, _source_lines(summary))
    _print_failures(summary, "Warning" if keep_going else "Error")
    for warning in result.warnings:
        warn(warning)
    if summary.failed_sources and not keep_going:
        raise click.exceptions.Exit(Exit.SOURCE_FAILED)
    if summary.unfinished:
        raise click.exceptions.Exit(Exit.COULD_NOT_FINISH)
    if fail_on_discrepancy and summary.findings:
        raise click.exceptions.Exit(Exit.FINDINGS)


def _source_lines(summary: "Summary") -> Iterator[str]:
    from flows.sources.collect import ABSENT, OFFLINE

    if skipped := sum(result.detail == OFFLINE for result in summary.sources):
        yield f"Offline: skipped {counted(skipped, 'source')} on the network."
    # What a lone source loaded, the count of files says.
    lone = sum(result.status == "changed" for result in summary.sources) == 1
    for source, status, detail in summary.sources:
        if lone and re.fullmatch(r"[\d,]+ loaded", detail):
            continue
        if detail and status != "failed" and not detail.startswith((OFFLINE, ABSENT)):
            yield f"{source}: {'skipped: ' * (status == 'skipped')}{detail}"


def _print_failures(summary: "Summary", level: str) -> None:
    """Sources that failed alike, as all do without a network, share a line."""
    alike = defaultdict(list)
    for result in summary.failed_sources:
        alike[result.detail.partition(": ")[2]].append(result)
    for cause, results in alike.items():
        names = ", ".join(result.source for result in results)
        line = f"source {names} failed: {results[0].detail}"
        if len(results) > 1:
            line = f"{len(results)} sources failed ({names}): {cause}"
        click.echo(plain(f"{level}: {line}"), err=True)
