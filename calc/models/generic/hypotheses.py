"""Other ways to a rate or a levelised figure: slips, which never excuse it, and one convention."""

from collections.abc import Iterator
from functools import partial
from operator import mul

from calc.formulas.expr import Expr, Key, Ref, mean, total
from calc.formulas.sheet import Sheet, Variant
from calc.models.cost_plus.formulas import COMPONENTS, Shape, levelised

_USUAL_PERIODS = (10, 12, 13, 15, 20, 25, 30, 35, 40)
_BENEFIT_MEANS = {
    "levelised_tax_benefit": "tax_benefit",
    "levelised_generation": "benefit_generation",
}


def add_hypotheses(sheet: Sheet, case: str, shape: Shape) -> None:
    rows = {
        "depreciation_benefit": "unit_tax_benefit",
        "fixed_charge" if shape.has_fuel else "levelised_tariff": "unit_fixed_cost",
    }
    for quantity, row in rows.items():
        if node := sheet.nodes.get(Key(case, quantity)):
            node.hypotheses = partial(_levelised_otherwise, row, shape)
    for quantity, row in _BENEFIT_MEANS.items():
        if node := sheet.nodes.get(Key(case, quantity)):
            node.hypotheses = partial(_over_other_years, row, shape.life)
    sheet.nodes[Key(case, "discount_rate")].hypotheses = _discounted_otherwise


def add_shorter_horizon(sheet: Sheet, case: str, shape: Shape, years: int) -> None:
    """An order whose schedule stops before the plant's life ends may levelise only that far."""
    rows = {f"levelised_{name}": f"unit_{name}" for name in COMPONENTS} | {
        "depreciation_benefit": "unit_tax_benefit",
        "levelised_variable_charge": "unit_fuel_cost",
        "fixed_charge" if shape.has_fuel else "levelised_tariff": "unit_fixed_cost",
    }
    for quantity, row in rows.items():
        values = [Ref(row, year) for year in range(1, years + 1)]
        text = f"levelising over the {years} years that the schedule shows"
        variants = [Variant(text, levelised(values, shape.conventions.levelising))]
        node = sheet.nodes.get(Key(case, quantity))
        if node and node.alternatives is None:
            node.alternatives = variants.copy


def _levelised_otherwise(row: str, shape: Shape) -> Iterator[Variant]:
    values = [Ref(row, year) for year in range(1, shape.life + 1)]
    for years in (years for years in _USUAL_PERIODS[::-1] if years < shape.life):
        shorter = levelised(values[:years], shape.conventions.levelising)
        yield Variant(f"levelising over {years} of the {shape.life} years", shorter)
    yield Variant("a plain mean of the years, without discounting", mean(values))


def _over_other_years(row: str, life: int) -> Iterator[Variant]:
    """A sheet that is copied from another technology's keeps that one's range of years."""
    values = [Ref(row, year) for year in range(1, life + 1)]
    factors: list[Expr] = [Ref("benefit_factor", year) for year in range(1, life + 1)]
    for years in (years for years in _USUAL_PERIODS if years != life):
        beyond = [factors[-1] / (1 + Ref("discount_rate")) ** n for n in range(1, years - life + 1)]
        weights = factors[:years] + beyond
        formula = total(map(mul, values, weights)) / total(weights)
        yield Variant(f"levelising over {years} years, though the life is {life}", formula)


def _discounted_otherwise() -> Iterator[Variant]:
    debt, equity = Ref("debt_share") * Ref("loan_rate"), Ref("equity_share")
    after_tax = debt * (1 - Ref("corporate_tax_rate"))
    yield Variant("the cost of debt before tax", debt + equity * Ref("post_tax_roe"))
    yield Variant("both debt and equity before tax", debt + equity * Ref("early_roe"))
    yield Variant("the return on equity before tax", after_tax + equity * Ref("early_roe"))
    by_mat = debt * (1 - Ref("mat_rate")) + equity * Ref("post_tax_roe")
    yield Variant("MAT in place of corporate tax", by_mat)
