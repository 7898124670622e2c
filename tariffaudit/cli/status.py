"""`tariff-audit status`: freshness, last runs and failures."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import click

from tariffaudit import settings
from tariffaudit.cli._options import reference_option
from tariffaudit.terminal.output import formats, print_json, table_lines
from tariffaudit.terminal.text import plain

Records = Sequence[dict[str, Any]]


@click.command()
@formats("table", "json")
@reference_option
def command(output_format: str, with_reference: bool) -> None:
    """Show how fresh each source is, the last runs, and failures.

    A series is stale once its publisher's next value is overdue.

    \b
    Example:
      tariff-audit status
    """
    from flows.home import Home
    from flows.status import status
    from warehouse.read import open_warehouse

    home = Home(settings.home())
    if not home.warehouse.exists() and output_format == "table":
        step = "rebuild" if home.archive.journal() else "refresh"
        click.echo(plain(f"There is no warehouse in {home.path} yet. Run `tariff-audit {step}`."))
        return
    with open_warehouse(home.path) as warehouse:
        state = status(warehouse, date.today(), with_reference=with_reference)
    if output_format == "json":
        print_json({"home": str(home.path)} | state)
    else:
        click.echo("\n".join([plain(f"Data folder: {home.path}"), *_lines(state)]))


def _lines(state: dict[str, list[dict[str, Any]]]) -> Iterator[str]:
    indices = [row | {"state": _freshness(row)} for row in state["indices"]]
    runs = [row | {name: row[column] for name, column in _RUN.items()} for row in state["runs"]]
    yield from _section(
        "Documents", state["documents"], "status documents figures_checked findings"
    )
    if entries := state["reference_left_out"]:
        from tariffaudit.terminal.summary import reference_line

        yield reference_line(len(entries))
    yield from _section("Index series", indices, "series first latest values next_due state")
    yield from _section(
        "Sources (times in UTC)", state["sources"], "source status checked_at last_good_at detail"
    )
    yield from _section("Last runs (times in UTC)", runs, f"run_id command {' '.join(_RUN)}")
    yield from _section("Steps that broke off", state["failed_audits"], "document step failure")
    yield from _section(
        "Files set aside, and not loaded", state["set_aside"], "received_at source origin reason"
    )
    yield from _section(
        "Reviews that no longer apply",
        state["lapsed_reviews"],
        "check_id document decision reviewer lapsed_because",
    )


_RUN = {
    "finished": "finished_at",
    "files": "files_extracted",
    "new_values": "index_values_added",
    "revised": "index_values_revised",
    "audited": "documents_audited",
    "failures": "failures",
}


def _freshness(row: dict[str, Any]) -> str:
    state = "up to date" if row["next_due"] else row["note"]
    if row["stale"]:
        state = f"STALE: {row['note']}"
    return f"{state}; from the reference set only" if row["reference_only"] else state


def _section(title: str, rows: Records, columns: str) -> Iterator[str]:
    if rows:
        names = columns.split()
        yield f"\n{title}"
        yield from table_lines(names, ([row[name] for name in names] for row in rows))
