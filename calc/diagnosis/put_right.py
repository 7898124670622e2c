"""A petitioner's misquoted rate that the commission has already put right in its own words."""

from collections.abc import Sequence

from calc.records.checks import Check
from calc.records.figures import Figure


def put_right_at(check: Check, figures: Sequence[Figure]) -> Figure | None:
    """The commission's own figure, which spares a letter from asking for the correction again."""
    if (check.figure.quantity, check.figure.party) != ("quoted_rate", "petitioner"):
        return None
    quoted = (f for f in figures if f.quantity == "quoted_rate" and f.party == "commission")
    return next((each for each in quoted if _puts_right(each, check)), None)


def _puts_right(own: Figure, check: Check) -> bool:
    """Whether the commission gives that day's right value, or this one under its right name."""
    theirs = check.figure
    if own.value is None or not own.period or own.period != theirs.period:
        return False
    if check.recomputed is not None and abs(own.value - check.recomputed) < 1e-9:
        return True
    names = (figure.terms.get("benchmark", "").removeprefix("sbi/") for figure in (own, theirs))
    ours, named = (name.partition("/")[0] for name in names)
    return own.value == theirs.value and ours not in ("", named)
