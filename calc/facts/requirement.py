"""The facts of a revenue requirement, from its summary and the tables that agree with that.

A label alone makes no fact, as "Depreciation" is also a row of a loan's working and of one unit's
accounts. The summary is known by its arithmetic, and another table by sharing an amount with it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from calc.facts.coordinates import licensee_of, period_of, stage_of, tariff_year
from calc.facts.fact import (
    CATEGORY,
    FIT,
    HEAD,
    MONEY,
    OTHER,
    Fact,
    Key,
    alike,
    fact_of,
    unit_of,
    value_of,
)
from calc.facts.gap import closing_gap
from calc.facts.statement import REQUIREMENTS, Row, is_summary, name_requirements, read_statement
from calc.figures import Figure, Identity, Reading


class Column(NamedTuple):
    """The money in one column of a table."""

    key: Key  # without a head; its category is the part of the business
    rows: list[Row]
    table: int
    is_staged: bool  # in so many words, and not only by whose passage it stands in
    has_unit: bool  # else it is taken to be in the order's usual one


def facts(reading: Reading) -> Iterator[Fact]:
    by_key: dict[Key, list[Column]] = defaultdict(list)
    for column in _with_claims(list(_columns(reading))):
        by_key[column.key].append(column)
    summaries = [c for cs in by_key.values() for c in cs if c.has_unit and is_summary(c.rows)]
    compared = Counter(table for table, _ in {(c.table, c.key.stage) for c in summaries})
    per_unit = {
        figure.row.table
        for figure in reading.figures
        if figure.row and figure.terms.get(HEAD) == "average_cost_of_supply"
    }

    def rank(column: Column) -> tuple[bool, bool, bool, int]:
        """A revised claim follows the first, and the last word on an approval stands."""
        adds_up = any(row.adds_up for row in column.rows if row.head in REQUIREMENTS)
        return column.is_staged, compared[column.table] > 1, adds_up, column.table

    chosen = {c.key: c for c in sorted(summaries, key=rank) if not _is_copy(c, summaries)}
    agreements = {
        key: [(c, _agreement(c.rows, summary.rows)) for c in by_key[key] if c is not summary]
        for key, summary in chosen.items()
    }
    # One column that agrees shows the whole table to be on the same business.
    trusted = {c.table for scored in agreements.values() for c, score in scored if score > 0}
    for key, summary in chosen.items():
        agreeing = [
            column
            for column, score in sorted(agreements[key], key=lambda scored: -scored[1])
            if score > 0 or (score == 0 and column.is_staged and _compares(column, trusted, by_key))
        ]
        recovering = [column for column in by_key[key] if column.table in per_unit]
        yield from _settled(summary, agreeing, recovering, reading.identity)


def _compares(column: Column, trusted: set[int], by_key: dict[Key, list[Column]]) -> bool:
    """Whether it is its stage's only column in a table that is trusted."""
    own = [each for each in by_key[column.key] if each.table == column.table]
    return column.table in trusted and len(own) == 1


def _columns(reading: Reading) -> Iterator[Column]:
    cells: dict[tuple[int, int, str], list[Figure]] = defaultdict(list)
    tagged = [f for f in reading.figures if HEAD in f.terms and f.value is not None]
    printed = Counter(figure.unit for figure in tagged if unit_of(figure) == MONEY)
    usual_unit = max(printed, key=printed.__getitem__, default=MONEY)
    for figure in tagged:
        if unit_of(figure) in (MONEY, "") and figure.row and figure.column:
            licensee = licensee_of(figure, reading.identity)
            cells[figure.row.table, figure.column.at, licensee].append(figure)
    for (table, _, licensee), figures in cells.items():
        figures.sort(key=lambda figure: figure.row.at if figure.row else 0)
        # A row may name another year ("Gap of FY 2021-22"), and is of the column's all the same.
        told = Counter((f.period, f.stage, f.terms.get(CATEGORY, "")) for f in figures)
        period, stage, business = told.most_common(1)[0][0]
        usual = next(f for f in figures if (f.period, f.stage) == (period, stage))
        if period := period_of(usual, reading.identity):
            key = Key(licensee, period, stage_of(usual, period, reading.identity), "", business)
            rows = read_statement([f if f.unit else replace(f, unit=usual_unit) for f in figures])
            yield Column(key, rows, table, bool(stage), bool(usual.unit))


def _with_claims(columns: Sequence[Column]) -> Iterator[Column]:
    """Where a true-up prints no claim, the accounts that it is set against are the claim."""
    claimed = {c.key for c in columns if c.key.stage == "claimed" and is_summary(c.rows)}
    for column in columns:
        yield column
        claim = column.key._replace(stage="claimed")
        if column.key.stage == "actual" and claim not in claimed:
            yield column._replace(key=claim, rows=[replace(row) for row in column.rows])


def _is_copy(column: Column, summaries: Sequence[Column]) -> bool:
    """Whether a summary that does not say whose it is repeats one that does."""
    return not column.is_staged and any(
        other.is_staged and other.key != column.key and _agreement(column.rows, other.rows) > 3
        for other in summaries
    )


def _agreement(rows: Sequence[Row], known: Sequence[Row]) -> int:
    """How many more of the rows repeat a known amount than contradict one."""
    score = 0
    for row in rows:
        if row.head in REQUIREMENTS or (row.head == OTHER and not row.is_item):
            rivals, may_differ = known, True  # a total may go by any name
        else:
            rivals = [each for each in known if each.head == row.head != OTHER]
            may_differ = row.head == "gap" or FIT in row.figure.terms
        if any(alike(row.figure, each.figure) for each in rivals):
            score += row.amount != 0
        elif rivals and not may_differ:
            # Two rows may be swapped in one of the tables, which are still on the same business.
            score -= not any(alike(row.figure, each.figure) for each in known)
    return score


def _settled(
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
    for head in dict.fromkeys(row.head for row in rows if row.head not in (*have, OTHER)):
        if head in REQUIREMENTS and not (goes_on_from or is_summary(rows)):
            continue
        own = [row for row in rows if row.head == head]
        if own[0].part_of and own[0].part_of not in have:
            found += own
        elif whole := _whole([row for row in own if _is_plain(row) or rows[-1].adds_up]):
            found.append(replace(whole, part_of=""))
    fresh = {row.head for row in found}.intersection(REQUIREMENTS) - {"gross_arr"}
    return found + [row for row in rows if row.head == OTHER and row.part_of in fresh]


def _is_plain(row: Row) -> bool:
    return FIT not in row.figure.terms or row.head in (*REQUIREMENTS, "past_gaps")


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
