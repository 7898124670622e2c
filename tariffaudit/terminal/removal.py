"""Says what goes with a file that is to be removed."""

from collections.abc import Iterator, Sequence

import click

from flows.remove import Removal
from tariffaudit.terminal.text import counted, plain

_MOST_NAMED = 5


def print_removal(removal: Removal) -> None:
    click.echo(plain(f"{removal.name}, from {removal.deliveries[-1].origin}:"))
    for line in removal_lines(removal):
        click.echo(plain(f"  {line}"))


def removal_lines(removal: Removal) -> Iterator[str]:
    going = {
        "version": len({each.sha256 for each in removal.deliveries}),
        "check": removal.checks,
        "finding": removal.findings,
        "current tariff": removal.current_tariffs,
        "index value": removal.index_values,
    }
    yield f"Goes: {', '.join(counted(n, noun) for noun, n in going.items() if n)}."
    if removal.series:
        yield f"Rebuilt from the other files: {_some(removal.series)}."
    if removal.users:
        yield f"Audited again where their values change: {_some(removal.users)}."
    if removal.later_orders:
        yield f"Audited again without it: {_some(removal.later_orders)}."
    if removal.reference_entries:
        yield f"Comes back: the reference entry {_some(removal.reference_entries)}."
    if removal.reviews:
        yield f"Kept for when it is added again: {counted(removal.reviews, 'review')}."
    if sources := sorted({each.source for each in removal.deliveries if each.source}):
        yield f"Not loaded again from the source {_some(sources)}."


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
