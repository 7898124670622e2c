"""What-if at the desk: a few inputs of one of an order's models, and what they move."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from calc import units
from calc.engine.expr import Key, Ref
from calc.finance.quantities import QUANTITIES
from calc.fixed_charges.quantities import CHARGES, LAKH, describe
from calc.prices import year_name
from extractors.errors import Refused
from extractors.text.typed import typed_amount
from tariffaudit.desk.order import Order
from tariffaudit.explain import words
from tariffaudit.whatif.charges import Charges
from tariffaudit.whatif.project import Project
from tariffaudit.whatif.stored import case_of

_OF_A_PROJECT = (
    *("capital_cost", "capacity_factor", "loan_rate", "post_tax_roe", "debt_share"),
    *("om_escalation", "fuel_price", "base_fuel_price"),
)
_OF_AN_ASSET = ("loan_rate", "post_tax_roe", "tax_rate", "benchmark_rate", "depreciation_rate")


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
    if not cases:
        return {"cases": []}
    name = asked["case"] if asked.get("case") in cases else cases[0]
    case = case_of(evidence.warehouse, evidence.name, name)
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
        "inputs": inputs,
        "results": results,
        "is_changed": bool(changes) and not refusal,
        "refusal": refusal,
        "remarks": case.remarks() if isinstance(case, Charges) else [],
    }


def _with_unit(text: str, unit: str) -> str:
    """A bare number is in the unit that is shown beside its field."""
    amount = typed_amount(text)
    return f"{amount.value:.12g} {unit}" if amount and not amount.unit else text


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


def _results(order: Order, case: Project | Charges, changes: Mapping[str, str]) -> Iterator[Result]:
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
