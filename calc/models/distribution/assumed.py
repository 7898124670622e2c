"""The links that a what-if needs and orders seldom print. No finding is ever priced by them."""

from collections.abc import Iterable
from functools import reduce
from itertools import pairwise
from operator import mul

from calc.evidence import citing
from calc.evidence.relation import slot
from calc.evidence.working import value_of
from calc.facts.fact import ALL
from calc.facts.statement import REQUIREMENTS
from calc.models.distribution import formulas
from calc.models.distribution.draft import Draft
from calc.models.distribution.energy import LOSS, REQUIRED, SALES
from calc.models.distribution.model import Entry, Line, Statement, origin
from calc.models.distribution.named_rates import INFLATION
from calc.models.escalation.schema import MEAN_INFLATION, NET, WEIGHTED
from calc.records.figures import Figure
from calc.records.periods import first_year
from calc.records.prices import year_name

_ESCALATED = ("employee", "administration")
_MOST_YEARS = 5


def assume_links(draft: Draft) -> None:
    for at, statement in enumerate(draft.statements):
        for entry in statement.entries:
            if entry.head in (SALES, LOSS):
                draft.change(entry.line, head=entry.head, licensee=statement.licensee)
                draft.change(entry.line, period=statement.period)
        if draft.is_projection(statement):
            _lose_in_proportion(draft, statement)
            draft.statements[at] = _with_requirement(draft, statement)
        _carry_on(draft, statement)
    projections = [each for each in draft.statements if draft.is_projection(each)]
    for statement in projections:
        parts = _licensees(draft, statement)
        _buy_energy(draft, statement, parts)
        if not parts:
            _earn_on_sales(draft, statement)
            _escalate(draft, statement)


def _carry_on(draft: Draft, statement: Statement) -> None:
    """Each total takes in the one before it, even where the order does not print the rest."""
    totals = [entry for entry in map(statement.entry, (*REQUIREMENTS, "gap")) if entry]
    for before, entry in pairwise(totals):
        # If the two rest on any one line, the order has linked them in some other way.
        if set(draft.behind(entry.line)).isdisjoint(draft.behind(before.line)):
            change = slot(0) - draft.lines[before.line].printed
            formula = change * (before.factor / entry.factor)
            why = f"“{draft.lines[entry.line].name}” takes in “{draft.lines[before.line].name}”"
            draft.assume(entry.line, "the requirement", formula, [before.line], why)


def _licensees(draft: Draft, whole: Statement) -> list[Statement]:
    same_year = [each for each in draft.statements if each.period == whole.period]
    return [each for each in same_year if each.licensee != ALL] if whole.licensee == ALL else []


def _lose_in_proportion(draft: Draft, statement: Statement) -> None:
    """A loss in transmission may be printed in units alone, and added to the energy before it."""
    required = statement.entry(REQUIRED)
    for line in [draft.lines[at] for at in draft.behind(required.line)] if required else ():
        if len(line.inputs) == 2:
            energy, loss = sorted(line.inputs, key=lambda at: -draft.lines[at].printed)
            sizes, figure = (
                (draft.lines[loss].printed, draft.lines[energy].printed),
                draft.figure(loss),
            )
            is_added = abs(sum(sizes) - line.printed) <= line.reach and sizes[1] > 0
            is_loss = figure and figure.row and any(w.startswith("loss") for w in figure.row.words)
            if (
                is_added
                and is_loss
                and not (draft.lines[loss].formula or draft.lines[loss].changes)
            ):
                formula = formulas.change_in_proportion(sizes[0], slot(0), sizes[1])
                why = "losses in transmission are in proportion to the energy carried"
                draft.assume(loss, "the energy carried", formula, [energy], why)


def _with_requirement(draft: Draft, statement: Statement) -> Statement:
    """The energy that is needed, where the order's own balance was not followed."""
    sales, loss = statement.entry(SALES), statement.entry(LOSS)
    parts = [each.entry(REQUIRED) for each in _licensees(draft, statement)]
    label = f"Energy required [{statement.name}]"
    if parts and all(parts):
        entries = [entry for entry in parts if entry]
        own = statement.entry(REQUIRED)
        if own and entries[0].line in draft.behind(own.line):
            return statement
        terms = [formulas.in_unit(slot(at), entry.factor) for at, entry in enumerate(entries)]
        size = sum(draft.lines[entry.line].printed * entry.factor for entry in entries)
        line = Line(
            label, "MU", size, 0.0, sum(terms[1:], terms[0]), tuple(e.line for e in entries)
        )
    elif sales and loss and not statement.entry(REQUIRED):
        formula = formulas.in_unit(formulas.energy_input(slot(0), slot(1)), sales.factor)
        size = draft.lines[sales.line].printed * sales.factor / (1 - draft.lines[loss.line].printed)
        line = Line(label, "MU", size, 0.0, formula, (sales.line, loss.line))
    else:
        return statement
    kept = (entry for entry in statement.entries if entry.head != REQUIRED)
    return statement._replace(entries=(*kept, Entry(REQUIRED, draft.add(line), 1.0)))


