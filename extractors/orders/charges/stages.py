"""Whose a table is. Claims and allowances share their labels, so its place speaks too."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from calc.records.figures import Stage
from extractors.orders.charges.tables import Working

_COMMISSIONS_OWN = ("depreciation", "loan", "equity")


def staged(workings: Sequence[Working]) -> list[Working]:
    """In each tariff period CERC prints the claim, then its own workings, then what it allows."""
    own: dict[int, list[int]] = defaultdict(list)
    for at, working in enumerate(workings):
        if working.kind in _COMMISSIONS_OWN:
            for year in working.years:
                own[year].append(at)
    first = min((places[0] for places in own.values()), default=0)
    result = []
    for at, working in enumerate(workings):
        places = [place for year in working.years for place in own.get(year, ())]
        again = any(
            other.kind == working.kind and other.years & working.years
            for other in workings[min(places, default=0) :]
            if other.asset == working.asset and other is not working
        )
        if places:
            stage = _stage(working, at, places, again)
        elif at < first and working.stage in ("allowed", "") and max(working.years) < min(own):
            stage = "earlier"  # the last period's charges, recalled as background
        else:
            stage = working.stage
        result.append(replace(working, stage=stage))
    return result


def _stage(working: Working, at: int, own: list[int], is_printed_again: bool) -> Stage:
    said = working.stage
    # A station's admitted capital cost comes just before the workings that rest on it.
    if working.kind == "capital" and at == min(own) - 1 and said != "claimed":
        return "allowed"
    if at < min(own):
        return "earlier" if said in ("earlier", "allowed") else "claimed"
    # A lead-in often recalls the claim or the last order before it gives the Commission's table.
    recalled = said in ("claimed", "earlier") and (is_printed_again or working.kind == "om")
    return said if recalled else "allowed"
