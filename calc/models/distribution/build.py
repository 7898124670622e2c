"""Makes an order's model: its summaries, traced back to their inputs, and what it approves."""

from collections.abc import Collection, Iterator, Sequence
from math import copysign

from calc.evidence.order import Order
from calc.evidence.relation import slot
from calc.evidence.working import holds
from calc.facts.fact import ALL, MONEY
from calc.facts.statement import REQUIREMENTS, REVENUES
from calc.formulas.expr import Expr
from calc.models.distribution.assumed import assume_links
from calc.models.distribution.draft import Draft
from calc.models.distribution.energy import with_energy
from calc.models.distribution.index_rules import attach_rules
from calc.models.distribution.model import Approved, Entry, Model, Statement
from calc.models.distribution.named_rates import name_rates
from calc.models.distribution.parts import summed_elsewhere, working_columns
from calc.models.distribution.statements import Printed, Summary, in_order, own_stage, summaries
from calc.models.distribution.ties import Ties
from calc.models.distribution.tracing import Tracer, Way
from calc.records import units
from calc.records.balances import CLOSING, GAP, balances
from calc.records.figures import Figure

_CRORE = 1e7
_NEAR_THE_SUM = 0.05  # a sub-total may be a little out itself
_NAMES = {
    "gross_arr": "total expenditure",
    "net_arr": "net revenue requirement",
    "total_arr": "total revenue requirement",
    "average_cost_of_supply": "average cost of supply",
    "wheeling_charge": "wheeling charge",
    "cross_subsidy_surcharge": "cross-subsidy surcharge",
}


def build(order: Order, ties: Ties, suspected: Collection[str]) -> Model:
    """`suspected` has the ids of the figures that are in a finding."""
    tracer = Tracer(ties, suspected)
    found = summaries(order.identity, order.facts, order.figures)
    columns = working_columns(order)
    tracer.reserved = {row.figure.id for summary in found for row in summary.rows}
    for summary in found:
        for row in summary.rows:
            if way := summed_elsewhere(row, summary, found, columns):
                tracer.known.setdefault(row.figure.id, []).append(way)
    statements = [_statement(tracer, summary) for summary in found]
    statements = [with_energy(statement, tracer, order) for statement in statements]
    several = len({statement.licensee for statement in statements}) > 1
    approved = [each for s in statements for each in _approved(tracer, s, several)]
    approved += _balances_carried(tracer, order)
    tracer.through_memos = True
    approved += _charges(tracer, order)
    draft = Draft(tracer.lines, statements, order)
    name_rates(draft)
    assume_links(draft)
    attach_rules(draft)
    return draft.finished(approved)


def _statement(tracer: Tracer, summary: Summary) -> Statement:
    tracer.reserved -= {row.figure.id for row in summary.rows}
    gap = summary.row("gap")
    sums = list(_sums(summary))
    summed = {total.id for total, _ in sums}
    for total, way in sums:
        fits = holds(total, way.formula, way.inputs)
        # Where the requirement has no working, the gap's own shows what the two take in.
        if fits and not (
            gap and total is gap.figure and summed.isdisjoint(f.id for f in way.inputs)
        ):
            tracer.known.setdefault(total.id, []).append(way)
        elif fits:
            tracer.last_resort[total.id] = way
        else:
            tracer.last_resort.setdefault(total.id, way)
    # The totals go first, so that no line is worked back from a total that it is in.
    results = [summary.row(head) for head in ("gap", *reversed(REQUIREMENTS))]
    for row in (*filter(None, results), *summary.rows):
        tracer.trace(row.figure)
    entries = []
    for row in in_order(summary.rows):
        at = tracer.at[row.figure.id]
        if factor := row.factor or _gap_factor(tracer, summary, row):
            entries.append(Entry(row.head, at, factor, row.part_of))
    licensee, period, stage, _, business = summary.key
    return Statement(licensee, period, business, stage, tuple(entries))


def _sums(summary: Summary) -> Iterator[tuple[Figure, Way]]:
    """Each requirement from the one before and its own lines, and the gap from the last."""
    before: list[Printed] = []
    for total in filter(None, map(summary.row, REQUIREMENTS)):
        if items := [row for row in summary.rows if row.part_of == total.head]:
            way = _sum(total, [(row.sign, row) for row in (*before, *items)])
            if not holds(total.figure, way.formula, way.inputs):
                way = _sum(total, [(row.sign, row) for row in _from_subtotal([*before, *items])])
            yield total.figure, way
        before = [total]
    gap, income = summary.row("gap"), summary.row("non_tariff_income")
    for revenue in filter(None, map(summary.row, REVENUES)):
        if gap and gap.factor and before:
            terms = [(1, before[0]), (-1, revenue)]
            if income and before[0].head == "gross_arr":
                terms.append((-1, income))
            yield gap.figure, _sum(gap, terms)


