"""Words the findings that came or went, which are rows of `flows.changed_findings`."""

from collections.abc import Iterator, Sequence

from tariffaudit.explain.series_names import plain_name
from warehouse.database import Record

_MOST_LISTED = 8


def change_lines(changes: Sequence[Record]) -> Iterator[str]:
    for change in changes[:_MOST_LISTED]:
        yield f"{change['change'].capitalize()}: {changed_figure(change)}, as {cause_of(change)}."
    if len(changes) > _MOST_LISTED:
        yield f"And {len(changes) - _MOST_LISTED:,} more findings came or went."


def changed_figure(change: Record) -> str:
    """Such as "8.95 in order.pdf, page 3"."""
    figure = f"{change['raw']} in " if change["raw"] else ""
    page = f", page {change['page']}" if change["page"] else ""
    return f"{figure}{change['document']}{page}"


def cause_of(change: Record) -> str:
    series = change["cause_series"]
    return change["cause"].replace(series, plain_name(series), 1) if series else change["cause"]
