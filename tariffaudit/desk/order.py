"""An order as the desk shows it: its findings, its pages, and the state of each amount."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

from calc.records.figures import Box
from extractors.layout.geometry import turn_box
from extractors.layout.model import PageView
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.finding import Finding, findings
from tariffaudit.report.excerpts import Excerpts
from tariffaudit.report.pages import AMOUNT_STATES, page_counts, page_state
from warehouse.read import Record, Warehouse

_AMONG = "check_id IN (SELECT unnest(?::VARCHAR[]))"


class NotFound(Exception):
    pass


class Page(NamedTuple):
    """A page of a PDF, or a part of a transcript."""

    number: int
    name: str
    counts: Counter[str]

    @property
    def state(self) -> str:
        return page_state(self.counts)


class Order:
    def __init__(self, warehouse: Warehouse, name: str) -> None:
        self.evidence = Evidence(warehouse, name)
        if not self.evidence.select("document", "documents"):
            raise NotFound(f"There is no document '{name}'. It may have been removed.")
        self.document, self.excerpts = self.evidence.document, Excerpts(self.evidence)
        self.has_pages = self.excerpts.has_pages

    @cached_property
    def findings(self) -> list[Finding]:
        return findings(self.evidence)

    @cached_property
    def questions(self) -> list[tuple[Record, Record]]:
        """Each with its figure. One that an auditor has adopted is among the findings."""
        adopted = {finding.id for finding in self.findings}
        asked = [row for row in self.evidence.questions.values() if row["check_id"] not in adopted]
        return list(zip(asked, self.evidence.printed(r["figure_id"] for r in asked), strict=True))

    @property
    def corrections(self) -> list[tuple[Record, Record | None]]:
        return self._with_figures(list(self.evidence.corrections.values()))

    @property
    def lapsed(self) -> list[tuple[Record, Record | None]]:
        return self._with_figures(self.evidence.select("*", "reviews", "AND state = 'lapsed'"))

    def _with_figures(self, reviews: list[Record]) -> list[tuple[Record, Record | None]]:
        ids = [review["check_id"] for review in reviews]
        found = self.evidence.where(_AMONG, ids) if ids else []
        figures = {figure["check_id"]: figure for figure in found}
        return [(review, figures.get(review["check_id"])) for review in reviews]

    @cached_property
    def states(self) -> dict[str, str]:
        """By figure id. A zero has none, unless it is a finding."""
        states = {figure_id: state for figure_id, _, state in self.evidence.amounts}
        for finding in self.findings:
            wrong = finding.pinned and not finding.dismissed
            states.setdefault(finding.figure["figure_id"], "wrong" if wrong else "in doubt")
        return states

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Of the findings, by the id of the figure at issue."""
        return {finding.figure["figure_id"]: finding.number for finding in reversed(self.findings)}

    @cached_property
    def pages(self) -> list[Page]:
        counts = page_counts(self.evidence)
        if self.has_pages:
            numbers = range(1, (self.document["pages"] or 1) + 1)
            return [Page(number, f"page {number}", counts[number]) for number in numbers]
        pages = []
        for number, part in enumerate(self.excerpts.parts, 1):
            own = Counter(filter(None, (self.states.get(f["figure_id"]) for f in part.figures())))
            own["gap"] = len(self.gaps(number))
            pages.append(Page(number, part.name, own))
        return pages

    @property
    def totals(self) -> Counter[str]:
        return Counter(self.states.values())

    @cached_property
    def is_outdated(self) -> bool:
        """Whether it was audited by a release that did not yet read every amount."""
        return self.evidence.select("amounts", "audits")[0]["amounts"] is None

    def page(self, number: int) -> Page:
        if not 1 <= number <= len(self.pages):
            raise NotFound(f"There is no page {number}.")
        return self.pages[number - 1]

    def page_of(self, figure: Record) -> int:
        if self.has_pages:
            return int(figure["page"] or 1)
        return self.excerpts.positions[figure["figure_id"]][0] + 1

    @cached_property
    def _gaps(self) -> list[Record]:
        gaps = self.evidence.select("*", "gaps", "ORDER BY position")
        # A row's number does not say on which sheet it is.
        return (
            [gap | {"line": None} for gap in gaps]
            if self.document["content"] == "workbook"
            else gaps
        )

    @property
    def unplaced_gaps(self) -> list[Record]:
        listed = self.document["content"] == "figures"  # which has only pages with figures
        return [gap for gap in self._gaps if listed or not (gap["page"] or gap["line"])]

    def gaps(self, number: int) -> list[Record]:
        if self.has_pages:
            return [gap for gap in self._gaps if gap["page"] == number]
        part = self.excerpts.parts[number - 1]
        lines = {row.line for passage in part.passages for row in passage.rows} - {None}
        return [
            gap
            for gap in self._gaps
            if (f"page {gap['page']}" == part.name if gap["page"] else gap["line"] in lines)
        ]

    def amounts(self, page: int) -> list[Record]:
        """Of a PDF. A cell that gave several figures is marked once, as the worst of them."""
        marked: dict[object, Record] = {}
        for figure in self.evidence.where("page = ?", page):
            if figure["figure_id"] in self.states:
                place = figure["box"] or figure["figure_id"]
                marked[place] = min(marked.get(place, figure), figure, key=self._gravity)
        return list(marked.values())

    def _gravity(self, figure: Record) -> int:
        return list(AMOUNT_STATES).index(self.states[figure["figure_id"]])

    def figures(self, check_ids: list[str]) -> list[Record]:
        found = self.evidence.where(_AMONG, check_ids)
        if not found:
            raise NotFound("That figure is no longer in the document.")
        return sorted(found, key=lambda figure: check_ids.index(figure["check_id"]))


def upright(view: PageView) -> tuple[float, float, list[Box]]:
    """The page's width and height as it is shown, and each box as left, top, width and height."""
    left, top, right, bottom = turn_box((0, 0, view.width, view.height), view.turn)
    turned = (turn_box(box, view.turn) for box in view.boxes)
    boxes = [(x0 - left, y0 - top, x1 - x0, y1 - y0) for x0, y0, x1, y1 in turned]
    return right - left, bottom - top, boxes
