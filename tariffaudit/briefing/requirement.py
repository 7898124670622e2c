"""A year's requirement in a brief: one stage against another by head, and the bridge between."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from calc.facts.fact import MONEY
from calc.facts.statement import REQUIREMENTS, REVENUES
from tariffaudit.briefing.facts import Facts, head_name, pages
from tariffaudit.briefing.model import Bar, Entry, Section, Table
from warehouse.read import Record

STAGE_NAMES = {"earlier": "Allowed earlier", "claimed": "Claimed", "allowed": "Allowed"}
_MOST_STEPS = 9
_BELOW = ("non_tariff_income", *REVENUES, "gap")


class Line(NamedTuple):
    """A line of the summary at two stages. Where one prints only its parts, they are added up."""

    head: str
    category: str
    part_of: str
    sign: int
    before: list[Record]
    after: list[Record]

    @property
    def name(self) -> str:
        return head_name(self.head, self.category)

    @property
    def change(self) -> float:
        return _sum(self.after) - _sum(self.before)


def _sum(rows: list[Record]) -> float:
    return float(sum(row["value"] for row in rows))


def summary_lines(before: Facts, after: Facts, parents: dict[str, str]) -> list[Line]:
    """Parts give way to their whole only where the other stage alone lists that whole."""
    found: dict[tuple[str, str], Line] = {}
    for own, other in ((after, before), (before, after)):
        only_whole = _listed_heads(other) - _listed_heads(own)
        for row in (row for row in own.rows if row["part_of"]):
            head, category = row["head"], row["category"]
            if (category and head in only_whole) or parents.get(head) in only_whole:
                continue
            sides = (_printed_or_parts(side, head, category, parents) for side in (before, after))
            line = Line(head, category, row["part_of"], row["sign"], *sides)
            found.setdefault((head, category), line)
    return list(found.values())


def _listed_heads(facts: Facts) -> set[str]:
    return {row["head"] for row in facts.rows if row["part_of"] and not row["category"]}


def _printed_or_parts(
    facts: Facts, head: str, category: str, parents: dict[str, str]
) -> list[Record]:
    if own := facts.get(head, category):
        return [own]
    parts = (r for r in facts.rows if head in (r["head"], parents.get(r["head"])) and r["part_of"])
    return [] if category else list(parts)


def widest_requirement(*sides: Facts) -> str:
    """The most inclusive requirement that all the sides print; empty if there is none."""
    return next((h for h in reversed(REQUIREMENTS) if all(side.get(h) for side in sides)), "")


def by_head(before: Facts, after: Facts, lines: list[Line], stages: tuple[str, str]) -> Section:
    has_both = bool(widest_requirement(before, after))
    rows: list[list[Entry]] = []
    totals = set()

    def add(name: str, first: list[Record], second: list[Record]) -> None:
        like = (second or first)[0]
        change = after.number(_sum(second) - _sum(first), like, "+")
        cells = [_cell(before, first), _cell(after, second), Entry(change)]
        shown = cells if has_both else cells[1:2]
        rows.append([Entry(name), *shown, pages((*first, *second))])

    for head in (*REQUIREMENTS, *_BELOW):
        for line in (line for line in lines if line.part_of == head):
            add("Less: " * (line.sign < 0) + line.name, line.before, line.after)
        first, second = (list(filter(None, [side.get(head)])) for side in (before, after))
        is_adrift = head == "gross_arr" and not rows  # it is printed in another table
        if second and not is_adrift and head not in {line.head for line in lines}:
            if head in (*REQUIREMENTS, "gap"):
                totals.add(len(rows))
            add(head_name(head), first, second)
            if not first and has_both:
                rows[-1][3] = Entry("")  # a total that is not printed is no zero
    names = [STAGE_NAMES[stage] for stage in stages]
    headings = [after.money, *([*names, "Difference"] if has_both else names[1:]), "Page"]
    heading = f"{names[1]} against {names[0].lower()}" if has_both else f"{names[1]} by head"
    bridge = tuple(_bridge(before, after, lines, names)) if has_both else ()
    return Section(heading, [], Table(headings, rows, frozenset(totals)), bridge)


def _cell(facts: Facts, rows: list[Record]) -> Entry:
    if len(rows) > 1:
        return Entry(facts.number(_sum(rows), rows[0]), rows[0]["page"])
    return facts.entry(rows[0]) if rows else Entry("–")


def _bridge(before: Facts, after: Facts, lines: list[Line], names: list[str]) -> Iterator[Bar]:
    """The scale spans only the steps, which are small beside the totals at the two ends."""
    head = widest_requirement(before, after)
    first, last = before.get(head), after.get(head)
    assert first and last and last["unit"] == MONEY
    within = REQUIREMENTS[: REQUIREMENTS.index(head) + 1]
    steps = [(line.name, line.sign * line.change) for line in lines if line.part_of in within]
    steps = sorted(steps, key=lambda step: -abs(step[1]))[:_MOST_STEPS]
    steps.append(("All else", last["value"] - first["value"] - sum(size for _, size in steps)))
    steps = [step for step in steps if float(after.number(step[1], last).replace(",", ""))]
    if not steps:
        return
    levels = [first["value"]]
    for _, size in steps:
        levels.append(levels[-1] + size)
    span = (max(levels) - min(levels)) * 1.15
    at = [1 - (max(levels) - level) / span for level in levels]
    yield Bar(names[0], before.entry(first).text, 0, at[0], "total")
    for (name, size), ends in zip(steps, pairwise(at), strict=True):
        kind = "rise" if size > 0 else "cut"
        yield Bar(name, after.number(size, last, "+"), min(ends), max(ends), kind)
    yield Bar(names[1], after.entry(last).text, 0, at[-1], "total")
