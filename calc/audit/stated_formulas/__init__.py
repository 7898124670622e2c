"""Checks the formulas that a table states about itself, and those that its columns prove."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from calc import units
from calc.audit.context import Context
from calc.audit.stated_formulas.blame import Blame, blame
from calc.audit.stated_formulas.claims import (
    Claim,
    PrintedTable,
    is_nil,
    name_of,
    printed_tables,
    scale_of,
)
from calc.audit.stated_formulas.formula import Amount, span, substitute
from calc.audit.stated_formulas.slips import slips
from calc.engine.expr import Const, Expr, Key, Ref, ref
from calc.engine.sheet import Node, Sheet, Variant

_WITHIN_ROUNDING = "it differs only by the rounding of the figures before it"


def build(context: Context) -> None:
    tables = printed_tables(context.reading.figures)
    checked = _checked_elsewhere(context.sheet) if tables else {}
    for table in tables:
        _Layer(context.sheet, table, checked).lay(blame(table))


def _checked_elsewhere(sheet: Sheet) -> dict[str, Expr]:
    """Rates that earlier parts check, so that a figure worked from a wrong one goes back to it."""
    found: dict[str, Expr] = {}
    for key, node in sheet.nodes.items():
        if len({p.figure.value for p in node.printings}) == 1:
            for figure, scale in node.printings:
                if scale == scale_of(figure) and figure.value is not None and not figure.damage:
                    found[figure.id] = ref(key)
    return found


def _source(claim: Claim) -> str:
    if not claim.stated:
        return "a formula that the rest of the table bears out"
    return f"the table's own formula, {claim.basis}" if claim.basis else ""


def _exactly(table: PrintedTable, cell: Ref) -> Amount:
    return Amount(table.amount(cell).value)


class _Layer:
    """Lays one table into the sheet, a node for each cell."""

    def __init__(self, sheet: Sheet, table: PrintedTable, checked: dict[str, Expr]) -> None:
        self.sheet, self.table, self.checked = sheet, table, checked
        self.scope = f"table {table.name}"

    def lay(self, found: Blame) -> None:
        table = self.table
        chosen = {claim.cell: claim for claim in sorted(table.claims, key=found.merit)}
        for cell, figure in table.figures.items():
            if not table.owns(cell):
                if figure.id not in self.checked:
                    self._put(cell, cell)
            elif cell in found.misprints:
                implied = substitute(found.misprints[cell], self._as_printed)
                self._put(cell, cell, formula=implied, convention="the figures that use it")
            elif cell in chosen:
                self._derive(chosen[cell], found.doubts.get(chosen[cell], ""))
            else:
                self._put(cell, cell, missing=table.unbound.get(cell, ""))

    def _put(self, name: str, cell: str, **options: Any) -> None:
        """`options` are fields of the node; without a formula, the figure states it."""
        figure, key = self.table.figures[cell], Key(self.scope, name)
        scale = scale_of(figure)
        unit = figure.unit if units.scale(figure.unit) == scale else ""
        self.sheet.nodes[key] = Node(key, unit, name_of(figure), exact=is_nil(figure), **options)
        self.sheet.bind(key, figure, scale)

    def _derive(self, claim: Claim, doubt: str) -> None:
        table = self.table
        formula = self._linked(claim.formula)
        # Numbers within the formula, such as 8.52%, are rounded too.
        terms = table.figures[claim.cell].terms
        has_decimals = "." in terms.get("row_formula", "") + terms.get("column_formula", "")
        literals = span(claim.formula, partial(_exactly, table)) if has_decimals else None
        self._put(
            claim.cell,
            claim.cell,
            formula=formula,
            guess=_WITHIN_ROUNDING if claim.fits and table.figures[claim.cell].value else doubt,
            adjustment=claim.adjustment,
            convention=_source(claim),
            leeway=literals.radius if literals else 0.0,
            alternatives=lambda: self._variants(table.conventions(claim)),
            hypotheses=lambda: self._variants(slips(table, claim)),
        )

    def _variants(self, variants: Iterable[Variant]) -> Iterator[Variant]:
        return (Variant(text, self._linked(formula)) for text, formula in variants)

    def _linked(self, formula: Expr) -> Expr:
        """With blanks as zeros, and other parts' figures as their own nodes."""
        figures = self.table.figures
        if all(r.quantity in figures and self.table.owns(r.quantity) for r in formula.refs()):
            return formula

        def node_of(cell: Ref) -> Expr:
            figure = figures.get(cell.quantity)
            if figure is None:
                return Const(0.0)
            return cell if self.table.owns(cell.quantity) else self.checked.get(figure.id, cell)

        return substitute(formula, node_of)

    def _as_printed(self, cell: Ref) -> Expr:
        """A cell taken on trust, for working backwards without going round in a circle."""
        if cell.quantity not in self.table.figures:
            return Const(0.0)
        name = f"{cell.quantity} as printed"
        if Key(self.scope, name) not in self.sheet:
            self._put(name, cell.quantity)
        return Ref(name)
