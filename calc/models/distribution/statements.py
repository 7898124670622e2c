"""The summaries that an order ends with: one for each licensee, year and business."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import copysign
from typing import NamedTuple

from calc.facts.coordinates import licensee_of, period_of, stage_of
from calc.facts.fact import ALL, HEAD, MONEY, OTHER, Fact, Key, unit_of
from calc.facts.statement import REQUIREMENTS, REVENUES
from calc.records import units
from calc.records.figures import Figure, Identity

_BY_ROW_NAME = {"total_expenditure": "gross_arr", "gap": "gap"}


class Printed(NamedTuple):
    """A row of a summary."""

    head: str
    figure: Figure
    factor: float  # turns it into Rs crore or MU, with a deficit and income positive; 0 if unknown
    part_of: str = ""
    sign: int = 1  # with which it is added there


class Summary(NamedTuple):
    key: Key  # without a head; its category is the business
    rows: list[Printed]

    def row(self, *heads: str) -> Printed | None:
        """That of the first of these heads which it has."""
        return next((row for head in heads for row in self.rows if row.head == head), None)

    @property
    def requirement(self) -> Printed | None:
        return self.row(*reversed(REQUIREMENTS))


def in_order(rows: Sequence[Printed]) -> list[Printed]:
    """Each total after its own lines, though they may be from several tables."""
    totals = [*REQUIREMENTS, "revenue", "gap", "revenue_at_new_tariff"]
    first = min((totals.index(row.part_of) for row in rows if row.part_of), default=None)

    def place(row: Printed) -> tuple[int, int]:
        if row.part_of:
            return totals.index(row.part_of), -1
        return max(totals.index(row.head), first or 0), totals.index(row.head)

    return list(rows) if first is None else sorted(rows, key=place)


def own_stage(identity: Identity) -> str:
    return "claimed" if identity.kind == "petition" else "allowed"


def summaries(
    identity: Identity, facts: Sequence[Fact], figures: Sequence[Figure]
) -> list[Summary]:
    """An earlier year comes before a later, and the licensees before their total."""
    own = [fact for fact in facts if fact.key.stage == own_stage(identity)]
    found = {each.key: each for each in _from_facts(own)}
    for short in _short_statements(identity, figures):
        if short.key not in found:
            if not any(key[:3] == short.key[:3] for key in found):
                found[short.key] = short
        elif not (known := found[short.key]).row("gap") and _goes_on_from(short, known):
            known.rows.append(short.rows[-1])
    whole = [each for each in found.values() if not _is_allocation(each)]
    return sorted(whole, key=lambda s: (s.key.period, s.key.licensee == ALL, bool(s.row("gap"))))


def _is_allocation(summary: Summary) -> bool:
    """A business with accounts of its own is an entity. Wires and supply only share out a whole."""
    figure = summary.rows[-1].figure if summary.requirement is None else summary.requirement.figure
    return summary.key.category not in ("", figure.entity)


def _from_facts(facts: Sequence[Fact]) -> Iterator[Summary]:
    keys = dict.fromkeys(f.key._replace(head="") for f in facts if f.key.head in REQUIREMENTS)
    businesses = {key.category for key in keys}
    for key in keys:
        rows = []
        for fact in (fact for fact in facts if fact.key[:3] == key[:3] and fact.unit == MONEY):
            business = fact.key.category.partition(": ")[0]
            is_own = (business if business in businesses else "") == key.category
            is_result = fact.key.head in (*REQUIREMENTS, *REVENUES, "gap")
            if is_own and (fact.part_of or (is_result and fact.key.category == key.category)):
                rows.append(printed_fact(fact))
        yield Summary(key, rows)


def printed_fact(fact: Fact) -> Printed:
    factor = copysign(_size(fact.figure, fact.unit), fact.value * (fact.figure.value or 0) or 1)
    return Printed(fact.key.head, fact.figure, factor, fact.part_of, fact.sign)


def _size(figure: Figure, unit: str = MONEY) -> float:
    return units.scale(figure.unit) / units.scale(unit)


def _short_statements(identity: Identity, figures: Sequence[Figure]) -> Iterator[Summary]:
    """Columns that lead from a requirement to a gap, with too few heads to have made facts.

    The last in the order comes first. The gap's sign is left for its working to tell.
    """
    columns: dict[tuple[int, int], list[Figure]] = defaultdict(list)
    for figure in figures:
        if figure.row and figure.column and unit_of(figure) == MONEY:
            columns[figure.row.table, figure.column.at].append(figure)
    for _, cells in sorted(columns.items(), reverse=True):
        cells.sort(key=lambda cell: cell.row.at if cell.row else 0)
        heads, gap = list(map(_head, cells)), cells[-1]
        totals = [at for at, head in enumerate(heads) if head in REQUIREMENTS]
        period = period_of(gap, identity)
        if heads[-1] != "gap" or not totals or not period or gap.value is None:
            continue
        if (stage := stage_of(gap, period, identity)) != own_stage(identity):
            continue
        rows = []
        for at, (head, cell) in enumerate(zip(heads[:-1], cells, strict=False)):
            if at == totals[-1]:
                head = head if len(totals) == 1 else "total_arr"
            elif head == "gap" or (head in REQUIREMENTS and at != totals[0]):
                head = OTHER
            if cell.value is not None:
                rows.append(Printed(head, cell, _size(cell)))
        key = Key(licensee_of(gap, identity), period, stage, "", gap.entity)
        yield Summary(key, [*rows, Printed("gap", gap, 0.0)])


def _head(cell: Figure) -> str:
    """An order whose licensee is not known has no facts, but its rows still have names."""
    return cell.terms.get(HEAD) or _BY_ROW_NAME.get(cell.terms.get("head", ""), OTHER)


def _goes_on_from(short: Summary, known: Summary) -> bool:
    return not {row.figure.id for row in short.rows}.isdisjoint(r.figure.id for r in known.rows)
