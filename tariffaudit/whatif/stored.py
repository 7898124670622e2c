"""Cases that an audited order sets up, and cases on the official indices of another date."""

import datetime
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeVar, cast

import pandas as pd

from calc.facts.fact import ALL
from calc.formulas.expr import Ref
from calc.models.cost_plus.current import current_tariff
from calc.models.cost_plus.solve import MissingInputs
from calc.models.distribution.model import Model, Statement
from calc.models.fixed_charges.current import at_rates, years_rate
from calc.records.case import Case
from calc.records.prices import year_name
from extractors.errors import Refused
from extractors.text.dates import parse_date
from extractors.text.decoding import keyword
from tariffaudit import settings
from tariffaudit.whatif.charges import Charges
from tariffaudit.whatif.project import Project
from tariffaudit.whatif.requirement import Requirement
from warehouse.errors import WarehouseError
from warehouse.read import Warehouse, open_warehouse

Home = str | PathLike[str] | None
StoredCase = Project | Charges | Requirement
_Case = TypeVar("_Case", bound=Project | Charges | Requirement)


@contextmanager
def opened(home: Home, name: str) -> Iterator[Warehouse]:
    try:
        with open_warehouse(settings.home() if home is None else Path(home)) as warehouse:
            yield warehouse
    except WarehouseError as error:
        raise Refused(name, str(error)) from None


def stored_cases(document: str | None = None, *, home: Home = None) -> pd.DataFrame:
    """The cases of one document or of all. An asset or a requirement has no tariff a kWh."""
    with opened(home, document or "stored cases") as warehouse:
        name = warehouse.find_document(document)["document"] if document else None
        rows = warehouse.execute(
            "SELECT document, case_name, published, recomputed FROM ("
            "FROM cases UNION ALL BY NAME FROM assets UNION ALL BY NAME"
            " SELECT document, unnest(case_names) AS case_name,"
            " generate_subscripts(case_names, 1) AS position FROM requirements) "
            "WHERE document = coalesce(?, document) ORDER BY document, position",
            name,
        ).fetchall()
    columns = ["document", "case_name", "published (Rs/kWh)", "recomputed (Rs/kWh)"]
    return pd.DataFrame(rows, columns=columns)


def stored_case(document: str, case: str | None = None, *, home: Home = None) -> StoredCase:
    """A part of either name will do, and an order with one case needs none named."""
    with opened(home, document) as warehouse:
        return case_of(warehouse, warehouse.find_document(document)["document"], case)


def case_of(warehouse: Warehouse, name: str, case: str | None) -> StoredCase:
    cases, assets = warehouse.cases(name), warehouse.assets(name)
    if not (cases or assets) and (model := warehouse.requirement(name)):
        return Requirement(model, _statement(warehouse, name, model, case or ""), name)
    names = [each.case.name for each in cases] + [asset.name for asset in assets]
    at = _choose(name, names, case or "")
    if at >= len(cases):
        return Charges(assets[at - len(cases)], name)
    chosen = cases[at]
    given = {Ref(key): float(value) for key, value in chosen.case.inputs.items()}
    printed = () if chosen.published is None else (chosen.published,)
    return Project(
        chosen.case.name,
        name,
        given,
        {"levelised_tariff": "Rs/kWh"},  # fixes the currency
        chosen.case.conventions,
        chosen.case.rules,
        notes=tuple(f"The document prints a levelised tariff of {t:g} Rs/kWh." for t in printed),
    )


def _statement(warehouse: Warehouse, name: str, model: Model, wanted: str) -> Statement:
    """Unless one is named, that of the whole business in the year for which the tariff is set."""
    last = max(each.period for each in model.statements)
    whole = [each for each in model.statements if each.period == last and not each.business]
    whole = [each for each in whole if each.licensee == ALL] or whole
    is_multi_year = warehouse.find_document(name)["kind"] == "multi-year"
    if not wanted and len(whole) == 1 and not is_multi_year:
        return whole[0]
    return model.statements[_choose(name, [each.name for each in model.statements], wanted)]


def _choose(document: str, cases: Sequence[str], wanted: str) -> int:
    if not cases:
        raise Refused(document, "it sets up no tariff model that could be rebuilt")
    words = keyword(wanted).split("_") if wanted else []
    named = [(keyword(each), each) for each in cases]
    for found in (
        [each for each in cases if each == wanted],
        [each for name, each in named if name == keyword(wanted)],
        [each for name, each in named if f"_{keyword(wanted)}_" in f"_{name}_"],
        [each for name, each in named if set(words) <= set(name.split("_"))],
        [each for name, each in named if keyword(wanted) in name],
    ):
        if len(found) == 1:
            return cases.index(found[0])
        if found:
            break
    problem = (
        "name a case"
        if not wanted
        else f"{'several cases fit' if found else 'no case fits'} {wanted!r}"
    )
    raise Refused(document, f"{problem}: {'; '.join(found or cases)}")


def as_of(project: _Case, day: datetime.date | str = "latest", *, home: Home = None) -> _Case:
    """With the inputs that follow an official series redone, by the case's own rules, on a day."""
    if isinstance(day, str):
        date = parse_date(day)
        if date is None and keyword(day) != "latest":
            raise project.refusal("as of", f"{day[:40]!r} is no date; write 2025-04-01, or latest")
    else:
        date = datetime.date(day.year, day.month, day.day)
    if isinstance(project, Requirement):
        with opened(home, project.source) as warehouse:
            return cast(_Case, project.on_indices(warehouse.indices(), date))
    if isinstance(project, Charges):
        return cast(_Case, _charges_as_of(project, date, home))
    return cast(_Case, _project_as_of(project, date, home))


def _charges_as_of(charges: Charges, date: datetime.date | None, home: Home) -> Charges:
    with opened(home, charges.source) as warehouse:
        indices, asset = warehouse.indices(), charges.asset
        rates = {year: years_rate(asset, indices, year, date) for year in asset.years}
    notes = (*charges.notes, *(f"{year_name(y)}: {rate.note}" for y, rate in rates.items()))
    return replace(charges, asset=at_rates(asset, rates), notes=notes)


def _project_as_of(project: Project, date: datetime.date | None, home: Home) -> Project:
    if not project.rules:
        return replace(project, notes=(*project.notes, "No input follows an official series."))
    inputs = {key.quantity: value for key, value in project.with_defaults.items() if not key.year}
    case = Case(project.name, inputs, project.conventions, project.rules)
    with opened(home, project.source) as warehouse:
        try:
            current = current_tariff(case, warehouse.indices(), date)
        except MissingInputs as error:
            raise project.refusal("as of", f"it needs a cost-plus case, and {error}") from None
    updated = {Ref(n): current.case.inputs[n] for n in project.rules if n in current.case.inputs}
    return replace(
        project, given={**project.given, **updated}, notes=(*project.notes, current.note)
    )
