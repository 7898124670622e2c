"""The columns of money in an order's tables, each with whose it is, for which year and stage."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from calc.facts.coordinates import licensee_of, period_of, stage_of, tables_that_true_up
from calc.facts.fact import CATEGORY, HEAD, MONEY, Key, unit_of
from calc.facts.statement import Row, is_summary, read_statement
from calc.records.figures import Figure, Reading

# A first and a revised claim may stand side by side. More columns that nothing tells apart are
# of plants, or of licensees that the order is not for.
_MOST_ALIKE = 2


class Column(NamedTuple):
    """The money in one column of a table."""

    key: Key  # without a head; its category is the part of the business
    rows: list[Row]
    table: int
    is_staged: bool  # in so many words, and not only by whose passage it stands in
    has_unit: bool  # else it is taken to be in the order's usual one


def columns_of(reading: Reading) -> list[Column]:
    alike: dict[tuple[int, Key], list[Column]] = defaultdict(list)
    for column in _columns(reading):
        alike[column.table, column.key].append(column)
    return list(_with_claims([whole for each in alike.values() for whole in _wholes(each)]))


def _wholes(alike: list[Column]) -> list[Column]:
    """Of columns with one key, those that are no parts of another."""
    headings = ((column, column.rows[0].figure.column) for column in alike)
    totals = [column for column, line in headings if line and "all_together" in line.roles]
    # The total that a part of the business is allocated from is not that part's.
    is_allocated = alike[0].key.category and alike[0].rows[0].figure.table_role == "memo"
    wholes = alike if is_allocated else totals or alike
    return wholes if len(wholes) <= _MOST_ALIKE else []


def _columns(reading: Reading) -> Iterator[Column]:
    cells: dict[tuple[int, int, str], list[Figure]] = defaultdict(list)
    tagged = [f for f in reading.figures if HEAD in f.terms and f.value is not None]
    printed = Counter(figure.unit for figure in tagged if unit_of(figure) == MONEY)
    usual_unit = max(printed, key=printed.__getitem__, default=MONEY)
    for figure in tagged:
        if unit_of(figure) in (MONEY, "") and figure.row and figure.column:
            licensee = licensee_of(figure, reading.identity)
            cells[figure.row.table, figure.column.at, licensee].append(figure)
    trued_up = tables_that_true_up(tagged)
    for (table, _, licensee), figures in cells.items():
        figures.sort(key=lambda figure: figure.row.at if figure.row else 0)
        # A row may name another year ("Gap of FY 2021-22"), and is of the column's all the same.
        told = Counter((f.period, f.stage, f.terms.get(CATEGORY, "")) for f in figures)
        period, stage, business = told.most_common(1)[0][0]
        usual = next(f for f in figures if (f.period, f.stage) == (period, stage))
        if period := period_of(usual, reading.identity):
            own = stage_of(usual, period, reading.identity, table in trued_up)
            key = Key(licensee, period, own, "", business)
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
