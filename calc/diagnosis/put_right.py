"""A petitioner's misquoted rate that the commission has already put right in its own words."""

from collections.abc import Sequence

from calc.evidence import citing
from calc.records.checks import Check
from calc.records.figures import Figure


def note_rates_put_right(checks: Sequence[Check], figures: Sequence[Figure]) -> None:
    """Marks each such finding as noted, so that no letter asks for the correction again."""
    quoted = [f for f in figures if f.quantity == "quoted_rate" and f.party == "commission"]
    for check in checks:
        figure = check.figure
        if check.is_root and figure.quantity == "quoted_rate" and figure.party == "petitioner":
            own = next((each for each in quoted if _puts_right(each, check)), None)
            if own and not check.is_noted:
                check.is_noted = True
                check.explanation += f" The commission has it right {citing.within(own)}."


def _puts_right(own: Figure, check: Check) -> bool:
    """For the same day, it gives the right value, or that value under its right name."""
    theirs = check.figure
    if own.value is None or not own.period or own.period != theirs.period:
        return False
    if check.recomputed is not None and abs(own.value - check.recomputed) < 1e-9:
        return True
    names = (figure.terms.get("benchmark", "").removeprefix("sbi/") for figure in (own, theirs))
    ours, named = (name.partition("/")[0] for name in names)
    return own.value == theirs.value and ours not in ("", named)
