"""A finding as it stands after review: the figure at issue, its right value, and its worth.

The desk, the letter, the marked PDF and the reports all speak from this.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from calc import units
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.links import Link, by_place, links, name_of, place_of
from warehouse.read import Record

_MOST_LINKS = 3
# An explanation's sentences on what `worth`, `suspects` and `carried` give.
_SAID_APART = (
    "The order does not show ",
    "It could be ",
    "It also shows ",
    "It does not change ",
    "The amount finally ",
    "Effect on ",
)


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
        # The audit worked these out for the figure that it blamed, and for that figure's value.
        ours, theirs = (
            words.digits(v, check["decimals"]) for v in (check["recomputed"], self.should_be)
        )
        same = not self.moved and ours == theirs
        self.effect_rupees: float | None = check["effect_rupees"] if same else None
        self.tariff_impact: float | None = check["tariff_impact"] if same else None

    @property
    def name(self) -> str:
        return name_of(self.figure)

    @property
    def where(self) -> str:
        return words.cited(self.figure)

    @property
    def printed(self) -> str:
        return words.shown(self.figure)

    @property
    def right(self) -> str:
        """Empty if it is not known. It is a fact only if the finding is pinned."""
        return "" if self.should_be is None else words.shown(self.figure, self.should_be)

    @property
    def difference_rupees(self) -> float | None:
        if self.figure["value"] is None or self.should_be is None:
            return None
        return units.in_rupees(self.figure["value"] - self.should_be, self.figure["unit"])

    @property
    def moves_the_tariff(self) -> bool:
        return abs(self.tariff_impact or 0) >= words.NO_EFFECT

    @property
    def has_no_effect(self) -> bool:
        known = self.effect_rupees is not None or self.tariff_impact is not None
        return known and not self.moves_the_tariff and abs(self.effect_rupees or 0) < 0.5

    @property
    def statement(self) -> str:
        """One sentence; two, once the blame is moved."""
        if not self.check["blamed_check_id"]:
            return words.sentences(self.check["explanation"])[0]
        text = f"{self.name} is printed as {self.printed}"
        text += f", but should be {self.right}." if self.right else ", and appears to be wrong."
        if self.moved:
            first = self.first_blamed
            at = "; ".join(filter(None, (name_of(first), words.cited(first))))
            text += f" As printed, it does not agree with {words.shown(first)} ({at})."
        return text

    @property
    def reasons(self) -> list[str]:
        """The rest of the audit's explanation, unless an auditor has put it aside."""
        rest = (
            [] if self.check["blamed_check_id"] else words.sentences(self.check["explanation"])[1:]
        )
        kept = (sentence for sentence in rest if not sentence.startswith(_SAID_APART))
        # They are also shown without the statement, to which "then" points.
        return [text.replace("Only then does", f"Only with {self.right} does") for text in kept]

    @property
    def working(self) -> list[str]:
        """The reasons, and the sums that they do not give."""
        if self.check["blamed_check_id"] or not self.pinned:
            untold = self.broken
        else:
            untold = [link for link in self.broken if link.source == "worked"]
        lines = [text for link in untold[:_MOST_LINKS] for text in (link.text, *link.outside)]
        return [*(f"{words.capital(line).rstrip('.')}." for line in lines), *self.reasons]

    @property
    def effect(self) -> str:
        """In a few words, for a list."""
        if self.effect_rupees and not self.has_no_effect:
            return f"{words.money(self.effect_rupees)} too {_way(self.effect_rupees)}"
        if self.tariff_impact and self.moves_the_tariff:
            return f"{abs(self.tariff_impact):.4f} Rs/kWh too {_way(self.tariff_impact)}"
        return "none" if self.has_no_effect else "not known"

    @property
    def worth(self) -> str:
        return " ".join(self._worth())

    def _worth(self) -> Iterator[str]:
        if difference := self.difference_rupees:
            sum_of = words.money(difference)
            yield (
                f"The figure is {sum_of} too {_way(difference)}."
                if self.pinned
                else f"The figures differ by {sum_of}."
            )
        verb = "is" if self.pinned else "may be"
        if self.has_no_effect:
            yield "No amount or tariff that is finally approved appears to be affected."
            return
        if effect := self.effect_rupees:
            yield f"What is finally approved {verb} {words.money(effect)} too {_way(effect)}."
        if self.tariff_impact and self.moves_the_tariff:
            which = (
                "tariff" if self.check["quantity"].endswith("tariff") else "tariff most affected"
            )
            text = f"The {which} {verb} {abs(self.tariff_impact):.4f} Rs/kWh"
            text += f" too {_way(self.tariff_impact)}"
            yearly = self.check["rupees_per_mw_year"]
            yield f"{text}, or {words.rupees(yearly)} a year for each MW." if yearly else f"{text}."
        elif not effect:
            yield "The effect on what is finally approved has not been worked out."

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
        """Of the figure at issue; after a move, with what the audit found broken."""
        found = links(self.evidence, self.figure)
        if self.moved:
            told = {link.text for link in found}
            first = links(self.evidence, self.first_blamed)
            found = [e for e in first if e.holds is False and e.text not in told] + found
        return found

    @property
    def broken(self) -> list[Link]:
        return [link for link in self.links if link.holds is False]

    @property
    def candidates(self) -> list[Candidate]:
        """The figures to which the blame could be moved, the likeliest first."""
        own = Candidate(self.first_blamed, self.check["recomputed"])
        linked = (
            Candidate(figure, link.would_be.get(figure["figure_id"]))
            for link in self.broken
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
        linked = (figure for link in self.broken for figure in link.figures)
        return by_place([self.figure, *(each.figure for each in self.suspects), *linked])

    @property
    def other_places(self) -> list[list[Record]]:
        return [place for place in self.places if place_of(place[0]) != place_of(self.figure)]

    @cached_property
    def carried(self) -> list[Record]:
        """The checks of the figures that inherit the slip."""
        return [] if self.moved else self.evidence.checks("caused_by", self.id)

    @cached_property
    def notes(self) -> list[Record]:
        """The reviews in force that give a reason."""
        sql = "FROM reviews WHERE check_id = ? AND state = 'applies' AND decision <> 'withdrawn'"
        rows = self.evidence.warehouse.records(f"{sql} AND note <> '' ORDER BY review_id", self.id)
        return list({row["note"]: row for row in rows}.values())


def findings(evidence: Evidence) -> list[Finding]:
    """Largest first, with those that were dismissed. Reviews do not change their numbers."""
    roots = evidence.select("*", "discrepancies")
    evidence.printed(check["figure_id"] for check in roots)  # in one query
    return [Finding(evidence, check, number) for number, check in enumerate(roots, 1)]


def _way(difference: float) -> str:
    return "high" if difference > 0 else "low"
