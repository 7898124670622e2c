"""Cuts an order's tables into workings: one kind of table, for one asset, over its years."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from calc.facts.fixed_charges.quantities import LAKH, QUANTITIES, RESULTS
from calc.records import units
from calc.records.figures import Figure, Line, Stage
from extractors.orders.amounts.coordinates import Namer
from extractors.orders.amounts.wording import Wording
from extractors.orders.charges.lines import Lines
from extractors.orders.charges.rows import Row, counts_in, row_names
from extractors.orders.document import Document
from extractors.structure.grid import Grid
from extractors.text.dates import find_financial_years, is_calendar_year
from extractors.text.units import Measure, measures

_T = TypeVar("_T")


class Entry(NamedTuple):
    figure: Figure
    line: str
    year: int
    terms: dict[str, str]


@dataclass(frozen=True, slots=True)
class Working:
    kind: str
    asset: str
    stage: Stage
    unit: str
    entries: tuple[Entry, ...]

    @property
    def years(self) -> set[int]:
        return {entry.year for entry in self.entries}


class _Column(NamedTuple):
    year: int | None
    days: str
    whose: tuple[str, str]  # the asset and the stage that its heading names


@dataclass(slots=True)
class _Table:
    rows: list[Row]
    columns: list[_Column]
    pages: list[int] = field(default_factory=list)

    @property
    def labels(self) -> list[str]:
        return [row.label for row in self.rows]


def workings(document: Document) -> Iterator[Working]:
    lines, namer = Lines(document.vocabulary), Namer(Wording(document.vocabulary))
    by_table: dict[int, list[Figure]] = defaultdict(list)
    for figure in document.collector.figures:
        if figure.row and figure.column:
            by_table[figure.row.table].append(figure)
    tables: list[_Table] = []
    for grid in document.structure.grids:
        if figures := by_table.get(grid.number):
            table = _table(figures, grid, lines, namer)
            if tables and _continues(tables[-1], table, lines):
                tables[-1].rows += table.rows
                tables[-1].pages += table.pages
            else:
                tables.append(_with_years(table, tables, lines))
    for table in tables:
        if kind := _kind(table, lines):
            for rows in _stacked(table.rows, kind, lines):
                for columns in _side_by_side(table.columns):
                    yield from _working(kind, rows, columns, lines, namer)


def _table(figures: list[Figure], grid: Grid, lines: Lines, namer: Namer) -> _Table:
    """Turned, if its lines are its columns."""
    placed = [(f.row, f.column, f) for f in figures if f.row and f.column]
    down, along = ({each[axis].label for each in placed} for axis in (0, 1))
    dated = all(map(find_financial_years, down)) and not any(map(find_financial_years, along))
    if turned := not lines.kind([*down]) and (dated or bool(lines.kind([*along]))):
        placed = [(column, row, figure) for row, column, figure in placed]
    across: dict[Line, list[Figure]] = defaultdict(list)
    for _, column, figure in sorted(placed, key=lambda each: each[1].at):
        across[column].append(figure)
    places = {column: at for at, column in enumerate(across)}
    rows: dict[int, Row] = {}
    for row, column, figure in sorted(placed, key=lambda each: each[0].at):
        if row.at not in rows:
            skipped = [] if turned else grid.rows[max(rows, default=-1) + 1 : row.at]
            above = " ".join(text for each in skipped for text in each.texts if text)
            rows[row.at] = Row(row.label, f"{above} {' '.join(row.texts)}", {})
        rows[row.at].cells[places[column]] = figure
    columns = [_column(column, below, namer) for column, below in across.items()]
    return _Table(list(rows.values()), columns, [f.page for f in figures if f.page])


def _column(column: Line, figures: list[Figure], namer: Namer) -> _Column:
    heading = " ".join(column.texts)
    years = [found.year for found in find_financial_years(heading)]
    # The page may break within a heading, and leave only "2024-" of it.
    cut = (text.removesuffix("-") for text in column.texts if text.endswith("-"))
    years = years or [int(text) for text in cut if is_calendar_year(text)]
    if not years and "total" not in column.roles:
        years = [found.year for found in find_financial_years(figures[0].period)]
    days = next((f"{each.value:g}" for each in measures(heading) if _is_days(each)), "")
    whose = namer.of(heading)
    return _Column(years[-1] if years else None, days, (whose.entity, whose.stage))


def _is_days(measure: Measure) -> bool:
    return measure.unit == "days" and not measure.decimals and measure.value <= 366


def _commonest(values: Iterable[_T]) -> _T | None:
    return next((value for value, _ in Counter(filter(None, values)).most_common(1)), None)


def _kind(table: _Table, lines: Lines) -> str:
    if kind := lines.kind(table.labels):
        return kind
    caption = next(iter(table.rows[0].cells.values())).caption
    words = " ".join([caption, *(row.words_above for row in table.rows)])
    has_norms = any(lines.name("om", row.words_above) == "om_norm" for row in table.rows)
    has_total = len(table.rows) > 1 and lines.name("om", table.rows[-1].label) == "om"
    return "om" if "om_table" in lines.marks(words) and (has_norms or has_total) else ""


def _continues(first: _Table, rest: _Table, lines: Lines) -> bool:
    """Whether a page broke within a working, whose two parts have too unlike a shape to have been
    joined. Only their lines can then show that they are one."""
    if not first.pages or not rest.pages or min(rest.pages) != max(first.pages) + 1:
        return False
    years, later = ([column.year for column in t.columns] for t in (first, rest))
    if len(years) != len(later) or (any(later) and years != later):
        return False
    kind = _kind(_Table(first.rows + rest.rows, first.columns), lines)
    if kind not in RESULTS or _kind(first, lines) not in ("", kind):
        return False
    before, after = ({lines.name(kind, label) for label in t.labels} for t in (first, rest))
    if kind == "om":
        return "om" not in before and bool(_kind(first, lines)) and not any(later)
    known = before & QUANTITIES.keys()
    return bool(known) and RESULTS[kind] in after - before and not known & after


def _with_years(table: _Table, earlier: Sequence[_Table], lines: Lines) -> _Table:
    """A working whose headings stayed on the page before has the years of the last one."""
    if not any(column.year for column in table.columns) and _kind(table, lines):
        dated = (t for t in reversed(earlier) if all(c.year for c in t.columns) and _kind(t, lines))
        if (last := next(dated, None)) and len(last.columns) == len(table.columns) > 1:
            table.columns = last.columns
    return table


def _stacked(rows: Sequence[Row], kind: str, lines: Lines) -> Iterator[Sequence[Row]]:
    """One asset's rows after another's."""
    start, is_whole = 0, False
    for at, row in enumerate(rows):
        # An O&M table repeats its other labels for each item.
        if is_whole and row.label in (
            r.label for r in rows[start : start + 1 if kind == "om" else at]
        ):
            yield rows[start:at]
            start, is_whole = at, False
        is_whole |= kind in RESULTS and lines.name(kind, row.label) == RESULTS[kind]
    yield rows[start:]


def _side_by_side(columns: Sequence[_Column]) -> Iterator[dict[int, _Column]]:
    """Columns are of one working if they are headed alike, until a year comes again."""
    alike: dict[tuple[str, str], dict[int, _Column]] = defaultdict(dict)
    for at, column in enumerate(columns):
        if column.year:
            alike[column.whose][at] = column
    for own in alike.values():
        # Where only some year comes twice, a new unit splits it, and the later years go with it.
        is_interleaved = min(Counter(column.year for column in own.values()).values()) > 1
        parts: list[dict[int, _Column]] = []
        for at, column in own.items():
            open_parts = parts if is_interleaved else parts[-1:]
            free = [p for p in open_parts if all(c.year != column.year for c in p.values())]
            if free:
                free[0][at] = column
            else:
                parts.append({at: column})
        yield from parts


def _working(
    kind: str, rows: Sequence[Row], columns: dict[int, _Column], lines: Lines, namer: Namer
) -> Iterator[Working]:
    entries = []
    for number, (row, name) in enumerate(zip(rows, row_names(kind, rows, lines), strict=True)):
        terms = {}
        if kind == "om":
            terms["row"] = str(number)
            terms["counts"] = " ".join(dict.fromkeys(counts_in(row.words_above)))
            terms["quantity"] = "yes" * (not name and "quantity" in lines.marks(row.label))
        elif name == "fuel_stock" and "gas" in lines.marks(row.label):
            terms["fuel"] = "gas"
        for at, figure in row.cells.items():
            if at in columns and (year := columns[at].year):
                own = {k: v for k, v in (terms | {"days": columns[at].days}).items() if v}
                entries.append(Entry(figure, name, year, own))
    figures = [entry.figure for entry in entries]
    money = (f.unit for f in figures if units.dimension(f.unit) == "money")
    if kind == "depreciation" and all(entry.line != "depreciation" for entry in entries):
        kind = "capital"
    if entries:
        asset, stage = _commonest(f.entity for f in figures), _commonest(f.stage for f in figures)
        # A lead-in that cites an earlier order gives its cells no stage, but `staged` can weigh it.
        stage = stage or namer.stage(figures[0].caption)
        yield Working(kind, asset or "", stage, _commonest(money) or LAKH, tuple(entries))
