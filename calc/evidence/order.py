"""What each source of relations works on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from calc.evidence.tables import Axis, Table, axes_of, tables_of
from calc.facts.fact import Fact
from calc.facts.find import facts_of
from calc.records.earlier_orders import Earlier
from calc.records.figures import Figure, Gap, Identity, Reading
from calc.records.questions import Question
from calc.records.rulebook import Norm
from calc.records.series import Indices


@dataclass
class Order:
    identity: Identity
    figures: Sequence[Figure]  # in the order in which the readers made them
    indices: Indices
    norms: Mapping[str, Norm]
    gaps: list[Gap] = field(default_factory=list)  # a source adds what it could not check
    earlier: Sequence[Earlier] = ()  # the same licensee's orders
    questions: list[Question] = field(default_factory=list)  # a source adds what it would ask
    # Results whose printed working adds up, but is not the one that the method asks for.
    overruled: set[str] = field(default_factory=set)

    @cached_property
    def facts(self) -> tuple[Fact, ...]:
        return facts_of(Reading(self.identity, tuple(self.figures)))

    @cached_property
    def tables(self) -> list[Table]:
        """The tables, but for a tariff model's own, whose method need not be sought."""
        modelled = {
            f.row.table for f in self.figures if f.row and f.place in ("schedule", "assumptions")
        }
        return tables_of(f for f in self.figures if f.row and f.row.table not in modelled)

    @cached_property
    def axes(self) -> list[Axis]:
        return axes_of(self.tables)

    @cached_property
    def unscheduled(self) -> list[Figure]:
        """The figures outside year-by-year schedules, whose cells are many and never quoted."""
        schedules = {f.row.table for f in self.figures if f.row and f.year is not None}
        return [
            f for f in self.figures if not (f.row and f.row.table in schedules) and f.year is None
        ]

    @cached_property
    def garbled(self) -> list[Figure]:
        """The cells of worked rows that are no numbers. Ask once the sources have run."""
        rows = (
            s
            for axis in self.axes
            for result, inputs in axis.worked.items()
            for s in (result, *inputs)
        )
        return list({f.id: f for row in rows for f in row.cells if f and f.value is None}.values())
