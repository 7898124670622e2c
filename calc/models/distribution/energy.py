"""A statement's sales and losses, and the energy that must be bought for them."""

from calc.evidence.order import Order
from calc.facts.fact import Fact
from calc.models.distribution.model import Entry, Model, Statement
from calc.models.distribution.tracing import Tracer
from calc.records import units
from calc.records.figures import Figure

SALES, LOSS, REQUIRED = "sales", "distribution_loss", "energy_required"


def with_energy(statement: Statement, tracer: Tracer, order: Order) -> Statement:
    """Of the printings of the sales and the loss, those of the energy balance are the inputs."""
    key = statement.licensee, statement.period, statement.stage
    facts = {
        fact.key.head: fact
        for fact in order.facts
        if fact.key[:3] == key and fact.key.category == statement.business
    }
    sales, loss = facts.get(SALES), facts.get(LOSS)
    found = {SALES: sales.figure} if sales else {}
    if loss and (balance := _balance(loss, tracer, order)):
        found |= balance
    elif loss:
        found[LOSS] = loss.figure
    entries = (
        Entry(head, tracer.trace(figure), 100.0 if head == LOSS else units.scale(figure.unit))
        for head, figure in found.items()
    )
    return statement._replace(entries=(*statement.entries, *entries))


def _balance(loss: Fact, tracer: Tracer, order: Order) -> dict[str, Figure]:
    """The last energy in a column that is worked from the loss above it."""
    for rate in (loss.figure, *loss.printings):
        if not (rate.row and rate.column and tracer.ties.uses.get(rate.id)):
            continue
        column = [
            cell
            for cell in order.figures
            if cell.row and cell.row.table == rate.row.table and cell.column == rate.column
            if units.dimension(cell.unit) == "energy" and cell.value
        ]
        column.sort(key=lambda cell: cell.row.at if cell.row else 0)
        # The requirement is the most that the balance comes to; below it may stand a surplus.
        for cell in sorted(column, key=lambda cell: -(cell.value or 0.0)):
            at = tracer.trace(cell)
            behind = Model(tuple(tracer.lines)).behind([at])
            if tracer.at.get(rate.id) in behind:
                sold = [each for each in column if each.terms.get("fact_head") == SALES]
                sold = [each for each in sold if tracer.at.get(each.id) in behind]
                return ({SALES: sold[-1]} if sold else {}) | {LOSS: rate, REQUIRED: cell}
    return {}
