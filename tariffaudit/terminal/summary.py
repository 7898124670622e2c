"""The few lines that end a run: what is wrong, what was checked, what came in, what to do next."""

import json
import shlex
import shutil
import sys
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

import click

from flows.missing_series import Missing
from flows.summary import MOVED, Fate, Outcome, Record, Summary
from tariffaudit import settings
from tariffaudit.terminal.changes import change_lines
from tariffaudit.terminal.results import coverage_lines, finding_lines, question_lines
from tariffaudit.terminal.text import counted, plain

_MOST_LINES = 12  # of files or reviews
_MUCH_LESS = 0.9
_FATES: dict[Fate, str] = {
    "loaded": "loaded",
    "unchanged": "unchanged",
    "removed": "removed",
    "left out": "left out as removed",
    "refused": "refused",
}


def print_summary(summary: Summary, source_lines: Iterable[str] = ()) -> None:
    """Refused files go to standard error, last. Failed sources are the caller's to report."""
    sections = [
        list(finding_lines(summary)),
        list(question_lines(summary)),
        list(coverage_lines(summary.coverage)),
        [*source_lines, *_files(summary), *_work(summary)],
        list(_notices(summary)),
        list(_next_steps(summary)),
    ]
    click.echo("\n\n".join("\n".join(map(_fitted, lines)) for lines in sections if lines))
    failed = {result.source for result in summary.failed_sources}
    for outcome in summary.refused:
        if outcome.source not in failed:
            click.echo(plain(f"Refused: {outcome.name}: {outcome.detail}"), err=True)


