"""Times a sweep of forty-year cases against two plain Python loops.

    python -m benchmarks.sweep [--cases 100000] [--sample 2000]

Eight inputs differ in every case. The sweep is `Project.evaluate`, from a frame to a frame, with
its checks of the inputs. The first loop evaluates the same formulas on floats, one case at a
time; it is timed on a sample and scaled up. The second is the same model written out by hand as
one function of floats, which is as fast as plain Python gets. All three must agree.
"""

import argparse
import resource
import sys
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from calc.formulas.expr import Ref
from calc.records import units
from tariffaudit import Project

T = TypeVar("T")
TARIFF = Ref("levelised_tariff")
FIXED = {
    "capacity": "1 MW", "useful_life": 40, "loan_years": 15, "depreciation_rate": "4.67%",
    "depreciation_years": 15, "mat_rate": "17.47%", "mat_years": 20,
    "corporate_tax_rate": "34.94%", "om_months": 1, "spares_share": "15%", "receivable_months": 1.5,
}  # fmt: skip
VARIED = {
    "capital_cost": ("Rs lakh/MW", 700, 1300),
    "capacity_factor": ("%", 30, 60),
    "debt_share": ("%", 50, 80),
    "loan_rate": ("%", 8, 13),
    "working_capital_rate": ("%", 10, 14),
    "post_tax_roe": ("%", 13, 17),
    "first_year_om": ("Rs lakh/MW", 20, 50),
    "om_escalation": ("%", 2, 6),
}


class Timings(NamedTuple):
    """CPU seconds for all the cases."""

    first_sweep: float  # builds the model's formulas as well
    sweep: float
    formula_loop: float
    float_loop: float
    largest_difference: float  # between the three, in Rs/kWh


def by_hand(
    cost: float, load: float, debt_share: float, loan_rate: float,
    wc_rate: float, roe: float, om: float, escalation: float,
) -> float:  # fmt: skip
    loan, equity = cost * debt_share, cost * (1 - debt_share)
    instalment = loan / 15
    discount = debt_share * loan_rate * (1 - 0.3494) + (1 - debt_share) * roe
    early, later = cost * 0.0467, cost * (0.9 - 0.0467 * 15) / 25
    factor, costs, factors = 1.0, 0.0, 0.0
    for year in range(1, 41):
        closing = loan - min(loan, instalment)
        total = om + (early if year <= 15 else later) + (loan + closing) / 2 * loan_rate
        total += equity * roe / (1 - (0.1747 if year <= 20 else 0.3494))
        total = (total + wc_rate * (om / 12 + om * 0.15)) / (1 - wc_rate * 1.5 / 12)
        costs += total / (8.76 * load) / 10 * factor
        factors += factor
        loan, om, factor = closing, om * (1 + escalation), factor / (1 + discount)
    return costs / factors


def _timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def measure(count: int, sample: int) -> Timings:
    random = np.random.default_rng(0)
    cases = pd.DataFrame(
        {
            f"{name} ({unit})": random.uniform(low, high, count)
            for name, (unit, low, high) in VARIED.items()
        }
    )
    lowest = {name: f"{low} {unit}" for name, (unit, low, _) in VARIED.items()}
    project = Project.of("small hydro", **FIXED, **lowest)
    runs = [_timed(lambda: project.evaluate(cases, TARIFF.quantity)) for _ in range(6)]
    swept = runs[0][0].iloc[:, -1].to_numpy()

    rows = (cases * [units.scale(unit) for unit, *_ in VARIED.values()]).to_numpy().tolist()
    steps, given, keys = project.plan([TARIFF]).steps, project.with_defaults, list(map(Ref, VARIED))

    def by_formulas(row: list[float]) -> float:
        values = given | dict(zip(keys, row, strict=True))
        for key, formula in steps:
            values[key] = formula.evaluate(values.__getitem__)
        return values[TARIFF]

    some, formula_loop = _timed(lambda: [by_formulas(row) for row in rows[:sample]])
    every, float_loop = _timed(lambda: [by_hand(*row) for row in rows])
    difference = max(np.abs(swept[:sample] - some).max(), np.abs(swept - every).max())
    later = float(np.median([seconds for _, seconds in runs[1:]]))
    return Timings(runs[0][1], later, formula_loop * count / len(some), float_loop, difference)


def main() -> None:
    parser = argparse.ArgumentParser(description="Times a sweep against plain Python loops.")
    parser.add_argument("--cases", type=int, default=100_000)
    parser.add_argument("--sample", type=int, default=2000, help="cases for the slower loop")
    options = parser.parse_args()
    found = measure(options.cases, options.sample)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    print(f"{options.cases:,} forty-year cases, in CPU seconds")
    print(f"sweep, first call            {found.first_sweep:9.3f}")
    print(f"sweep, median of five more   {found.sweep:9.3f}")
    loops = {
        "loop over the same formulas": found.formula_loop,
        "float loop by hand": found.float_loop,
    }
    for name, seconds in loops.items():
        ratios = f"{seconds / found.first_sweep:.0f} and {seconds / found.sweep:.0f} times those"
        print(f"{name:29}{seconds:9.3f}  {ratios}")
    print(f"largest difference           {found.largest_difference:9.1e}  Rs/kWh")
    print(f"peak memory of the process   {peak / 1e6:9.0f}  MB")
    if not found.largest_difference < 1e-9:
        raise SystemExit("the sweep and the loops disagree")


if __name__ == "__main__":
    main()
