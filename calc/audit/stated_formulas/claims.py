"""A table rebuilt from its figures, and how each formula fares on the printed numbers.

The terms of a figure:

    cell            "r5c2": its place in the table that its `group` names
    table           that table, for a figure that belongs to another check and is only an input
    row_formula     how it follows from other rows; `column_formula`, from other columns
    row_basis       the formula as the table prints it, or "inferred" if it prints none
    row_adjustment  how the formula departs from the printed one
    row_firm        "yes" if one mismatch counts although no two other columns prove the formula
    row_doubt       why a mismatch should accuse nobody (each has its `column_` twin)
    days_covered    the part of a year that the column covers
    unbound         a printed formula whose rows or columns were not found
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from calc.audit.stated_formulas.formula import (
    Amount,
    FormulaError,
    covers,
    is_telling,
    parse,
    span,
    substitute,
)
from calc.engine.expr import Expr, Ref, maximum
from calc.engine.ranges import Range
from calc.engine.sheet import Variant
from calc.figures import Figure

_CELL = re.compile(r"(r\d{1,5})(c\d{1,5})", re.ASCII)
_BLANK = Amount(0.0)


@dataclass(slots=True, eq=False)
class Claim:
    """That one cell follows from others by a formula."""

    cell: str
    line: str  # the row or column whose formula it is
    lane: str  # the column or row in which it is applied
    formula: Expr  # its references are cells
    basis: str
    adjustment: str
    doubt: str
    inputs: tuple[str, ...]
    firm: bool = False
    result: Range | None = None
    fits: bool = False
    telling: bool = False  # it fits too closely for chance

    @property
    def stated(self) -> bool:
        return self.basis != "inferred"


@dataclass(slots=True)
class PrintedTable:
    name: str
    figures: dict[str, Figure] = field(default_factory=dict)
    amounts: dict[str, Amount] = field(default_factory=dict)
    claims: list[Claim] = field(default_factory=list)
    unbound: dict[str, str] = field(default_factory=dict)  # cell: what we lack

    def amount(self, cell: Ref) -> Amount:
        return self.amounts.get(cell.quantity, _BLANK)

    def owns(self, cell: str) -> bool:
        return "table" not in self.figures[cell].terms

    def conventions(self, claim: Claim) -> Iterator[Variant]:
        figure = self.figures[claim.cell]
        if figure.value == 0:
            yield Variant("a floor at zero", maximum(claim.formula, 0))
        days = figure.terms.get("days_covered", "")
        if re.fullmatch(r"\d{1,3}", days, re.ASCII):
            for year in (365, 366):
                text = f"pro-rating for {days} days of {year}"
                yield Variant(text, claim.formula * int(days) / year)


def scale_of(figure: Figure) -> float:
    """A table's formula works on the numbers as printed, whatever their units."""
    return 0.01 if figure.unit == "%" else 1.0


def name_of(figure: Figure) -> str:
    period = f" of {figure.period}" if figure.period else ""
    return figure.label or figure.quantity.removeprefix("table_").replace("_", " ") + period


def is_nil(figure: Figure) -> bool:
    """A dash, unlike 0, hides no rounded amount."""
    return figure.value == 0 and figure.terms.get("nil") == "yes"


def printed_tables(figures: Iterable[Figure]) -> list[PrintedTable]:
    tables: dict[str, PrintedTable] = {}
    for figure in figures:
        cell = figure.terms.get("cell")
        if cell and _CELL.fullmatch(cell):
            name = figure.terms.get("table", figure.group)
            table = tables.get(name) or tables.setdefault(name, PrintedTable(name))
            if table.figures.setdefault(cell, figure) is figure and figure.value is not None:
                scale = scale_of(figure)
                half_digit = 0.0 if is_nil(figure) else 0.5 * 10.0**-figure.decimals
                table.amounts[cell] = Amount(figure.value * scale, half_digit * scale)
    for table in tables.values():
        for cell, figure in table.figures.items():
            if "unbound" in figure.terms:
                printed = figure.terms["unbound"]
                table.unbound[cell] = f"the rows or columns that its formula “{printed}” names"
            for axis in ("row", "column"):
                if f"{axis}_formula" in figure.terms:
                    _add_claim(table, cell, axis)
    return list(tables.values())


def _add_claim(table: PrintedTable, cell: str, axis: str) -> None:
    terms = table.figures[cell].terms
    row, column = cell[: cell.index("c")], cell[cell.index("c") :]

    def placed(found: Ref) -> Ref:
        name = found.quantity
        return Ref(row + name if name[0] == "c" else name if "c" in name else name + column)

    try:
        formula = substitute(parse(terms[f"{axis}_formula"]), placed)
    except FormulaError as error:
        table.unbound[cell] = f"a formula that can be read ({error})"
        return
    line, lane = (row, column) if axis == "row" else (column, row)
    claim = Claim(
        cell,
        line,
        lane,
        formula,
        terms.get(f"{axis}_basis", ""),
        terms.get(f"{axis}_adjustment", ""),
        terms.get(f"{axis}_doubt", ""),
        tuple(dict.fromkeys(found.quantity for found in formula.refs())),
        terms.get(f"{axis}_firm") == "yes",
    )
    table.claims.append(claim)
    printed = table.amounts.get(cell)
    if printed is None or any(c in table.figures and c not in table.amounts for c in claim.inputs):
        return
    claim.result = span(formula, table.amount)
    if claim.result is not None and covers(claim.result, printed):
        claim.fits, claim.telling = True, is_telling(claim.result, printed)
    else:
        others = (span(other.formula, table.amount) for other in table.conventions(claim))
        claim.fits = any(covers(other, printed) for other in others)
