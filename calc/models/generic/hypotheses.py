"""Other ways to a rate or a levelised figure: slips, which never excuse it, and one convention."""

from collections.abc import Iterator
from functools import partial
from operator import mul

from calc.formulas.expr import Expr, Key, Ref, mean, total
from calc.formulas.sheet import Sheet, Variant, Variants
from calc.models.cost_plus.formulas import COMPONENTS, Shape, levelised
from calc.models.cost_plus.quantities import USUAL_PERIODS
from calc.models.generic.case_figures import SHORTEST_LIFE


def add_hypotheses(sheet: Sheet, case: str, shape: Shape, years_shown: int) -> None:
    tariff = "fixed_charge" if shape.has_fuel else "levelised_tariff"
    results = {tariff: "unit_fixed_cost", "depreciation_benefit": "unit_tax_benefit"}
    slips: dict[str, Variants] = {
        **{name: partial(_levelised_otherwise, row, shape) for name, row in results.items()},
        "levelised_tax_benefit": partial(_over_other_years, "tax_benefit", shape.life),
        "levelised_generation": partial(_over_other_years, "benefit_generation", shape.life),
        "discount_rate": _discounted_otherwise,
    }
    for quantity, hypotheses in slips.items():
        if node := sheet.nodes.get(Key(case, quantity)):
            node.hypotheses = hypotheses
    if not SHORTEST_LIFE <= years_shown < shape.life:
        return
    # An order whose schedule stops before the plant's life ends may levelise only that far.
    text = f"levelising over the {years_shown} years that the schedule shows"
    results |= {f"levelised_{name}": f"unit_{name}" for name in COMPONENTS}
    for quantity, row in (results | {"levelised_variable_charge": "unit_fuel_cost"}).items():
        node = sheet.nodes.get(Key(case, quantity))
        if node and node.alternatives is None:
            shorter = levelised(cells(row, years_shown), shape.conventions.levelising)
            node.alternatives = [Variant(text, shorter)].copy


def cells(row: str, years: int) -> list[Expr]:
    return [Ref(row, year) for year in range(1, years + 1)]


def _levelised_otherwise(row: str, shape: Shape) -> Iterator[Variant]:
    for years in (years for years in USUAL_PERIODS[::-1] if years < shape.life):
        shorter = levelised(cells(row, years), shape.conventions.levelising)
        yield Variant(f"levelising over {years} of the {shape.life} years", shorter)
    yield Variant("a plain mean of the years, without discounting", mean(cells(row, shape.life)))


def _over_other_years(row: str, life: int) -> Iterator[Variant]:
    """A sheet that is copied from another technology's keeps that one's range of years."""
    factors = cells("benefit_factor", life)
    for years in (years for years in USUAL_PERIODS if years != life):
        beyond = [factors[-1] / (1 + Ref("discount_rate")) ** n for n in range(1, years - life + 1)]
        weights = factors[:years] + beyond
        formula = total(map(mul, cells(row, life), weights)) / total(weights)
        yield Variant(f"levelising over {years} years, though the life is {life}", formula)


def _discounted_otherwise() -> Iterator[Variant]:
    debt, equity = Ref("debt_share") * Ref("loan_rate"), Ref("equity_share")
    after_tax = debt * (1 - Ref("corporate_tax_rate"))
    yield Variant("the cost of debt before tax", debt + equity * Ref("post_tax_roe"))
    yield Variant("both debt and equity before tax", debt + equity * Ref("early_roe"))
    yield Variant("the return on equity before tax", after_tax + equity * Ref("early_roe"))
    by_mat = debt * (1 - Ref("mat_rate")) + equity * Ref("post_tax_roe")
    yield Variant("MAT in place of corporate tax", by_mat)
