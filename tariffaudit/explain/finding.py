"""A finding as it stands after review: the figure at issue, its right value, and its worth.

The desk, the letter, the marked PDF and the reports all speak from this.
"""

import json
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from calc.diagnosis.wording.worth import Worth, too
from calc.records import units
from calc.records.checks import STATEMENT, Effect, Part
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.links import Link, by_place, is_a_relation, links, name_of, place_of
from tariffaudit.explain.parts import REASONS, parts_of, said
from warehouse.read import Record

_MOST_LINKS = 3


class Candidate(NamedTuple):
    """A figure that could be the slip."""

    figure: Record
    would_be: float | None
    with_place: bool = True  # needless if all stand where the finding does

    def __str__(self) -> str:
        about = name_of(self.figure) + f"; {self.where}" * self.with_place
        text = f"{words.shown(self.figure)} ({about})"
        if self.would_be is None:
            return text
        return f"{text}, which would then be {words.shown(self.figure, self.would_be)}"

    @property
    def where(self) -> str:
        return words.cited(self.figure) or "place not given"


class Carried(NamedTuple):
    """A figure that inherits a slip."""

    figure: Record
    would_be: float | None  # without this slip, and with any other still in it


class Finding:
    def __init__(self, evidence: Evidence, check: Record, number: int = 0) -> None:
        """`check` is a row of `discrepancies`; `number` is its place among the document's."""
        self.evidence, self.check, self.number = evidence, check, number
        self.id: str = check["check_id"]
        self.review: str | None = check["review"] if check["review"] != "corrected" else None
        self.dismissed = self.review == "dismissed"
        (self.first_blamed,) = evidence.printed([check["figure_id"]])
        blamed = check["blamed_check_id"]
        self.figure = evidence.where("check_id = ?", blamed)[0] if blamed else self.first_blamed
        self.moved = self.figure["figure_id"] != check["figure_id"]
        self.pinned = bool(check["pinned"] or blamed)
        self.should_be: float | None = check["should_be"] if blamed else check["recomputed"]
        self.flagged = any(review["decision"] == "flagged" for review in self.reviews)
        self.is_the_auditors = bool(blamed or check["should_be"] is not None)

    @property
    def reviews(self) -> list[Record]:
        """Those in force, in the order made."""
        return self.evidence.reviews.get(self.id, [])

    @property
    def notes(self) -> list[Record]:
        """The reviews whose note is for handing on. The reason for a dismissal is not."""
        noted = (each for each in self.reviews if each["note"] and each["decision"] != "dismissed")
        return list({review["note"]: review for review in noted}.values())

    @cached_property
    def question(self) -> Record | None:
        """The question that an auditor adopted, if that is what this is."""
        return self.evidence.questions.get(self.id) if self.flagged else None

    @property
    def name(self) -> str:
        """A rate in a sentence is named as the audit knows it, and not by the words around it."""
        step = self.check["step"]
        is_known = not (is_a_relation(step) or step.startswith("printed|") or self.moved)
        if is_known and self.figure["place"] == "prose":
            return words.capital(words.in_plain_words(self.evidence.name_of(self.check)))
        return name_of(self.figure)

    @property
    def where(self) -> str:
        return words.cited(self.figure)

    @property
    def printed(self) -> str:
        return words.shown(self.figure)

    @property
    def decimals(self) -> int:
        """Of the right value: the order's own, or as many as an auditor gave."""
        figure, value = self.figure, self.should_be or 0.0
        own = units.right_decimals(value, figure["decimals"], figure["unit"])
        typed = (n for n in range(own, own + 4) if abs(value - round(value, n)) < 1e-9)
        return next(typed, own) if self.is_the_auditors else own

    @property
    def right(self) -> str:
        """Empty if it is not known. It is a fact only if the finding is pinned."""
        if self.should_be is None:
            return ""
        return words.amount_in_prose(self.should_be, self.figure["unit"], self.decimals)

    @property
    def difference(self) -> float | None:
        """The printed less the right value, in rupees; None if it is not money."""
        printed = self.figure["value"]
        if printed is None or self.should_be is None:
            return None
        return units.in_rupees(printed - round(self.should_be, self.decimals), self.figure["unit"])

    @property
    def difference_in_words(self) -> str:
        if not (apart := self.difference):
            return ""
        return (
            f"The figure is {too(apart)}."
            if self.pinned
            else f"The figures differ by {words.money(apart)}."
        )

    @property
    def worth_in_words(self) -> str:
        return f"{self.difference_in_words} {self.worth}".lstrip()

    @cached_property
    def worth(self) -> Worth:
        check, document = self.check, self.evidence.document
        # Where an earlier release moved the blame, it did not price it.
        price = self.evidence.blame_prices.get(self.id, {}) if check["blamed_check_id"] else check
        other = json.loads(price.get("other_effect") or "{}")
        if words.is_filing(document) and not price.get("tariff_impact"):
            # A petition approves nothing, so its price is nil whatever the slip does to its claim.
            price, other = {}, {"claimed": other.get("claimed")}
        rupees, cost = price.get("effect_rupees"), price.get("cost_to_consumers")
        return Worth(
            self.pinned,
            Effect(rupees, cost, price.get("effect_on") or "", **other),
            price.get("tariff_impact"),
            price.get("rupees_per_mw_year"),
            is_the_tariff=self.figure["quantity"].endswith("tariff"),
            is_proposed=words.is_proposed(document),
        )

    @property
    def effect(self) -> str:
        return self.worth.briefly

    @property
    def statement(self) -> str:
        """What is printed and what is wrong with it, as the audit or else an auditor has it."""
        if not self.is_the_auditors:
            return said(self.check, *STATEMENT)
        name = f"The amount at {self.where}" if self.name.startswith("“") else self.name
        text = f"{name} is printed as {self.printed}"
        text += f", but should be {self.right}." if self.right else ", and appears to be wrong."
        if self.moved and self.broken:
            first = self.first_blamed
            at = "; ".join(filter(None, (name_of(first), words.cited(first))))
            text += f" As printed, it does not agree with {words.shown(first)} ({at})."
        return text

    @property
    def _is_its_source(self) -> bool:
        """Whether the blame was moved to a figure from which the audit's own correction follows."""
        first, ours = self.first_blamed, self.check["recomputed"]
        followed = self.without_it.get(first["figure_id"])
        if not (self.moved and self.check["pinned"]) or followed is None or ours is None:
            return False
        return words.shown(first, followed) == words.shown(first, ours)

    @property
    def grounds(self) -> list[Part]:
        """What bears the statement out, unless an auditor has put the audit's reasons aside."""
        own = parts_of(self.check, *REASONS)
        if self._is_its_source:
            first = self.first_blamed
            at = f" at {words.cited(first)}" if place_of(first) != place_of(self.figure) else ""
            carried = f"It is carried into the figure of {words.shown(first)}{at}."
            return [Part("carried", carried), *own[:1]]
        return [] if self.is_the_auditors else own

    @property
    def reasons(self) -> list[str]:
        return [part.text for part in self.grounds]

    @property
    def working(self) -> list[str]:
        """The sums and the outside values that the statement and the reasons do not give."""
        untold = self.broken
        if self.check["parts"] and not self.is_the_auditors:
            is_told = any(part.role == "working" for part in self.grounds)
            untold = [link for link in untold if link.source == "worked" and not is_told]
        lines = [link.text for link in untold[:_MOST_LINKS] if link.text]
        lines += [text for link in self.broken[:_MOST_LINKS] for text in link.outside]
        return [f"{words.capital(line).rstrip('.')}." for line in lines]

    @cached_property
    def suspects(self) -> list[Candidate]:
        """Of a finding that is not pinned, the likeliest first."""
        return [] if self.pinned else self._suspected

    @cached_property
    def _suspected(self) -> list[Candidate]:
        sql = "SELECT figure_id, would_be FROM suspicions WHERE check_id = ? ORDER BY chance DESC"
        values = dict(self.evidence.warehouse.execute(sql, self.id).fetchall())
        figures = self.evidence.printed(values)
        scattered = len(by_place([self.figure, *figures])) > 1
        return [Candidate(figure, values[figure["figure_id"]], scattered) for figure in figures]

    @cached_property
    def links(self) -> list[Link]:
        """Of the figure at issue."""
        return links(self.evidence, self.figure)

    @cached_property
    def _first_broken(self) -> list[Link]:
        found = links(self.evidence, self.first_blamed) if self.moved else self.links
        return [link for link in found if link.holds is False]

    @property
    def broken(self) -> list[Link]:
        """What the audit found broken, as far as the figure at issue is in it."""
        own = self.figure["figure_id"]
        return [e for e in self._first_broken if any(f["figure_id"] == own for f in e.figures)]

    @property
    def candidates(self) -> list[Candidate]:
        """The figures to which the blame could be moved, the likeliest first."""
        own = Candidate(self.first_blamed, self.check["recomputed"])
        linked = (
            Candidate(figure, link.would_be.get(figure["figure_id"]))
            for link in self._first_broken
            for figure in link.figures
        )
        found: dict[str, Candidate] = {}
        for candidate in (*self._suspected, own, *linked):
            found.setdefault(candidate.figure["figure_id"], candidate)
        if self.pinned:
            found.pop(self.figure["figure_id"], None)
        return list(found.values())

    @cached_property
    def places(self) -> list[list[Record]]:
        """The figures that disagree, by table or sentence. The one at issue leads the first."""
        broken = self._first_broken if self._is_its_source else self.broken
        linked = [figure for link in broken for figure in link.figures]
        if self.question:
            linked += self.evidence.printed(json.loads(self.question["other_figure_ids"]))
        return by_place([self.figure, *(each.figure for each in self.suspects), *linked])

    @property
    def other_places(self) -> list[list[Record]]:
        return [place for place in self.places if place_of(place[0]) != place_of(self.figure)]

    @property
    def in_earlier_orders(self) -> list[Record]:
        """The figures of other documents that it disagrees with."""
        return [link.cited for link in self.broken if link.cited]

    @property
    def without_it(self) -> dict[str, float]:
        """By figure id, what each figure that the slip reaches would be without it."""
        return self.evidence.consequences.get((self.id, bool(self.check["blamed_check_id"])), {})

    @cached_property
    def carried(self) -> list[Carried]:
        """The figures that inherit the slip, in the order of the pages."""
        values: dict[str, float | None] = dict(self.without_it)
        if not self.is_the_auditors:
            followers = self.evidence.checks("caused_by", self.id)
            values = {check["figure_id"]: None for check in followers} | values
        values.pop(self.figure["figure_id"], None)
        figures = sorted(self.evidence.printed(values), key=_reading_order)
        found = (Carried(f, values[f["figure_id"]] if self.pinned else None) for f in figures)
        return [
            each
            for each in found
            if each.would_be is None or words.shown(*each) != words.shown(each.figure)
        ]


