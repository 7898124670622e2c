"""What-if at the desk: a few inputs of one of an order's models, and what they move."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from calc.facts.fixed_charges.quantities import CHARGES, LAKH, describe
from calc.facts.statement import REQUIREMENTS
from calc.formulas.expr import Key, Ref
from calc.models.finance.quantities import QUANTITIES
from calc.records import units
from calc.records.prices import year_name
from extractors.errors import Refused
from extractors.text.typed import typed_amount
from tariffaudit.desk.order import Order
from tariffaudit.explain import words
from tariffaudit.whatif.charges import Charges
from tariffaudit.whatif.project import Project
from tariffaudit.whatif.requirement import Requirement
from tariffaudit.whatif.requirement_keys import entry_keys
from tariffaudit.whatif.stored import StoredCase, case_of

_OF_A_PROJECT = (
    *("capital_cost", "capacity_factor", "loan_rate", "post_tax_roe", "debt_share"),
    *("om_escalation", "fuel_price", "base_fuel_price"),
)
_OF_AN_ASSET = ("loan_rate", "post_tax_roe", "tax_rate", "benchmark_rate", "depreciation_rate")
_OF_A_REQUIREMENT = {
    "distribution_loss": "distribution loss",
    "return_rate": "rate of return",
    "loan_rate": "interest rate on loans",
    "working_capital_rate": "interest rate on working capital",
    "deposit_rate": "interest rate on deposits",
    "inflation": "escalation of O&M",
    "sales": "sales",
    "power_purchase": "cost of power",
}
_SMALL_REQUIREMENT = 500  # Rs crore. Such an order prints lakhs, to two decimals.


class Input(NamedTuple):
    key: str
    label: str
    unit: str
    value: str
    at: str  # the fragment of the address at which the order prints it; empty if it does not


class Result(NamedTuple):
    label: str
    unit: str
    printed: float | None
    at: str
    before: float
    after: float
    decimals: int = 2


def whatif(order: Order, asked: Mapping[str, str]) -> dict[str, Any]:
    """`asked` has the case, and a value for each input that is to be changed."""
    evidence = order.evidence
    cases = [
        row["case_name"]
        for table in ("cases", "assets")
        for row in evidence.select("case_name", table, "ORDER BY position")
    ]
    for row in () if cases else evidence.select("case_names", "requirements"):
        cases = row["case_names"][::-1]  # the last is of the tariff's year, and of all licensees
    if not cases:
        return {"cases": []}
    name = asked["case"] if asked.get("case") in cases else cases[0]
    case = case_of(evidence.warehouse, evidence.name, name)
    if isinstance(case, Requirement):
        inputs = list(_requirement_inputs(order, case))
    else:
        inputs = list(_asset_inputs(case) if isinstance(case, Charges) else _inputs(order, case))
    changes = {
        e.key: _with_unit(asked[e.key], e.unit) for e in inputs if asked.get(e.key, "").strip()
    }
    refusal = ""
    try:
        results = list(_results(order, case, changes))
    except Refused as error:
        key, _, cause = words.without_commands(error.cause).partition(": ")
        label = next((each.label for each in inputs if each.key == key), key)
        refusal, results = f"{label}: {cause}", list(_results(order, case, {}))
    return {
        "cases": cases,
        "case": name,
        "asked": asked,
        "takes_steps": isinstance(case, Requirement),
        "inputs": inputs,
        "results": results,
        "is_changed": bool(changes) and not refusal,
        "refusal": refusal,
        "remarks": []
        if isinstance(case, Project)
        else case.set({} if refusal else changes).remarks(),
    }


def _with_unit(text: str, unit: str) -> str:
    """A bare number is in the unit that is shown beside its field."""
    amount = typed_amount(text)
    sign = "+" * text.lstrip().startswith("+")  # which makes it a step, for a requirement
    return f"{sign}{amount.value:.12g} {unit}" if amount and not amount.unit else text


def _inputs(order: Order, project: Project) -> Iterator[Input]:
    evidence, used = order.evidence, project.plan(project.results()).used
    for key in _OF_A_PROJECT:
        step = evidence.steps.get(str(Key(project.name, key)))
        if Ref(key) in used:
            figure = step and (evidence.figure(step) or evidence.figure(evidence.unaliased(step)))
            at = f"#figure={figure['check_id']}" if figure else ""
            value = f"{project.value(key):.6g}"
            yield Input(key, QUANTITIES[key].label, project.unit(key), value, at)


def _asset_inputs(charges: Charges) -> Iterator[Input]:
    """Each is set for all years, and shown by its range over them."""
    asset = charges.asset
    for key in _OF_AN_ASSET:
        if lines := [Ref(key, year) for year in asset.years if Ref(key, year) in asset.used]:
            label, unit = describe(key)
            values = [asset.inputs[line] / units.scale(unit) for line in lines]
            ends = dict.fromkeys(f"{value:.5g}" for value in (min(values), max(values)))
            page = asset.sources[lines[0]].removeprefix("page ")
            yield Input(key, label, unit, " to ".join(ends), f"#page={page}" * page.isdecimal())


def _requirement_inputs(order: Order, case: Requirement) -> Iterator[Input]:
    """Each is set for all the statement's licensees, and shown by its range over them."""
    found = case.inputs()
    for key, label in _OF_A_REQUIREMENT.items():
        if key in found.index:
            rows = found.loc[[key]].to_dict("records")
            rows = rows if rows[0]["unit"] == "%" else [max(rows, key=lambda row: row["value"])]
            values = [row["value"] for row in rows]
            ends = dict.fromkeys(f"{value:.8g}" for value in (min(values), max(values)))
            at = _figure_at(order, rows[0]["figure_id"])
            yield Input(key, label, rows[0]["unit"], " to ".join(ends), at)


