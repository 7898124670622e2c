"""Tells a licensee's forms from an index workbook. Either may have sheets of the other's kind."""

import re
from collections.abc import Iterable

from calc.records.sizes import SIZES
from extractors.indices.read import is_index_table
from extractors.tabular.grid import Grid
from extractors.tabular.read import read_grids

# None is the name of a commodity in the WPI.
_TERMS = (
    "licensee|discom", "petition(?:er)?", "commission", "tariffs?", "tru(?:e|ing)[- ]?up",
    "arr|revenue", "particulars", "depreciation", "equity", "expenses?|expenditure|costs?",
    f"{SIZES['lakh']}|{SIZES['crore']}", "kwh|mwh|mus?|kva", "loss(?:es)?", "consumers|sales",
    "approved|claimed|audited", "o ?& ?m|r ?& ?m|a ?& ?g", "charges", "loans?", "total",
    "purchases?|generation", "assets",
)  # fmt: skip
SURE, LIKELY = 3, 2  # terms


def signs_of_forms(data: bytes, name: str) -> int:
    """How many terms of a filing a workbook has. None if half of its tables give an index."""
    grids = read_grids(data, name)
    signs = _terms(grids)
    if signs < SURE:
        return signs
    tables = [grid for grid in grids if _has_numbers(grid)]
    return 0 if 2 * sum(map(is_index_table, tables)) >= max(len(tables), 1) else signs


def _terms(grids: Iterable[Grid]) -> int:
    cells = {cell for grid in grids for row in grid.rows for cell in row.cells}
    text = " ".join(cell for cell in cells if " " in cell or not cell[-1:].isdigit())
    return sum(bool(re.search(rf"\b(?:{term})\b", text, re.IGNORECASE)) for term in _TERMS)


def _has_numbers(grid: Grid) -> bool:
    return any(cell[-1:].isdigit() and " " not in cell for row in grid.rows for cell in row.cells)
