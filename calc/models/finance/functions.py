"""The two functions of finance that plain arithmetic cannot write."""

from collections.abc import Iterable
from math import expm1, log1p
from typing import Any

from calc.formulas.expr import Expr, call, smooth
from calc.models.finance.irr import irr


def _recovery_factor(rate: Any, periods: Any) -> Any:
    """The textbook formula is 0 / 0 for an interest-free loan, where the answer is 1 / n."""
    if isinstance(rate, float | int) and isinstance(periods, float | int):
        return rate / -expm1(-periods * log1p(rate)) if rate else 1 / periods
    import numpy as np

    with np.errstate(invalid="ignore"):
        return np.where(rate == 0, 1 / periods, rate / -np.expm1(-periods * np.log1p(rate)))


# The name is what a derivation prints before the arguments.
RECOVERY_FACTOR = smooth("r / (1 − (1 + r)^−n) for r, n = ", _recovery_factor)
IRR = smooth("IRR", irr)


def recovery_factor(rate: Expr, periods: Expr) -> Expr:
    """The payment at the end of each period that repays a loan of 1."""
    return call(RECOVERY_FACTOR, rate, periods)


def rate_of_return(flows: Iterable[Expr]) -> Expr:
    return call(IRR, *flows)
