import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tariffaudit
from tariffaudit import Project, Refused, load_case

EXAMPLES = Path(__file__).parents[3] / "examples"
HYDRO = load_case(EXAMPLES / "mangdechhu.toml")
WIND = load_case(EXAMPLES / "wind_farm.toml")
ZONE_1 = load_case(EXAMPLES / "wind_zone_1.toml")
TOWER = load_case(EXAMPLES / "csp_tower.toml")


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, tariffaudit; print({'pandas', 'numpy', 'calc', 'duckdb'} & {*sys.modules})"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "set()"
    assert all(hasattr(tariffaudit, name) for name in tariffaudit.__all__)


@pytest.mark.parametrize(
    ("file", "changes", "quantity", "printed"),
    [
        ("mangdechhu.toml", {}, "levelised_tariff", "1.9591"),
        ("mangdechhu.toml", {"discount_rate": "16%"}, "levelised_tariff", "2.0206"),
        ("mangdechhu.toml", {}, "break_even_tariff", "2.3047"),
        ("wind_zone_1.toml", {}, "levelised_tariff", "5.55"),
        ("wind_zone_1.toml", {}, "depreciation_benefit", "0.62"),
        ("car_loan.toml", {}, "annuity_factor", "0.2672"),
        ("wind_farm.toml", {}, "loan_payment", "28.87"),
        ("gas_plant.csv", {}, "project_irr", "27.01"),
        ("gas_plant.csv", {}, "equity_irr", "37.19"),
        ("gas_plant.csv", {"debt_share": "70%"}, "equity_irr", "49.70"),
        ("csp_tower.toml", {}, "budget_tax_credit", "41.8"),
        ("csp_tower.toml", {"lcoe": "$104.6/MWh"}, "peak_tariff", "158.3"),
    ],
)
def test_the_examples(file, changes, quantity, printed):
    value = load_case(EXAMPLES / file).set(changes).value(quantity)
    assert f"{value:.{len(printed.partition('.')[2])}f}" == printed


def typed(value, choices):
    return st.sampled_from([form.format(value * factor) for form, factor in choices.items()])


@settings(max_examples=25)
@given(st.data(), st.floats(100, 500), st.floats(4, 8), st.floats(1, 15))
def test_units_do_not_change_results(data, crore, rupees, percent):
    money = {"Rs {} crore": 1, "{} lakhs": 100, "INR {} million": 10, "₹{}": 1e7, "{} Cr.": 1}
    price = {"{} Rs/kWh": 1, "{} paise per unit": 100, "Rs. {}/MWh": 1000}
    rate = {"{}%": 1, "{} bps": 100, "{} fraction": 0.01, "{} per cent p.a.": 1}
    other = WIND.set(
        project_cost=data.draw(typed(crore, money)),
        tariff=data.draw(typed(rupees, price)),
        loan_rate=data.draw(typed(percent, rate)),
        capacity=data.draw(typed(56, {"{} MW": 1, "{:,} kW": 1000})),
    )
    usual = WIND.set(
        project_cost=f"{crore} crore", tariff=f"Rs {rupees}/kWh", loan_rate=f"{percent}%"
    )
    assert other.value("equity_irr") == pytest.approx(usual.value("equity_irr"))


def test_a_tariff_does_not_depend_on_the_size_of_the_plant():
    larger = ZONE_1.set(capacity="x250").value("levelised_tariff")
    assert larger == pytest.approx(ZONE_1.value("levelised_tariff"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loan_rate": 0.125}, 'loan_rate: 0.125 is ambiguous; write "12.5%"'),
        ({"loan_rate": "12.5"}, 'write "12.5%"'),
        ({"loan_rate": "12,5%"}, "decimal point"),
        ({"project_cost": 340}, "needs its unit"),
        ({"project_cost": "340 MW"}, "no unit of it; use Rs"),
        ({"project_cost": "US$ 40 million"}, "not converted"),
        ({"capital_cost": "Rs 340 crore"}, "the key is project_cost"),
        ({"lone_rate": "9%"}, "lone_rate: unknown key; did you mean loan_rate"),
        ({"npv": "Rs 1 crore"}, "worked out"),
        ({"capacity_factor": "130%"}, "130% is impossible; it must be above 0% and at most 100%"),
        ({"capacity": "-5 MW"}, "impossible"),
        ({"useful_life": 12.5}, "whole number"),
        ({"useful_life": True}, "give one value"),
        ({"useful_life": float("nan")}, "no number"),
        ({"useful_life": 8}, "outlast the plant"),
        ({"debt_share": "70:30"}, "give the debt alone"),
        ({"design_energy": "900 MU"}, "cannot make that much"),
        ({"construction": ["50%", "40%"]}, "add up to 90%"),
        ({"interest_on": "closing"}, "use mean_balance or opening_balance"),
        ({"loan_rate": "9%", "Interest rate": "8%"}, "given twice"),
        ({"loan_spread": "3%"}, "set loan_rate instead, or also benchmark_rate"),
        ({"land_cost": "x2"}, "no value to multiply"),
    ],
)
def test_a_refusal_names_the_file_the_key_and_a_remedy(changes, message):
    with pytest.raises(Refused, match=message) as refusal:
        WIND.set(changes)
    assert refusal.value.name.endswith("wind_farm.toml")


