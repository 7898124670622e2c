"""Checks a generic tariff order: the cost-plus model for each case, with every printed figure."""

from functools import partial

from calc.audit.context import Context
from calc.audit.generic import trial
from calc.audit.generic.body import Values, add_rows_without_a_model, bind_restated
from calc.audit.generic.caution import Caution
from calc.audit.generic.evidence import Evidence, cases_of
from calc.audit.generic.fitting import Setup, fit
from calc.audit.generic.laying import lay
from calc.audit.generic.norms import add_taxes
from calc.audit.generic.recognition import has_fuel, recognise, without_fuel
from calc.audit.generic.stored import stored_case
from calc.audit.generic.usual import UNLABELLED
from calc.engine.belief import Belief
from calc.engine.expr import Key
from calc.engine.judge import judge
from calc.figures import Gap

_LONGEST_LIFE = 100
_ROUNDS = 4  # a row that is recognised may show what the next one is


def build(context: Context) -> None:
    if context.reading.identity.kind == "paper":
        return
    sheet = context.sheet
    bound = {p.figure.id for node in sheet.nodes.values() for p in node.printings}
    figures = [figure for figure in context.reading.figures if figure.id not in bound]
    cases = cases_of(figures)
    if not cases:
        return
    add_taxes(sheet, figures)
    order_wide = _order_wide(context)

    laid: list[tuple[Evidence, Values]] = []
    for evidence in cases:
        with_fuel = has_fuel(evidence)
        if not with_fuel:
            without_fuel(evidence)
        setup = _settled(evidence, order_wide, context)
        if setup is None:
            context.gaps.append(_gap(evidence, "its useful life, and so its tariff"))
            continue
        shape = lay(sheet, evidence, setup, with_fuel)
        context.second_looks.append(Caution(evidence, setup))
        context.cases.append(partial(stored_case, evidence, setup, shape))
        printed = trial.printed_values(evidence)
        laid.append((evidence, trial.run(setup.inputs, setup.conventions, printed).computed))
        if unknown := sum(quantity == UNLABELLED for quantity, _ in evidence.rows):
            context.gaps.append(_gap(evidence, f"{unknown} of the rows of its schedule"))
    bind_restated(sheet, laid)
    add_rows_without_a_model(sheet, figures, {evidence.name for evidence, _ in laid})


def _order_wide(context: Context) -> dict[str, float]:
    """The rates of the body of the order, as its author had them."""
    keys = [key for key in context.sheet.nodes if key == Key("", key.quantity)]
    beliefs = judge(context.sheet, keys).beliefs
    return {key.quantity: b.typed for key in keys if isinstance(b := beliefs.get(key), Belief)}


def _settled(evidence: Evidence, order_wide: dict[str, float], context: Context) -> Setup | None:
    for _ in range(_ROUNDS):
        setup = fit(evidence, order_wide, context.norms)
        if not 2 <= setup.inputs.get("useful_life", 0) <= _LONGEST_LIFE:
            return None
        if not recognise(evidence, setup):
            break
    return setup


def _gap(evidence: Evidence, what: str) -> Gap:
    rows = [
        f for name, cells in evidence.rows.items() if name[0] == UNLABELLED for f in cells.values()
    ]
    first = (rows or [figure for figures in evidence.own.values() for figure in figures] or [None])[
        0
    ]
    detail = f"{evidence.name}: we could not make out {what}"
    return Gap(
        first.page if first else None, "not understood", detail, first.line if first else None
    )
