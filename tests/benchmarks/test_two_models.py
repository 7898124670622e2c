"""The generator's spreadsheet and the audit's model were written apart, and must agree."""

from random import Random

import pytest

from benchmarks.synthetic.norms import RECEIVABLES, draw_norms
from benchmarks.synthetic.score import TOLERANCE
from benchmarks.synthetic.workbook import calculate
from calc.formulas.expr import Ref
from calc.models.cost_plus.solve import solve
from calc.records.case import Case, Conventions


def case_of(book, sheet):
    norms, plant = book.norms, sheet.plant
    weights = [p.days if norms.averaging == "weighted" else 1 for p in norms.quoted]
    mean = sum(p.rate * w for p, w in zip(norms.quoted, weights, strict=True)) / sum(weights)
    inputs = {
        "capacity": plant.capacity, "hours": norms.hours, "capacity_factor": plant.load_factor,
        "auxiliary_share": plant.auxiliary, "useful_life": plant.life, "grant": plant.grant,
        "capital_cost": plant.capital_cost, "debt_share": norms.debt_share, "benchmark_rate": mean,
        "loan_spread": norms.loan_spread, "working_capital_spread": norms.working_capital_spread,
        "loan_years": norms.loan_years, "post_tax_roe": norms.roe, "mat_years": norms.mat_years,
        "mat_rate": book.rates["mat"], "corporate_tax_rate": book.rates["corporate_tax"],
        "depreciation_limit": 0.9, "depreciation_rate": norms.depreciation_rate,
        "depreciation_years": norms.loan_years, "first_year_om": sheet.cells["first_om"],
        "om_escalation": norms.om_escalation, "om_months": 1, "spares_share": 0.15,
        "receivable_months": RECEIVABLES[norms.receivables][2] * 12,
    }  # fmt: skip
    if fuel := plant.fuel:
        inputs |= {"heat_rate": fuel.heat_rate, "calorific_value": fuel.calorific_value}
        inputs |= {"fuel_price": fuel.price, "fuel_escalation": fuel.escalation}
        inputs |= {"fuel_stock_months": fuel.stock_months}
    if plant.stabilises:
        inputs |= {"stabilising_capacity_factor": 0.6, "stabilised_capacity_factor": 0.7}
    if norms.tax_depreciation:
        inputs |= {"tax_depreciation_rate": norms.tax_depreciation}
        inputs |= {"additional_depreciation": 0.2, "book_depreciation_rate": 0.0528}
    levelising = "by_energy" if norms.by_energy else "by_factor"
    conventions = Conventions(
        repayment=norms.repayment,
        interest_on=f"{norms.interest_on}_balance",
        receivables_on="yearly_cost" if norms.receivables_on == "cost" else "levelised_tariff",
        equity_tax="grossed_up" if norms.grossed_up else "added",
        levelising=levelising,
        benefit_levelising=levelising,
        benefit_first_year="half" if norms.half_first_year else "full",
    )
    return Case(plant.technology, inputs, conventions)


@pytest.mark.parametrize("seed", range(25))
def test_both_give_the_same_tariff(seed):
    book = calculate(draw_norms(Random(seed)))
    # The model carries rates unrounded; some spreadsheets type them in as printed.
    within = TOLERANCE if book.norms.rates_typed else 1e-8
    for sheet in book.sheets:
        values = solve(case_of(book, sheet))
        assert values[Ref("levelised_tariff")] == pytest.approx(sheet.cells["tariff"], abs=within)
        if book.norms.tax_depreciation:
            benefit = values[Ref("depreciation_benefit")]
            assert benefit == pytest.approx(sheet.cells["benefit"], abs=within)
