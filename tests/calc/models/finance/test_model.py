from dataclasses import replace
from typing import get_args, get_type_hints

import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calc.formulas.expr import Ref
from calc.models.cost_plus.formulas import OPTIONAL
from calc.models.finance.lcoe import INCENTIVES
from calc.models.finance.limits import INPUTS
from calc.models.finance.model import defaults, form_of, formulas, plan, solve
from calc.models.finance.quantities import QUANTITIES
from calc.models.finance.sweep import sweep
from calc.records.case import Conventions

HYDRO = {
    "capacity": 100, "capital_cost": 800, "capacity_factor": 0.5, "auxiliary_share": 0.01,
    "free_power_share": 0.12, "land_cost": 900, "resettlement_cost": 500, "useful_life": 30,
    "debt_share": 0.7, "loan_rate": 0.1, "loan_years": 12, "post_tax_roe": 0.15, "mat_rate": 0.2,
    "mat_years": 10, "corporate_tax_rate": 0.3, "depreciation_rate": 0.05, "depreciation_years": 12,
    "om_share": 0.02, "om_escalation": 0.04, "om_months": 1, "spares_share": 0.15,
    "receivable_months": 2, "working_capital_rate": 0.12, "emission_factor": 0.8,
}  # fmt: skip
FUEL = {"heat_rate": 2000, "calorific_value": 8500, "fuel_price": 8000, "fuel_escalation": 0.03}

plants = st.builds(
    lambda drawn, fuel: HYDRO | drawn | fuel,
    st.fixed_dictionaries(
        {
            "capital_cost": st.floats(200, 2000),
            "capacity_factor": st.floats(0.15, 0.9),
            "useful_life": st.sampled_from([15, 40]),
            "debt_share": st.floats(0.1, 0.9),
            "loan_rate": st.floats(0.01, 0.2),
            "om_escalation": st.floats(0, 0.05),
        }
    ),
    st.sampled_from([{}, FUEL]),
)
conventions = st.builds(
    Conventions,
    **{name: st.sampled_from(get_args(hint)) for name, hint in get_type_hints(Conventions).items()},
)
few = settings(max_examples=15)


def prepared(named, chosen):
    inputs = {k if isinstance(k, Ref) else Ref(k): float(v) for k, v in named.items()}
    return form_of(inputs, chosen), inputs | defaults(inputs)


class Solved:
    def __init__(self, named, chosen=None):
        self.form, self.inputs = prepared(named, chosen or Conventions())

    def __getitem__(self, name):
        return solve(self.form, self.inputs, (Ref(name),)).values[Ref(name)]

    def row(self, name):
        keys = sorted((k for k in formulas(self.form) if k.quantity == name), key=lambda k: k.year)
        values = solve(self.form, self.inputs, tuple(keys)).values
        return np.array([values[key] for key in keys])


@few
@given(plants, conventions, st.sampled_from([{}, {"decommissioning_share": 0.3}]))
def test_the_levelised_tariff_recovers_the_present_value_of_cost(plant, chosen, more):
    # A tariff on the first year's fuel leaves its escalation to be passed through.
    case = Solved(plant | more, replace(chosen, fuel_in_tariff="levelised"))
    cost = case.row("total_cost" if "heat_rate" in plant else "fixed_cost")
    revenue = case["levelised_tariff"] * case.row("net_generation") * 10
    rate = case["discount_rate"]
    assert npf.npv(rate, revenue) == pytest.approx(npf.npv(rate, cost))


def test_with_falling_output_only_weighting_by_energy_recovers_it():
    def shortfall(weighting):
        case = Solved(HYDRO | {"degradation": 0.01}, Conventions(levelising=weighting))
        gap = case.row("fixed_cost") - case["levelised_tariff"] * case.row("net_generation") * 10
        return npf.npv(case["discount_rate"], gap)

    assert shortfall("by_energy") == pytest.approx(0, abs=1e-6)
    assert abs(shortfall("by_factor")) > 1


@pytest.mark.parametrize("land", ["base", "limit"])
def test_depreciation_stops_at_the_limit_of_cost_less_land_and_repays_the_loan(land):
    case = Solved(HYDRO, Conventions(land_excluded_from=land, repayment="depreciation"))
    assert case.row("depreciation").sum() == pytest.approx(0.9 * (80_000 - 900))
    assert case.row("depreciation")[0] == pytest.approx(0.05 * (80_000 - 900 * (land == "base")))
    assert case.row("repayment").sum() == pytest.approx(0.7 * 80_000)


def test_the_parts_of_a_tariff_add_up_to_it():
    case = Solved(HYDRO | {"decommissioning_share": 0.5}, Conventions(equity_tax="added"))
    parts = "om depreciation loan_interest working_capital_interest return_on_equity income_tax"
    total = sum(case[f"levelised_{name}"] for name in [*parts.split(), "decommissioning"])
    assert total == pytest.approx(case["levelised_tariff"])


