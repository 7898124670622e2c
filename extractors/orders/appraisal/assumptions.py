"""An appraisal's table of assumptions: a label, and one value with its unit."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from calc.models.appraisal.scenarios import UNREAD
from calc.records.figures import Gap
from extractors.layout.model import Table
from extractors.orders.appraisal.labels import BASE_CASE, NUMBER, fits, meanings, unit_in, written
from extractors.orders.document import Document
from extractors.text.phrases import any_of

_FEWEST_KNOWN = 5
_MOST_BETWEEN = 3  # blocks: a footer, a running head and a caption
_RATIO = re.compile(r"(\d+(?:\.\d+)?)\s*%?\s*:\s*(\d+(?:\.\d+)?)")
_FIRST_YEARS = re.compile(r"(?:first|initial)\s+(\d+)\s+years", re.I)
_ASIDE = re.compile(r"\([^()]*\)")


class _Row(NamedTuple):
    index: int  # type: ignore[assignment]
    column: int  # of the value
    label: str
    values: dict[str, dict[str, Any]]  # by quantity; empty if the row is not understood


def find_assumptions(document: Document) -> list[Table]:
    """The first such table, in the pieces into which pages and captions cut it."""
    pieces: list[Table] = []
    known: set[str] = set()
    last = 0
    for position, block in enumerate(document.layout.blocks):
        rows = _rows(document, block) if isinstance(block, Table) else ()
        own = {quantity for row in rows for quantity in row.values}
        if not own or not isinstance(block, Table):
            continue
        if position - last > _MOST_BETWEEN + 1 or not known.isdisjoint(own):
            if len(known) >= _FEWEST_KNOWN:
                break
            pieces, known = [], set()
        pieces.append(block)
        known, last = known | own, position
    return pieces if len(known) >= _FEWEST_KNOWN else []


def read_assumptions(document: Document, pieces: list[Table]) -> None:
    idle = any_of(document.vocabulary.phrases("appraisal_words")["of_no_effect"])
    seen: set[str] = set()
    for table, row in [(piece, each) for piece in pieces for each in _rows(document, piece)]:
        values = row.values if seen.isdisjoint(row.values) else {}
        seen.update(values)
        if not values and not idle.search(row.label):
            values = {UNREAD: {"value": 0.0, "decimals": 0}}
            detail = f"the assumption '{row.label}'"
            document.gaps.append(Gap(table.page, "not understood", detail, table.line))
        for quantity, fields in values.items():
            common = {"case": BASE_CASE, "label": row.label, "place": "assumptions"}
            document.add_cell(table, row.index, row.column, quantity, **common, **fields)


def _rows(document: Document, table: Table) -> Iterator[_Row]:
    for index, cells in enumerate(table.texts()):
        at = next((i for i, text in enumerate(cells) if len(re.findall("[a-zA-Z]", text)) > 1), -1)
        numbered = [i for i, text in enumerate(cells) if i > at >= 0 and NUMBER.search(text)]
        if not numbered:
            continue
        label, column = cells[at], numbered[0]
        others = " ".join(text for i, text in enumerate(cells) if i > at and i not in numbered)
        values = _values(document, label, cells[column], others) if len(numbered) == 1 else {}
        yield _Row(index, column, label, values)


def _values(document: Document, label: str, text: str, others: str) -> dict[str, dict[str, Any]]:
    names = list(meanings(document, "appraisal_assumption", label))
    text = _ASIDE.sub(" ", text)
    if "debt_share" in names and (ratio := _RATIO.search(text)):
        debt, equity = float(ratio[1]), float(ratio[2])
        if debt + equity == 100:
            return {"debt_share": written(ratio[1]) | {"unit": "%"}}
        share = {"value": debt / (debt + equity), "decimals": 4} if debt + equity else None
        return {"debt_share": share | {"unit": "fraction"}} if share else {}

    numbers = NUMBER.findall(text)
    unit = unit_in(text) or unit_in(others) or unit_in(" ".join(_ASIDE.findall(label)))
    name = next((name for name in names if fits(name, unit)), None)
    if name is None or not numbers or re.match(r"\s*[-−]", text):
        return {}
    values = {name: written(numbers[0]) | {"unit": unit}}
    years = _FIRST_YEARS.search(text)
    if name == "depreciation_rate" and years and text.count("%") == 1:
        return values | {"depreciation_years": written(years[1]) | {"unit": "years"}}
    return values if len(numbers) == 1 else {}
