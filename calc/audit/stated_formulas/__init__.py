"""Checks the formulas that a table states about itself, and those that its columns prove."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from calc import units
from calc.audit.context import Context
from calc.audit.stated_formulas.blame import Blame, blame
from calc.audit.stated_formulas.claims import (
    Claim,
    PrintedTable,
    is_nil,
    printed_tables,
    scale_of,
)
from calc.audit.stated_formulas.formula import Amount, span, substitute
from calc.engine.expr import ADD, Call, Const, Expr, Key, Ref, ref, total
from calc.engine.sheet import Node, Sheet, Variant
from calc.figures import Figure

_WITHIN_ROUNDING = "it differs only by the rounding of the figures before it"
_LONGEST_LIST_OF_SLIPS = 12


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


def _name(figure: Figure) -> str:
    period = f" of {figure.period}" if figure.period else ""
    return figure.label or figure.quantity.replace("_", " ") + period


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
        self.sheet.nodes[key] = Node(key, unit, _name(figure), exact=is_nil(figure), **options)
        self.sheet.bind(key, figure, scale)

    def _derive(self, claim: Claim, doubt: str) -> None:
        table = self.table
        formula = self._linked(claim.formula, claim)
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
            alternatives=lambda: (
                Variant(text, self._linked(other, claim))
                for text, other in table.conventions(claim)
            ),
            hypotheses=lambda: self._slips(claim),
        )

    def _linked(self, formula: Expr, claim: Claim) -> Expr:
        figures = self.table.figures
        if all(cell in figures and self.table.owns(cell) for cell in claim.inputs):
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

    def _slips(self, claim: Claim) -> Iterator[Variant]:
        formula = claim.formula
        if not (isinstance(formula, Call) and formula.function is ADD):
            return
        for term in formula.arguments[:_LONGEST_LIST_OF_SLIPS]:
            if isinstance(term, Ref) and term.quantity in self.table.figures:
                rest = total(other for other in formula.arguments if other is not term)
                text = f"leaving out the {_name(self.table.figures[term.quantity])}"
                yield Variant(text, self._linked(rest, claim))
