"""How the commands that run without Prefect end."""

from typing import TYPE_CHECKING

import click

from tariffaudit import settings
from tariffaudit.terminal.text import plain

if TYPE_CHECKING:
    from flows.summary import Summary


def warn(message: str) -> None:
    click.echo(plain(f"Warning: {message}"), err=True)


def announce(summary: "Summary") -> None:
    """A finding is new only once, so the webhook would never hear of it from a later night."""
    from tariffaudit.terminal.summary import print_summary

    print_summary(summary)
    if (url := settings.webhook()) and (summary.new_findings or summary.unfinished):
        from flows.nightly.notices import call_webhook

        if warning := call_webhook(url, summary, settings.offline()):
            warn(warning)