def _fitted(line: str) -> str:
    line = plain(line)
    if not sys.stdout.isatty() or line.lstrip().startswith(_program()):
        return line
    indent = " " * max(4, len(line) - len(line.lstrip()))
    width = min(shutil.get_terminal_size().columns, 110)
    return textwrap.fill(
        line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def _files(summary: Summary) -> Iterator[str]:
    taken = [outcome for outcome in summary.outcomes if not outcome.refused]
    if summary.command in ("add", "remove") and len(taken) <= _MOST_LINES:
        yield from map(_file, taken)
    elif taken:
        counts = Counter(outcome.status for outcome in summary.outcomes)
        said = (f"{counts[status]:,} {words}" for status, words in _FATES.items() if counts[status])
        yield f"Files: {', '.join(said)}."


def _file(outcome: Outcome) -> str:
    line = f"{outcome.status.capitalize()}: {outcome.name}"
    if outcome.status == "loaded" and outcome.document not in (None, outcome.name):
        line += f" as {outcome.document}"
    return f"{line} ({outcome.detail})" if outcome.detail else line


def _work(summary: Summary) -> Iterator[str]:
    if summary.index_values_added or summary.index_values_revised:
        added, revised = summary.index_values_added, summary.index_values_revised
        yield f"Index values: {added:,} new, {revised:,} revised."
    # The findings that index values have brought are listed with all the others.
    yield from change_lines(
        [c for c in summary.changed_by_indices if c["change"] == "finding gone"]
    )
    for each in summary.superseded:
        yield f"{each.document} takes the place of the reference entry {each.entry}."
    if summary.documents_audited:
        yield f"Audited {counted(summary.documents_audited, 'document')}."
    for change, noun in MOVED.items():
        if moved := summary.change_counts.get(change):
            line = f"{counted(moved, noun)} changed"
            causes = [row["cause"] for row in summary.changes if row["change"] == change]
            line += "; behind the largest change" * (len(set(causes)) > 1)
            yield f"{line}: {causes[0]}." if causes else f"{line}."
    worked = summary.documents_audited or summary.tariffs_recomputed or summary.changed_series
    if not worked and not any(each.status in ("loaded", "removed") for each in summary.outcomes):
        yield "Nothing changed."


def _notices(summary: Summary) -> Iterator[str]:
    from extractors.layout import ocr_available

    yield from (f"{row['document']}: {row['cause']}." for row in summary.unsolved)
    for row in summary.unidentified[:_MOST_LINES]:
        yield f"Warning: {row['document']}: {row['detail']}."
    yield from _losses(summary)
    yield from _missing(summary.missing_series)
    if summary.reference_left_out:
        yield reference_line(summary.reference_left_out)
    if any(row["unread_pages"] for row in summary.coverage) and not ocr_available():
        yield "To read scanned pages, install the ocr extra and run `tariff-audit recalc`:"
        yield f"  {ocr_install_command()}"
    if summary.stale_documents:
        yield (
            f"{counted(summary.stale_documents, 'document')} would read differently with today's "
            "readers or vocabulary: `tariff-audit recalc` reads them again."
        )
    for row in summary.lapsed_reviews[:_MOST_LINES]:
        yield lapse_line(row)
    if len(summary.lapsed_reviews) > _MOST_LINES:
        yield "More reviews no longer apply: `tariff-audit status` lists them all."


def _missing(missing: list[Missing]) -> Iterator[str]:
    """One line for all the series that come the same way."""
    for how in dict.fromkeys(each.how for each in missing):
        own = [each for each in missing if each.how == how]
        names = ", ".join(f"{each.series} ({counted(each.figures, 'figure')})" for each in own)
        yield f"Unchecked for want of {names}: {how}."


def _losses(summary: Summary) -> Iterator[str]:
    """A reference entry may hold figures that no reader finds in its document."""
    now = {row["document"]: row for row in summary.coverage}
    poorer = [
        each
        for each in summary.superseded
        if (row := now.get(each.document))
        and (
            row["root_discrepancies"] < each.findings
            or row["figures_checked"] < _MUCH_LESS * each.figures_checked
        )
    ]
    for each in poorer:
        checked, findings = counted(each.figures_checked, "figure"), each.findings
        yield (
            f"Less is checked in {each.document} than in its reference entry, which had "
            f"{checked} checked and {counted(findings, 'finding')}."
        )
    if poorer:
        yield "A new data folder has the entries again:"
        yield f"  {_program()} refresh --offline --home NEW_FOLDER"


def reference_line(count: int) -> str:
    return (
        f"Not shown: {counted(count, 'reference entry', 'reference entries')} (--with-reference)."
    )


def lapse_line(review: Record) -> str:
    what = f"{review['check_id']} in {review['document']}, {review['decision']}"
    return (
        f"A review no longer applies: {what} by {review['reviewer']}: {review['lapsed_because']}."
    )


def ocr_install_command() -> str:
    """From where this copy was installed: the package is in no registry."""
    from importlib import metadata, util

    python = shlex.quote(sys.executable)
    pip = f"{python} -m pip install" if util.find_spec("pip") else f"uv pip install -p {python}"
    checkout = Path(__file__).resolve().parents[2]
    if (checkout / "pyproject.toml").is_file():
        return f"{pip} -e {shlex.quote(f'{checkout}[ocr]')}"
    try:
        direct = json.loads(
            metadata.distribution("tariff-audit").read_text("direct_url.json") or ""
        )
        address = urlsplit(direct["url"])
    except (metadata.PackageNotFoundError, ValueError, KeyError):
        return f"{pip} '.[ocr]'  # in the tariff-audit checkout"
    if address.scheme == "file" and "vcs_info" not in direct:
        return f"{pip} {shlex.quote(f'{unquote(address.path)}[ocr]')}"
    url = f"{direct['vcs_info']['vcs']}+{direct['url']}" if "vcs_info" in direct else direct["url"]
    return f"{pip} {shlex.quote(f'tariff-audit[ocr] @ {url}')}"


def _next_steps(summary: Summary) -> Iterator[str]:
    steps = ["desk"] * bool(summary.coverage)
    if summary.findings:
        steps.append(f"explain {summary.findings[0]['check_id']}")
    if any(row["figures_checked"] for row in summary.coverage):
        # A part of a name will do, and a leading dash would make it an option.
        name = shlex.quote(summary.coverage[0]["document"].lstrip("-"))
        steps.append(f"report {f'{name} ' * (len(summary.coverage) == 1)}--out report.html")
    if any(row["unchecked"] for row in summary.coverage) and not summary.findings:
        steps.append("query \"SELECT DISTINCT reason FROM checks WHERE verdict = 'unchecked'\"")
    elif any(row["gaps"] for row in summary.coverage) and not summary.findings:
        steps.append('query "SELECT document, page, kind, detail FROM gaps"')
    if not summary.findings and summary.change_counts:
        steps.append(f'query "FROM changes WHERE run_id = {summary.run_id}"')
    if summary.command not in ("add", "remove") or not (steps or summary.refused):
        steps.append("add ORDER.pdf")
    if steps:
        yield "Next:"
        yield from (f"  {_program()} {step}{_home_option()}" for step in steps)


def _program() -> str:
    """What to type to run us again. After `make run` we are not on the PATH."""
    if Path(sys.argv[0]).stem != "tariff-audit" or shutil.which("tariff-audit"):
        return "tariff-audit"
    return shlex.quote(sys.argv[0])


def _home_option() -> str:
    """A suggested command must find the same data folder as this one did."""
    context = click.get_current_context(silent=True)
    given = context and context.meta.get("home_given")
    return f" --home {shlex.quote(str(settings.home()))}" if given else ""
