"""What the side panel says of a figure, a finding or a question."""

import json
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from tariffaudit.desk.order import NotFound, Order
from tariffaudit.desk.writes import as_seen
from tariffaudit.explain.finding import Finding
from tariffaudit.explain.links import by_place, links, place_of
from tariffaudit.report.excerpts import Excerpt
from warehouse.read import Record


class Place(NamedTuple):
    figures: list[Record]
    excerpt: Excerpt | None  # None in a PDF, whose crop the browser asks for when it needs it
    earlier: Record | None = None  # the document, if it is another


class Places:
    """Gives each place that a figure's panel cites once, and never the figure's own."""

    def __init__(self, order: Order, figure: Record) -> None:
        self._order, self._own = order, place_of(figure)
        self._shown: set[str] = set()

    def of(self, figures: Iterable[Record]) -> list[Place]:
        elsewhere = by_place(figure for figure in figures if place_of(figure) != self._own)
        fresh = [p for p in elsewhere if any(f["figure_id"] not in self._shown for f in p)]
        self._shown.update(figure["figure_id"] for place in fresh for figure in place)
        return [Place(place, _excerpt(self._order, place)) for place in fresh]

    def in_earlier_order(self, figure: Record | None) -> list[Place]:
        if figure is None:
            return []
        earlier = Order(self._order.evidence.warehouse, figure["document"])
        return [Place([figure], _excerpt(earlier, [figure]), earlier.document)]


def _excerpt(order: Order, figures: list[Record]) -> Excerpt | None:
    return None if order.has_pages else order.excerpts.of(figures, accused=False, narrow=True)


def panel(order: Order, finding_id: str, figure_id: str) -> dict[str, Any]:
    """By a finding's id, or else by a figure's."""
    figure, finding = _chosen(order, finding_id, figure_id)
    evidence = order.evidence
    checks = evidence.checks("figure_id", figure["figure_id"])
    question = finding.question if finding else evidence.questions.get(figure["check_id"])
    decided = finding.check if finding else checks[0] if question else None
    reviews = evidence.warehouse.records(
        "FROM reviews WHERE check_id IN (?, ?) AND state <> 'replaced'"
        " AND decision <> 'withdrawn' ORDER BY review_id",
        figure["check_id"],
        finding.id if finding else "",
    )
    return {
        "figure": figure,
        "finding": finding,
        "question": question,
        "beside": evidence.printed(json.loads(question["other_figure_ids"])) if question else [],
        "seen": as_seen(decided) if decided else "",
        "checks": checks,
        "links": finding.links if finding else links(evidence, figure),
        "places": Places(order, figure),
        "roles": [role for role in _roles(order, figure, checks) if role[1] is not finding],
        "reviews": reviews,
        # A form opens on what was last entered in it, even if that has lapsed since.
        "entered": {review["decision"]: review for review in reviews},
    }


def _chosen(order: Order, finding_id: str, figure_id: str) -> tuple[Record, Finding | None]:
    if finding_id:
        finding = next((each for each in order.findings if each.id == finding_id), None)
        if finding is None:
            raise NotFound("That is no longer a finding.")
        return finding.figure, finding
    (figure,) = order.figures([figure_id])
    number = order.numbers.get(figure["figure_id"])
    return figure, order.findings[number - 1] if number else None


def _roles(order: Order, figure: Record, checks: list[Record]) -> Iterator[tuple[str, Finding]]:
    """The findings in which the figure plays a part."""
    suspected = order.evidence.warehouse.records(
        "SELECT check_id FROM suspicions WHERE document = ? AND figure_id = ?",
        order.evidence.name,
        figure["figure_id"],
    )
    for finding in order.findings:
        if any(check["check_id"] == finding.id for check in checks):
            yield "The blame was moved from here in" if finding.moved else "It is also in", finding
        elif figure["figure_id"] in finding.without_it or (
            not finding.moved and any(c["caused_by"] == finding.id for c in checks)
        ):
            yield "It follows from", finding
        elif any(row["check_id"] == finding.id for row in suspected):
            yield "It is a candidate in", finding
