"""How the rate and escalation models pick figures, and give each its cell in the sheet."""

from collections.abc import Container, Iterable
from typing import Any

from calc.formulas.expr import Expr, Key, Ref, ref
from calc.formulas.ranges import Range
from calc.formulas.sheet import Printing, Sheet
from calc.models.context import Context
from calc.models.rates.schema import LOOSE
from calc.records import units
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period

LOOSE_REASON = "the wording leaves us unsure what this figure stands for"


def grouped(figures: Iterable[Figure], quantities: Container[str]) -> dict[str, list[Figure]]:
    """The order-wide figures of these quantities. A case's own belong to the tariff model."""
    groups: dict[str, list[Figure]] = {}
    for figure in figures:
        if figure.quantity in quantities and not figure.case and figure.place != "assumptions":
            groups.setdefault(figure.group, []).append(figure)
    return groups


def of(figures: Iterable[Figure], *quantities: str) -> list[Figure]:
    return [figure for figure in figures if figure.quantity in quantities]


def dated(figures: Iterable[Figure]) -> list[tuple[Period, Figure]]:
    return [(period, figure) for figure in figures if (period := parse_period(figure.period))]


def is_loose(figure: Figure) -> bool:
    return LOOSE.items() <= figure.terms.items()


def count_of(figure: Figure, term: str) -> int:
    """The `months` or `years` that the words give, or 0 if they give no likely number."""
    text = figure.terms.get(term, "")
    return int(text) if text.isdecimal() and len(text) <= 2 else 0


def fits(figure: Figure, value: float | None, slack: float = 0.0) -> bool:
    """Whether a value in base units, give or take `slack`, rounds to the printed figure."""
    if figure.value is None or value is None:
        return False
    return Range.around(value, slack).meets(*Printing(figure, units.scale(figure.unit)).ends)


def label_of(figure: Figure, name: str) -> str:
    return f"{name} for {figure.period}" if figure.period else name


def peek(sheet: Sheet, formula: Expr) -> float | None:
    """What a formula gives from the nearest printed figures, before anything is judged."""

    def value(found: Ref) -> float:
        node = sheet.nodes[found.key("")]
        if printed := [each.value for each in node.printings if each.figure.value is not None]:
            return printed[0]
        if node.formula is None:
            raise LookupError(node.missing)
        return float(node.formula.evaluate(value))

    try:
        return float(formula.evaluate(value))
    except (LookupError, ArithmeticError, TypeError):
        return None


class Cells:
    """The part of the sheet that one statement, or one group of tables, fills."""

    def __init__(self, context: Context, scope: str) -> None:
        self.context, self.sheet, self.scope = context, context.sheet, scope

    def of(self, figure: Figure) -> Ref:
        """The cell that `check`, `lack` or `state` gave the figure."""
        return ref(Key(self.scope, figure.id))

    def check(
        self, figure: Figure, formula: Expr, name: str, guess: str = "", **options: Any
    ) -> Ref:
        """A cell for a figure that `formula` should give. `options` are fields of `Node`."""
        key = Key(self.scope, figure.id)
        options.setdefault("label", label_of(figure, name))
        guess = guess or (LOOSE_REASON if is_loose(figure) else "")
        self.sheet.derive(key, formula, figure.unit, guess=guess, **options)
        self.sheet.bind(key, figure)
        return ref(key)

    def lack(self, figure: Figure, missing: str, name: str) -> Ref:
        """A cell for a figure that we cannot work out. `missing` completes "we lack ..."."""
        return self.state(figure, label_of(figure, name), missing=missing)

    def state(self, figure: Figure, label: str, **options: Any) -> Ref:
        """The cell of a figure that we take as printed, which several formulas may share."""
        key = Key(self.scope, figure.id)
        if key not in self.sheet:
            self.sheet.state(key, figure, label=label, **options)
        return ref(key)

    def norm(self, quantity: str, label: str, guess: str = "") -> Ref:
        """The cell of an input that the order leaves to the rulebook."""
        key = Key(self.scope, quantity)
        if key in self.sheet:
            return ref(key)
        if norm := self.context.norms.get(quantity):
            value = float(norm.value)
            return self.sheet.constant(key, value, norm.unit, norm.clause, label=label, guess=guess)
        return self.sheet.unknown(key, f"the {label}", "%", label=label)