def test_a_missing_input_is_named_with_its_alternative():
    with pytest.raises(Refused, match=r"needs .*capital_cost \(or project_cost\)"):
        Project.of(capacity="1 MW", useful_life=20).summary()


def test_an_override_is_not_hidden_by_a_given_value():
    per_mw = WIND.set(capital_cost="Rs 5 crore/MW")
    assert per_mw.value("project_cost") == pytest.approx(280)
    assert "project_cost is dropped" in per_mw.remarks()[0]
    assert WIND.value("project_cost") == pytest.approx(340)


def test_assumptions_are_told():
    assert WIND.remarks() == [
        "Assumed: hours = 8760 hours; om_escalation = 0%; first_year_om = 0 Rs lakh/MW."
    ]
    assert WIND.inputs().loc["hours", "origin"] == "assumed"
    assert HYDRO.remarks() == []


def test_schedules():
    first = HYDRO.schedule().loc[1]
    assert round(first["fixed_cost (Nu million)"], 2) == 5934.66
    flows = HYDRO.using("cost-benefit").schedule()
    assert list(flows.index) == [*range(-7, 0), *range(1, 36)]
    assert flows["discounted_net_benefit (Nu million)"].sum() == pytest.approx(HYDRO.value("npv"))
    assert WIND.using("loan").schedule()["annuity_balance (Rs crore)"].iloc[-1] == 0


def test_a_summary_says_where_there_is_no_single_irr():
    poor = HYDRO.using("cost-benefit").set(tariff="Nu 1/kWh")
    assert "3 IRRs" in poor.summary().loc["irr", "note"]
    assert np.isnan(poor.summary().loc["irr", "value"])
    with pytest.raises(Refused, match="3 IRRs"):
        poor.value("irr")
    assert list(WIND.sweep(debt_share="0,50,70,100%")["note"].str.contains("no IRR")) == [
        0,
        0,
        0,
        1,
    ]


def test_a_sweep_over_two_inputs():
    frame = HYDRO.sweep(discount_rate="12%:16%:2%", cost_overrun=[0, "55%"])
    assert frame.iloc[:, :2].to_numpy().tolist() == [[r, c] for r in (12, 14, 16) for c in (0, 55)]
    for rate, overrun, tariff in frame.itertuples(index=False):
        single = HYDRO.set(discount_rate=f"{rate}%", cost_overrun=f"{overrun}%")
        assert tariff == pytest.approx(single.value("levelised_tariff"))


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ({"debt_share": "50%:150%:25%"}, "125% is impossible"),
        ({"debt_share": "50%:10%:5%"}, "step"),
        ({"debt_share": "0%:100%:0.000001%"}, "larger step"),
        ({"loan_years": "20,30"}, "outlast"),
        ({"capacity": "1,000 MW"}, "ambiguous"),
        ({"mat_rate": "8,9%"}, "no bearing"),
        ({"repayment": "equal"}, "only a number"),
        ({}, "nothing to sweep"),
    ],
)
def test_a_bad_sweep_is_refused(axes, message):
    with pytest.raises(Refused, match=message):
        WIND.sweep(axes)


def test_cases_from_a_frame():
    cases = pd.DataFrame({"tariff (paise/kWh)": [450, 500], "loan_years": [10, 12]}, ["a", "b"])
    found = WIND.evaluate(cases)
    assert found.loc["a", "equity_irr (%)"] == pytest.approx(WIND.value("equity_irr"))
    with pytest.raises(Refused, match="needs a unit"):
        WIND.evaluate(pd.DataFrame({"loan_rate": [0.1]}))
    with pytest.raises(Refused, match="impossible"):
        WIND.evaluate(pd.DataFrame({"loan_rate (%)": [9, None]}))


def test_sensitivity_and_its_chart():
    frame = HYDRO.sensitivity()
    assert list(frame.index[:2]) == ["design_energy", "project_cost"]
    dearer = HYDRO.set(loan_rate="11%").value("levelised_tariff")
    assert frame.loc["loan_rate", "result_at_high"] == pytest.approx(dearer)
    chart = ElementTree.fromstring(tariffaudit.sensitivity_svg(frame, "<script>&\x1b"))
    assert "<script>&\\x1b" in [element.text for element in chart]


def test_sensitivity_stays_within_what_is_possible():
    frame = WIND.set(capacity_factor="95%", loan_years=25).sensitivity("equity_irr")
    assert list(frame.loc[["capacity_factor", "loan_years"], "high"]) == [95, 25]


def test_incentives_are_ranked_and_equal_ones_share_a_rank():
    frame = TOWER.incentives().set_index("incentive")
    assert list(frame["rank"]) == [1, 2, 2, 2, 2] and frame.index[0] == "viability_gap_funding"
    assert list(frame["present_cost (US$ million)"]) == pytest.approx([104.088] * 5)
    with pytest.raises(Refused, match="add a budget"):
        ZONE_1.incentives()
    with pytest.raises(Refused, match="emission_factor"):
        ZONE_1.set(carbon_price="Rs 500/t").incentives()
