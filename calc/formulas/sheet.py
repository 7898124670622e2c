"""The spreadsheet that the author never published, with the printed figures pinned to its cells.

Every kind of check works the same way: say how each value comes about (stated, official, or by
a formula), and bind the figures that print it. `judge` does the rest. Values are in base units.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from calc.formulas.expr import Const, Expr, Key, Ref, ref
from calc.records import units
from calc.records.case import IndexRule
from calc.records.figures import Figure
from calc.records.series import Observation


class Variant(NamedTuple):
    """Another way to work a value out. The text completes "It follows from ..."."""

    text: str
    formula: Expr


Variants = Callable[[], Iterable[Variant]]


class Method(NamedTuple):
    """The log odds that an inferred formula is the author's, and that it reaches this cell."""

    meant: float
    strict: float
    caveat: str  # completes "No verdict: ...", for a mismatch that is no finding
    unseen: float = 0.0  # the share by which workings that are not printed could move the value


class Printing(NamedTuple):
    figure: Figure
    scale: float  # base units in one printed unit

    @property
    def value(self) -> float:
        assert self.figure.value is not None
        return self.figure.value * self.scale

    @property
    def half_digit(self) -> float:
        return 0.5 * 10.0**-self.figure.decimals * self.scale

    @property
    def ends(self) -> tuple[float, float]:
        return self.value - self.half_digit, self.value + self.half_digit


@dataclass(slots=True)
class Node:
    key: Key
    unit: str = ""  # in which it is shown
    label: str = ""
    formula: Expr | None = None  # None: the first readable printing states it
    exact: bool = False  # a stated norm such as 70:30, which has no rounding
    source: str = ""  # the clause behind a rulebook's constant
    observation: Observation | None = None
    missing: str = ""  # what we lack to work it out; a printing then stands in, `unchecked`
    guess: str = ""  # what we assumed; a mismatch here or downstream is then `unchecked`
    method: Method | None = None  # None: the order or its regulation sets the formula out
    convention: str = ""  # named in the explanation
    adjustment: str = ""  # a stated adjustment in the formula; a match is then `explained`
    alternatives: Variants | None = None  # named conventions: a match is `explained`
    hypotheses: Variants | None = None  # slips: a match is reported, and stays a discrepancy
    leeway: float = 0.0  # the author may have rounded it by this much without printing it
    rule: IndexRule | None = None  # gives the same value on the latest indices
    tariff_energy: Expr | None = None  # marks a tariff: its yearly sales in MU per MW
    printings: list[Printing] = field(default_factory=list)

    @property
    def name(self) -> str:
        label = self.label or self.key.quantity.replace("_", " ")
        return label if self.key.year is None else f"{label} in year {self.key.year}"

    def inputs(self) -> list[Key]:
        refs = self.formula.refs() if self.formula else ()
        return list(dict.fromkeys(found.key(self.key.scope) for found in refs))


class Sheet:
    def __init__(self) -> None:
        self.nodes: dict[Key, Node] = {}

    def __contains__(self, key: Key) -> bool:
        return key in self.nodes

    def unbound(self, figures: Iterable[Figure]) -> list[Figure]:
        """Those of the figures that print no cell yet."""
        bound = {each.figure.id for node in self.nodes.values() for each in node.printings}
        return [figure for figure in figures if figure.id not in bound]

    def derive(self, key: Key, formula: Expr | None, unit: str = "", **options: Any) -> Ref:
        """A value that follows from others. `options` are fields of `Node`."""
        return self._put(Node(key, unit, formula=formula, **options))

    def state(self, key: Key, figure: Figure, **options: Any) -> Ref:
        """An input that we take from the document. Further printings are compared with it."""
        options.setdefault("unit", figure.unit)
        made = self._put(Node(key, **options))
        self.bind(key, figure)
        return made

    def constant(self, key: Key, value: float, unit: str, source: str, **options: Any) -> Ref:
        """An exact norm from a rulebook, in base units."""
        return self.derive(key, Const(value), unit, source=source, **options)

    def official(self, observation: Observation, unit: str = "") -> Ref:
        """A publisher's value. Bind a quotation to a node that is derived from it."""
        name = f"{observation.date}, vintage {observation.vintage}"
        key = Key(observation.series, name)
        if key in self.nodes:
            return ref(key)
        value = Const(observation.value * units.scale(unit))
        label = f"{observation.series} of {observation.date}"
        return self.derive(key, value, unit, label=label, observation=observation)

    def unknown(self, key: Key, missing: str, unit: str = "", **options: Any) -> Ref:
        """A value that we cannot work out. `missing` completes "No verdict: we lack ..."."""
        return self._put(Node(key, unit, missing=missing, **options))

    def bind(self, key: Key, figure: Figure, scale: float | None = None) -> None:
        """Says that `figure` prints this value. Equal wrong printings follow the first."""
        size = units.scale(figure.unit) if scale is None else scale
        self.nodes[key].printings.append(Printing(figure, size))

    def set_aside(self, node: Node, printing: Printing, missing: str) -> None:
        """Moves a printing that was wrongly bound to a cell of its own, which nothing uses."""
        key = node.key._replace(scope=f"aside {printing.figure.id}")
        if key not in self.nodes:
            self.unknown(key, missing, node.unit, label=node.label)
            self.nodes[key].printings.append(printing)
            node.printings.remove(printing)

    def _put(self, node: Node) -> Ref:
        if node.key in self.nodes:
            raise ValueError(f"{node.key} is defined twice")
        self.nodes[node.key] = node
        return ref(node.key)
