"""Tells which series and base a table quotes. Orders mislabel them, so the values decide."""

from collections.abc import Sequence

from calc.formulas.expr import Expr, Ref
from calc.formulas.sheet import Sheet
from calc.models.context import Context
from calc.models.escalation.levels import SAME_BASE, is_near, official_mean
from calc.records import prices, units
from calc.records.figures import Figure
from calc.records.periods import Period, parse_period
from calc.records.prices import Base

# Growth from yearly means that were rounded to one decimal may be this far off.
_ROUNDED_MEANS = 0.001


def choose_base(
    context: Context, index: str, levels: Sequence[Figure], growths: Sequence[Figure]
) -> tuple[str, Base]:
    figures = [(p, f) for f in (*levels, *growths) if (p := parse_period(f.period)) and f.value]
    terms = {key: value for _, figure in figures for key, value in figure.terms.items()}
    last = max((period.last.replace(day=1) for period, _ in figures), default=None)

    def score(option: tuple[str, Base]) -> tuple[float, ...]:
        series, base = option
        fitting = close = 0
        for period, figure in figures:
            now = official_mean(context.indices, series, base, period)
            if now and figure.quantity.endswith("_index"):
                fitting += is_near(figure, now)
                close += abs((figure.value or 0) / now - 1) < SAME_BASE
            elif now and (
                then := official_mean(context.indices, series, base, period.shifted(-12))
            ):
                fitting += growth_fits(figure, period, now / then - 1)
        stated = terms.get("base") == base.name, terms.get("series", "cpi_iw") == series
        return fitting, close, *stated, bool(last and base.first <= last <= base.last)

    names = ("cpi_iw", "cpi") if index == "cpi" else (index,)
    return max(((name, base) for name in names for base in prices.BASES[name]), key=score)


def growth_fits(figure: Figure, period: Period, growth: float) -> bool:
    """Good enough to tell one reading from another; the verdict is far stricter."""
    size = units.scale(figure.unit)
    slack = 0.5001 * 10.0**-figure.decimals * size + _ROUNDED_MEANS * (period.days > 31)
    return abs((figure.value or 0) * size - growth) <= slack


def peek(sheet: Sheet, formula: Expr) -> float | None:
    """What a formula gives from the nearest printed figures, before anything is judged."""

    def value(found: Ref) -> float:
        node = sheet.nodes[found.key("")]
        if printed := [each.value for each in node.printings if each.figure.value is not None]:
            return printed[0]
        if node.formula is None:
            raise LookupError(node.missing)
        return float(node.formula.evaluate(value))

    try:
        return float(formula.evaluate(value))
    except (LookupError, ArithmeticError, TypeError):
        return None
