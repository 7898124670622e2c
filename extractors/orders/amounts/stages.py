"""The stages of a table's columns, where they can be told only against each other."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from calc.records.figures import SHORT_NAME, Line, Stage
from extractors.orders.amounts.coordinates import Namer

# Beside a column of what is allowed, "Truing Up" heads what the licensee asks to have trued up.
_FOR_TRUING_UP = re.compile(r"\btru(?:e|ing)[\s-]*up\b", re.I)


def column_stages(columns: Mapping[int, Line], namer: Namer) -> dict[int, Stage]:
    """Leaves out the columns that have no stage of their own, and so take the caption's."""
    levels = (
        level
        for column in columns.values()
        for level, text in enumerate(column.texts)
        if namer.stage(text)
    )
    above = min(levels, default=0)
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for at, column in columns.items():
        groups[namer.of(column.label).period, *column.texts[:above]].append(at)
    stages: dict[int, Stage] = {}
    for group in groups.values():
        own = {at: namer.stage(columns[at].label) for at in group}
        stages |= {at: stage for at, stage in own.items() if stage}
        if "allowed" in own.values():
            stages |= _beside_allowed(own, [columns[at] for at in group], above)
    # A heading means the same in a year in which it stands alone.
    claims = {_yearless(columns[at]) for at, stage in stages.items() if stage == "claimed"}
    for at in (at for at, column in columns.items() if _yearless(column) in claims):
        stages.setdefault(at, "claimed")
    totals = [at for at, column in columns.items() if "all_together" in column.roles]
    added = {stages.get(at, "") for at in columns if at not in totals}
    if len(added) == 1 and (shared := added.pop()):  # a total has the stage of what it adds up
        stages = dict.fromkeys(totals, shared) | stages
    return stages


def _yearless(column: Line) -> tuple[str, ...]:
    return tuple(re.findall(r"[a-z]+", column.label.casefold()))


def _beside_allowed(
    own: Mapping[int, Stage], columns: Sequence[Line], above: int
) -> dict[int, Stage]:
    stages = dict(own)
    unnamed = [column for column in columns if not own[column.at]]
    claims = [c.at for c in unnamed if _is_claim(" ".join(c.texts[above:]))]
    if len(claims) == 1 and "claimed" not in own.values():
        stages[claims[0]] = "claimed"
    # Tables run in the order of events: an approval to the left of the claim came before it.
    asked = [at for at, stage in stages.items() if stage in ("claimed", "actual")]
    before = [at for at, stage in stages.items() if stage == "allowed" and asked and at < asked[0]]
    return stages | dict.fromkeys(before, "earlier")


def _is_claim(heading: str) -> bool:
    """A column that is headed by a company's short name holds that company's figures."""
    return bool(_FOR_TRUING_UP.search(heading) or SHORT_NAME.search(heading))
