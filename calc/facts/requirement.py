"""The facts of a revenue requirement, from its summary and the tables that agree with that.

A label alone makes no fact, as "Depreciation" is also a row of a loan's working and of one unit's
accounts. The summary is known by its arithmetic, and another table by sharing an amount with it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isclose

from calc.facts.columns import Column, columns_of
from calc.facts.fact import ALL, FIT, HEAD, OTHER, Fact, Key, alike
from calc.facts.gap import works_out_gap
from calc.facts.lines import summary_facts
from calc.facts.statement import REQUIREMENTS, Row, is_summary
from calc.records.figures import Identity, Reading

_SLIP = 1e-3  # two totals that differ by no more than this share are of the same thing
_INTEREST = ("finance", "loan_interest")  # either name may stand for the other, or for more
_OF_ANY_SCOPE = ("gap", "non_tariff_income", *_INTEREST)  # two tables may rightly differ on these


def facts(reading: Reading) -> Iterator[Fact]:
    by_key: dict[Key, list[Column]] = defaultdict(list)
    columns = columns_of(reading)
    for column in columns:
        by_key[column.key].append(column)
    summaries = [c for cs in by_key.values() for c in cs if c.has_unit and is_summary(c.rows)]
    if reading.identity.kind == "retail" or any(map(_buys_power, summaries)):
        # One that buys none is of the wires, or of another business that it does not name.
        summaries = [c for c in summaries if _buys_power(c) or c.key.category]
    compared = Counter(table for table, _ in {(c.table, c.key.stage) for c in summaries})
    deciding = {column.table for column in summaries if column.key.stage == "allowed"}
    per_unit = {
        figure.row.table
        for figure in reading.figures
        if figure.row and figure.terms.get(HEAD) == "average_cost_of_supply"
    }

    def rank(column: Column) -> tuple[int, ...]:
        """A revised claim follows the first, and the last word on an approval stands."""
        adds_up = any(row.adds_up for row in column.rows if row.head in REQUIREMENTS)
        lines = (row.figure.row for row in column.rows if row.part_of in REQUIREMENTS[:2])
        labelled = sum(bool(line and line.label) for line in lines)
        is_own = column.rows[0].figure.table_role != "memo"
        is_compared = compared[column.table] > 1
        # The claim that stands beside the approval is the one that was answered, line for line.
        is_decided = column.table in deciding
        return is_own, column.is_staged, is_compared, is_decided, adds_up, labelled, column.table

    chosen = {
        column.key: column
        for column in sorted(summaries, key=rank)
        if not (_is_copy(column, summaries) or _is_too_small_for_all(column, summaries))
    }
    for key, summary in chosen.items():
        by_key[key] += _going_on_from(summary, chosen, columns)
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
        yield from summary_facts(summary, agreeing, recovering, reading.identity)
    for key in (key for key in by_key if key not in chosen):
        yield from _gap_alone(by_key[key], reading.identity)


def _gap_alone(columns: Sequence[Column], identity: Identity) -> Iterator[Fact]:
    """A year without a summary may have a table of its gap, which its arithmetic confirms."""
    gaps = [c for c in columns if c.is_staged and c.has_unit and works_out_gap(c.rows)]
    if gaps:
        requirement, *rest = gaps[-1].rows[:3]
        rows = [replace(requirement, head="net_arr", is_item=False), *rest]
        yield from summary_facts(gaps[-1]._replace(rows=rows), [], [], identity)


def _buys_power(column: Column) -> bool:
    return any(row.head == "power_purchase" for row in column.rows)


def _going_on_from(
    summary: Column, chosen: dict[Key, Column], columns: Sequence[Column]
) -> list[Column]:
    """The columns without a stage that repeat this summary, and not the one they were taken for."""
    return [
        column
        for column in columns
        if not column.is_staged
        and column.key._replace(stage=summary.key.stage) == summary.key != column.key
        and _agreement(column.rows, summary.rows) > 0
        and not (column.key in chosen and _agreement(column.rows, chosen[column.key].rows) > 0)
    ]


def _compares(column: Column, trusted: set[int], by_key: dict[Key, list[Column]]) -> bool:
    """Whether it is its stage's only column in a table that is trusted."""
    own = [each for each in by_key[column.key] if each.table == column.table]
    return column.table in trusted and len(own) == 1


def _is_copy(column: Column, summaries: Sequence[Column]) -> bool:
    """Whether a summary that does not say whose it is repeats one that does."""
    return not column.is_staged and any(
        other.is_staged and other.key != column.key and _agreement(column.rows, other.rows) > 3
        for other in summaries
    )


def _is_too_small_for_all(column: Column, summaries: Sequence[Column]) -> bool:
    """Whether a summary that names no licensee is one licensee's, whose name was not read."""

    def size(summary: Column) -> float:
        return max(row.amount for row in summary.rows if row.head in REQUIREMENTS)

    peers = (s for s in summaries if s.key._replace(licensee=ALL) == column.key != s.key)
    return any(size(peer) >= size(column) for peer in peers)


def _agreement(rows: Sequence[Row], known: Sequence[Row]) -> int:
    """How many more of the rows repeat a known amount than contradict one."""
    score = 0
    for row in rows:
        if row.head in REQUIREMENTS or (row.head == OTHER and not row.is_item):
            rivals, may_differ = known, True  # a total may go by any name
        else:
            heads = _INTEREST if row.head in _INTEREST else (row.head,)
            rivals = [each for each in known if each.head in heads and each.head != OTHER]
            may_differ = row.head in _OF_ANY_SCOPE or FIT in row.figure.terms
        if any(alike(row.figure, each.figure) for each in rivals):
            score += row.amount != 0
        elif rivals and not may_differ:
            # Two rows may be swapped in one of the tables, which are still on the same business.
            score -= not any(isclose(row.amount, e.amount, rel_tol=_SLIP) for e in known)
    return score
