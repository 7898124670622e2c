"""Incentives side by side: what each costs, and what it takes off the LCOE."""

import pandas as pd

from calc.formulas.expr import Ref
from calc.models.finance.lcoe import INCENTIVES
from calc.records import units
from extractors.errors import Refused
from tariffaudit.whatif.plant import Plant


def ranking(plant: Plant) -> pd.DataFrame:
    """Given levels are ranked by the fall in the LCOE for the money; a budget's by the fall."""
    rows = [*_rows(plant, "", "given"), *_rows(plant, "budget_", "budget")]
    if not rows:
        choices = ", ".join(INCENTIVES)
        raise Refused(
            plant.source, f"add a budget or budget_share, or a level for one of {choices}"
        )
    money, price = plant.unit("incentives_cost"), plant.unit("lcoe")
    columns = ["basis", "rank", "incentive", "level", "unit"]
    columns += [f"present_cost ({money})", f"lcoe ({price})", "fall (%)"]
    return pd.DataFrame(rows, columns=columns)


def _rows(plant: Plant, prefix: str, basis: str) -> list[tuple[object, ...]]:
    merits, rows = {}, {}
    for name in INCENTIVES:
        level = prefix + name
        keys = (Ref(level), Ref(f"{level}_cost"), Ref(f"lcoe_with_{level}"), Ref("lcoe"))
        if plant.plan(keys).missing:
            if not prefix and Ref(name) in plant.given:
                lacks = plant.plan(keys).missing[0].quantity
                raise plant.refusal(name, f"it needs {lacks}; add it")
            continue
        found = plant.solve(keys).values
        amount, cost, lcoe, before = (found[key] for key in keys)
        if not cost > 0:  # as an interest subsidy with no loan
            continue
        fall = 1 - lcoe / before
        merits[name] = float(f"{fall if prefix else fall / cost:.9g}")
        shown = zip((amount, cost, lcoe), (name, "incentives_cost", "lcoe"), strict=True)
        amount, cost, lcoe = (value / units.scale(plant.unit(as_)) for value, as_ in shown)
        rows[name] = (name, amount, plant.unit(name), cost, lcoe, fall * 100)
    order = sorted(merits, key=lambda name: -merits[name])
    return [(basis, 1 + sum(m > merits[n] for m in merits.values()), *rows[n]) for n in order]
