"""What the side panel says of a figure or a finding."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from tariffaudit.desk.order import NotFound, Order
from tariffaudit.desk.writes import as_seen
from tariffaudit.explain.finding import Finding
from tariffaudit.explain.links import Link, by_place, links, place_of
from tariffaudit.report.excerpts import Excerpt
from warehouse.read import Record

MOST_LINKS, MOST_CARRIED = 12, 12
_MOST_PLACES = 3  # of one link


class Place(NamedTuple):
    figures: list[Record]
    excerpt: Excerpt | None  # None in a PDF, whose crop the browser asks for when it needs it


def panel(order: Order, finding_id: str, figure_id: str) -> dict[str, Any]:
    """By a finding's id, or else by a figure's."""
    finding: Finding | None
    if finding_id:
        finding = next((each for each in order.findings if each.id == finding_id), None)
        if finding is None:
            raise NotFound("That is no longer a finding.")
        figure = finding.figure
    else:
        (figure,) = order.figures([figure_id])
        number = order.numbers.get(figure["figure_id"])
        finding = order.findings[number - 1] if number else None
    evidence = order.evidence
    found = finding.links if finding else links(evidence, figure)
    checks = evidence.checks("figure_id", figure["figure_id"])
    shown = found[:MOST_LINKS]
    ids = [figure["check_id"], finding.id if finding else ""]
    return {
        "figure": figure,
        "finding": finding,
        "seen": as_seen(finding.check) if finding else "",
        "checks": checks,
        "links": list(zip(shown, _other_places(order, figure, shown), strict=True)),
        "link_count": len(found),
        "roles": [role for role in _roles(order, figure, checks) if role[1] is not finding],
        "carried": evidence.printed(c["figure_id"] for c in finding.carried[:MOST_CARRIED])
        if finding
        else [],
        "reviews": evidence.warehouse.records(
            "FROM reviews WHERE check_id IN (?, ?) AND state <> 'replaced'"
            " AND decision <> 'withdrawn' ORDER BY review_id",
            *ids,
        ),
    }


def _other_places(order: Order, figure: Record, found: list[Link]) -> Iterator[list[Place]]:
    """For each link, its figures that stand elsewhere. No figure is shown twice."""
    shown: set[str] = set()
    for link in found:
        elsewhere = [f for f in link.figures if place_of(f) != place_of(figure)]
        places = [p for p in by_place(elsewhere) if any(f["figure_id"] not in shown for f in p)]
        shown.update(each["figure_id"] for place in places[:_MOST_PLACES] for each in place)
        yield [
            Place(
                place,
                None if order.has_pages else order.excerpts.of(place, accused=False, narrow=True),
            )
            for place in places[:_MOST_PLACES]
        ]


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
        elif any(check["caused_by"] == finding.id for check in checks):
            yield "It follows from", finding
        elif any(row["check_id"] == finding.id for row in suspected):
            yield "It is a candidate in", finding
