"""Figures that fit neither the rebuilt chain nor an earlier error in it. It blames none."""

from collections import defaultdict
from dataclasses import dataclass, field

from calc.formulas.judge import Judged, Judgement

A_RUN = 3  # wrong cells in a row; fewer are slips of the pen
FAR = 0.3  # people's errors are mostly a smaller share; a misread label's are of any size
_APART_YEARS = 4  # lone wrong cells at least this far apart are separate slips


@dataclass(slots=True, eq=False)
class Mismatch:
    cells: list[Judged]  # one figure, or a run of cells in a row
    row: list[Judged]  # the readable cells of that row by year; of one figure, all its printings
    later: list[Judged] = field(default_factory=list)  # that repeat it or are worked from it

    @property
    def head(self) -> Judged:
        return self.cells[0]

    @property
    def is_run(self) -> bool:
        return len(self.cells) >= A_RUN

    @property
    def spoils_its_row(self) -> bool:
        wrong = sum(item.check.verdict == "discrepancy" for item in self.row)
        return self.head.node.key.year is not None and wrong >= A_RUN

    @property
    def followers(self) -> list[Judged]:
        """Worked from it, which shows that the author's own spreadsheet held it."""
        own = {cell.node.key for cell in self.cells}
        return [item for item in self.later if item.node.key not in own]


def mismatches(judgement: Judgement) -> list[Mismatch]:
    """Inputs first."""
    fresh = [item for item in judgement.judged if item.is_fresh]
    rows: dict[object, list[Judged]] = {_row(item): [] for item in fresh}
    for item in judgement.judged if fresh else ():
        if item.check.figure.value is not None and (row := rows.get(_row(item))) is not None:
            row.append(item)
    found = []
    for row in rows.values():
        row.sort(key=lambda item: item.node.key.year or 0)
        found += [Mismatch(cells, row) for cells in _runs([item for item in row if item.is_fresh])]
    owners = {cell.check.figure.id: each for each in found for cell in each.cells}
    later = defaultdict(list)
    for item in judgement.judged if fresh else ():
        for owner in {owners[cause] for cause in item.rests_on if cause in owners}:
            later[owner].append(item)
    for each in found:
        each.later = later[each]
    return found


def _row(item: Judged) -> object:
    key = item.node.key
    return key if key.year is None else (key.scope, key.quantity, item.check.figure.qualifiers.row)


def _runs(cells: list[Judged]) -> list[list[Judged]]:
    runs: list[list[Judged]] = []
    for item in cells:
        year = item.node.key.year
        if not runs or year is None or year - (runs[-1][-1].node.key.year or 0) >= _APART_YEARS:
            runs.append([])
        runs[-1].append(item)
    are_lone = len(runs) <= 2 and all(len(run) == 1 for run in runs)
    return runs if are_lone or cells[0].node.key.year is None else [cells]
