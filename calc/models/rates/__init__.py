"""Checks interest rates: quoted benchmarks against SBI's history, and benchmark + spread."""

from calc.formulas.expr import Key
from calc.models.context import Context
from calc.models.rates.cells import Cells, grouped
from calc.models.rates.equity import build_equity
from calc.models.rates.order_wide import build_order_wide
from calc.models.rates.schema import DAYS, MEAN, PURPOSES, QUOTED, RATES, SPREADS
from calc.models.rates.statements import add_sums, benchmark_of


def build(context: Context) -> None:
    kind = context.reading.identity.kind
    if kind == "paper":
        return
    groups = grouped(context.reading.figures, {QUOTED, DAYS, MEAN, *SPREADS, *RATES})
    if kind != "generic":  # there, the tariff model grosses up
        build_equity(context)
    done = build_order_wide(context, groups) if kind == "generic" else set()
    for name, figures in groups.items():
        cells = Cells(context, f"rate {name}")
        if name not in done and (benchmark := benchmark_of(cells, figures, Key(cells.scope, MEAN))):
            for purpose in PURPOSES:
                add_sums(cells, benchmark, purpose, figures)
