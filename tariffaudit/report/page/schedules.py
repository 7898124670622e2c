"""A case's yearly checks, laid out as the schedule that they came from."""

from collections import Counter, defaultdict
from typing import NamedTuple

from calc.models.cost_plus.quantities import YEARLY
from tariffaudit.explain.evidence import Evidence
from warehouse.read import Record

_YEARS_A_BLOCK = 10  # as many as fit across a printed page
_ORDER = {name: position for position, name in enumerate(YEARLY)}


class Row(NamedTuple):
    label: str
    unit: str
    cells: dict[int, Record]


class Schedule(NamedTuple):
    case_name: str
    checks: list[Record]
    rows: list[Row]
    blocks: list[list[int]]  # of years


def schedules(evidence: Evidence, checks: list[Record]) -> list[Schedule]:
    cases = defaultdict(list)
    for check in sorted(checks, key=lambda check: (check["page"] or 0, check["line"] or 0)):
        if check["year"] is not None:
            cases[check["case_name"]].append(check)
    return [_schedule(evidence, name, cells) for name, cells in cases.items()]


def _schedule(evidence: Evidence, name: str, checks: list[Record]) -> Schedule:
    rows: dict[tuple[str, str, int], Row] = {}
    seen: Counter[tuple[str, str, int]] = Counter()
    for check in checks:
        # A row that is printed twice, as net generation often is, is shown twice.
        cell = check["quantity"], check["unit"], check["year"]
        seen[cell] += 1
        key = check["quantity"], check["unit"], seen[cell]
        row = rows.setdefault(key, Row(evidence.name_of(check), check["unit"], {}))
        row.cells[check["year"]] = check
    ordered = sorted(rows, key=lambda key: _ORDER.get(key[0], len(_ORDER)))
    years = sorted({check["year"] for check in checks})
    blocks = [years[i : i + _YEARS_A_BLOCK] for i in range(0, len(years), _YEARS_A_BLOCK)]
    return Schedule(name, checks, [rows[key] for key in ordered], blocks)
