"""A station's energy charge rate against the norms and fuel prices that the order prints."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.facts.fixed_charges.quantities import ENERGY_RATE
from calc.formulas.expr import Expr
from calc.models.fixed_charges.energy_charge import energy_charge_rate
from calc.models.fixed_charges.norms import Norms
from calc.models.fixed_charges.printed import Lacking, Printed
from calc.records.figures import Figure, Gap
from calc.relations.models.fixed_charges.made import relation

# The norm for oil is often printed only with the other operating norms, some pages earlier.
_PRINTED_APART = "oil_consumption"


def relate(order: Order) -> Iterator[Relation]:
    named = [figure for figure in order.figures if "energy" in figure.terms and figure.row]
    norms = Norms(order.norms)
    for rate in (figure for figure in named if figure.quantity == ENERGY_RATE):
        year = _year(rate, order)
        with suppress(Lacking):
            check, adjustment = _worked(rate, named), ""
            if not check.fits and (loss := norms.get("storage_loss", year)):
                stored = _worked(rate, named, loss.value)
                if stored.fits:
                    check, adjustment = stored, f"{loss.value:g} kcal/kg lost in storage"
            if check.fits or _is_whole_working(check, named):
                words = "the cost of the coal and oil for a kWh sent out"
                basis = f"{norms.clause('energy_charge', year)} ({words})"
                made = relation(check, basis, None, check.value)
                made.adjustment = adjustment
                yield made
            else:
                detail = f"the energy charge rate {rate.raw} rests on figures that we can't place"
                order.gaps.append(Gap(rate.page, "not understood", detail, rate.line))


def _year(rate: Figure, order: Order) -> int:
    """A year of the rate's tariff period, which is that of the working printed nearest to it."""
    dated = (figure for figure in order.figures if {"working", "year"} <= figure.terms.keys())
    nearest = min(dated, key=lambda figure: abs(_table(figure) - _table(rate)), default=None)
    return int(nearest.terms["year"]) if nearest else 0


def _worked(rate: Figure, named: Sequence[Figure], storage_loss: float = 0.0) -> Printed:
    made = Printed(rate)

    def given(name: str) -> Expr:
        return made.put([_input(rate, [figure for figure in named if figure.quantity == name])])

    return made.equals(energy_charge_rate(given, storage_loss))


def _input(rate: Figure, printings: Sequence[Figure]) -> Figure:
    """The one in the rate's own column, or else the one value in the last table before it."""
    last = max((_table(f) for f in printings if _table(f) <= _table(rate)), default=None)
    found = [figure for figure in printings if _table(figure) == last]
    if last == _table(rate):
        found = [figure for figure in found if figure.column == rate.column] or found
    if len({figure.value for figure in found}) != 1:
        raise Lacking
    return found[0]


def _is_whole_working(check: Printed, named: Sequence[Figure]) -> bool:
    """Whether the rate's table has its inputs, and no row that we don't know, such as limestone."""
    table = _table(check.result)
    is_together = all(_table(f) == table or f.quantity == _PRINTED_APART for f in check.inputs)
    return is_together and all(f.terms["energy"] for f in named if _table(f) == table)


def _table(figure: Figure) -> int:
    return figure.row.table if figure.row else 0
