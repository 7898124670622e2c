"""The tariff models that a document sets up, solved, with the checks that belong to them."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isclose

from calc.formulas.expr import Key, Ref
from calc.models.cost_plus.audited import AuditedCase
from calc.models.cost_plus.solve import solve
from calc.records import units
from calc.records.checks import Step
from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.sources import where_from
from warehouse.read import Record


@dataclass(frozen=True, slots=True)
class Model:
    document: str
    audited: AuditedCase
    values: Mapping[Ref, float]  # in base units
    origins: Mapping[str, str]  # where each input comes from, as far as the steps tell
    printed: Mapping[str, Record]  # the finest printing of each single result

    @property
    def name(self) -> str:
        return self.audited.case.name


def models(evidence: Evidence) -> list[Model]:
    return [_model(evidence, audited) for audited in evidence.warehouse.cases(evidence.name)]


def _model(evidence: Evidence, audited: AuditedCase) -> Model:
    case = audited.case
    checks = [
        check
        for check in evidence.warehouse.records(
            "FROM verdicts WHERE document = ? AND case_name = ? AND year IS NULL"
            " ORDER BY decimals, page DESC, line DESC",
            evidence.name,
            case.name,
        )
        if check["published"] is not None and check["verdict"] != "unreadable"
    ]
    # A step's key is scope|quantity|year, and the audit chooses the scope of a case.
    keys = [check["step"].rsplit("|", 2) for check in checks]
    scope = next((key[0] for key in keys if key[1] == "levelised_tariff"), case.name)
    printed = {key[1]: check for key, check in zip(keys, checks, strict=True) if key[0] == scope}
    origins = {name: _origin(evidence, scope, name, value) for name, value in case.inputs.items()}
    return Model(evidence.name, audited, solve(case), origins, printed)


def _origin(evidence: Evidence, scope: str, name: str, value: float) -> str:
    for key in (Key(scope, name), Key("", name)):
        step = evidence.steps.get(str(key))
        if step and step.value is not None and isclose(step.value * units.scale(step.unit), value):
            return _described(evidence, evidence.unaliased(step))
    return ""


def _described(evidence: Evidence, step: Step) -> str:
    if not step.inputs:
        return where_from(evidence, [step])
    figure = evidence.figure(step)
    place = words.place(figure) if figure else ""
    return f"recomputed as {step.worked}" + (f"; printed on {place}" if place else "")
