"""What should hold among an order's figures, and how sure we are that its author meant it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from calc.formulas.expr import Expr, Ref
from calc.records.figures import Figure
from calc.scoring.clues import Clues

Source = Literal[
    "stated", "arithmetic", "carried", "repeated", "official", "model", "earlier order"
]
METHODS = ("model", "official", "earlier order")  # whose relations are known, and not sought


@cache
def slot(position: int) -> Ref:
    """Stands in a formula for the input at this position."""
    return Ref("input", position)


def scale(figure: Figure) -> float:
    """Formulas take numbers as printed, whatever their units, but a per cent as a fraction."""
    return 0.01 if figure.unit == "%" else 1.0


class Dependent(NamedTuple):
    """A printed figure that fits its chain only if a wrong result is taken as it is printed."""

    figure: Figure
    right: float  # as the chain gives it, in the scale of formulas
    half: float  # how far rounding can move that
    shift: float  # how far this one result has moved it


class Chain(NamedTuple):
    """What is known of a result that is rebuilt from the official series and the stated norms.

    Its rounding is worked through the whole chain, and its inputs are rulings: they may be
    suspects, but are never overruled.
    """

    half: float  # how far that rounding can move the result
    unseen: float = 0.0  # how far workings that the order does not print could
    doubt: str = ""  # completes "No verdict: ...", if the diagnosis makes no finding
    dependents: tuple[Dependent, ...] = ()  # the result's own run of cells among them


@dataclass(slots=True, eq=False)
class Relation:
    """The claim that `result` equals `formula` of `inputs`, but for rounding.

    `evidence` is the natural logarithm of the odds that the author meant it. It must leave out
    whether the relation itself holds, so that an error never removes the check that would find it.
    """

    source: Source
    result: Figure
    formula: Expr  # over `slot`s; a constant is exact
    inputs: Sequence[Figure]
    evidence: float
    basis: str = ""  # completes "By ...": "the table's own formula (A+B)"
    family: Hashable = None  # shared along a row or a column, whose slips are one finding
    leeway: float = 0.0  # either way, beyond the rounding of the inputs
    adjustment: str = ""  # a named convention in the formula; a match is then `explained`
    wrong_method: str = ""  # a wrong working that gives the printed result: "leaving out a row"
    may_be_swapped: bool = False  # with the result of another, which it would then fit
    swapped_with: Figure | None = None  # prints what the result should, in the next row
    rebuilt: float | None = None  # the result from the official series and the norms alone
    cited: tuple[str, str] | None = None  # the document and the id of an earlier order's figure
    chain: Chain | None = None
    cleared: Sequence[Figure] = ()  # inputs that the source knows not to be the slip
    may_be_meant: bool = False  # if it breaks, that is a question unless another one breaks too
    rule: str = ""  # that proposes it, such as "total"; by default it goes by its source
    # Where the evidence is fitted: the log odds that the rule's pattern is no coincidence, and
    # the clues to whether it is meant for this figure.
    pattern: float = 0.0
    clues: Clues | None = None

    @property
    def figures(self) -> tuple[Figure, ...]:
        return (self.result, *self.inputs)
