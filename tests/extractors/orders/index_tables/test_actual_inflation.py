import pytest

from tests.extractors.orders.rates.support import Audited, table

# The invented WPI rose by 3.65% in FY 2022-23, and the CPI-IW by 5.16%.
WEIGHTS = "Norms follow the WPI and the CPI in the ratio 30:70.\n\n"


@pytest.mark.parametrize(
    "text",
    [
        "The actual inflation rate of the year 2022-23 is {}%.",
        "We apply the actual escalation of {}% in FY 2022-23 over FY 2021-22.",
        "Actual inflation is allowed at truing up. Inflation in 2022-23 was {}%.",
        table("Item | Value", "Norm | 120.00", "Actual inflation for 2022-23 | {}%"),
    ],
)
def test_a_result_with_no_working_is_recomputed(text):
    assert Audited(WEIGHTS + text.format("4.71")).passed == {4.71}
    wrong = Audited(WEIGHTS + text.format("4.17"))
    assert wrong.roots == [4.17]
    assert wrong.check(4.17).recomputed == pytest.approx(4.709, abs=0.001)


@pytest.mark.parametrize(
    "text",
    [
        "The escalation rate for 2022-23 is 5.90%.",
        "The actual inflation of the five years up to 2022-23 is 5.90%.",
        "The actual inflation in the CPI for 2022-23 is 5.90%.",
        "Despite the actual inflation, sales in 2022-23 rose by 5.90%.",
        "The actual inflation for 2024-25 is 5.90%.",
    ],
)
def test_other_rates_are_not_accused(text):
    assert Audited(WEIGHTS + text).roots == []


def test_without_weights_it_is_unchecked():
    check = Audited("The actual inflation for 2022-23 is 4.17%.").check(4.17)
    assert (check.verdict, check.reason) == ("unchecked", "we lack the WPI weight; the CPI weight")


def test_a_slip_that_is_repeated_and_applied_is_one_finding():
    applied = table(
        "Head | 2021-22 | Actual inflation | 2022-23",
        "Staff | 100.00 | 4.17% | 104.17",
        "Repairs | 200.00 | 4.17% | 208.34",
    )
    audited = Audited(f"{WEIGHTS}The actual inflation for 2022-23 is 4.17%.\n{applied}")
    assert audited.roots == [4.17]
    assert audited.check(208.34).recomputed == pytest.approx(209.42, abs=0.01)


@pytest.mark.parametrize(("rise", "roots"), [("3.65%", []), ("3.56%", [3.56])])
def test_a_row_of_growth_under_the_years_is_no_index(rise, roots):
    rows = ("2021-22 | 131.4 | 116.25", "2022-23 | 136.2 | 122.25")
    text = table("Year | WPI (%) | CPI (%)", *rows, f"Increase over 2021-22 | {rise} | 5.16%")
    audited = Audited(text)
    assert audited.roots == roots
    assert audited.check(5.16).verdict == "agrees"


def test_an_order_may_average_the_past_years():
    rule = "Norms follow the WPI and the CPI of the past five years in the ratio 30:70.\n\n"
    audited = Audited(rule + "The actual inflation for 2022-23 is 4.18%.")
    assert "the mean of the 5 years up to it" in audited.check(4.18).convention
