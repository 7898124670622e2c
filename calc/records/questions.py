"""Questions: what is worth an auditor's look, but is not known to be an error."""

from typing import Literal

from calc.records.checks import Part
from calc.records.figures import Figure
from calc.records.record import record

# A mismatch that may be meant, an arguable choice of the commission's, a figure far from its peers.
Kind = Literal["mismatch", "choice", "outlier"]


@record
class Question:
    """A source of relations or a model raises one by adding it to its order's `questions`."""

    figure: Figure
    kind: Kind
    statement: str  # whole sentences, which say what is printed and why we ask
    clause: str = ""  # of the regulation or the order that bears on it
    expected: float | None = None  # what the figure would otherwise be, in its own unit
    worth: float | None = None  # rupees that consumers pay for it: negative if they pay less
    others: tuple[Figure, ...] = ()  # to be read beside it
    chance: float = 0.5  # that an auditor would take it up
    more: tuple[Part, ...] = ()  # what the diagnosis and the pricing add to its statement

    @property
    def parts(self) -> tuple[Part, ...]:
        return (Part("statement", self.statement), *self.more)

    @property
    def explanation(self) -> str:
        return " ".join(part.text for part in self.parts)
