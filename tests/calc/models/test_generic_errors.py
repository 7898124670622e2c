"""Errors in a generic order are found once, at their root, with their worth."""

import pytest

from tests.small_orders import (
    NORMS,
    Plant,
    annexure,
    assumptions,
    audited,
    roots,
    schedule,
    verdicts,
)

WIND = Plant()


def root_of(result):
    (root,) = [check for check in result.checks if check.is_root]
    return root


def test_a_clean_order_passes_whole():
    result = audited(NORMS, *annexure(WIND))
    assert {check.verdict for check in result.checks} <= {"agrees", "rounding"}
    assert len(result.checks) > 250
    assert result.cases[0].recomputed == pytest.approx(WIND.tariff, abs=1e-4)


@pytest.mark.parametrize("paise", [-1, 1])
def test_one_paisa_in_a_tariff_does_not_pass(paise):
    plant = WIND.but(cost=641.5)
    assert abs(plant.tariff - round(plant.tariff, 2)) < 0.003
    result = audited(NORMS, *annexure(plant, tariff=round(plant.tariff, 2) + paise / 100))
    assert roots(result) == [("levelised_tariff", None)]


def test_a_row_worked_at_another_rate_is_one_finding_that_names_the_rate():
    wrong = WIND.but(escalation=0.0484)
    result = audited(NORMS, *annexure(wrong, inputs=assumptions(WIND)))
    root = root_of(result)
    assert (root.figure.quantity, root.figure.year) == ("om", 2)
    assert "4.84%" in root.hypothesis
    assert root.tariff_impact == pytest.approx(wrong.tariff - WIND.tariff, abs=0.001)
    (tariff,) = [c for c in result.checks if c.figure.quantity == "levelised_tariff"]
    assert (tariff.verdict, tariff.caused_by) == ("discrepancy", root.figure.id)


def test_a_missed_step_in_the_return_on_equity():
    wrong = WIND.but(later_roe=WIND.early_roe)
    root = root_of(audited(NORMS, *annexure(wrong, inputs=assumptions(WIND))))
    assert (root.figure.quantity, root.figure.year) == ("return_on_equity", 21)


def test_forgotten_auxiliary_consumption():
    root = root_of(audited(NORMS, *annexure(WIND.but(auxiliary=0), inputs=assumptions(WIND))))
    assert root.figure.quantity == "net_generation"
    assert "auxiliary" in root.hypothesis


def test_a_misprint_that_no_sum_uses_has_no_effect_on_the_verdicts_after_it():
    years = schedule(WIND)
    years[4][8] = "23.00"
    result = audited(NORMS, *annexure(WIND, years=years))
    assert roots(result) == [("depreciation", 7)]
    assert verdicts(result, "fixed_cost") <= {"agrees", "rounding"}


def test_an_annexure_that_departs_from_the_order_s_own_ruling():
    ruling = "O&M expenses shall be escalated at 4.25% a year."
    result = audited(NORMS, ruling, *annexure(WIND))
    assert roots(result) == [("om_escalation", None)]
    assert result.cases[0].recomputed == pytest.approx(WIND.but(escalation=0.0425).tariff, abs=1e-3)


def test_a_summary_that_differs_from_its_annexure():
    summary = [["Technology", "Levelised tariff (Rs/kWh)"], ["Wind", f"{WIND.tariff + 0.27:.2f}"]]
    root = root_of(audited(NORMS, summary, *annexure(WIND)))
    assert root.figure.place == "summary"
    assert root.tariff_impact == pytest.approx(0.27, abs=0.005)
    assert root.rupees_per_mw_year == pytest.approx(root.tariff_impact * 8760 * 280 * 0.99)


def test_a_hypothesis_explains_an_error_but_does_not_excuse_it():
    short = WIND.but(horizon=15)
    root = root_of(audited(NORMS, *annexure(WIND, tariff=short.tariff)))
    assert root.verdict == "discrepancy"
    assert root.hypothesis == "levelising over 15 of the 25 years"


def test_a_wrong_tariff_is_found_with_no_schedule():
    result = audited(NORMS, *annexure(WIND, years=[], tariff=WIND.tariff + 0.2))
    assert roots(result) == [("levelised_tariff", None)]


def test_a_row_that_is_set_aside_hides_no_slip_in_the_row_that_it_was_taken_for():
    years = schedule(WIND)
    years[3][12] = "41.05"
    fortnight = [f"{om / 24:.2f}" for om in WIND.rows()["om"]]
    years.insert(3, ["O&M for a fortnight", "Rs lakh", *fortnight])
    root = root_of(audited(NORMS, *annexure(WIND, years=years)))
    assert (root.figure.value, root.figure.year) == (41.05, 11)


def test_a_finding_cites_its_annexure_case_row_and_working():
    years = schedule(WIND)
    years[4][8] = "23.00"
    root = root_of(audited(NORMS, *annexure(WIND, years=years)))
    assert (root.figure.paragraph, root.pinned) == ("Annexure 1", True)
    assert root.explanation.startswith(
        "In Annexure 1 (page 4), the depreciation in year 7 for Wind Power is printed as "
        "Rs 23.00 lakh, but recomputes to Rs "
    )
    assert "The working is capital cost net of grant × depreciation rate: " in root.explanation


def test_a_slip_in_a_tariff_that_has_no_annexure_is_not_said_to_have_no_effect():
    head = ["Technology", "Fixed cost (Rs/kWh)", "Variable cost (Rs/kWh)", "Tariff (Rs/kWh)"]
    rows = [["Biogas", "4.74", "5.80", "10.45"], ["Gasifier", "3.53", "5.63", "9.16"]]
    root = root_of(audited(NORMS, [head, *rows], *annexure(WIND)))
    assert root.tariff_impact == pytest.approx(-0.09)
