"""Makes figures of the cells that relations use, named so that a finding reads well."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import cached_property, lru_cache

from calc.figures import Figure
from extractors.dates import find_financial_years
from extractors.orders.amounts.grid import GARBLED, NIL, Grid, Row
from extractors.orders.document import Document
from extractors.orders.stated_formulas.axes import Axis, Line
from extractors.orders.stated_formulas.doubts import days_covered
from extractors.orders.stated_formulas.relation import Relation

_LONGEST_LABEL = 90
_WORDS_IN_QUANTITY = 8
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")

Position = tuple[int, int]


class FigureMaker:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._earlier = len(document.collector.figures)

    def mark_per_cents(self, grid: Grid) -> None:
        """A cell that an earlier reader took for a percentage is one in our formulas, too."""
        figures = self._document.collector.figures
        for row in (row for row in grid.rows if id(row.table) in self._document.understood):
            for column, number in enumerate(row.numbers):
                taken = self._document.taken(row.table, row.at, column)
                if taken and number and number is not NIL and number is not GARBLED:
                    marked = any(figures[at].unit == "%" for at in self._read_as(row, column))
                    row.numbers[column] = number._replace(percent=number.percent or marked)

    def add(self, relations: list[Relation], group: str) -> None:
        terms: dict[Position, dict[str, str]] = defaultdict(dict)
        seen_along: dict[Position, Axis] = {}
        damage: dict[Position, str] = {}
        for relation in relations:
            for lane in relation.lanes:
                position = relation.axis.position(relation.line.index, lane)
                terms[position] |= _terms(relation, lane)
                seen_along.setdefault(position, relation.axis)
            damage |= relation.damage
        for relation in relations:
            for position in _inputs(relation):
                seen_along.setdefault(position, relation.axis)
        for (row, column), axis in sorted(seen_along.items(), key=lambda item: item[0]):
            placed = {"cell": f"r{row + 1}c{column + 1}"} | terms.get((row, column), {})
            self._add_cell(axis, row, column, group, placed, damage.get((row, column), ""))

    def _add_cell(
        self, axis: Axis, row: int, column: int, group: str, terms: dict[str, str], damage: str
    ) -> None:
        document, source = self._document, axis.grid.rows[row]
        if document.taken(source.table, source.at, column):
            self._borrow(source, column, terms | {"table": group})
            return
        along, across = axis.position(row, column)
        line, lane = axis.lines[along], axis.lanes[across]
        # A column of totals says whose figure it is, and the row says what it is.
        by_row = axis.name == "column" and lane.label and not any(o.formulas for o in axis.lines)
        what, whose = (lane, line) if by_row else (line, lane)
        number = source.numbers[column]
        fields: dict[str, object] = {"damage": damage}
        if number is NIL:
            fields["value"], terms["nil"] = 0.0, "yes"
        elif number and number is not GARBLED:
            fields |= {"value": number.value, "decimals": number.decimals}
        document.add_cell(
            source.table,
            source.at,
            column,
            _quantity(what.label or whose.label),
            label=_label(what.label, whose.label, axis.grid.title),
            period=_period(lane.label) or _period(line.label) or _period(axis.grid.caption),
            unit=_unit(axis, line, lane),
            group=group,
            terms=terms,
            **fields,
        )

    @cached_property
    def _earlier_cells(self) -> dict[object, list[int]]:
        found: dict[object, list[int]] = defaultdict(list)
        for at, figure in enumerate(self._document.collector.figures[: self._earlier]):
            found[figure.page, figure.line, figure.box, figure.raw].append(at)
        return found

    def _read_as(self, source: Row, column: int) -> list[int]:
        table = source.table
        cell = table.rows[source.at][column]
        line = table.row_lines[source.at] if table.row_lines else table.line
        return self._earlier_cells.get((table.page, line, cell.box, cell.text), [])

    def _borrow(self, source: Row, column: int, terms: dict[str, str]) -> None:
        """Gives another reader's figure its place in the table. Its verdict stays with them."""
        figures = self._document.collector.figures
        for at in self._read_as(source, column):
            figure: Figure = figures[at]
            if "cell" not in figure.terms:
                figures[at] = replace(figure, terms={**terms, **figure.terms})
                return


def _terms(relation: Relation, lane: int) -> dict[str, str]:
    if not relation.text:
        return {"unbound": relation.printed}
    own = {
        "formula": relation.merged.get(lane, relation.text),
        "basis": relation.printed or "inferred",
        "adjustment": relation.adjustment,
        "firm": "yes" if relation.firm and relation.misfits else "",
        "doubt": relation.doubts.get(lane, ""),
    }
    terms = {f"{relation.axis.name}_{name}": text for name, text in own.items() if text}
    if (
        lane in relation.misfits
        and "*" in relation.text
        and (days := days_covered(relation.axis, lane))
    ):
        terms["days_covered"] = str(days)
    return terms


def _inputs(relation: Relation) -> list[Position]:
    found = [
        relation.axis.position(line.index, lane)
        for lane in relation.lanes
        for line in relation.inputs
        if line.amounts[lane]
    ]
    fixed = (re.findall(r"r(\d+)c(\d+)", text) for text in relation.merged.values())
    return found + [(int(row) - 1, int(column) - 1) for cells in fixed for row, column in cells]


@lru_cache(maxsize=1024)
def _quantity(label: str) -> str:
    """The prefix keeps a row's own words from passing for a quantity of the tariff model."""
    words = re.findall(r"[a-z]+|\d+", _BRACKETS.sub(" ", label).casefold().replace("&", ""))
    return "_".join(["table", *(words[:_WORDS_IN_QUANTITY] or ["cell"])])


@lru_cache(maxsize=1024)
def _short(label: str) -> str:
    if len(label) > _LONGEST_LABEL:
        label = " ".join(_BRACKETS.sub(" ", label).split())
    return label if len(label) <= _LONGEST_LABEL else label[:_LONGEST_LABEL].rsplit(" ", 1)[0] + "…"


def _label(line: str, lane: str, title: str) -> str:
    where = ", ".join(filter(None, (_short(lane), title if len(line) < 15 else "")))
    return f"{_short(line) or 'figure'} [{where}]" if where else _short(line)


@lru_cache(maxsize=1024)
def _period(text: str) -> str:
    periods = {found.period for found in find_financial_years(text)}
    return periods.pop() if len(periods) == 1 else ""


def _unit(axis: Axis, line: Line, lane: Line) -> str:
    if line.per_cent or lane.per_cent:
        return "%"
    row, column = (line, lane) if axis.name == "row" else (lane, line)
    words = axis.words
    if unit := words.unit(row.label) or words.unit(column.label):
        return unit
    is_rate = words.says("rate", row.label) or words.says("rate", column.label)
    return "" if is_rate else words.unit(axis.grid.caption)