def _from_subtotal(rows: list[Printed]) -> list[Printed]:
    """A sub-total that passes for a line would count all those above it twice."""
    sizes = [row.sign * row.factor * (row.figure.value or 0.0) for row in rows]
    for at in range(len(rows) - 1, 2, -1):
        if abs(sizes[at] - sum(sizes[:at])) < _NEAR_THE_SUM * abs(sizes[at]):
            return rows[at:]
    return rows


def _sum(total: Printed, terms: Sequence[tuple[int, Printed]]) -> Way:
    weighted = [(round(sign * row.factor / total.factor, 12), row.figure) for sign, row in terms]
    weighted.sort(key=lambda pair: pair[0] < 0)
    formula: Expr | None = None
    for at, (weight, _) in enumerate(weighted):
        term = slot(at) if abs(weight) == 1 else slot(at) * abs(weight)
        if formula is None:
            formula = term if weight > 0 else -term
        else:
            formula = formula + term if weight > 0 else formula - term
    assert formula
    return Way(formula, [figure for _, figure in weighted])


def _gap_factor(tracer: Tracer, summary: Summary, gap: Printed) -> float:
    """A gap is a deficit if it rises with the requirement. 0 if it is not worked from that."""
    if not (requirement := summary.requirement):
        return 0.0
    model, at = Model(tuple(tracer.lines)), tracer.at[requirement.figure.id]
    moved = model.solve({at: model.lines[at].printed + 1})
    rise = moved[tracer.at[gap.figure.id]] - (gap.figure.value or 0.0)
    size = units.scale(gap.figure.unit) / units.scale(MONEY)
    return copysign(size, rise) if abs(rise) > 1e-9 else 0.0


def _approved(tracer: Tracer, statement: Statement, several: bool) -> Iterator[Approved]:
    """The results of a statement that no later one of them is worked from."""
    model = Model(tuple(tracer.lines))
    results = [entry for entry in map(statement.entry, (*REQUIREMENTS, "gap")) if entry]
    who = "all the licensees" if statement.licensee == ALL else statement.licensee * several
    who = ", ".join(filter(None, (who, statement.business)))
    for entry in results:
        if entry.line in model.behind(each.line for each in results if each is not entry):
            continue
        is_surplus = model.lines[entry.line].printed * entry.factor < 0
        name = _NAMES.get(entry.head, "revenue surplus" if is_surplus else "revenue gap")
        name = f"the {name}{f' of {who}' if who else ''} for {statement.period}"
        group = "|".join(statement[:3])
        yield Approved(entry.line, name, entry.factor * _CRORE, group, statement.stage == "claimed")


def _balances_carried(tracer: Tracer, order: Order) -> Iterator[Approved]:
    """The cumulative gap or surplus that the order hands on, as it last states it."""
    closing = [
        each
        for each in balances(order.figures)
        if (each.account, each.side) == (GAP, CLOSING)
        and each.figure.stage in ("", "allowed")
        and each.figure.party == "commission"
    ]
    last = max((each.year for each in closing), default=0)
    for figure in (each.figure for each in closing if each.year == last):
        sign, rupees = figure.terms.get("sign"), units.in_rupees(1, figure.unit)
        if sign and rupees:
            cost = copysign(rupees, figure.value or 0) * (1 if sign == "deficit" else -1)
            name = f"the cumulative revenue {'gap' if sign == 'deficit' else 'surplus'}"
            name += f" at 31 March {last}"
            yield Approved(tracer.trace(figure), name, cost, f"cumulative|{figure.entity}")


def _charges(tracer: Tracer, order: Order) -> Iterator[Approved]:
    """What they cost is unknown: an order does not say how much energy will pay them."""
    for fact in order.facts:
        key = fact.key
        if key.head in _NAMES and fact.unit != MONEY and key.stage == own_stage(order.identity):
            name = f"the {_NAMES[key.head]}{f' for {key.category}' if key.category else ''}"
            yield Approved(tracer.trace(fact.figure), name, None, "", key.stage == "claimed")
