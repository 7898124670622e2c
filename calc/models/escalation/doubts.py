"""Says where a mismatch with the official indices need not be the author's slip."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from itertools import takewhile

from calc.formulas.expr import Key, Ref
from calc.formulas.judge import Judged, judge
from calc.formulas.mismatches import A_RUN
from calc.models.context import Context
from calc.models.escalation.base import SAME_BASE, share_off, unpadded
from calc.models.escalation.growth import Growth
from calc.models.escalation.levels import Levels, calendar_years
from calc.models.escalation.schema import HEADLINE
from calc.models.escalation.weighted import Weighted
from calc.models.rates.cells import LOOSE_REASON, fits, is_loose
from calc.records.checks import PASSING
from calc.records.figures import Figure
from calc.records.periods import Period

_RELEASE_LAG = {"commission": timedelta(days=90), "petitioner": timedelta(days=270)}
_REVISION = 0.001  # how far two provisional months may move a year's mean
_PROVISIONAL = 0.005  # how far a first release may be from the final value
_UNROUNDED = 0.0002  # how far the growth of the official values may be from that of the printed


def too_recent(context: Context, figure: Figure, period: Period) -> str:
    """An order is judged on the data of its own date."""
    issued = context.reading.identity.date
    if is_loose(figure):
        return LOOSE_REASON
    if issued and period.last + _RELEASE_LAG[figure.party] > issued:
        return "its final value may not have been published when the order was written"
    return ""


def doubt_levels(indices: Mapping[str, Levels]) -> None:
    """Runs before any growth is worked out, which takes its doubt from the levels."""
    # Two slips in one line are less likely than a projection, or a part of the year.
    in_both = _differing(indices["wpi"]) & _differing(indices["cpi"])
    for index, levels in indices.items():
        if _is_another_index(levels):
            levels.doubt = f"the table differs from the {levels.name} as we hold it, in every base"
        years = sorted((period for period in levels.figures if not period.is_month), reverse=True)
        last = list(takewhile(_differing(levels).__contains__, years))
        for period, _ in levels.printed:
            guess = _doubt_of(levels, period)
            if len(last) > 1 and period in last:
                guess = guess or "the table's last years all differ, so they may be projections"
            if index in ("wpi", "cpi") and period in in_both and period in years:
                guess = guess or "both indices differ in this year, so it may be an estimate"
            node = levels.sheet.nodes[levels.value(period).key("")]
            node.guess = guess if node.formula else ""


def _differing(levels: Levels) -> set[Period]:
    wrong = levels.held - levels.fitting.keys()
    return {period for period in wrong if not is_loose(levels.figures[period])}


def _is_another_index(levels: Levels) -> bool:
    if levels.fitting:
        return len(_differing(levels)) > len(levels.fitting)
    return bool(levels.held) and not _is_misquoted(levels)


def _is_misquoted(levels: Levels) -> bool:
    """A lone value, plainly named, of the right size, and not that of a like period."""
    (period, figure), *others = levels.figures.items()
    value = levels.official(period)
    if others or not value or not HEADLINE.items() <= figure.terms.items():
        return False
    like = (*period.each_month(), *calendar_years(period))
    if any(fits(unpadded(figure), levels.official(other)) for other in like):
        return False
    return _PROVISIONAL < share_off(figure, value) < SAME_BASE


def _doubt_of(levels: Levels, period: Period) -> str:
    """Why one printed value may differ from the official one, whatever the rest of its table."""
    context, figure = levels.cells.context, levels.figures.get(period)
    if levels.doubt or not figure:
        # The mean of months that the table prints is plain arithmetic, whatever the index.
        months = period.each_month()
        return "" if len(months) > 1 and all(map(levels.is_printed, months)) else levels.doubt
    is_last_year = not period.is_month and period.last == max(p.last for p in levels.figures)
    is_recent = (context.reading.identity.date or date.min) <= period.years_before(-1).last
    value = levels.official(period)
    is_slight = value and share_off(figure, value) <= _REVISION
    if levels.series == "wpi" and is_last_year and is_recent and is_slight:
        return "it may rest on provisional values, which we do not hold"
    return too_recent(context, figure, period)


def doubt_columns(context: Context, tables: Sequence[Weighted]) -> None:
    """Judges the sheet once on trial: a column that mostly differs is some other measure."""
    if not tables:
        return
    trial = {item.node.key: item for item in reversed(judge(context.sheet).judged)}
    for table in tables:
        for growth in table.indices.values():
            _doubt_growth(context, growth, trial)
        column = _column(trial, table.without_weights())
        if _mostly_differs(column):
            for item in column:
                item.node.guess = item.node.guess or "the table does not say how it is weighted"


def _doubt_growth(context: Context, growth: Growth, trial: Mapping[Key, Judged]) -> None:
    levels = growth.levels
    column = _column(trial, (growth.growth(period) for period, _ in growth.printed))
    # Beside the values that they are worked from, one or two wrong growths are slips.
    is_other = _mostly_differs(column) and not (levels.printed and len(column) < A_RUN)
    for period, figure in growth.printed:
        item = trial[growth.growth(period).key("")]
        if is_other:
            guess = f"it is not the yearly growth of the {levels.name} by any method we know"
        elif is_loose(figure) or not levels.is_printed(period):
            guess = too_recent(context, figure, period)
        elif item.is_fresh and abs(item.miss) < _UNROUNDED and not levels.held:
            guess = f"we lack the {levels.name}, whose unrounded values may give it"
        else:
            continue
        item.node.guess = guess


def _column(trial: Mapping[Key, Judged], cells: Iterable[Ref]) -> list[Judged]:
    """The cells that could be worked out."""
    items = (trial[cell.key("")] for cell in cells)
    return [item for item in items if item.check.recomputed is not None]


def _mostly_differs(column: Sequence[Judged]) -> bool:
    following = [item for item in column if item.check.verdict in PASSING or item.rests_on]
    return 2 * len(following) < len(column)
