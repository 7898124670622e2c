"""Statements that stand on their own: benchmark + spread = rate."""

from collections.abc import Iterator, Sequence

from calc.formulas.expr import Expr, Key, Ref
from calc.formulas.sheet import Variant
from calc.models.context import Context
from calc.models.rates.history import history
from calc.models.rates.official import as_notified
from calc.models.rates.quotations import choose, quotation
from calc.models.rates.schema import (
    LOOSE_REASON,
    MEAN,
    PURPOSES,
    QUOTED,
    is_loose,
    of,
    rate_quantity,
    spread_quantity,
)
from calc.records.figures import Figure

RATE_LABELS = {
    "loan": "loan interest rate",
    "working_capital": "working capital interest rate",
    "": "interest rate",
}
SPREAD_LABELS = {"loan": "spread on the loan", "working_capital": "spread on working capital"}
_USUAL_SPREADS_BPS = range(50, 451, 25)


def benchmark_of(context: Context, figures: Sequence[Figure], key: Key) -> Ref | None:
    """The group's own benchmark, with its quotations bound. A table's mean goes under `key`."""
    quoted = of(figures, QUOTED)
    if len(quoted) > 1:
        return history(context, figures, key)
    printed = quoted + of(figures, MEAN)
    described = printed or of(figures, *map(spread_quantity, PURPOSES))
    if not described:
        return None
    made = quotation(context, described[0], choose(context, described[:1]), in_table=False)
    for figure in printed:
        context.sheet.bind(made.key(""), as_notified(figure))
    return made


def add_sum(
    context: Context, scope: str, benchmark: Expr, purpose: str, figures: Sequence[Figure]
) -> None:
    """Each printed rate is the benchmark plus the spread printed last before it."""
    sheet, spread = context.sheet, None
    spreads = of(figures, spread_quantity(purpose))
    averaged = len(of(figures, QUOTED, MEAN)) > 1 or any("window" in f.terms for f in figures)
    for at, figure in enumerate(of(figures, spread_quantity(purpose), rate_quantity(purpose))):
        if figure in spreads:
            spread = figure
        elif printed := spread or next(iter(spreads), None):
            key = Key(scope, f"{printed.quantity} {spreads.index(printed) + 1}")
            if key not in sheet:
                sheet.state(key, printed, label=SPREAD_LABELS.get(purpose, "spread"), exact=True)
            rate = Key(scope, f"{figure.quantity} {at}")
            sheet.derive(
                rate,
                benchmark + Ref(key.quantity, scope=scope),
                "%",
                label=" for ".join(filter(None, (RATE_LABELS[purpose], figure.period))),
                guess=LOOSE_REASON if is_loose(figure) else "",
                hypotheses=lambda: other_spreads(benchmark),
            )
            sheet.bind(rate, figure if averaged else as_notified(figure))


def other_spreads(benchmark: Expr) -> Iterator[Variant]:
    yield Variant("leaving the spread out", benchmark)
    for points in _USUAL_SPREADS_BPS:
        yield Variant(f"a spread of {points} basis points", benchmark + points / 1e4)
