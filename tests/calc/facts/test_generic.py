from calc.facts.find import facts_of
from tests.small_orders import NORMS, Plant, annexure, read

WIND = Plant(life=20)
TARIFF = round(WIND.tariff, 2)


def facts(*blocks):
    return {(f.key.category, f.key.head): (f.value, f.unit) for f in facts_of(read(*blocks))}


def test_each_case_has_its_tariff_costs_and_rates():
    found = facts(NORMS, *annexure(WIND))
    assert found["Wind Power", "levelised_tariff"] == (TARIFF, "Rs/kWh")
    assert found["Wind Power", "capital_cost_per_mw"] == (6.4, "Rs crore/MW")
    assert found["Wind Power", "loan_rate"] == (10.85, "%")
    assert found["Wind Power", "return_rate"] == (14, "%")


def test_the_summary_has_what_is_payable_and_a_comparison_has_nothing():
    head = ["Technology", "Levelised tariff (paise/kWh)"]
    summary = [head, ["Wind", f"{TARIFF * 100 + 5:.0f}"], ["Biogas", "812"]]
    elsewhere = ["Other commissions have allowed these tariffs:", [head, ["Solar PV", "301"]]]
    found = facts(NORMS, *elsewhere, "We approve:", summary, *annexure(WIND))
    assert {case: value for (case, head), (value, _) in found.items() if "tariff" in head} == {
        "Wind Power": round(TARIFF + 0.05, 2),
        "Biogas": 8.12,
    }


def test_of_two_sums_in_an_annexure_the_tariff_has_the_first_years_fuel():
    results = [
        ["Levelised cost of generation", "Rs/kWh", "12.40"],
        ["Variable cost", "Rs/kWh", "6.83"],
        ["Levelised fixed cost", "Rs/kWh", "3.28"],
        ["Levelised tariff", "Rs/kWh", "10.10"],
    ]
    found = facts(NORMS, *annexure(WIND, "Biomass")[:-1], "Results", results)
    assert found["Biomass", "levelised_tariff"] == (10.10, "Rs/kWh")