def _buy_energy(draft: Draft, statement: Statement, parts: list[Statement]) -> None:
    power, energy = statement.entry("power_purchase"), statement.entry(REQUIRED)
    if not power:
        return
    shares = [entry.line for part in parts if (entry := part.entry("power_purchase"))]
    behind = list(draft.behind(power.line))
    if shares and shares[0] in behind:
        return
    if statement.licensee != ALL and _is_bought_together(draft, statement):
        return
    loss = statement.entry(LOSS)
    if energy and not (loss and loss.line in behind) and draft.lines[energy.line].printed:
        varying = next((at for at in behind if _is_energy_cost(draft, at, power.line)), None)
        at = origin(draft.lines, power.line) if varying is None else varying
        price = "its whole average cost" if varying is None else "the average energy charge"
        sizes = draft.lines[at].printed, draft.lines[energy.line].printed
        formula = formulas.change_in_proportion(sizes[0], slot(0), sizes[1])
        draft.assume(
            at, "the energy required", formula, [energy.line], f"energy is bought at {price}"
        )
    for share in shares if draft.lines[power.line].printed else ():
        whole = draft.lines[power.line].printed
        formula = formulas.change_in_proportion(draft.lines[share].printed, slot(0), whole)
        why = "each licensee keeps its share of the cost of power"
        draft.assume(share, "the cost of all power", formula, [power.line], why)


def _is_bought_together(draft: Draft, statement: Statement) -> bool:
    own = statement.entry("power_purchase")
    wholes = (s for s in draft.statements if (s.licensee, s.period) == (ALL, statement.period))
    costs = (entry for whole in wholes if (entry := whole.entry("power_purchase")))
    return any(own and own.line not in draft.behind(entry.line) for entry in costs)


def _is_energy_cost(draft: Draft, at: int, power: int) -> bool:
    """The energy charges of all the stations, which are most of the cost of power."""
    figure, line, whole = draft.figure(at), draft.lines[at], draft.lines[power]
    if not figure or line.unit != whole.unit or not 0.3 < line.printed / (whole.printed or 1) <= 1:
        return False
    return "energy_cost" in (figure.terms.get("head"), figure.terms.get("column_head"))


def _earn_on_sales(draft: Draft, statement: Statement) -> None:
    sales = statement.entry(SALES)
    revenue = statement.entry("revenue", "revenue_at_new_tariff")
    if sales and revenue and sales.line not in draft.behind(revenue.line):
        sizes = draft.lines[revenue.line].printed, draft.lines[sales.line].printed
        if sizes[1]:
            formula = formulas.change_in_proportion(sizes[0], slot(0), sizes[1])
            why = "further sales earn the average revenue"
            draft.assume(revenue.line, "the sales", formula, [sales.line], why)


def _escalate(draft: Draft, statement: Statement) -> None:
    """The last escalation rate worked out serves for its own year and each up to the tariff's."""
    costs = [
        at
        for e in statement.entries
        if e.head in ("om", *_ESCALATED)
        for at in draft.behind(e.line)
    ]
    rate = final_escalation(draft.order.figures)
    if not rate or any(draft.lines[at].head == INFLATION for at in costs):
        return
    years = range(first_year(rate.period), first_year(statement.period) + 1)
    heads = {draft.head_of(at): at for at in reversed(costs) if draft.head_of(at) in _ESCALATED}
    if not heads or not 0 < len(years) <= _MOST_YEARS:
        return
    rates = []
    for year in years:
        rates.append(draft.add(Line(f"Escalation in {year_name(year)}", "%", value_of(rate))))
        draft.change(rates[-1], head=INFLATION, licensee=statement.licensee, period=year_name(year))
        draft.change(rates[-1], figure_id=rate.id, place=citing.place(rate))
    growth = reduce(mul, (1 + slot(at) for at in range(len(rates))))
    span = " and ".join(map(year_name, years))
    why = f"all the employee and administrative expenses are escalated, in {span}"
    for at in (origin(draft.lines, each) for each in heads.values()):
        printed = (1 + value_of(rate)) ** len(rates)
        formula = formulas.change_in_proportion(draft.lines[at].printed, growth, printed)
        draft.assume(at, "inflation", formula, rates, why)


def final_escalation(figures: Iterable[Figure]) -> Figure | None:
    """The commission's latest weighted inflation that is averaged over years."""
    rates = [
        figure
        for figure in figures
        if figure.quantity in (WEIGHTED, MEAN_INFLATION, NET) and figure.terms.get("of") == "means"
        if figure.party == "commission" and figure.value and len(figure.period) == len("FY 2025-26")
    ]
    return max(reversed(rates), key=lambda figure: figure.period, default=None)
