"""The facts of one summary, with what the tables that agree with it add."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.facts.columns import Column
from calc.facts.coordinates import tariff_year
from calc.facts.fact import FIT, OTHER, Fact, Key, alike, fact_of, value_of
from calc.facts.gap import closing_gap
from calc.facts.statement import REQUIREMENTS, REVENUES, Row, is_summary, name_requirements
from calc.records.figures import Identity

# What another table may add. Any other cost that the summary lacks is a part of one of its lines.
_FURTHER = (
    *("om", "employee", "repairs", "administration"),
    *("finance", "loan_interest", "working_capital_interest", "deposit_interest", "carrying_cost"),
    *(*REQUIREMENTS, *REVENUES, "non_tariff_income"),
)


def summary_facts(
    summary: Column, others: Sequence[Column], recovering: Sequence[Column], identity: Identity
) -> Iterator[Fact]:
    """`others` agree with the summary. `recovering` work out the average cost of supply."""
    key, known = summary.key, list(summary.rows)
    agreeing = [summary, *sorted(others, key=lambda other: not is_summary(other.rows))]
    for column in agreeing[1:]:
        known += _further_rows(column.rows, known)
    for column in recovering:
        if not is_summary(column.rows):
            known += _requirement_recovered(column.rows, known)
    _name_lone_revenue(key, known, identity)
    for head, category, row in _named(known):
        same = (r.figure for c in agreeing for r in c.rows if r.head == row.head != OTHER)
        own = key._replace(head=head, category=": ".join(filter(None, (key.category, category))))
        fact = fact_of(own, row.figure, (figure for figure in same if alike(figure, row.figure)))
        yield _signed(fact, row)
    if gap := closing_gap(known, [column.rows for column in agreeing]):
        figure, value = gap
        yield replace(fact_of(key._replace(head="gap"), figure), value=value)
        by_head = {row.head: row for row in known}
        if by_head.keys().isdisjoint(("non_tariff_income", "net_arr", "total_arr")):
            # With no income to take off, the requirement that the gap is worked from is also net.
            yield fact_of(key._replace(head="net_arr"), by_head["gross_arr"].figure)


def _further_rows(rows: Sequence[Row], known: Sequence[Row]) -> list[Row]:
    """The rows of an agreeing table that have a head which is not yet known."""
    have = {row.head for row in known}
    totals = [row for row in rows if row.head in REQUIREMENTS]
    goes_on_from = [
        each.head
        for each in known
        if totals and each.head in REQUIREMENTS and alike(each.figure, totals[0].figure)
    ]
    if goes_on_from and not is_summary(rows):
        name_requirements(rows, goes_on_from[-1])
    found = []
    for head in (head for head in _FURTHER if head not in have):
        if head in REQUIREMENTS and not (goes_on_from or is_summary(rows)):
            continue
        own = [row for row in rows if row.head == head]
        if whole := _whole([row for row in own if _is_plain(row) or rows[-1].adds_up]):
            found.append(replace(whole, part_of=""))
    # A requirement that goes beyond the summary's brings its own lines.
    fresh = {row.head for row in found}.intersection(REQUIREMENTS) - {"gross_arr"}
    lines = [row for row in rows if row.part_of in fresh and row.head not in have - {OTHER}]
    return [row for row in found if row.head not in {line.head for line in lines}] + lines


def _is_plain(row: Row) -> bool:
    return FIT not in row.figure.terms or row.head in REQUIREMENTS


def _requirement_recovered(rows: Sequence[Row], known: Sequence[Row]) -> list[Row]:
    """The average cost of supply is worked from all that is to be recovered, past gaps and all."""
    totals = [row for row in rows if row.head in REQUIREMENTS]
    theirs = [row for row in known if row.head in REQUIREMENTS]
    if len(totals) != 1 or any(
        row.head == "total_arr" or alike(row.figure, totals[0].figure) for row in theirs
    ):
        return []
    is_near = abs(totals[0].amount - theirs[-1].amount) < 0.25 * theirs[-1].amount
    return [Row(totals[0].figure, "total_arr", is_item=False)] if is_near else []


def _name_lone_revenue(key: Key, known: Sequence[Row], identity: Identity) -> None:
    """A tariff order that expects just one revenue expects it from the tariff that it sets."""
    revenues = [row for row in known if row.head.startswith("revenue")]
    sets_tariff = identity.kind == "retail" and key.period == tariff_year(identity)
    if sets_tariff and key.stage == "allowed" and len(revenues) == 1:
        words = revenues[0].figure.row.words if revenues[0].figure.row else ()
        if "expected" in words and "existing" not in (*words, *revenues[0].figure.topic):
            revenues[0].head = "revenue_at_new_tariff"


def _whole(rows: Sequence[Row]) -> Row | None:
    """Of several rows with one head, the one that the others are parts of."""
    plain = [row for row in rows if FIT not in row.figure.terms]
    totals = [row for row in rows if row.adds_up] or (rows if len(plain) != 1 else plain)
    return totals[0] if totals and all(alike(r.figure, totals[0].figure) for r in totals) else None


def _named(rows: Sequence[Row]) -> Iterator[tuple[str, str, Row]]:
    """Each row's head and category. A part of a head keeps its own words as its category."""
    wholes = {
        head: _whole([row for row in rows if row.head == head])
        for head in {row.head for row in rows} - {OTHER}
    }
    seen: Counter[tuple[str, str]] = Counter()
    for row in rows:
        is_whole = wholes.get(row.head) is row
        if row.head == "gap" or not (is_whole or row.part_of):
            continue
        label = "" if is_whole or not row.figure.row else row.figure.row.label or "unnamed"
        seen[row.head, label] += 1
        count = seen[row.head, label]
        yield row.head, label if count == 1 else f"{label} ({count})", row


def _signed(fact: Fact, row: Row) -> Fact:
    """Income is positive, though it is taken off. Any other line has the sign of its effect."""
    if row.head == "non_tariff_income":
        return replace(fact, value=row.amount, part_of=row.part_of, sign=-1)
    if row.head.startswith("revenue"):
        return replace(fact, value=abs(value_of(row.figure)))
    return replace(fact, value=row.sign * row.amount + 0.0, part_of=row.part_of)
