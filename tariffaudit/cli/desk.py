"""`tariff-audit desk`: read orders and review their findings in a browser."""

import getpass
import signal
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import click

from tariffaudit import settings
from tariffaudit.cli._options import reference_option, reviewer_option, sources_option
from tariffaudit.terminal.text import plain


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="On 127.0.0.1.  [default: 8750, or any free one]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@reviewer_option
@reference_option
@sources_option
def command(
    port: int | None,
    no_browser: bool,
    reviewer: str | None,
    with_reference: bool,
    sources: Path | None,
) -> None:
    """Read orders and review their findings in a browser.

    Drop in an order, see every amount marked on its page, decide on each finding, and download a
    draft letter. Only this machine can reach it. Runs until Ctrl-C. --sources is for the refreshes
    that are started there.

    \b
    Examples:
      tariff-audit desk
      tariff-audit desk --port 8080 --by "Desk 2"
    """
    from tariffaudit.desk.server import HOST, listen, serve

    with suppress(KeyError, OSError):  # the page asks for a name
        reviewer = reviewer or getpass.getuser()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with listen(port) as listening:
        url = f"http://{HOST}:{listening.getsockname()[1]}/"
        click.echo(plain(f"The desk is at {url} with the data in {settings.home()}"))
        click.echo("Ctrl-C closes it.")
        if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() and not no_browser:
            # Some browsers keep their caller waiting until they are closed.
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        unfinished = serve(listening, settings.home(), reviewer or "", with_reference, sources)
    for job in unfinished:
        click.echo(f"Not finished: {job.command} {job.name}", err=True)
