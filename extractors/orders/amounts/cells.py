"""Makes a figure of every number in a table, with its row, its column and what they name."""

import re
from collections.abc import Container, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from calc.records.figures import Line
from calc.relations.notation import read_wording
from extractors.layout.model import Cell
from extractors.orders.amounts.coordinates import Named, Namer, party_of
from extractors.orders.amounts.periods import ImpliedPeriods
from extractors.orders.amounts.stages import column_stages
from extractors.orders.amounts.wording import Wording
from extractors.orders.document import Document
from extractors.structure.cells import GARBLED, NIL, NOT_GIVEN
from extractors.structure.grid import Grid, Row
from extractors.structure.sections import Section
from extractors.text.units import is_unit

_LONGEST_LABEL = 90
_LONGEST_UNIT = 25  # longer words to the right of the values are remarks, and no label
_LONGEST_CAPTION = 300
_WORDS_IN_QUANTITY = 8
_IN_NAMES = ("kW", "MW", "kWh")  # a row's name may have one: "Supply to captive plants (kWh)"
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_WORKED_IN_CELL = re.compile(r"\d ?(\(.*[a-z]{2}.*\))$", re.I)
_MARK = re.compile(r"[*#@†‡^$]+$|^[*#†‡]+")


class _Heading(NamedTuple):
    line: Line
    named: Named
    unit: str


class CellReader:
    def __init__(self, document: Document, wording: Wording, namer: Namer) -> None:
        self._document, self._wording, self._namer = document, wording, namer

    def read(self, grid: Grid, section: Section) -> None:
        rows, corner = list(self._rows(grid)), grid.corner
        columns = {c: self._heading(c, grid.heading(c), grid.number) for c in grid.value_columns}
        caption = " ".join(filter(None, (grid.caption, grid.title_row)))
        title = self._namer.of(corner).otherwise(self._namer.of(caption))
        lead_in = self._namer.of(grid.lead_in)
        # A sentence cites an earlier order for its method as often as for its figures.
        is_cited = lead_in.stage == "earlier"
        stages = column_stages({at: column.line for at, column in columns.items()}, self._namer)
        # "Past years and the approval are given below" speaks of the one column that says so.
        others = [column for at, column in columns.items() if at not in stages]
        has_history = all(column.named.period and not column.line.words for column in others)
        is_of_column = has_history and lead_in.stage == "allowed" and "allowed" in stages.values()
        around = title.otherwise(
            lead_in._replace(stage="") if is_cited or is_of_column else lead_in
        )
        # A line with the unit alone is often set at the right, above the last column only.
        above = grid.heading(grid.value_columns[-1])
        unit_line = above[0] if len(above) > 1 and is_unit(above[0]) else ""
        told_in = corner, caption, unit_line, grid.lead_in[-40:]
        units = (self._wording.units(text) for text in told_in)
        unit = next((found[0] if len(found) == 1 else "" for found in units if found), "")
        told = caption if len(self._wording.words(caption)) > 1 else f"{grid.lead_in} {caption}"
        caption = told.strip()[-_LONGEST_CAPTION:]
        topic = self._wording.words(f"{section.heading} {told} {corner}")
        implied = ImpliedPeriods(grid, section, self._document.structure.passages.at(grid.parts[0]))
        padding = {at: _padding(grid, at) for at in columns}
        for source, row in zip(grid.rows, rows, strict=True):
            for at, column in columns.items():
                if (amount := source.numbers[at]) is None or amount is NIL:
                    continue
                cell = source.table.rows[source.at][at]
                fields = _coordinates(row, column, around, bool(title.stage), unit)
                fields["stage"] = stages.get(at, fields["stage"])
                fields["caption"], fields["topic"] = caption, topic
                fields["paragraph"] = cell.address or grid.title or section.paragraph
                fields["span"], fields["footnote"] = (cell.down, cell.across), _footnote(cell, grid)
                if self._document.taken(source.table, source.at, at):
                    self._document.place_cell(source.table, source.at, at, fields)
                    continue
                if amount is not GARBLED:
                    fields |= {"value": amount.value, "decimals": amount.decimals - padding[at]}
                if not fields["period"]:
                    fields["implied_period"] = implied.of(row.line, column.line, fields["unit"])
                self._add(source, at, fields)

    def _add(self, source: Row, at: int, fields: dict[str, Any]) -> None:
        document, row, column = self._document, fields["row"].label, fields["column"].label
        party = document.party_at(source.table, at)
        if document.identity.kind != "petition":
            party = party_of(fields["stage"], party)
        fields |= {"label": _label(row, column), "party": party}
        # Ids count a row's figures, and reviews hang on them, so an "n/a" is counted apart.
        name = "not given" if NOT_GIVEN.fullmatch(source.texts[at]) else row or column
        document.add_cell(source.table, source.at, at, _quantity(name), **fields)

    def _rows(self, grid: Grid) -> Iterator[_Heading]:
        section, values = "", set(grid.value_columns)
        for at, row in enumerate(grid.rows):
            labels, has_values = grid.labels(at), any(map(row.numbers.__getitem__, values))
            texts = [
                text
                for column, text in enumerate(labels)
                if text and (column not in values or _is_words(row, column))
            ]
            if not has_values:
                section = " ".join(texts) or section
            remarks = {t for t in labels[grid.value_columns[0] :] if len(t) > _LONGEST_UNIT}
            heading = self._heading(at, texts, grid.number, section, remarks)
            if "total" in heading.line.roles and has_values:
                section = ""
            yield heading

    def _heading(
        self,
        at: int,
        texts: list[str],
        number: int,
        section: str = "",
        remarks: Container[str] = (),
    ) -> _Heading:
        wording = self._wording
        labels = [
            label for text in texts if text not in remarks and (label := read_wording(text).label)
        ]
        label = _joined(labels)
        roles = wording.roles(label)
        is_deducted = any(map(wording.is_deduction, (section, *labels)))
        if is_deducted and "less" not in roles and "total" not in roles:
            roles += ("less",)
        line = Line(at, tuple(texts), label, wording.words(label), roles, section, number)
        named = self._namer.of(label)
        if section:
            named = named.otherwise(self._namer.of(section))
        # "(P/U)" is a unit, though it was taken off the label for a formula.
        told = [*reversed(labels), *(text for text in texts if text not in remarks)]
        unit = next((found for text in told if (found := wording.unit(text))), "")
        return _Heading(line, named, unit)


