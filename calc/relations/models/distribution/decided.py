"""A loss or a rate that the text decides is the one that the table works with."""

from collections import defaultdict
from collections.abc import Iterator

from calc.evidence import citing
from calc.evidence.order import Order
from calc.evidence.relation import Relation, slot
from calc.evidence.sameness import agreement, is_one_table, repeat
from calc.evidence.working import value_of
from calc.facts.coordinates import period_of
from calc.facts.fact import CATEGORY, FIT, HEAD, LICENSEE
from calc.records.figures import Figure

_DECIDED, _QUOTED = 8.0, 5.0
_OTHERS_WORDS = ("objection", "quotation", "example")
_SAME_RATE = 0.35  # further apart, the two are rates of different things
_Key = tuple[str, str]  # the head and the year


def relate(order: Order) -> Iterator[Relation]:
    if len(order.identity.licensees) > 1:
        return  # a sentence seldom says which rate is whose
    decisions: dict[_Key, list[Figure]] = defaultdict(list)
    cells: dict[_Key, list[Figure]] = defaultdict(list)
    for figure in order.figures:
        if figure.unit == "%" and figure.value and figure.stage == "allowed" and not figure.damage:
            period = period_of(figure, order.identity)
            if "decides" in figure.terms and figure.passage not in _OTHERS_WORDS:
                decisions[figure.terms["decides"], period].append(figure)
            elif figure.row and HEAD in figure.terms and not {FIT, CATEGORY} & figure.terms.keys():
                cells[figure.terms[HEAD], period].append(figure)
    for key, decided in decisions.items():
        if key[1] and len({(figure.value, figure.entity) for figure in decided}) == 1:
            for cell in cells[key]:
                yield from _held_to(order, cell, decided[-1])


def _held_to(order: Order, cell: Figure, decision: Figure) -> Iterator[Relation]:
    if agreement(cell, decision) is not None:
        yield repeat(cell, decision, _QUOTED)
        return
    if abs(value_of(cell) / value_of(decision) - 1) > _SAME_RATE or not _is_worked_with(
        order, cell
    ):
        return
    if cell.entity != decision.entity or cell.terms.get(LICENSEE) != decision.terms.get(LICENSEE):
        return
    # A table may set the target beside what was achieved; and the text may speak of both.
    rates = [f for f in order.figures if f.unit == "%" and f.value and f is not cell]
    if any(is_one_table(f, cell) and f.value == decision.value for f in rates):
        return
    if any(f.mention and f.party == "commission" and f.value == cell.value for f in rates):
        return
    basis = f"the commission's decision {citing.within(decision)}"
    wrong = "working with a rate that the order does not decide"
    yield Relation(
        "model", cell, slot(0), [decision], _DECIDED, basis, wrong_method=wrong, cleared=[decision]
    )


def _is_worked_with(order: Order, cell: Figure) -> bool:
    """A rate at the foot of a table is a result, and one with an amount below it an input."""
    return any(
        f.row and cell.row and f.column == cell.column and f.unit != "%"
        and (f.row.table, f.row.at) == (cell.row.table, cell.row.at + 1)
        for f in order.figures
    )  # fmt: skip
