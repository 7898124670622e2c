"""Formulas as data.

A formula is written once with ordinary operators. The same tree is then evaluated on floats,
on NumPy arrays (sweeps) and on rounding ranges (the audit), and is written out in words or as a
spreadsheet formula by `notation`.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from threading import Lock
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from calc.formulas import ranges
from calc.formulas.ranges import Range, as_range


class Key(NamedTuple):
    """Names a value. The scope is a case, a table or a statement; "" is the whole document."""

    scope: str
    quantity: str
    year: int | None = None

    def __str__(self) -> str:
        return f"{self.scope}|{self.quantity}|{'' if self.year is None else self.year}"


Lookup = Callable[["Ref"], Any]


class Expr:
    __slots__ = ()

    def evaluate(self, lookup: Lookup) -> Any:
        raise NotImplementedError

    def refs(self) -> tuple["Ref", ...]:
        return ()

    def __add__(self, other: "Expr | float") -> "Expr":
        return call(ADD, self, other)

    def __radd__(self, other: float) -> "Expr":
        return call(ADD, other, self)

    def __sub__(self, other: "Expr | float") -> "Expr":
        return call(SUBTRACT, self, other)

    def __rsub__(self, other: float) -> "Expr":
        return call(SUBTRACT, other, self)

    def __mul__(self, other: "Expr | float") -> "Expr":
        return call(MULTIPLY, self, other)

    def __rmul__(self, other: float) -> "Expr":
        return call(MULTIPLY, other, self)

    def __truediv__(self, other: "Expr | float") -> "Expr":
        return call(DIVIDE, self, other)

    def __rtruediv__(self, other: float) -> "Expr":
        return call(DIVIDE, other, self)

    def __pow__(self, other: "Expr | float") -> "Expr":
        return call(POWER, self, other)

    def __neg__(self) -> "Expr":
        return call(MULTIPLY, -1, self)


@dataclass(frozen=True, slots=True)
class Const(Expr):
    value: float

    def evaluate(self, lookup: Lookup) -> Any:
        return self.value


@dataclass(frozen=True, slots=True, weakref_slot=True, init=False, eq=False)
class Ref(Expr):
    """Another value: in the scope of the formula that holds it, unless `scope` is given.

    Equal references are one object. An audit looks them up millions of times, and by identity
    that runs no Python code.
    """

    quantity: str
    year: int | None
    scope: str | None

    def __new__(cls, quantity: str, year: int | None = None, scope: str | None = None) -> "Ref":
        fields = quantity, year, scope
        if found := _refs.get(fields):
            return found
        made = object.__new__(cls)
        object.__setattr__(made, "quantity", quantity)
        object.__setattr__(made, "year", year)
        object.__setattr__(made, "scope", scope)
        with _refs_lock:
            return _refs.setdefault(fields, made)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Ref, (self.quantity, self.year, self.scope)

    def key(self, home: str) -> Key:
        return Key(home if self.scope is None else self.scope, self.quantity, self.year)

    def evaluate(self, lookup: Lookup) -> Any:
        return lookup(self)

    def refs(self) -> tuple["Ref", ...]:
        return (self,)


_refs: WeakValueDictionary[tuple[object, ...], Ref] = WeakValueDictionary()
_refs_lock = Lock()


@dataclass(frozen=True, slots=True)
class Function:
    """An operator, or a function that is written as `name(arguments)`."""

    name: str
    apply: Callable[..., Any]
    precedence: int = 9  # below 9: written between its arguments


@dataclass(frozen=True, slots=True)
class Call(Expr):
    function: Function
    arguments: tuple[Expr, ...]
    _refs: tuple[Ref, ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        found = [each for argument in self.arguments for each in argument.refs()]
        object.__setattr__(self, "_refs", tuple(found))

    def evaluate(self, lookup: Lookup) -> Any:
        if len(self.arguments) == 2:  # nearly all; this spares a list
            first, second = self.arguments
            return self.function.apply(first.evaluate(lookup), second.evaluate(lookup))
        return self.function.apply(*[argument.evaluate(lookup) for argument in self.arguments])

    def refs(self) -> tuple[Ref, ...]:
        return self._refs


def ref(key: Key) -> Ref:
    return Ref(key.quantity, key.year, key.scope)


def call(function: Function, *arguments: Expr | float) -> Expr:
    return Call(function, tuple([a if isinstance(a, Expr) else Const(float(a)) for a in arguments]))


def smooth(name: str, function: Callable[..., float]) -> Function:
    """Lets a function of floats stand in formulas. It raises ValueError if it has no answer."""

    def apply(*values: Any) -> Any:
        if any(isinstance(value, Range) for value in values):
            return ranges.linearised(function, [as_range(value) for value in values])
        return function(*values)

    return Function(name, apply)


def _minimum(a: Any, b: Any) -> Any:
    if isinstance(a, Range) or isinstance(b, Range):
        return ranges.lesser(as_range(a), as_range(b))
    if isinstance(a, float | int) and isinstance(b, float | int):
        return min(a, b)
    import numpy  # only sweeps pay for the import

    return numpy.minimum(a, b)


def _until(year: Any, last: Any, before: Any, after: Any) -> Any:
    last = last.mid if isinstance(last, Range) else last
    if isinstance(last, float | int):
        return before if year <= last else after
    import numpy

    return numpy.where(year <= last, before, after)


def _weighted_mean(*both: Any) -> Any:
    values, weights = both[: len(both) // 2], both[len(both) // 2 :]
    if any(isinstance(value, Range) for value in both):
        return ranges.weighted_mean([as_range(v) for v in values], [as_range(w) for w in weights])
    return sum(v * w for v, w in zip(values, weights, strict=True)) / sum(weights)


ADD = Function("+", lambda *terms: reduce(operator.add, terms), 1)
SUBTRACT = Function("-", operator.sub, 1)
MULTIPLY = Function("*", operator.mul, 2)
DIVIDE = Function("/", operator.truediv, 2)
POWER = Function("^", operator.pow, 3)
MINIMUM = Function("min", _minimum)
MAXIMUM = Function("max", lambda a, b: -_minimum(-a, -b))
UNTIL = Function("until", _until)
WEIGHTED_MEAN = Function("weighted mean", _weighted_mean)


def total(terms: Iterable[Expr | float]) -> Expr:
    return call(ADD, *(list(terms) or [0.0]))


def mean(terms: Sequence[Expr | float]) -> Expr:
    return total(terms) / len(terms)


def minimum(a: Expr | float, b: Expr | float) -> Expr:
    return call(MINIMUM, a, b)


def maximum(a: Expr | float, b: Expr | float) -> Expr:
    return call(MAXIMUM, a, b)


def until(year: int, last_year: Expr, before: Expr | float, after: Expr | float) -> Expr:
    """`before` up to and including `last_year`, then `after`."""
    return call(UNTIL, year, last_year, before, after)


def weighted_mean(values: Sequence[Expr | float], weights: Sequence[Expr | float]) -> Expr:
    if len(values) != len(weights):
        raise ValueError(f"{len(values)} values but {len(weights)} weights")
    return call(WEIGHTED_MEAN, *values, *weights)


def substituted(formula: Expr, replacement: Callable[[Ref], Expr]) -> Expr:
    """The formula with something else in place of each reference."""
    if isinstance(formula, Ref):
        return replacement(formula)
    if isinstance(formula, Call):
        return call(formula.function, *(substituted(a, replacement) for a in formula.arguments))
    return formula
