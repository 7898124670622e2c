"""The cross-subsidy surcharge, by the Tariff Policy's formula: T - [C/(1-L/100) + D + R]."""

import re
from collections.abc import Iterator

from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.tables import Row
from calc.formulas.expr import Expr, maximum, minimum, total
from calc.models.distribution import formulas
from calc.relations.models.distribution.rows import (
    BY_REGULATION,
    Worked,
    along,
    best,
    both_ways,
    head,
    is_borne_out,
    last,
    weighed,
)

_LETTER = re.compile(r"^\W*([TCLDR])\W*$|[(‘'\"“]([TCLDR])[)’'\"”]")
_BASIS = "the Tariff Policy's formula for the surcharge"
_PARTS = {"D": "the network charge, D", "R": "the cost of carrying regulatory assets, R"}


def relate(order: Order) -> Iterator[Relation]:
    for axis in both_ways(order):
        for at, row in enumerate(axis.rows):
            if head(row) == "surcharge":
                yield from _by_formula(row, axis.rows[:at]) or _capped(row, axis.rows[:at])


def _by_formula(row: Row, before: list[Row]) -> list[Relation]:
    letters = {
        found[1] or found[2]: each
        for each in before
        for text in each.line.texts
        if (found := _LETTER.search(text))
    }
    if not letters.keys() >= set("TCLD") or not letters["L"].is_per_cent:
        return []
    charges = [name for name in _PARTS if name in letters]
    cases = best(_ways(row, letters, charges, last(before, "surcharge_cap")))
    if not is_borne_out(cases):
        return []
    relations = weighed(cases, BY_REGULATION, _BASIS, id(row))
    # What other categories are rightly worked with is no slip.
    sound = {(f.column, f.value) for case in cases if case.fits for f in case.inputs}
    for relation in relations:
        relation.cleared = [f for f in relation.inputs if (f.column, f.value) in sound]
    for name in charges:
        kept = [each for each in charges if each != name]
        ways = _ways(row, letters, kept, last(before, "surcharge_cap"))
        fitting = {case.result.id for way in ways for case in way if case.fits}
        for case, relation in zip(cases, relations, strict=True):
            if not case.fits and case.result.id in fitting:
                relation.wrong_method = f"leaving out {_PARTS[name]}"
    return relations


def _ways(
    row: Row, letters: dict[str, Row], charges: list[str], cap: Row | None
) -> Iterator[list[Worked]]:
    """The surcharge's formulas: with the cap that is printed, with the Policy's, and with none."""
    inputs = [letters[name] for name in ("T", "C", "L", *charges)]

    def capped(at: Expr | None) -> Expr:
        added = total(map(slot, range(3, len(inputs))))
        return formulas.surcharge(slot(0), slot(1), slot(2), added, at)

    if cap:
        yield along(capped(slot(len(inputs))), row, *inputs, cap)
    yield along(capped(slot(0) * formulas.SURCHARGE_CAP), row, *inputs)
    yield along(capped(None), row, *inputs)


def _capped(row: Row, before: list[Row]) -> list[Relation]:
    """What is payable is the lesser of the surcharge worked out and its ceiling."""
    worked, cap = last(before, "surcharge"), last(before, "surcharge_cap")
    cases = along(maximum(minimum(slot(0), slot(1)), 0), row, worked, cap) if worked and cap else []
    basis = "the lesser of the surcharge and its ceiling"
    return weighed(cases, BY_REGULATION, basis, id(row)) if is_borne_out(cases) else []
