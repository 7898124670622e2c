"""Quoted O&M norms against the regulations', and each amount against norm and quantity."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from calc.evidence.order import Order
from calc.evidence.relation import Relation
from calc.formulas.expr import Const, Expr, Ref, total
from calc.models.fixed_charges.formulas import om_of
from calc.models.fixed_charges.ledger import Ledger, days_in
from calc.models.fixed_charges.om import Item
from calc.models.fixed_charges.printed import Lacking, Printed
from calc.models.fixed_charges.rebuild import Rebuild
from calc.relations.models.fixed_charges.made import INFERRED, relation


def relate(rebuild: Rebuild, order: Order) -> Iterator[Relation]:
    ledger = rebuild.ledger
    for working, (items, is_whole, quotations) in rebuild.breakdowns.items():
        for year in working.years:
            for number, item in enumerate(quotations):
                yield from _quoted(item, year, (working.number, number))
            for number, item in enumerate(items):
                with suppress(Lacking):
                    yield from _item(item, year, ledger, (working.number, number))
                if item.priced and item.amount and year in item.amount:
                    # The table's own sums then hold only by chance, as by adding in the norm.
                    wrong = [item.amount[year], *working.cells.get(Ref("om", year), ())]
                    order.overruled.update(figure.id for figure in wrong)
            if is_whole and (cells := working.cells.get(Ref("om", year))):
                with suppress(Lacking):
                    yield _total(Printed(cells[0]), items, year, ledger, working.number)


def _quoted(item: Item, year: int, family: tuple[int, int]) -> Iterator[Relation]:
    if quotation := _quotation(item, year):
        assert item.rule
        basis = f"the norm for {item.rule.what} ({item.rule.values[year].source})"
        yield relation(quotation, basis, (*family, "norm"), quotation.value, "official")


def _item(item: Item, year: int, ledger: Ledger, family: tuple[int, int]) -> Iterator[Relation]:
    if item.amount and year in item.amount:
        made = Printed(item.amount[year])
        check, share = _in_year(made, _product(made, item, year), year, ledger)
        rebuilt = item.norm(year) * item.count(year) * share
        basis = "the O&M norm times its quantity"
        priced = relation(check, basis, family, rebuilt, "model", INFERRED)
        if item.priced:
            priced.wrong_method = f"pricing a quantity of {item.priced:g}, not {item.count(year):g}"
        yield priced


def _quotation(item: Item, year: int) -> Printed | None:
    if item.rule and item.quoted and year in item.quoted and year in item.rule.values:
        return Printed(item.quoted[year]).equals(Const(item.rule.values[year].value))
    return None


def _product(made: Printed, item: Item, year: int) -> Expr:
    """A norm that is rightly quoted is exact; one that is not may be what the amount used."""
    quotation = _quotation(item, year)
    is_exact = quotation and quotation.fits and item.rule and item.rule.is_as_notified
    norm: Expr = Const(item.norm(year))
    if item.quoted and year in item.quoted and not is_exact:
        norm = made.put([item.quoted[year]])
    quantity: Expr = Const(item.count(year))
    if not isinstance(item.quantity, float) and (cell := item.quantity.get(year)) and cell.decimals:
        quantity = made.put([cell])
    return om_of(norm, quantity)


def _in_year(made: Printed, formula: Expr, year: int, ledger: Ledger) -> tuple[Printed, float]:
    """A part year's table may be pro rata in its items, in its total, or not at all."""
    whole = made.equals(formula)
    if year in ledger.days:
        part = made.equals(formula * ledger.days[year] / days_in(year))
        printed = made.result.value or 0.0
        if abs(part.value - printed) < abs(whole.value - printed):
            return part, ledger.days[year] / days_in(year)
    return whole, 1.0


def _total(
    made: Printed, items: Sequence[Item], year: int, ledger: Ledger, number: int
) -> Relation:
    terms = [
        made.put([item.amount[year]])
        if item.amount and year in item.amount
        else _product(made, item, year)
        for item in items
        if not item.amount or year in item.amount
    ]
    check, _ = _in_year(made, total(terms), year, ledger)
    yearly = Printed(made.result)
    rebuilt, _ = _in_year(
        yearly, Const(sum(i.norm(year) * i.count(year) for i in items)), year, ledger
    )
    return relation(check, "the sum of the O&M items", (number, "om"), rebuilt.value)
