"""An appraisal's year-by-year tables: the tariff calculation, and the cost-benefit analysis.

Years may run down or across, and a table may go on in further pieces, with or without its heads.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from calc.models.appraisal.scenarios import UNREAD
from calc.models.finance.currency import kind
from calc.models.finance.quantities import QUANTITIES
from calc.records.figures import Gap
from extractors.layout.model import Block, Paragraph, Table
from extractors.orders.appraisal.labels import BASE_CASE, base_figure, fits, meanings, unit_in
from extractors.orders.document import Document
from extractors.structure.cells import NIL, read_cell
from extractors.structure.view import View
from extractors.text.numbers import parse_number

_FEWEST_KNOWN = 3
_YEAR = re.compile(r"(?:year\s*)?([-−–]?\d{1,2})", re.I)
_NOTE = re.compile(r"\W*(?:tab(?:le|\.)|note|annex|amounts?\b|all\b|in\b|figures\b)", re.I)


@dataclass(slots=True)
class _Piece:
    """A table turned so that its years run down."""

    view: View
    position: int  # among the document's blocks
    heads: list[str]
    years: dict[int, int]  # row of each


def read_schedules(document: Document) -> None:
    """Only the first table of each sort: a second one is for a case that we cannot tell."""
    done: set[str] = set()
    for pieces in _schedules(document.layout.blocks):
        heads = pieces[0].heads
        cash = _columns(document, "appraisal_cash_flow", heads)
        sort = "appraisal_cash_flow" if "net_benefit" in cash.values() else "appraisal_schedule"
        columns = _columns(document, sort, heads)
        if sort not in done and len(columns) >= _FEWEST_KNOWN and _is_laid_out(pieces, columns):
            done.add(sort)
            _read(document, pieces, columns)


def _schedules(blocks: Sequence[Block]) -> Iterator[list[_Piece]]:
    pieces: list[_Piece] = []
    for position, block in enumerate(blocks):
        piece = isinstance(block, Table) and (
            _piece(block, position, turned=False) or _piece(block, position, turned=True)
        )
        if not piece:
            continue
        last = pieces[-1] if pieces else None
        goes_on = (
            last and len(last.heads) == len(piece.heads) and max(last.years) < min(piece.years)
        )
        if pieces and not goes_on:
            yield pieces
            pieces = []
        pieces.append(piece)
    if pieces:
        yield pieces


def _piece(table: Table, position: int, turned: bool) -> _Piece | None:
    view = View(table, turned)
    rows = view.rows
    if len(rows[0]) <= _FEWEST_KNOWN:
        return None
    found = [(_YEAR.fullmatch(row[0]), i) for i, row in enumerate(rows)]
    numbered = [(int(re.sub("[−–]", "-", year[1])), i) for year, i in found if year]
    years = dict(numbered)
    if not years or list(years) != sorted(years) or len(years) < len(numbered):
        return None
    top = rows[: numbered[0][1]]
    heads = [" ".join(row[column] for row in top).strip() for column in range(len(rows[0]))]
    if top and not re.search(r"\b(?:year|yr)", heads[0], re.I):
        return None
    return _Piece(view, position, heads, years)


def _columns(document: Document, section: str, heads: Sequence[str]) -> dict[int, str]:
    columns: dict[int, str] = {}
    for column, head in list(enumerate(heads))[1:]:
        unit = unit_in(head)
        names = meanings(document, section, head)
        # "Total cost (Nu per unit)" is no amount of money; "O&M for 1 month" is no time.
        name = next((n for n in names if kind(unit) != "price" or fits(n, unit)), None)
        if name and name not in columns.values():
            columns[column] = name
    return columns


def _is_laid_out(pieces: list[_Piece], columns: dict[int, str]) -> bool:
    """Where construction takes years 1, 2 and so on, the numbers are not years of operation."""
    return not any(
        (number := parse_number(piece.view.rows[row][column])) and number.value > 0
        for column, name in columns.items()
        if name == "capital_spend"
        for piece in pieces
        for year, row in piece.years.items()
        if year > 0
    )


def _read(document: Document, pieces: list[_Piece], columns: dict[int, str]) -> None:
    heads, first = pieces[0].heads, pieces[0]
    unread = [f"the column '{h}'" for c, h in enumerate(heads) if c and h and c not in columns]
    money = _noted_unit(document.layout.blocks, pieces)
    if not money and not any(kind(unit_in(head)) == "money" for head in heads):
        cost = base_figure(document, "project_cost")
        money = cost.unit if cost else "?"
        unread.append("the unit of a year-by-year table")
    for detail in unread:
        document.gaps.append(
            Gap(first.view.table.page, "not understood", detail, first.view.table.line)
        )
    if unread:
        document.add_cell(first.view.table, 0, 0, UNREAD, case=BASE_CASE, value=0.0)

    last_year, from_zero = max(pieces[-1].years), any(0 in piece.years for piece in pieces)
    for column, name in columns.items():
        fields: dict[str, Any] = {"case": BASE_CASE, "place": "schedule", "label": heads[column]}
        fields["unit"] = _unit(name, heads[column], money)
        for piece in pieces:
            for year, row in piece.years.items():
                text, cell = piece.view.rows[row][column], piece.view.place(row, column)
                number = parse_number(text)
                if (
                    read_cell(text) is NIL
                    or not text.strip(". ")
                    or (year <= 0 and number and not number.value)
                ):
                    continue
                year -= from_zero and year <= 0  # the model has no year 0
                credit = number and number.value < 0 and name in ("capital_spend", "om", "salvage")
                if number and credit and year == last_year:
                    # A negative cost in the last year is what the plant is sold for.
                    sold: dict[str, Any] = fields | {"year": year, "value": -number.value}
                    document.add_cell(*cell, "salvage", **sold)
                elif not (name == "capital_spend" and year > 0):
                    document.add_cell(*cell, name, year=year, **fields)


def _unit(quantity: str, head: str, money: str) -> str:
    own, usual = unit_in(head), QUANTITIES[quantity].unit
    if fits(quantity, own) or own == "?":
        return own
    if kind(usual) == "price":
        sign = re.search(r"\((?:in\s+)?([^()]*)\)", head)
        return unit_in(f"{sign[1] if sign else money.partition(' ')[0]} per unit") or "?"
    return {"money": money or "?", "ratio": ""}.get(kind(usual), "?")


def _noted_unit(blocks: Sequence[Block], pieces: list[_Piece]) -> str:
    """From the caption above a table, or a note under it."""
    start, end = pieces[0].position, pieces[-1].position
    for block in (*blocks[max(start - 2, 0) : start][::-1], *blocks[end + 1 : end + 4]):
        if isinstance(block, Paragraph) and _NOTE.match(block.text):
            for phrase in re.findall(r"\bin\s+([^,;()]{3,22})|\(([^()]*)\)", block.text):
                if kind(unit := unit_in("".join(phrase))) == "money":
                    return unit
    return ""
