"""Net present value and internal rates of return of yearly cash flows.

With x = 1 / (1 + rate) the present value is a polynomial in x, and each positive root is an
IRR. We find all of them, so a cash flow with none or with several is never given one by chance.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import exp, expm1, isfinite
from typing import Any

# Roots are sought in log x. Beyond this lie rates of -100% and of many billion per cent.
_REACH = 25.0
_HALVINGS = 60


class NoSingleIrr(ValueError):
    def __init__(self, rates: Sequence[float]) -> None:
        self.rates = tuple(rates)
        listed = ", ".join(f"{rate:.2%}" for rate in rates)
        super().__init__(
            f"the cash flow has {len(rates)} IRRs: {listed}"
            if rates
            else "the cash flow has no IRR"
        )


def npv(rate: float, flows: Sequence[float]) -> float:
    """The first flow is not discounted."""
    value = 0.0
    for flow in reversed(flows):
        value = value / (1 + rate) + flow
    return value


def all_irrs(flows: Sequence[float]) -> list[float]:
    """Every rate above -100% at which the present value is zero, lowest first."""
    if not all(map(isfinite, flows)):
        raise ValueError("the cash flow holds a value that is not a number")
    used = [year for year, flow in enumerate(flows) if flow]
    trimmed = list(flows[used[0] : used[-1] + 1]) if used else []
    return sorted(expm1(-root) + 0.0 for root in _roots(trimmed))


def irr(*flows: Any) -> Any:
    """The one IRR. For arrays of cash flows it is NaN where there is none, or several."""
    if not all(isinstance(flow, float | int) for flow in flows):
        return _irr_of_arrays(flows)
    rates = all_irrs(flows)
    if len(rates) != 1:
        raise NoSingleIrr(rates)
    return rates[0]


def _roots(terms: list[float]) -> list[float]:
    """By Rolle: x^-k f(x) turns between any two roots, and its slope has one sign change fewer."""
    signs = [(power, term > 0) for power, term in enumerate(terms) if term]
    changes = [power for (power, a), (_, b) in pairwise(signs) if a != b]
    if not changes:
        return []
    turns: list[float] = []
    if len(changes) > 1:
        size = max(map(abs, terms))
        turns = _roots([(power - changes[0] - 0.5) * c / size for power, c in enumerate(terms)])
    magnitudes = [abs(term) for term in terms]
    # Where the curve only touches zero at a turn, no change of sign gives the root away.
    roots = [u for u in turns if abs(_scaled(terms, u)) <= 1e-14 * _scaled(magnitudes, u)]
    for low, high in pairwise([-_REACH, *turns, _REACH]):
        crosses = (_scaled(terms, low) > 0) != (_scaled(terms, high) > 0)
        if crosses and low not in roots and high not in roots:
            roots.append(_bisect(terms, low, high))
    return sorted(roots)


def _scaled(terms: list[float], u: float) -> float:
    """The polynomial at x = e^u, divided by its highest power where that could overflow."""
    x, value = exp(-abs(u)), 0.0
    for term in terms if u > 0 else reversed(terms):
        value = value * x + term
    return value


def _bisect(terms: list[float], low: float, high: float) -> float:
    positive_below = _scaled(terms, low) > 0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if (_scaled(terms, middle) > 0) == positive_below:
            low = middle
        else:
            high = middle
    return (low + high) / 2


def _irr_of_arrays(flows: Sequence[Any]) -> Any:
    import numpy as np

    table = np.array(np.broadcast_arrays(*flows), dtype=float)
    changes, last = np.zeros(table.shape[1], int), np.zeros(table.shape[1])
    for signs in np.sign(table):
        changes += signs * last < 0
        last = np.where(signs != 0, signs, last)

    def past_root(u: Any) -> Any:
        x, value = np.exp(u), np.zeros(table.shape[1])
        for row in table[::-1]:
            value *= x
            value += row
        return value * last > 0

    # One change of sign means exactly one IRR, and all such cases are bisected together.
    low, high = np.full(table.shape[1], -5.0), np.full(table.shape[1], 5.0)
    with np.errstate(all="ignore"):
        simple = (changes == 1) & past_root(high) & ~past_root(low)
        for _ in range(_HALVINGS - 8):
            middle = (low + high) / 2
            past = past_root(middle)
            low, high = np.where(past, low, middle), np.where(past, middle, high)
    rates = np.where(simple, np.expm1(-(low + high) / 2), np.nan)
    for case in np.flatnonzero(~simple & (changes > 0) & np.isfinite(table).all(axis=0)):
        found = all_irrs(table[:, case].tolist())
        rates[case] = found[0] if len(found) == 1 else np.nan
    return rates
