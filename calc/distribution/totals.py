"""Totals of a summary that its own lines do not give, where the audit found no figure to blame."""

from collections.abc import Iterator

from calc.diagnosis import wording
from calc.distribution.model import Model
from calc.facts.statement import REQUIREMENTS
from calc.questions import Question
from calc.relations.order import Order

_BEYOND_ROUNDING = 5  # times what rounding can account for
_CHANCE = 0.4


def unexplained_totals(model: Model, order: Order) -> Iterator[Question]:
    """Most often rows are missing and the total is sound, so no right value is offered."""
    totals = [e for s in model.statements for e in s.entries if e.head in REQUIREMENTS]
    broken = [model.lines[entry.line] for entry in totals]
    broken = [line for line in broken if abs(line.rest) > _BEYOND_ROUNDING * line.reach]
    figures = {figure.id: figure for figure in order.figures} if broken else {}
    for line in broken:
        figure = figures[line.figure_id]
        parts = [figures.get(model.lines[at].figure_id) for at in line.inputs]
        if all(
            part and part.row and figure.row and part.row.table == figure.row.table
            for part in parts
        ):
            text = (
                f"{wording.opening(figure)}, but the lines above it come to"
                f" {wording.amount(figure, line.printed - line.rest)}. No row accounts for the"
                f" difference of {wording.amount(figure, abs(line.rest))}."
            )
            yield Question(figure, "mismatch", text, chance=_CHANCE)
