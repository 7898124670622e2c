"""Checks interest rates: quoted benchmarks against SBI's history, and benchmark + spread."""

from calc.audit.context import Context
from calc.audit.rates.equity import build_equity
from calc.audit.rates.order_wide import build_order_wide
from calc.audit.rates.schema import (
    DAYS,
    MEAN,
    PURPOSES,
    QUOTED,
    grouped,
    rate_quantity,
    spread_quantity,
)
from calc.audit.rates.statements import add_sum, benchmark_of
from calc.engine.expr import Key

_QUANTITIES = (QUOTED, DAYS, MEAN, *map(spread_quantity, PURPOSES), *map(rate_quantity, PURPOSES))


def build(context: Context) -> None:
    kind = context.reading.identity.kind
    if kind == "paper":
        return
    groups = grouped(context.reading.figures, _QUANTITIES)
    if kind != "generic":  # there, the tariff model grosses up
        build_equity(context)
    done = build_order_wide(context, groups) if kind == "generic" else set()
    for name, figures in groups.items():
        scope = f"rate {name}"
        if name not in done and (benchmark := benchmark_of(context, figures, Key(scope, MEAN))):
            for purpose in PURPOSES:
                add_sum(context, scope, benchmark, purpose, figures)
