"""`tariff-audit serve`: the nightly schedule and the new-data trigger, on this machine."""

import asyncio
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import click

from extractors.errors import Refused
from flows.nightly import NIGHTLY_CRON, TIMEZONE
from tariffaudit import settings
from tariffaudit.cli._options import dask_option, sources_option
from tariffaudit.terminal.text import plain


@click.command()
@sources_option
@click.option(
    "--cron", default=NIGHTLY_CRON, show_default=True, help=f"When to refresh, in {TIMEZONE}."
)
@click.option("--now", is_flag=True, help="Also refresh once at the start.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help="For the Prefect server that this starts.  [default: 4200, or any free one]",
)
@dask_option
def command(sources: Path | None, cron: str, now: bool, port: int | None, dask: str | None) -> None:
    """Refresh every night, and recalculate when index data arrives.

    Starts a Prefect server on loopback, unless PREFECT_API_URL or your Prefect profile names one.
    Runs until Ctrl-C or SIGTERM.

    \b
    Examples:
      tariff-audit serve --now
      tariff-audit serve --sources sources.toml --cron "0 5 * * *"
    """
    from flows.sources.config import read_plan

    home = settings.home()
    read_plan(sources, home)  # a wrong file is refused now, not at night
    parameters = {"home": str(home), "sources": str(sources.absolute()) if sources else None}
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with suppress(KeyboardInterrupt, SystemExit), _server(home, port, cron) as url:
        from flows.nightly.deployments import serve

        def ready() -> None:
            click.echo(plain(f'Serving {home}: a refresh at "{cron}" ({TIMEZONE}).'))
            click.echo(plain(f"Prefect: {url.removesuffix('/api')}. Ctrl-C stops."))

        asyncio.run(serve(parameters, dask, cron, now, ready))
    click.echo("Stopped.")


@contextmanager
def _server(home: Path, port: int | None, cron: str) -> Iterator[str]:
    from flows.nightly import server

    if url := server.configured_url():
        if settings.offline() and not server.is_local(url):
            raise Refused(url, "this Prefect server is on another machine, and we are offline")
        if not server.answers(url):
            raise Refused(
                url,
                "this Prefect server does not answer. Start it, or unset PREFECT_API_URL "
                "in the environment and in your Prefect profile",
            )
        with server.reporting_to(url):
            _check(cron)
            yield url
        return
    click.echo("Starting a Prefect server on this machine.")
    with server.lasting_server(home, port) as (url, wait):
        _check(cron)
        wait()
        yield url


def _check(cron: str) -> None:
    """This imports Prefect, so it comes after the server is chosen."""
    from prefect.schedules import Cron

    try:
        Cron(cron)
    except ValueError:
        raise Refused("--cron", f'{cron!r} is not a schedule such as "{NIGHTLY_CRON}"') from None
