"""Fits every table of weights in turn, each under those before it."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import Any
from unittest.mock import patch

from benchmarks.findings.examples import Examples
from benchmarks.findings.fit import Table, conditional_logit, regression, rounded
from benchmarks.findings.slips import counted
from calc.scoring import weights

_Stage = tuple[Callable[[Examples], Iterable[Any]], Callable[[Sequence[Any]], Table]]
_STAGES: dict[str, _Stage] = {
    "MENTIONS": (Examples.mentions, conditional_logit),
    "HOLDS": (Examples.holds, regression),
    "REPEATS": (Examples.repeats, regression),
    "SLIPS": (Examples.slips, counted),
    "ERROR": (Examples.errors, regression),
}
# A finding that is put right changes what is weighed after it, so the last table is fitted twice.
_TURNS = (*_STAGES, "ERROR")
_SLIPS_ARE_RARE = -5.0  # the log odds of a slip, for the search that counts them


class Training:
    """The tables and their examples. The shipped weights play no part in them."""

    def __init__(self, orders: Mapping[str, Examples]) -> None:
        self.tables: dict[str, Table] = {name: {weights.ALWAYS: 0.0} for name in _STAGES}
        self.tables["SLIPS"] = {weights.ALWAYS: _SLIPS_ARE_RARE}
        self.examples: dict[str, dict[str, list[Any]]] = {}  # by table and order
        for name in _TURNS:
            with patch.dict(vars(weights), self.tables):
                made = _STAGES[name][0]
                self.examples[name] = {order: list(made(each)) for order, each in orders.items()}
            self.tables[name] = self._fitted(name, ())

    def without(self, orders: Container[str]) -> dict[str, Table]:
        return {name: self._fitted(name, orders) for name in _STAGES}

    def _fitted(self, name: str, left_out: Container[str]) -> Table:
        kept = (found for order, found in self.examples[name].items() if order not in left_out)
        return rounded(_STAGES[name][1]([each for found in kept for each in found]))
