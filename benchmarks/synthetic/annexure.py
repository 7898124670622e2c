"""A case's annexure: its assumptions, its yearly schedule in the order's layout, its results."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

from benchmarks.synthetic.assumptions import assumptions_table
from benchmarks.synthetic.body import case_name, results
from benchmarks.synthetic.draft import Draft, Grid, NewPage, Span, Text, financial_year
from benchmarks.synthetic.workbook import COSTS, Sheet

T = TypeVar("T")


class _Row(NamedTuple):
    group: str
    label: str
    unit: str  # empty where the caption gives it
    cells: list[str]

    @property
    def with_unit(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def write_annexure(draft: Draft, sheet: Sheet, number: int) -> None:
    name, style = case_name(draft, sheet), draft.style
    draft.blocks.append(NewPage("portrait"))
    draft.heading("annexure", number=number, letter="ABC"[number - 1], name=name)
    draft.heading("assumptions")
    draft.blocks.append(assumptions_table(draft, sheet))

    for page, (paper, grid) in enumerate(_pages(draft, sheet)):
        draft.blocks.append(NewPage(paper))
        if page == 0:
            draft.heading("schedule", name=name)
        elif style.repeats_header:
            draft.heading("continued", name=name)
        if style.units_in == "caption" and (page == 0 or style.repeats_header):
            draft.blocks.append(Text(draft.say("amounts_in", unit=draft.unit(style.money))))
        draft.blocks.append(grid)

    labels = {key: draft.words(f"result.{key}") for key in results(draft, bool(sheet.plant.fuel))}
    if "tariff_row" in style.extras:
        unit = draft.unit(style.price)
        rows = [
            [text, draft.figure(sheet.cells[key], style.price), unit]
            for key, text in labels.items()
        ]
        draft.blocks.append(Grid(rows, 0))
    else:
        draft.blocks += [
            Text(f"{text}: {draft.price(sheet.cells[key])}") for key, text in labels.items()
        ]


def _rows(draft: Draft, sheet: Sheet) -> Iterator[_Row]:
    style, extras = draft.style, draft.style.extras
    unit_costs = [f"unit_{name}" for name in COSTS[:-1]] * (
        "unit_costs" in extras and "income_tax" not in sheet.rows
    )
    groups = {
        "generation": ["gross", *["auxiliary"] * ("auxiliary" in extras), "net"],
        "loan": ["opening", "repayment", "closing"] * ("loan" in extras),
        "working_capital": ["wc_om", "spares", "fuel_stock", "receivables", "wc"]
        * ("working_capital" in extras),
        "yearly_cost": [*COSTS, "fixed", "fuel"],
        "levelising": [*unit_costs, "unit_fixed", "unit_fuel", "unit_total", "factor"],
        "tax": ["book_depreciation", "tax_depreciation", "tax_benefit"],
    }
    for group, names in groups.items():
        for name in filter(sheet.rows.__contains__, names):
            scale = style.scale(name)
            unit = "" if style.units_in == "caption" and scale == style.money else draft.unit(scale)
            cells = [draft.figure(value, scale) for value in sheet.printed(name)]
            yield _Row(draft.words(f"group.{group}"), draft.words(f"row.{name}"), unit, cells)


def _year(draft: Draft, year: int) -> str:
    if draft.style.year_heading == "financial":
        return financial_year(draft.book.norms.year + year - 1)
    return (
        draft.words("column.nth_year", n=year) if draft.style.year_heading == "word" else str(year)
    )


def _even_parts(items: Sequence[T], most: int) -> list[Sequence[T]]:
    size = -(-len(items) // -(-len(items) // most))
    return [items[start : start + size] for start in range(0, len(items), size)]


def _pages(draft: Draft, sheet: Sheet) -> list[tuple[str, Grid]]:
    rows, years, arrangement = list(_rows(draft, sheet)), sheet.years, draft.style.arrangement
    if arrangement == "down":
        parts = _even_parts(rows, 13)
        paper = "landscape" if len(parts[0]) > 10 else "portrait"
        return [(paper, _down(draft, part, years)) for part in parts]
    if arrangement == "split_rows":
        first, second = (_across(draft, part, years) for part in _even_parts(rows, len(rows) - 1))
        if not draft.style.repeats_header:
            second = Grid(second.rows[second.header_rows :], 0, second.label_columns)
        whole = _across(draft, rows, years)
        return [("large", part._replace(whole=whole)) for part in (first, second)]
    paper, most = {
        "across": ("large", 40),
        "tiny": ("landscape", 40),
        "split_columns": ("landscape", draft.rng("columns").choice((10, 13, 15))),
    }.get(arrangement, (arrangement, 25))
    return [(paper, _across(draft, rows, part)) for part in _even_parts(years, most)]


def _across(draft: Draft, rows: Sequence[_Row], years: Sequence[int]) -> Grid:
    own_column = draft.style.units_in == "column"
    left = [draft.words("column.particulars"), *[draft.words("column.unit")] * own_column]
    headings = [_year(draft, year) for year in years]
    body = [
        [
            *([row.label, row.unit] if own_column else [row.with_unit]),
            *(row.cells[t - 1] for t in years),
        ]
        for row in rows
    ]
    if not draft.style.merged_headers:
        return Grid([left + headings, *body], 1, len(left))
    over = [*left, draft.words("column.year"), *[""] * (len(years) - 1)]
    spans = [(column, 0, column, 1) for column in range(len(left))]
    spans.append((len(left), 0, len(over) - 1, 0))
    return Grid([over, [""] * len(left) + headings, *body], 2, len(left), tuple(spans))


def _down(draft: Draft, rows: Sequence[_Row], years: Sequence[int]) -> Grid:
    header = [["", *(row.with_unit for row in rows)]]
    if draft.style.units_in == "column":
        header = [["", *(row.label for row in rows)], ["", *(row.unit for row in rows)]]
    spans: list[Span] = []
    if draft.style.merged_headers:
        over = [""]
        for group, members in groupby(row.group for row in rows):
            count = len(list(members))
            spans.append((len(over), 0, len(over) + count - 1, 0))
            over += [group, *[""] * (count - 1)]
        header.insert(0, over)
        spans.append((0, 0, 0, len(header) - 1))
    header[0][0] = draft.words("column.year")
    body = [[_year(draft, t), *(row.cells[t - 1] for row in rows)] for t in years]
    return Grid(header + body, len(header), 1, tuple(spans))