@few
@given(plants, st.sampled_from([(1.0,), (0.2, 0.0, 0.5, 0.3)]))
def test_cost_benefit_agrees_with_numpy_financial(plant, shares):
    plant = plant | {Ref("construction_share", t - len(shares)): s for t, s in enumerate(shares)}
    case = Solved(plant | {"tariff": 30})
    flows, rate = case.row("net_benefit"), case["discount_rate"]
    assert case["npv"] == pytest.approx(npf.npv(rate, flows) * (1 + rate) ** len(shares))
    assert case["irr"] == pytest.approx(npf.irr(flows))
    assert Solved(plant | {"tariff": 30, "discount_rate": case["irr"]})["npv"] == pytest.approx(
        0, abs=1e-3
    )
    even = Solved(plant | {"tariff": case["break_even_tariff"]})
    assert even["npv"] == pytest.approx(0, abs=1e-5)
    assert even["benefit_cost_ratio"] == pytest.approx(1)


@few
@given(plants)
def test_debt_raises_the_equity_irr_only_if_it_costs_less_than_the_project_earns(plant):
    case = Solved(plant | {"tariff": 20, "om_escalation": 0})
    flows = case.row("operating_surplus")
    assert case["project_npv"] == pytest.approx(npf.npv(case["discount_rate"], flows))
    assert case["equity_irr"] == pytest.approx(npf.irr(case.row("equity_cash_flow")))
    assert (case["equity_irr"] > case["project_irr"]) == (case["project_irr"] > case["loan_rate"])


@few
@given(plants)
def test_the_lcoe_recovers_the_present_value_of_cost(plant):
    case = Solved(plant)
    gap = case.row("annual_cost") - case["lcoe"] * case.row("net_generation") * 10
    assert npf.npv(case["discount_rate"], gap) == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("name", INCENTIVES)
def test_the_level_that_a_budget_buys_costs_the_budget(name):
    bought = Solved(HYDRO | {"budget": 5000})
    given_it = Solved(HYDRO | {name: bought[f"budget_{name}"]})
    assert given_it[f"{name}_cost"] == pytest.approx(5000)
    assert given_it["lcoe_with_incentives"] == pytest.approx(bought[f"lcoe_with_budget_{name}"])


def test_no_budget_buys_more_than_all_the_interest():
    case = Solved(HYDRO | {"budget_share": 0.9})
    assert case["budget_interest_subsidy"] == 0.1
    assert case["budget_interest_subsidy_cost"] < case["budget"]


def test_a_grant_and_a_subsidy_together_are_a_smaller_loan_at_a_lower_rate():
    plant = HYDRO | {"working_capital_rate": 0, "discount_rate": 0.1}
    aided = Solved(plant | {"viability_gap_funding": 0.25, "interest_subsidy": 0.03})
    rebuilt = Solved(plant | {"grant": 200, "loan_rate": 0.07})
    assert aided["lcoe_with_incentives"] == pytest.approx(rebuilt["lcoe"])


def test_the_peak_tariff_makes_up_for_the_off_peak_hours():
    case = Solved(HYDRO | {"peak_hours": 4, "off_peak_hours": 8, "off_peak_tariff": 1})
    assert (4 * case["peak_tariff"] + 8) / 12 == pytest.approx(case["lcoe"])


def test_without_a_life_nothing_yearly_is_guessed():
    form, inputs = prepared({k: v for k, v in HYDRO.items() if k != "useful_life"}, Conventions())
    for name in ("levelised_tariff", "npv", "lcoe", "project_irr"):
        assert Ref("useful_life") in plan(form, frozenset(inputs), (Ref(name),)).missing
    assert not plan(form, frozenset(inputs), (Ref("loan_payment"),)).missing


@pytest.mark.parametrize("has", [(), OPTIONAL])
def test_every_quantity_has_a_label_and_every_input_has_limits(has):
    form, _ = prepared(dict.fromkeys(has, 1) | {"useful_life": 3}, Conventions())
    model = formulas(form)
    inputs = {key for formula in model.values() for key in formula.refs()} - model.keys()
    assert {key.quantity for key in inputs} <= INPUTS.keys() <= QUANTITIES.keys()
    assert {key.quantity for key in model} <= QUANTITIES.keys()


@settings(max_examples=8)
@given(plants, conventions)
def test_a_sweep_gives_what_single_cases_give(plant, chosen):
    form, inputs = prepared(plant | {"tariff": 9}, chosen)
    varied = {
        Ref("loan_rate"): np.array([0.0, 0.08, 0.15]),
        Ref("loan_years"): np.array([5.0, 10.0, 12.0]),
        Ref("capacity_factor"): np.array([0.3, 0.5, 0.7]),
    }
    wanted = tuple(map(Ref, ("levelised_tariff", "npv", "irr", "equity_irr", "lcoe", "debt")))
    swept = sweep(form, inputs, varied, wanted)
    for row in range(3):
        single = solve(form, inputs | {k: float(v[row]) for k, v in varied.items()}, wanted).values
        expected = [single[key] for key in wanted]
        assert [swept[key][row] for key in wanted] == pytest.approx(expected, nan_ok=True)


def test_a_sweep_keeps_its_order_across_blocks_and_lives():
    form, inputs = prepared(HYDRO, Conventions())
    cost, life = np.linspace(500, 900, 20_001), np.resize([20.0, 35.0], 20_001)
    tariff = Ref("levelised_tariff")
    swept = sweep(form, inputs, {Ref("capital_cost"): cost, Ref("useful_life"): life}, (tariff,))
    for row in (0, 1, 9_999, 10_000, 10_002, 19_999, 20_000):
        single = Solved(HYDRO | {"capital_cost": cost[row], "useful_life": life[row]})
        assert swept[tariff][row] == pytest.approx(single["levelised_tariff"])
