"""Checks a generic tariff order: the cost-plus model for each case, with every printed figure.

`case_figures` sorts the figures by case. `fitting` settles a case's inputs and conventions, and
`row_recognition` what its rows are, both by a `quick_run` of the model. `case_sheet` and `restated`
then lay it into the sheet to be judged, and `refitting` learns from the mismatches.
"""

from functools import partial

from calc.formulas.belief import Belief
from calc.formulas.expr import Key
from calc.formulas.judge import judge
from calc.formulas.sheet import Sheet
from calc.models.context import Context
from calc.models.generic.case_figures import cases_of
from calc.models.generic.case_sheet import CaseSheet
from calc.models.generic.fitting import fit
from calc.models.generic.input_candidates import Candidates
from calc.models.generic.methods import add_methods
from calc.models.generic.norms import add_taxes
from calc.models.generic.quantities import UNLABELLED
from calc.models.generic.refitting import refit
from calc.models.generic.restated import add_rows_without_a_model, bind_restated
from calc.models.generic.row_recognition import recognise
from calc.models.generic.setup import Setup
from calc.models.generic.stored_case import stored_case
from calc.records.figures import Figure, Gap

_ROUNDS = 4  # a row that is recognised may show what the next one is


def build(context: Context) -> None:
    if context.reading.identity.kind == "paper":
        return
    sheet = context.sheet
    figures = sheet.unbound(context.reading.figures)
    cases = cases_of(figures)
    if not cases:
        return
    add_taxes(sheet, figures)
    order_wide = _order_wide(sheet)
    setups = {}
    for given in cases:
        setup = _settled(Candidates(given, order_wide, context.norms))
        context.cases.append(partial(stored_case, setup))
        context.gaps += _gaps(setup)
        if setup.life:
            setups[given.name] = setup
            CaseSheet(sheet, setup, order_wide).lay_out()
    bind_restated(sheet, setups.values())
    add_rows_without_a_model(sheet, figures, setups)
    add_methods(sheet, setups)
    context.refits.append(partial(refit, setups))


def _order_wide(sheet: Sheet) -> dict[str, float]:
    """The rates of the body of the order, as its author had them."""
    keys = [key for key in sheet.nodes if key == Key("", key.quantity)]
    beliefs = judge(sheet, keys).beliefs
    return {key.quantity: b.typed for key in keys if isinstance(b := beliefs.get(key), Belief)}


def _settled(candidates: Candidates) -> Setup:
    """Fits the inputs to the rows and names the rows by the inputs, until neither changes."""
    given = candidates.given
    for _ in range(_ROUNDS):
        setup = fit(candidates)
        size, given.capacity = given.capacity, setup.inputs.get("capacity") or 1.0
        if not setup.life or (not recognise(setup) and size == given.capacity):
            break
    return setup


def _gaps(setup: Setup) -> list[Gap]:
    given = setup.given

    def gap(what: str, figure: Figure | None) -> Gap:
        page, line = (figure.page, figure.line) if figure else (None, None)
        return Gap(page, "not understood", f"{given.name}: we could not make out {what}", line)

    if not setup.life:
        return [gap("its useful life, and so its tariff", next(given.annexure(), None))]
    unknown = (name for name in given.rows if name[0] == UNLABELLED)
    return [gap("a row of its schedule", given.first_cell(name)) for name in unknown]
