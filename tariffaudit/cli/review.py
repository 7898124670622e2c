"""`tariff-audit review`: an auditor's decision on a check, or a correction to a figure."""

import getpass
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from tariffaudit import settings
from tariffaudit.cli._options import reviewer_option
from tariffaudit.terminal.output import format_option, print_rows
from tariffaudit.terminal.progress import show_progress
from tariffaudit.terminal.text import counted, plain
from warehouse.read import open_warehouse, require_warehouse

if TYPE_CHECKING:
    from flows.summary import Summary
    from warehouse.reviews import Review


@click.command()
@click.argument("check_id", required=False)
@click.option("--confirm", is_flag=True, help="The finding is right.")
@click.option("--dismiss", is_flag=True, help="The finding is no error, or does not matter.")
@click.option("--flag", is_flag=True, help="Make a finding of any figure, or adopt a question.")
@click.option("--correct", metavar="NUMBER", help="The figure was misread; the page prints this.")
@click.option("--blame", metavar="OTHER_ID", help="The slip is in this figure.")
@click.option(
    "--should-be",
    default="",
    metavar="NUMBER",
    help="A flagged or blamed figure's right value.  [for --blame: what mends the finding]",
)
@click.option("--undo", is_flag=True, help="Take back the last review of this check.")
@click.option("--withdraw", is_flag=True, help="Take back all the reviews of this check.")
@click.option("--note", help="Why.  [default: the note that it has]")
@reviewer_option
@format_option
def command(
    check_id: str | None,
    confirm: bool,
    dismiss: bool,
    flag: bool,
    correct: str | None,
    blame: str | None,
    should_be: str,
    undo: bool,
    withdraw: bool,
    note: str | None,
    reviewer: str | None,
    output_format: str,
) -> None:
    """Confirm or dismiss a finding, flag a figure, or correct a misreading.

    An entry keeps who made it and when, and survives refreshes and rebuilds. A correction has the
    document audited again; the original reading stays in the figures table. With no decision,
    this lists the reviews.

    \b
    Examples:
      tariff-audit review CHECK_ID --confirm --note "Raised with the commission"
      tariff-audit review CHECK_ID --dismiss --note "Set right by the corrigendum"
      tariff-audit review CHECK_ID --correct 12.56 --note "The scan shows a 5"
      tariff-audit review CHECK_ID --blame OTHER_ID
      tariff-audit review FIGURE_ID --flag --should-be 44.20 --note "Doubled"
      tariff-audit review
    """
    given = {"confirmed": confirm, "dismissed": dismiss, "withdrawn": withdraw}
    given |= {"corrected": correct is not None, "blamed": blame is not None}
    given |= {"flagged": flag, "undone": undo}
    decisions = [name for name, on in given.items() if on]
    if len(decisions) > 1 or (note and not decisions):
        raise click.UsageError(
            "give one of --confirm, --dismiss, --flag, --correct, --blame, --undo and --withdraw"
        )
    if should_be and blame is None and not flag:
        raise click.UsageError("--should-be goes with --blame OTHER_ID or --flag")
    if decisions and not check_id:
        raise click.UsageError("give the id of a check, as in the discrepancies view")
    if not check_id or not decisions:
        _list(check_id or "", output_format)
        return

    from flows.review import review
    from flows.run import open_run

    require_warehouse(settings.home())
    who = reviewer or _login()
    with show_progress() as progress, open_run(settings.home(), "review", progress) as run:
        entry, summary = review(
            run,
            check_id,
            decisions[0],
            note=note,
            reviewer=who,
            printed=correct or "",
            other=blame or "",
            should_be=should_be,
        )
    for line in _result(entry, summary):
        click.echo(plain(line))


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        raise click.UsageError("say who decides, with --by NAME") from None


def _list(check_id: str, output_format: str) -> None:
    with open_warehouse(settings.home()) as warehouse:
        cursor = warehouse.execute(
            "FROM reviews WHERE starts_with(check_id, ?) ORDER BY review_id", check_id.casefold()
        )
        columns, rows = [column[0] for column in cursor.description], cursor.fetchall()
    if check_id and not rows:
        raise click.UsageError(
            f"{plain(check_id)} has no review yet: give --confirm, --dismiss or --correct NUMBER"
        )
    print_rows(columns, rows, output_format)


def _worth(entry: "Review") -> list[str]:
    from tariffaudit.explain.evidence import Evidence
    from tariffaudit.explain.finding import findings

    with open_warehouse(settings.home()) as warehouse:
        found = findings(Evidence(warehouse, entry.document))
        return [f"Finding {f.number}: {f.worth_in_words}" for f in found if f.id == entry.check_id]


def _result(entry: "Review", summary: "Summary") -> Iterator[str]:
    from tariffaudit.terminal.summary import lapse_line

    what = f"Blame moved to {entry.blamed_check_id}" if entry.blamed_check_id else entry.decision
    what = "Last review taken back" if entry.last_only else what
    line = f"{what[0].upper()}{what[1:]} by {entry.reviewer}: {entry.check_id}"
    line += f", {entry.quantity} in {entry.document}"
    if entry.corrected_value is not None:
        right = f"{entry.corrected_value:.{entry.corrected_decimals}f}"
        line += f", read as '{entry.original_text or entry.original_value}', is {right}"
    yield f"{line}."
    if entry.should_be is not None:
        yield f"That figure should be {entry.should_be:.10g}."
        yield from _worth(entry)
    elif entry.blamed_check_id:
        yield "What that figure should be is not known: --should-be NUMBER says it."
    for change in summary.changes if entry.decision != "flagged" else ():
        if change["check_id"] == entry.check_id and change["verdict"]:
            yield f"Its verdict was {change['previous_verdict']}, and is now {change['verdict']}."
    yield f"The document has {counted(summary.finding_count, 'open finding')}."
    yield from map(lapse_line, summary.lapsed_reviews)
