"""Which of a model's rates follow an official series, and by what rule of the order's own."""

from calc.evidence.order import Order
from calc.models.distribution.draft import Draft
from calc.models.distribution.model import Line, Rule
from calc.models.distribution.named_rates import INFLATION
from calc.models.escalation.schema import ACTUAL, mean_growth_of, weight_of
from calc.models.rates.schema import QUOTED, spread_quantity
from calc.records.benchmarks import BANK_RATE, MCLR, NAMES
from calc.records.figures import Figure
from calc.records.periods import first_year, parse_period
from calc.records.units import scale

_PURPOSES = {"working_capital_rate": "working_capital", "loan_rate": "loan"}
_SAME_RATE = 5e-5


def attach_rules(draft: Draft) -> None:
    for at, line in enumerate(draft.lines):
        if line.unit == "%" and line.head and line.period.startswith("FY "):
            year = first_year(line.period)
            if line.head == INFLATION:
                rule = _inflation(draft.order, draft.figure(at), year)
            elif line.head == "deposit_rate":
                rule = _bank_rate(draft.order, line, year)
            else:
                rule = _benchmark(draft.order, line, year) if line.head in _PURPOSES else None
            if rule:
                draft.change(at, rule=rule)


def _fraction(figure: Figure) -> float:
    return (figure.value or 0.0) * scale(figure.unit)


def _quoted(order: Order) -> list[Figure]:
    return [f for f in order.figures if f.quantity == QUOTED and f.party == "commission"]


def _bank_rate(order: Order, line: Line, year: int) -> Rule | None:
    """Supply codes pay interest on deposits at the bank rate of the year's 1 April."""
    is_quoted = any(
        figure.terms.get("benchmark") == BANK_RATE
        and abs(_fraction(figure) - line.printed) < _SAME_RATE
        for figure in _quoted(order)
    )
    return (
        Rule(BANK_RATE, year, clause="Electricity Act, 2003, section 47(4)") if is_quoted else None
    )


def _benchmark(order: Order, line: Line, year: int) -> Rule | None:
    """A benchmark of some 1 April and a spread, which together make the rate."""
    name = spread_quantity(_PURPOSES[line.head])
    norm, meant = order.norms.get(name), order.norms.get("base_rate_means")
    for quoted in (figure for figure in _quoted(order) if figure.period.endswith("-04-01")):
        series = quoted.terms.get("benchmark", "")
        if series == "base_rate":
            series = quoted.terms.get("means") or (str(meant.value) if meant else "")
        series = MCLR if series == "mclr" else series
        spreads = [
            _fraction(figure)
            for figure in order.figures
            if figure.group == quoted.group and figure.quantity in (name, spread_quantity(""))
        ]
        spreads += [float(norm.value)] if norm else []
        for spread in spreads if series in NAMES else ():
            if abs(_fraction(quoted) + spread - line.printed) < _SAME_RATE:
                return Rule(series, year, spread, clause=norm.clause if norm else "")
    return None


def _inflation(order: Order, rate: Figure | None, year: int) -> Rule | None:
    """A year's actual inflation, or the mean of the years before it."""
    weight = _wpi_weight(order)
    if rate is None or weight is None:
        return None
    norm = order.norms.get(weight_of("wpi"))
    clause = norm.clause if norm else ""
    if rate.quantity == ACTUAL or ACTUAL in rate.terms:
        return Rule(INFLATION, year, wpi_weight=weight, clause=clause)
    mean = mean_growth_of("wpi")
    means = [f for f in order.figures if f.quantity == mean and f.group == rate.group]
    span, own = parse_period(means[-1].period) if means else None, parse_period(rate.period)
    if not span or not own or rate.quantity != "weighted_inflation":
        return None
    years, lag = round(span.days / 365), own.last.year - span.last.year
    without_falls = any(figure.terms.get("leaves_out") == "negative" for figure in means)
    return Rule(INFLATION, year - lag, 0.0, years, weight, without_falls, clause)


def _wpi_weight(order: Order) -> float | None:
    name = weight_of("wpi")
    printed = {_fraction(f) for f in order.figures if f.quantity == name and f.unit == "%"}
    if len(printed) == 1:
        return printed.pop()
    return float(order.norms[name].value) if name in order.norms else None
