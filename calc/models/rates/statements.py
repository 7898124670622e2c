"""Statements that stand on their own: benchmark + spread = rate."""

from collections.abc import Iterator, Sequence

from calc.formulas.expr import Expr, Key, Ref
from calc.formulas.sheet import Variant
from calc.models.rates.cells import Cells, of
from calc.models.rates.history import history
from calc.models.rates.official import as_notified
from calc.models.rates.quotations import Quotations
from calc.models.rates.schema import MEAN, QUOTED, RATES, SPREADS, rate_quantity, spread_quantity
from calc.records import units
from calc.records.figures import Figure

_USUAL_SPREADS_BPS = range(50, 451, 25)


def benchmark_of(cells: Cells, figures: Sequence[Figure], key: Key) -> Ref | None:
    """The group's own benchmark, with its quotations bound. A table's mean goes under `key`."""
    if len(of(figures, QUOTED)) > 1:
        return history(cells, figures, key)
    printed = of(figures, QUOTED) + of(figures, MEAN)
    described = printed or of(figures, *SPREADS)
    if not described:
        return None
    return Quotations(cells.context, described[:1]).cell(described[0], printed)


def add_sums(cells: Cells, benchmark: Expr, purpose: str, figures: Sequence[Figure]) -> None:
    """Each printed rate is the benchmark plus the spread printed last before it, else the first."""
    spreads = of(figures, spread_quantity(purpose))
    if not spreads:
        return
    averaged = len(of(figures, QUOTED, MEAN)) > 1 or any("window" in f.terms for f in figures)
    spread = spreads[0]
    for figure in figures:
        if figure in spreads:
            spread = figure
        elif figure.quantity == rate_quantity(purpose):
            cells.check(
                figure if averaged else as_notified(figure),
                benchmark + cells.state(spread, SPREADS[spread.quantity], exact=True),
                RATES[figure.quantity],
                hypotheses=lambda: other_spreads(benchmark),
            )


def other_spreads(benchmark: Expr) -> Iterator[Variant]:
    yield Variant("leaving the spread out", benchmark)
    for points in _USUAL_SPREADS_BPS:
        yield Variant(f"a spread of {points} basis points", benchmark + points * units.scale("bps"))