def _requirement_results(
    order: Order, case: Requirement, changes: Mapping[str, str]
) -> Iterator[Result]:
    """The totals, and whichever other lines move."""
    entries, lines = entry_keys(case.model, case.statement), case.model.lines
    is_small = abs(case.value()) < _SMALL_REQUIREMENT
    for key, row in case.set(changes).summary().to_dict("index").items():
        entry = entries.get(str(key))
        if row["change"] or not entry or entry.head in (*REQUIREMENTS, "gap"):
            label = "revenue gap (a surplus is negative)" if key == "gap" else row["label"]
            at = _figure_at(order, lines[entry.line].figure_id) if entry else ""
            printed, decimals = (
                row["published"] if at else None,
                4 if row["unit"] == "Rs/kWh" or (row["unit"] == "Rs crore" and is_small) else 2,
            )
            yield Result(
                label, row["unit"], printed, at, row["published"], row["recomputed"], decimals
            )


def _figure_at(order: Order, figure_id: str) -> str:
    found = order.evidence.where("figure_id = ?", figure_id)
    return f"#figure={found[0]['check_id']}" if found else ""


def _results(order: Order, case: StoredCase, changes: Mapping[str, str]) -> Iterator[Result]:
    if isinstance(case, Requirement):
        yield from _requirement_results(order, case, changes)
        return
    if isinstance(case, Charges):
        before, after = case.asset.charges(), case.set(changes).asset.charges()
        for year, value in before.items():
            printed = case.asset.published.get(year)
            at = _printed_at(order, case.name, CHARGES, printed)
            label = f"annual fixed charges, {year_name(year)}"
            yield Result(label, LAKH, printed, at, value, after[year])
        return
    tariff = "levelised_tariff"
    rows = order.evidence.select("case_name, published", "cases")
    printed = next(row["published"] for row in rows if row["case_name"] == case.name)
    at, moved = _printed_at(order, case.name, tariff, printed), case.set(changes).value(tariff)
    yield Result("levelised tariff", "Rs/kWh", printed, at, case.value(tariff), moved, 4)


def _printed_at(order: Order, case: str, quantity: str, value: float | None) -> str:
    found = order.evidence.where("quantity = ? AND abs(value - ?) < 1e-6", quantity, value)
    found.sort(key=lambda figure: figure["case_name"] != case)
    return f"#figure={found[0]['check_id']}" if found else ""
