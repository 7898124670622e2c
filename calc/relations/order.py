"""What each source of relations works on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from calc.earlier_orders import Earlier
from calc.figures import Figure, Gap, Identity
from calc.relations.tables import Axis, Table, axes_of, tables_of
from calc.rulebook import Norm
from calc.series import Indices


@dataclass
class Order:
    identity: Identity
    figures: Sequence[Figure]  # in the order in which the readers made them
    indices: Indices
    norms: Mapping[str, Norm]
    gaps: list[Gap] = field(default_factory=list)  # a source adds what it could not check
    earlier: Sequence[Earlier] = ()  # the same licensee's orders
    # Results whose printed working adds up, but is not the one that the method asks for.
    overruled: set[str] = field(default_factory=set)

    @cached_property
    def tables(self) -> list[Table]:
        """But for a tariff model's own tables, whose method is known and need not be sought."""
        modelled = {
            f.row.table for f in self.figures if f.row and f.place in ("schedule", "assumptions")
        }
        return tables_of(f for f in self.figures if f.row and f.row.table not in modelled)

    @cached_property
    def axes(self) -> list[Axis]:
        return axes_of(self.tables)
