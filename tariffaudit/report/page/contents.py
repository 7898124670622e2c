"""Gathers what the two kinds of page show."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

from flows.status import status
from flows.summary import not_among
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.explanation import Explanation, explain
from tariffaudit.explain.finding import Finding, findings, numbered
from tariffaudit.report.coverage import coverage, overall
from tariffaudit.report.excerpts import Excerpt, Excerpts, excerpts_of
from tariffaudit.report.models import models
from tariffaudit.report.page import charts
from tariffaudit.report.page.schedules import schedules
from tariffaudit.report.tables import finding_tables
from tariffaudit.terminal.text import plain
from warehouse.read import Record, Warehouse

# A crop takes a moment and some 50 kB. What lies past these limits is counted on the page.
MOST_EVIDENCE = 200
MOST_EVIDENCE_OVERALL = 20
MOST_CHECKS = 50_000
MOST_CHANGES = 200
_MOST_CHARTS = 12
_WORST_FIRST = (
    "ORDER BY is_root DESC, list_position(['discrepancy', 'unreadable', 'unchecked', 'explained',"
    " 'rounding', 'agrees'], verdict), nullif(abs(tariff_impact), 0) DESC NULLS LAST,"
    " document, page, line, case_name, quantity, year, check_id"
)
Progress = Callable[[str], None]


class Card(NamedTuple):
    finding: Finding
    explanation: Explanation
    excerpts: list[Excerpt]  # its own place, and then the others


def document_contents(warehouse: Warehouse, name: str, progress: Progress) -> dict[str, Any]:
    evidence = Evidence(warehouse, name)
    roots = findings(evidence)
    cards = _cards(roots, MOST_EVIDENCE, progress)
    checks = evidence.select("*", "checks", _WORST_FIRST)
    return {
        "document": evidence.document,
        "coverage": coverage(evidence),
        "findings": cards,
        "tables": finding_tables(card.finding for card in cards),
        "finding_count": len(roots),
        "questions": [q for q in evidence.questions.values() if not q["review"]],
        "tariffs": evidence.select("*", "current_tariffs"),
        "charges": evidence.select("*", "current_charges"),
        "cost_charts": [charts.cost_chart(model) for model in models(evidence)],
        "schedules": schedules(evidence, checks),
        "index_charts": charts.used_index_charts(evidence)[:_MOST_CHARTS],
        "reviews": evidence.select("*", "reviews", "ORDER BY review_id"),
        "checks": _check_rows(checks[:MOST_CHECKS], "case_name", evidence.name_of),
        "check_count": len(checks),
        "run": _run(warehouse, evidence.select("run_id", "audits")[0]["run_id"]),
    }


def overview_contents(
    warehouse: Warehouse, progress: Progress, left_out: Sequence[str]
) -> dict[str, Any]:
    ours, evidence = not_among(left_out), cache(partial(Evidence, warehouse))
    headline, documents = overall(warehouse, left_out)
    roots = warehouse.records(f"FROM discrepancies WHERE {ours}")
    largest = sorted(numbered(roots, evidence), key=lambda each: each[0]["review"] == "dismissed")
    found = [Finding(evidence(c["document"]), c, n) for c, n in largest[:MOST_EVIDENCE_OVERALL]]
    doubted = f"FROM checks WHERE {ours} AND verdict IN ('discrepancy', 'unreadable', 'unchecked')"
    checks = warehouse.records(f"{doubted} {_WORST_FIRST} LIMIT {MOST_CHECKS}")
    state = status(warehouse, datetime.date.today())
    # An auditor's review is recorded as a run too, and would hide what the night brought.
    runs = warehouse.records("FROM runs WHERE command <> 'review' ORDER BY run_id DESC LIMIT 1")
    run = runs[0] if runs else None
    changes = warehouse.records(
        f"FROM changes WHERE run_id = ? AND {ours} ORDER BY list_position(['new finding',"
        " 'finding gone', 'current tariff', 'verdict'], change) NULLS LAST, document, case_name,"
        " check_id",
        run and run["run_id"],
    )
    return {
        "headline": headline,
        "documents": documents,
        "findings": _cards(found, MOST_EVIDENCE_OVERALL, progress),
        "tables": finding_tables(found),
        "finding_count": len(roots),
        "tariffs": warehouse.records(f"FROM current_tariffs WHERE {ours}"),
        "charges": warehouse.records(f"FROM current_charges WHERE {ours}"),
        "state": state,
        "index_charts": charts.latest_index_charts(warehouse, state["indices"], _MOST_CHARTS),
        "run": run,
        "changes": changes[:MOST_CHANGES],
        "change_count": len(changes),
        "checks": _check_rows(checks, "document", _name_with_case),
        "check_count": warehouse.records(f"SELECT count(*) AS n {doubted}")[0]["n"],
    }


def _cards(roots: list[Finding], most: int, progress: Progress) -> list[Card]:
    """Largest effect first, as they come, but those that were dismissed last."""
    shown = sorted(roots, key=lambda finding: finding.dismissed)[:most]
    excerpts, cards = cache(Excerpts), []
    for count, finding in enumerate(shown, 1):
        progress(f"Drawing the page of finding {count} of {len(shown)}")
        places = excerpts_of(finding, excerpts)
        cards.append(Card(finding, explain(finding.evidence, finding.check), places))
    return cards


def _run(warehouse: Warehouse, run_id: int) -> Record | None:
    return next(iter(warehouse.records("FROM runs WHERE run_id = ?", run_id)), None)


def _name_with_case(check: Record) -> str:
    name = check["quantity"].replace("_", " ")
    if (name.startswith("table ") or name == "amount") and check["label"]:
        name = check["label"]
    return ", ".join(filter(None, (name, check["case_name"])))


def _check_rows(
    checks: list[Record], group: str, name_of: Callable[[Record], str]
) -> list[list[str]]:
    """In the order in which report.js takes them."""

    def row(check: Record) -> tuple[str, ...]:
        year = f", year {check['year']}" if check["year"] else ""
        return (
            check["check_id"],
            "finding" if check["is_root"] else check["verdict"],
            check[group],
            name_of(check) + year,
            words.cited(check),
            words.printed(check),
            "" if check["recomputed"] is None else words.recomputed(check),
            " ".join(_notes(check)),
        )

    return [list(map(plain, row(check))) for check in checks]


def _notes(check: Record) -> Iterator[str]:
    """What the row's columns do not say already."""
    if check["party"] == "petitioner":
        yield "The petitioner's figure."
    if check["reason"]:
        yield f"{words.capital(check['reason'])}."
    elif check["caused_by"]:
        yield f"Follows from {check['caused_by']}."
    elif check["verdict"] == "explained":
        yield f"Explained by {check['convention']}."
    if check["hypothesis"]:
        yield f"It would follow from {check['hypothesis']}."
    if abs(check["tariff_impact"] or 0) >= words.NO_EFFECT:
        yield f"Effect: {check['tariff_impact']:+.4f} Rs/kWh."
    if check["effect_rupees"]:
        yield f"Effect: {words.money(check['effect_rupees'])}."
    if check["review"]:
        yield f"{words.capital(check['review'])} by {check['reviewer']}."
