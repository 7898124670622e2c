"""Checks price index tables against the official series, and the escalation built on them."""

from collections.abc import Mapping, Sequence

from calc.formulas.expr import Key
from calc.models.context import Context
from calc.models.escalation import schema
from calc.models.escalation.actual import Actual
from calc.models.escalation.chains import add_chains
from calc.models.escalation.growth import Growth
from calc.models.escalation.levels import Levels
from calc.models.escalation.weighted import Escalation, Weighted
from calc.models.rates.schema import grouped
from calc.records.figures import Figure
from calc.records.periods import Period

_KINDS = (schema.level_of, schema.growth_of, schema.mean_growth_of, schema.weight_of)
_INDEXED = (
    *(kind(index) for index in schema.INDICES for kind in _KINDS),
    *(schema.WEIGHTED, schema.MEAN_INFLATION, schema.EFFICIENCY, schema.NET),
)
_CHAINED = (schema.BASE_AMOUNT, schema.STEP_RATE, schema.ESCALATED)


def build(context: Context) -> None:
    derived: list[Escalation] = []
    for name, figures in grouped(context.reading.figures, _INDEXED).items():
        if name == schema.ACTUAL_GROUP:
            continue
        scope = f"indices {name}"
        indices = {index: Growth(context, scope, index, figures) for index in schema.INDICES}
        _doubt_where_both_differ(indices["wpi"].levels, indices["cpi"].levels)
        weighted = Weighted(context, scope, figures, indices)
        derived += weighted.gross + weighted.net
        if context.reading.identity.kind == "generic" and figures[0].party == "commission":
            _define_om_escalation(context, weighted, figures)
            _define_commodity_growth(context, indices)
    actual = Actual(context)
    for name, figures in grouped(context.reading.figures, _CHAINED).items():
        add_chains(context, f"chain {name}", figures, derived, actual)


def _doubt_where_both_differ(wpi: Levels, cpi: Levels) -> None:
    """Two slips in one line are less likely than a projection, or a part of the year."""
    for period in wpi.differing & cpi.differing:
        for levels in (wpi, cpi) if period.days > 31 else ():
            levels.distrust(period, "both indices differ in this year, so it may be an estimate")


def _define_om_escalation(context: Context, weighted: Weighted, figures: Sequence[Figure]) -> None:
    key, final = Key("", "om_escalation"), weighted.final()
    # Fuel prices are indexed too.
    if final and key not in context.sheet and any(f.terms.get("for") == "om" for f in figures):
        rule = weighted.rule(final)
        context.sheet.derive(key, final.node, "%", label="O&M escalation", rule=rule)


def _define_commodity_growth(context: Context, indices: Mapping[str, Growth]) -> None:
    for index in ("steel", "electrical"):
        key, levels = Key("", f"{index}_growth"), indices[index].levels
        printed = {period for period, _ in levels.printed}
        years = sorted(period for period in printed if period.days > 31) or _whole_years(printed)
        if len(years) > 1 and key not in context.sheet:
            context.sheet.derive(
                key,
                levels.value(years[-1]) / levels.value(years[0]) - 1,
                "%",
                label=f"growth of the {levels.name}, {years[0].name} to {years[-1].name}",
                guess="we took the table's first year as the base year" if len(years) > 2 else "",
            )


def _whole_years(months: set[Period]) -> list[Period]:
    """The runs of twelve months, counted from each month that does not go on from another."""
    years: list[Period] = []
    for month in sorted(months):
        year = Period.of_months(month.first, 12)
        free = not years or years[-1].last < month.first
        if free and all(Period.of_month(each) in months for each in year.months()):
            years.append(year)
    return years
