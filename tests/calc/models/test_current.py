from dataclasses import replace
from datetime import date

import pytest

from calc.models.cost_plus.current import current_tariff
from calc.models.cost_plus.solve import levelised_tariff
from calc.records.case import Case, IndexRule
from calc.records.series import IndexValue, Indices
from tests.extractors.orders.rates.support import PRICES, RATES

INPUTS = {
    "capacity": 1, "hours": 8766, "capacity_factor": 0.4, "useful_life": 25, "capital_cost": 900,
    "debt_share": 0.7, "loan_years": 15, "benchmark_rate": 0.08, "loan_spread": 0.02,
    "working_capital_spread": 0.0325, "post_tax_roe": 0.14, "mat_rate": 0.1747, "mat_years": 20,
    "corporate_tax_rate": 0.3494, "depreciation_limit": 0.9, "depreciation_rate": 0.0467,
    "depreciation_years": 15, "first_year_om": 30, "om_escalation": 0.05, "om_months": 1,
    "spares_share": 0.15, "receivable_months": 1.5,
}  # fmt: skip
MCLR, BASE_RATE = {"series": "sbi/mclr/1y"}, {"series": "sbi/base_rate"}
SIX_MONTHS = IndexRule("monthly_mean", MCLR | {"months": 6})
INFLATION = IndexRule("inflation", {"wpi_weight": 0.3, "cpi_weight": 0.7, "years": 1})


def current(rule, as_of=None, values=RATES + PRICES, name="benchmark_rate"):
    return current_tariff(Case("hydro", INPUTS, rules={name: rule}), Indices.of(values), as_of)


@pytest.mark.parametrize(
    ("rule", "as_of", "rate", "used"),
    [
        (SIX_MONTHS, None, 8.9917, date(2025, 3, 15)),
        (SIX_MONTHS, date(2024, 9, 14), 8.75, date(2024, 8, 15)),
        (IndexRule("first_of_april", MCLR), date(2024, 3, 31), 8.5, date(2023, 4, 1)),
        (IndexRule("latest", MCLR), date(2024, 7, 20), 8.85, date(2024, 7, 20)),
        (IndexRule("day_weighted", BASE_RATE), date(2016, 2, 22), 9.5633, date(2016, 2, 22)),
    ],
)
def test_each_rule_gives_its_benchmark(rule, as_of, rate, used):
    found = current(rule, as_of)
    assert found.case.inputs["benchmark_rate"] * 100 == pytest.approx(rate, abs=1e-4)
    assert found.as_of == used
    assert found.tariff == levelised_tariff(found.case)


def test_a_new_row_changes_the_tariff():
    later = current(SIX_MONTHS, values=[*RATES, IndexValue("sbi/mclr/1y", date(2025, 4, 15), 9.6)])
    assert later.tariff > current(SIX_MONTHS).tariff
    assert later.as_of == date(2025, 4, 15)


def test_a_series_is_not_carried_past_its_end_in_silence():
    found = current(SIX_MONTHS, date(2027, 1, 1))
    assert found.as_of == date(2025, 3, 15)
    assert "ends on 2025-04-14" in found.note


def test_a_hole_in_the_window_is_named():
    found = current(SIX_MONTHS, values=[*RATES, IndexValue("sbi/mclr/1y", date(2025, 9, 15), 8.75)])
    assert "gap" in found.note


def test_without_the_series_the_order_s_value_stays():
    found = current(SIX_MONTHS, values=[])
    assert (found.case.inputs, found.as_of) == (INPUTS, None)
    assert "we lack the SBI one-year MCLR" in found.note


def test_a_case_without_rules_is_unchanged():
    case = Case("hydro", INPUTS)
    assert current_tariff(case, Indices.of(RATES))[:3] == (case, levelised_tariff(case), None)


def test_inflation_is_of_the_last_whole_year():
    found = current(INFLATION, name="om_escalation")
    expected = 0.3 * (136.2 / 131.4 - 1) + 0.7 * (122.25 / 116.25 - 1)
    assert found.case.inputs["om_escalation"] == pytest.approx(expected)
    assert found.as_of == date(2023, 3, 31)


def test_a_year_counts_only_once_its_last_month_is_out():
    assert current(INFLATION, date(2023, 4, 10), name="om_escalation").as_of == date(2022, 3, 31)


def test_a_change_of_base_is_bridged_by_its_link():
    rule = replace(INFLATION, terms={"cpi_weight": 1.0, "efficiency_factor": 0.01})
    found = current(rule, date(2021, 6, 1), name="om_escalation")
    linked = (sum(range(316, 321)) + 2.88 * sum(110 + 0.5 * n for n in range(7))) / 12
    assert found.case.inputs["om_escalation"] == pytest.approx(linked / 309.5 - 1.01)
