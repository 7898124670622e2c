"""Checks price index tables against the official series, and the escalation built on them."""

from collections.abc import Collection, Sequence

from calc.formulas.expr import Key
from calc.models.context import Context
from calc.models.escalation import schema
from calc.models.escalation.actual import Actual
from calc.models.escalation.base import choose_base
from calc.models.escalation.chains import add_chains
from calc.models.escalation.doubts import doubt_columns, doubt_levels
from calc.models.escalation.growth import Growth
from calc.models.escalation.levels import Levels
from calc.models.escalation.weighted import Weighted
from calc.models.rates.cells import Cells, grouped, of
from calc.records.figures import Figure
from calc.records.periods import Period

_KINDS = (schema.level_of, schema.growth_of, schema.mean_growth_of, schema.weight_of)
_INDEXED = (
    *(kind(index) for index in schema.INDICES for kind in _KINDS),
    *(schema.WEIGHTED, schema.MEAN_INFLATION, schema.EFFICIENCY, schema.NET),
)
_CHAINED = (schema.BASE_AMOUNT, schema.STEP_RATE, schema.ESCALATED)


def build(context: Context) -> None:
    tables = [
        _index_tables(Cells(context, f"indices {name}"), figures)
        for name, figures in grouped(context.reading.figures, _INDEXED).items()
        if name != schema.ACTUAL_GROUP
    ]
    doubt_columns(context, tables)
    for table in tables:
        if context.reading.identity.kind == "generic" and table.figures[0].party == "commission":
            _define_om_escalation(context, table)
            for index in ("steel", "electrical"):
                _define_commodity_growth(index, table.indices[index].levels)
    derived = [(f, table.cells.of(f)) for table in tables for f in table.gross + table.net]
    actual = Actual(context)
    for name, figures in grouped(context.reading.figures, _CHAINED).items():
        add_chains(Cells(context, f"chain {name}"), figures, derived, actual)


def _index_tables(cells: Cells, figures: Sequence[Figure]) -> Weighted:
    """One group of tables: the values of its indices, their growth, and the weighted inflation."""
    levels = {}
    for index in schema.INDICES:
        values, growths = of(figures, schema.level_of(index)), of(figures, schema.growth_of(index))
        series, base = choose_base(cells.context.indices, index, values, growths)
        levels[index] = Levels(cells, series, base, values)
    doubt_levels(levels)
    return Weighted(cells, figures, {i: Growth(levels[i], i, figures) for i in schema.INDICES})


def _define_om_escalation(context: Context, table: Weighted) -> None:
    key, final = Key("", "om_escalation"), table.final()
    is_for_om = any(f.terms.get("for") == "om" for f in table.figures)  # fuel is indexed too
    if final and is_for_om and key not in context.sheet:
        rule = table.rule(final)
        context.sheet.derive(key, table.cells.of(final), "%", label="O&M escalation", rule=rule)


def _define_commodity_growth(index: str, levels: Levels) -> None:
    key, printed = Key("", schema.growth_of(index)), {period for period, _ in levels.printed}
    years = sorted(period for period in printed if not period.is_month) or _whole_years(printed)
    if len(years) > 1 and key not in levels.sheet:
        levels.sheet.derive(
            key,
            levels.value(years[-1]) / levels.value(years[0]) - 1,
            "%",
            label=f"growth of the {levels.name}, {years[0].name} to {years[-1].name}",
            guess="we took the table's first year as the base year" if len(years) > 2 else "",
        )


def _whole_years(months: Collection[Period]) -> list[Period]:
    """The runs of twelve months, counted from each month that does not go on from another."""
    years: list[Period] = []
    for month in sorted(months):
        year = Period.of_year(month.first)
        is_free = not years or years[-1].last < month.first
        if is_free and all(each in months for each in year.each_month()):
            years.append(year)
    return years
