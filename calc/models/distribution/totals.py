"""Totals of a summary that its own lines do not give, where the audit found no figure to blame."""

from collections.abc import Iterator, Mapping

from calc.evidence import citing
from calc.evidence.working import Working, value_of
from calc.facts.statement import REQUIREMENTS
from calc.models.distribution.model import Line, Model
from calc.records.figures import Figure
from calc.records.questions import Question

_BEYOND_ROUNDING = 5  # times what rounding can account for
_MISREAD = 0.1  # of the total: further out, we are likelier to have misread the table
_CHANCE = 0.4


def short_of_rows(model: Model, figures: Mapping[str, Figure]) -> list[Line]:
    """The totals that are out by the same amount in another column, and so lack a row.

    Such a total is still worked from its lines, as one that is simply out may not be.
    """
    totals = [
        model.lines[e.line] for s in model.statements for e in s.entries if e.head in REQUIREMENTS
    ]
    broken = [line for line in totals if abs(line.rest) > _BEYOND_ROUNDING * line.reach]
    return [line for line in broken if _is_out_alike_elsewhere(model, line, figures)]


def _is_out_alike_elsewhere(model: Model, line: Line, figures: Mapping[str, Figure]) -> bool:
    own = figures[line.figure_id]
    parts = [figures.get(model.lines[at].figure_id) for at in line.inputs]
    if not (line.formula and own.row and own.column):
        return False
    cells = {
        (f.row, f.column): f for f in figures.values() if f.row and f.row.table == own.row.table
    }
    for (row, column), total in cells.items():
        if row == own.row and column != own.column and total.value:
            theirs = (
                cells.get((part.row, column)) if part and part.row else None for part in parts
            )
            values = [value_of(cell) if cell else 0.0 for cell in theirs]
            rest = value_of(total) - Working(line.formula, len(values)).value(values)
            if abs(rest - line.rest) <= 2 * line.reach:
                return True
    return False


def unexplained_totals(model: Model, figures: Mapping[str, Figure]) -> Iterator[Question]:
    """The total is likely sound, so no right value is offered."""
    for line in short_of_rows(model, figures):
        if abs(line.rest) < _MISREAD * abs(line.printed):
            figure = figures[line.figure_id]
            text = (
                f"{citing.opening(figure)}, but the lines above it come to"
                f" {citing.amount(figure, line.printed - line.rest)}. Another column is out by"
                f" the same {citing.amount(figure, abs(line.rest))}, so a row seems to be missing."
            )
            yield Question(figure, "mismatch", text, chance=_CHANCE)
