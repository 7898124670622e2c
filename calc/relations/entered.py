"""Formulas that a person has written into a figures file, in a figure's terms."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.working import YEARS, Working, holds, value_of
from calc.formulas.expr import Const, Expr, Ref, maximum, substituted
from calc.records.figures import Figure, Gap
from calc.relations.formula_text import FormulaError, parse
from calc.scoring.evidence import ANNOUNCED, GUESS, SUGGESTED

_CELL = re.compile(r"(r\d{1,5})(c\d{1,5})", re.ASCII)


def relate(order: Order) -> Iterator[Relation]:
    tables: dict[str, dict[str, Figure]] = defaultdict(dict)
    for figure in order.figures:
        if figure.terms and _CELL.fullmatch(cell := figure.terms.get("cell", "")):
            tables[figure.terms.get("table", figure.group)].setdefault(cell, figure)
    for name, cells in tables.items():
        families = defaultdict(list)
        for (cell, figure), axis in product(cells.items(), ("row", "column")):
            try:
                if f"{axis}_formula" in figure.terms:
                    relation = _relation(name, cells, cell, axis)
                    families[relation.family].append(relation)
            except FormulaError as error:
                detail = f"not checked: the formula of {cell} in {name}, as {error}"
                order.gaps.append(Gap(figure.page, "not understood", detail, figure.line))
        for family in families.values():
            # A formula that fits nowhere is likelier to be mistyped than all its figures.
            if len(family) > 1 and not any(holds(r.result, r.formula, r.inputs) for r in family):
                for relation in family:
                    relation.evidence = SUGGESTED
            yield from family


def _relation(table: str, cells: dict[str, Figure], cell: str, axis: str) -> Relation:
    figure, row, column = cells[cell], cell[: cell.index("c")], cell[cell.index("c") :]
    terms, used = figure.terms, dict[str, int]()

    def linked(found: Ref) -> Expr:
        name = found.quantity
        name = row + name if name[0] == "c" else name if "c" in name else name + column
        is_blank = name not in cells or cells[name].terms.get("nil") == "yes"
        return Const(0.0) if is_blank else slot(used.setdefault(name, len(used)))

    formula = substituted(parse(terms[f"{axis}_formula"]), linked)
    inputs = [cells[name] for name in used]
    adjustment, printed = terms.get(f"{axis}_adjustment", ""), value_of(figure)
    value = Working(formula, len(inputs)).value([value_of(each) for each in inputs])
    if not printed and value < 0:
        formula, adjustment = maximum(formula, 0), "a floor at zero"
    elif re.fullmatch(r"\d{1,3}", days := terms.get("days_covered", ""), re.ASCII):
        year = min((int(days), *YEARS), key=lambda n: abs(value * int(days) / (n or 1) - printed))
        if year != int(days):
            formula, adjustment = (
                formula * int(days) / year,
                f"pro-rating for {days} days of {year}",
            )
    basis = terms.get(f"{axis}_basis", "")
    return Relation(
        "arithmetic" if basis == "inferred" else "stated",
        figure,
        formula,
        inputs,
        SUGGESTED if terms.get(f"{axis}_doubt") else ANNOUNCED + GUESS,
        f"the table's own formula {basis}" if basis not in ("", "inferred") else "",
        (table, row if axis == "row" else column),
        adjustment=adjustment,
    )
