"""A model while lines are still being added to it, in any order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from calc.evidence.order import Order
from calc.facts.coordinates import tariff_year
from calc.facts.fact import FIT, HEAD
from calc.formulas.expr import Expr
from calc.formulas.graph import inputs_first
from calc.models.distribution.model import Approved, Line, Model, Statement
from calc.records.figures import Figure


class Draft:
    def __init__(
        self, lines: Sequence[Line], statements: Sequence[Statement], order: Order
    ) -> None:
        self.lines, self.statements, self.order = list(lines), list(statements), order
        self._figures = {figure.id: figure for figure in order.figures} if statements else {}

    def figure(self, at: int) -> Figure | None:
        return self._figures.get(self.lines[at].figure_id)

    def head_of(self, at: int) -> str:
        """The head that its label plainly names."""
        figure = self.figure(at)
        return figure.terms.get(HEAD, "") if figure and FIT not in figure.terms else ""

    def is_projection(self, statement: Statement) -> bool:
        """In a year that is trued up, energy and prices are what they were."""
        identity = self.order.identity
        if identity.kind == "multi-year":
            return True
        return identity.kind != "true-up" and statement.period >= tariff_year(identity)

    def behind(self, at: int) -> Iterator[int]:
        """This line and those that it rests on, the nearest first."""
        seen, waiting = {at}, [at]
        for each in waiting:
            yield each
            fresh = [
                n for n in (*self.lines[each].inputs, *self.lines[each].changes) if n not in seen
            ]
            seen.update(fresh)
            waiting += fresh

    def add(self, line: Line) -> int:
        self.lines.append(line)
        return len(self.lines) - 1

    def change(self, at: int, **fields: Any) -> None:
        self.lines[at] = replace(self.lines[at], **fields)

    def assume(self, at: int, cause: str, formula: Expr, inputs: Sequence[int], why: str) -> None:
        """Lets a line move with others to which the order prints no link."""
        if any(at in self.behind(each) for each in inputs):
            return
        line = self.lines[at]
        change = Line(f"Change in “{line.label}” with {cause}", line.unit, 0.0, 0.0, formula)
        change = replace(change, inputs=tuple(inputs), assumption=why, period=line.period)
        self.change(at, changes=(*line.changes, self.add(change)))

    def finished(self, approved: Sequence[Approved]) -> Model:
        """With each line after its inputs, and none that nothing needs."""
        wanted = [entry.line for statement in self.statements for entry in statement.entries]
        wanted += [each.line for each in approved]
        kept = inputs_first(wanted, lambda at: self.lines[at].inputs + self.lines[at].changes)
        new = {old: at for at, old in enumerate(kept)}
        lines = (
            replace(
                line,
                inputs=tuple(new[each] for each in line.inputs),
                changes=tuple(new[each] for each in line.changes),
            )
            for line in map(self.lines.__getitem__, kept)
        )
        statements = (
            each._replace(entries=tuple(e._replace(line=new[e.line]) for e in each.entries))
            for each in self.statements
        )
        results = (each._replace(line=new[each.line]) for each in approved)
        return Model(tuple(lines), tuple(statements), tuple(results))
