"""What each source of relations works on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from calc.figures import Figure, Gap, Identity
from calc.rulebook import Norm
from calc.series import Indices


@dataclass(slots=True)
class Order:
    identity: Identity
    figures: Sequence[Figure]  # in the order in which the readers made them
    indices: Indices
    norms: Mapping[str, Norm]
    gaps: list[Gap] = field(default_factory=list)  # a source adds what it could not check
