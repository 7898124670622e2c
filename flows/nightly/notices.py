"""What a run tells others: Markdown for its Prefect artifact, and JSON for a webhook."""

import html
import re
from collections.abc import Iterable, Sequence
from typing import Any

from extractors.fetch.client import Fetcher
from extractors.fetch.model import FetchFailed, Policy
from flows.summary import MOVED, Summary

_FINDING_FIELDS = (
    *("check_id", "document", "case_name", "quantity", "page"),
    *("published", "recomputed", "unit", "tariff_impact", "effect_rupees", "pinned"),
    *("explanation", "cost_to_consumers", "effect_on"),
)
_CHANGE_FIELDS = ("change", "document", "case_name", "previous_recomputed", "recomputed", "cause")
_UNITS = dict(zip(MOVED, ("Rs/kWh", "Rs lakh", "Rs crore"), strict=True))
_MOST_SERIES = 10
_MOST_IN_TEXT = 10


def _counts(summary: Summary) -> list[str]:
    counts = {
        "Files loaded": sum(outcome.status == "loaded" for outcome in summary.outcomes),
        "New index values": summary.index_values_added,
        "Revised index values": summary.index_values_revised,
        "Documents audited": summary.documents_audited,
        "Tariffs recomputed": summary.tariffs_recomputed,
        "New findings": summary.change_counts.get("new finding", 0),
        "Failed sources": len(summary.failed_sources),
        "Failed audits": len(summary.unfinished),
    }
    return [f"{name}: {count:,}" for name, count in counts.items() if count]


def one_line(summary: Summary) -> str:
    return f"{summary.command}: {'; '.join(_counts(summary)).lower() or 'nothing changed'}"


def what_changed(summary: Summary) -> str:
    loaded = [outcome for outcome in summary.outcomes if outcome.status == "loaded"]
    lines = [f"- {count}" for count in _counts(summary)]
    if series := summary.changed_series:
        more = f" and {len(series) - _MOST_SERIES:,} more" * (len(series) > _MOST_SERIES)
        lines.append(f"- Series: {_cell(', '.join(series[:_MOST_SERIES]))}{more}")
    findings = ("check_id", "document", "page", "explanation")
    sections = [
        f"# What changed: {summary.command}",
        "\n".join(lines) or "Nothing changed.",
        _table("New findings", findings, ([r[f] for f in findings] for r in summary.new_findings)),
        _table(
            "Changes", _CHANGE_FIELDS, ([r[f] for f in _CHANGE_FIELDS] for r in summary.changes)
        ),
        _table("Failed audits", ("document", "cause"), ([*r.values()] for r in summary.unfinished)),
        _table("Sources", ("source", "status", "detail"), summary.sources),
        _table("Files", ("file", "detail"), ((each.name, each.detail) for each in loaded[:100])),
    ]
    return "\n\n".join(filter(None, sections)) + "\n"


def _table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    body = [f"| {' | '.join(map(_cell, row))} |" for row in rows]
    head = f"| {' | '.join(columns).replace('_', ' ')} |"
    return "\n".join([f"## {title}", "", head, "|---" * len(columns) + "|", *body]) if body else ""


def _cell(value: object) -> str:
    """A document's text must not become a link, an image or a tag in the dashboard."""
    if isinstance(value, float):
        return f"{value:.6g}"
    text = " ".join(str("" if value is None else value).split())
    return re.sub(r"[\\`*\[\]|~]", r"\\\g<0>", html.escape(text, quote=False))


def webhook_message(summary: Summary) -> dict[str, Any] | None:
    """None on a night with nothing to report. Chat services show `text`."""
    findings, failed, unfinished = summary.new_findings, summary.failed_sources, summary.unfinished
    if not (findings or failed or unfinished or summary.moved):
        return None
    count = max(summary.change_counts.get("new finding", 0), len(findings))
    lines = [f"tariff-audit: new findings: {count}, failed sources: {len(failed)}"]
    lines[0] += f", failed audits: {len(unfinished)}" * bool(unfinished)
    moved = [_moved(row) for row in summary.moved]
    lines[0] += f", moved: {sum(summary.change_counts.get(k, 0) for k in MOVED)}" * bool(moved)
    lines += [f"{row['document']}: {row['explanation']}" for row in findings[:_MOST_IN_TEXT]]
    lines += map(_in_words, moved[:_MOST_IN_TEXT])
    lines += [f"{each.source} failed: {each.detail}" for each in failed[:_MOST_IN_TEXT]]
    lines += [f"{r['document']} was not audited: {r['cause']}" for r in unfinished[:_MOST_IN_TEXT]]
    return _message(lines) | {
        "run_id": summary.run_id,
        "new_findings": [{name: row[name] for name in _FINDING_FIELDS} for row in findings],
        "failed_sources": [{"source": each.source, "cause": each.detail} for each in failed],
        "failed_audits": unfinished,
        "moved": moved,
    }


def _moved(row: dict[str, Any]) -> dict[str, Any]:
    difference = round(row["recomputed"] - row["previous_recomputed"], 6)
    own = {name: row[name] for name in (*_CHANGE_FIELDS, "period")}
    return own | {"difference": difference, "unit": _UNITS[row["change"]]}


def _in_words(moved: dict[str, Any]) -> str:
    what = ", ".join(filter(None, (moved["document"], moved["case_name"], moved["period"])))
    digits = 4 if moved["unit"] == "Rs/kWh" else 2
    return (
        f"{what}: {moved['change']} {moved['difference']:+,.{digits}f} to"
        f" {moved['recomputed']:,.{digits}f} {moved['unit']} ({moved['cause']})"
    )


def _message(lines: Sequence[str]) -> dict[str, Any]:
    lists: dict[str, Any] = {
        name: [] for name in ("new_findings", "failed_sources", "failed_audits", "moved")
    }
    text = html.escape("\n".join(lines), quote=False)
    return {"text": text, "run_id": None, "error": None} | lists


def call_webhook(url: str | None, summary: Summary, offline: bool) -> str | None:
    """Gives a warning if it failed. The address is often a secret, and is left out."""
    return _post(url, webhook_message(summary), offline)


def tell_of_error(url: str | None, error: Exception, offline: bool) -> str | None:
    """For a run that broke off and published nothing."""
    cause = str(error) or type(error).__name__
    message = _message([f"tariff-audit: the run could not finish: {cause}"]) | {"error": cause}
    return _post(url, message, offline)


def _post(url: str | None, message: dict[str, Any] | None, offline: bool) -> str | None:
    fetcher = Fetcher(offline=offline)
    if url and message and not fetcher.offline:
        try:
            fetcher.post_json(url, message, Policy(timeout=30, delay=0))
        except FetchFailed as failure:
            return f"the webhook was not told: {failure.cause}"
    return None