def _coordinates(
    row: _Heading, column: _Heading, around: Named, is_staged: bool, unit: str
) -> dict[str, Any]:
    (across, by_row, row_unit), (down, by_column, column_unit) = row, column
    # A row's words may be about the item ("allowed depreciation"); a column's never are.
    row_stage = "" if across.words and is_staged else by_row.stage
    is_rate = "rate" in across.roles or "rate" in down.roles
    # A table of money may have a line that counts people.
    is_rate |= "count" in across.roles or "count" in down.roles
    own = "%" if "%" in (row_unit, column_unit) else row_unit or column_unit
    if own in _IN_NAMES and column_unit:
        own = column_unit
    return {
        "row": across,
        "column": down,
        "period": by_column.period or by_row.period or around.period,
        "entity": by_column.entity or by_row.entity or around.entity,
        "stage": row_stage or around.stage,
        "unit": own or ("" if is_rate else unit),
    }


def _padding(grid: Grid, column: int) -> int:
    """1 if a column of amounts to two decimals is printed with a third, which is always 0."""
    numbers = [n for row in grid.rows if (n := row.numbers[column]) and abs(n.value) > 0]
    return len(numbers) > 3 and all(
        n.decimals == 3 and round(n.value, 2) == n.value for n in numbers
    )


def _is_words(row: Row, column: int) -> bool:
    text = row.texts[column]
    return row.numbers[column] is None and len(text) < 20 and not text[0].isdigit()


def _footnote(cell: Cell, grid: Grid) -> str:
    if cell.text[-1].isdigit() and cell.text[0].isdigit() and not cell.mark:
        return ""
    if worked := _WORKED_IN_CELL.search(cell.text):
        return worked[1]
    mark = cell.mark or (found[0] if (found := _MARK.search(cell.text)) else "")
    return grid.note(mark) if mark else ""


def _joined(labels: list[str]) -> str:
    """Without a unit that the label has already, and without long remarks."""
    text = labels[0] if labels else ""
    for label in labels[1:]:
        if label not in text and len(label) < 80:
            text += f" {label}"
    return text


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


def _label(row: str, column: str) -> str:
    return f"{_short(row)} [{_short(column)}]" if row and column else _short(row or column)