def _reading_order(figure: Record) -> tuple[float, ...]:
    top = figure["box"][1] if figure["box"] else figure["line"]
    return figure["page"] or 0, round(top or 0), figure["position"]


def findings(evidence: Evidence) -> list[Finding]:
    """In the order of their numbers, with those that were dismissed."""
    roots = evidence.select("*", "discrepancies")
    evidence.printed(check["figure_id"] for check in roots)  # in one query
    found = [Finding(evidence, *each) for each in numbered(roots, evidence.of)]
    return sorted(found, key=lambda finding: finding.number)


def numbered(
    roots: Sequence[Record], evidence: Callable[[str], Evidence]
) -> list[tuple[Record, int]]:
    """Rows of `discrepancies`, each with its number in its own document.

    The audit's findings come largest first, and auditors' flags after them in the order made, so
    that no decision changes a number.
    """

    def flagged_at(root: Record) -> int:
        first = evidence(root["document"]).first_flagged if root["review"] else {}
        return first.get(root["check_id"], 0)

    seen: Counter[str] = Counter()
    numbers = {}
    for root in sorted(roots, key=flagged_at):
        seen[root["document"]] += 1
        numbers[root["check_id"]] = seen[root["document"]]
    return [(root, numbers[root["check_id"]]) for root in roots]
