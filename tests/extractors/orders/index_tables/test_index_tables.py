"""The series here are invented; support.py lists their yearly means."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.formulas.expr import Key
from calc.records.series import IndexValue
from tests.extractors.orders.rates.support import PRICES, Audited, invented, table, turned

YEARLY = (
    "Year | WPI | % change | CPI-IW | % change | Weighted inflation (WPI 40%, CPI 60%)",
    "2017-18 | 112.20 | | 285.50 | | ",
    "2018-19 | 117.00 | 4.28 | 297.50 | 4.20 | 4.23",
    "2019-20 | {level} | {growth} | 309.50 | 4.03 | {weighted}",
    "Average | | {mean} | | 4.12 | {overall}",
)
RIGHT = {"level": "121.80", "growth": "4.10", "weighted": "4.06", "mean": "4.19", "overall": "4.15"}


def yearly(lay=table, **wrong):
    return lay(*YEARLY).format(**RIGHT | wrong)


def test_a_right_table_passes_throughout():
    audited = Audited(yearly())
    assert len(audited.checks) == 15
    assert not audited.valued("discrepancy", "unchecked")


def test_years_may_run_across():
    audited = Audited(yearly(turned))
    assert audited.passed >= {112.2, 309.5, 4.28, 4.03, 4.23, 4.06, 4.19, 4.15}


def test_a_misquoted_index_is_the_one_root():
    text = yearly(level="123.80", growth="5.81", weighted="4.74", mean="5.05", overall="4.49")
    audited = Audited(text)
    assert audited.roots == [123.8]
    assert audited.valued("discrepancy") == {123.8, 5.81, 4.74, 5.05, 4.49}


def test_growth_divided_by_the_later_year_is_named():
    audited = Audited(yearly(growth="3.94", weighted="4.00", mean="4.11", overall="4.11"))
    assert audited.roots == [3.94]
    assert "later value" in audited.check(3.94).hypothesis


def test_without_the_series_the_arithmetic_is_still_checked():
    audited = Audited(
        yearly(growth="4.60", weighted="4.26", mean="4.44", overall="4.25"), values=[]
    )
    assert audited.roots == [4.6]
    assert "WPI" in audited.check(117.0).reason


def test_a_table_of_another_index_accuses_nobody():
    rows = ("Year | WPI of diesel | Growth", "2018-19 | 97.1 | ", "2019-20 | 93.7 | -3.50%")
    audited = Audited(table(*rows))
    assert audited.valued("unchecked") == {97.1, 93.7}
    assert audited.passed == {-3.5}


def test_a_base_change_is_bridged_whatever_the_label_says():
    rows = ("Year | CPI (2016=100) | Growth", "2019-20 | 309.50 | ", "2021-22 | 334.80 | ")
    audited = Audited(table(*rows, "2022-23 | 352.08 | 5.16%"))
    assert audited.passed == {309.5, 334.8, 352.08, 5.16}
    assert "linked by 2.88" in audited.check(334.8).explanation


def test_a_table_may_change_base_partway():
    rows = ("Year | CPI-IW", "2018-19 | 297.50", "2019-20 | 309.50", "2021-22 | 116.25")
    assert Audited(table(*rows)).passed == {297.5, 309.5, 116.25}


def test_an_earlier_vintage_explains_a_value():
    revised = [*PRICES, IndexValue("wpi/2011-12/1000000000", date(2020, 3, 1), 130.0)]
    audited = Audited(yearly(), values=revised)
    assert audited.check(121.8).verdict == "explained"
    assert audited.roots == []


def test_a_year_that_was_not_over_when_the_order_was_written_is_not_judged():
    rows = ("Year | WPI", "2017-18 | 112.2", "2018-19 | 117.0", "2019-20 | 121.2")
    assert Audited(table(*rows), issued=date(2020, 3, 20)).valued("unchecked") == {121.2}
    assert Audited(table(*rows)).roots == [121.2]


SUMMED_UP = (
    "Year | WPI inflation | CPI inflation",
    "FY 2018-19 | 4.28% | 4.20%",
    "FY 2019-20 | 4.10% | 4.03%",
    "Average of two years | 4.19% | 4.12%",
    "Weight | 0.8 | 0.2",
    "Escalation factor | | {gross}%",
    "Efficiency factor | | 1.00%",
    "Escalation factor allowed | | {net}%",
)


@pytest.mark.parametrize(
    ("gross", "net", "roots"),
    [("4.18", "3.18", []), ("4.13", "3.13", [4.13]), ("4.18", "3.68", [3.68])],
)
def test_means_weights_and_efficiency_factor(gross, net, roots):
    audited = Audited(table(*SUMMED_UP).format(gross=gross, net=net))
    assert audited.roots == roots
    assert not audited.valued("unchecked")


def test_a_generic_order_defines_its_om_escalation_with_a_rule():
    rows = table(*SUMMED_UP).format(gross="4.18", net="3.18")
    audited = Audited(f"O&M expenses are escalated as follows.\n{rows}", "generic")
    key = Key("", "om_escalation")
    assert str(audited.sheet.nodes[key].inputs()[0]) == audited.check(3.18).step
    assert audited.sheet.nodes[key].rule.terms == {
        "wpi_weight": 0.8,
        "cpi_weight": 0.2,
        "efficiency_factor": 0.01,
        "years": 2,
        "growth": "yearly",
        "cpi": "cpi_iw",
    }
    assert key not in Audited(f"Fuel prices are indexed as follows.\n{rows}", "generic").sheet


def test_weights_are_taken_from_the_text_if_the_table_has_none():
    rows = ("Year | WPI growth | CPI growth | Escalation", "2019-20 | 4.10% | 4.03% | 4.05%")
    text = "Inflation is weighted between the CPI and the WPI in the ratio 70:30."
    assert 4.05 in Audited(text + table(*rows)).passed


def test_leaving_out_a_negative_year_is_explained_only_if_the_order_says_so():
    rows = table(
        "Year | WPI | Inflation",
        "2010-11 | 140.0 | ",
        "2011-12 | 147.0 | 5.00%",
        "2012-13 | 144.1 | -1.97%",
        "2013-14 | 154.2 | 7.01%",
        "Average | | 6.00%",
    )
    said = "A year of negative WPI inflation is left out of the average."
    assert Audited(said + rows).check(6.0).verdict == "explained"
    assert Audited(rows).roots == [6.0]


def test_a_column_of_five_year_means_is_not_taken_for_yearly_growth():
    rows = ("Year | WPI inflation", "2019-20 | 1.29%", "2020-21 | 2.39%", "2021-22 | 4.64%")
    assert Audited(table(*rows)).roots == []


def test_index_values_in_a_sentence():
    wording = "The WPI rose from 114.8 in April 2018 to {} in April 2019."
    assert Audited(wording.format("119.6")).passed == {114.8, 119.6}
    assert Audited(wording.format("121.6")).roots == [121.6]


@pytest.mark.parametrize(
    "text",
    [
        "The WPI of coal was 123.4 in April 2018 and 126.9 in April 2019.",
        "The norm of 150.5 for FY 2018-19 is linked to the WPI.",
        "With the WPI, sales of 240 MU in FY 2018-19 are escalated.",
        "The WPI of 4.10% and the CPI of 4.03% are below the 5.72% at 30:70 allowed earlier.",
    ],
)
def test_other_numbers_beside_an_index_s_name_accuse_nobody(text):
    assert Audited(text).roots == []


def test_weighted_inflation_in_a_sentence():
    wording = "WPI inflation of 2.00% and CPI inflation of 6.00%, weighted 30:70, give {}%."
    assert 4.8 in Audited(wording.format("4.80")).passed
    assert "swapping" in Audited(wording.format("3.20")).check(3.2).hypothesis


MONTHS = "Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec | Jan | Feb | Mar"


def months(first, step=0.4):
    return " | ".join(f"{first + step * n:.1f}" for n in range(12))


@pytest.mark.parametrize("lay", [table, turned])
def test_monthly_values_and_their_means(lay):
    rows = (
        f"Year | {MONTHS} | Average",
        f"2017-18 | {months(110)} | 112.2",
        f"2018-19 | {months(114.8).replace('115.6', '116.5')} | 117.0",
    )
    audited = Audited("Wholesale Price Index" + lay(*rows))
    assert len(audited.checks) == 26
    assert audited.roots == [116.5]
    assert audited.check(116.5).figure.period == "2018-06"


def test_months_listed_one_under_another():
    rows = ("Month | WPI | CPI", "Apr-18 | 114.8 | 292", "May-18 | 115.2 | 293")
    audited = Audited(table(*rows, "Jun-18 | 115.6 | 299", "Average | 115.2 | 294.67"))
    assert audited.roots == [299]
    assert 115.2 in audited.passed


def test_a_lost_minus_sign_is_unreadable():
    rows = ("Year | WPI | Growth", "2010-11 | 147.0 | ", "2011-12 | 144.1 | 1.97%")
    assert Audited(table(*rows)).check(1.97).verdict == "unreadable"


def test_commodity_indices_give_their_growth():
    series = "wpi/2011-12/1317000000"
    rows = (
        f"Index | Year | {MONTHS}",
        f"Electrical machinery | 2017-18 | {months(100, 1)}",
        f" | 2018-19 | {months(112, 1)}",
    )
    values = invented(series, date(2017, 4, 1), 100, 1, 24)
    audited = Audited(table(*rows), "generic", values=values)
    assert len(audited.passed) == 24
    formula = audited.sheet.nodes[Key("", "electrical_growth")].formula
    assert [found.quantity[-10:] for found in formula.refs()] == ["FY 2018-19", "FY 2017-18"]


CHAIN = (
    "Head | FY 2021-22 | Escalation rate | FY 2022-23 | Escalation rate | FY 2023-24",
    "Employees | 200.00 | 5.00% | 210.00 | 4.00% | 218.40",
    "Repairs | 80.00 | 5.00% | {} | 4.00% | {}",
    "Total | 280.00 | | 294.00 | | 305.76",
)


@pytest.mark.parametrize("lay", [table, turned])
def test_an_escalation_chain(lay):
    assert Audited(lay(*CHAIN).format("84.00", "87.36")).passed == {210, 218.4, 84, 87.36}
    wrong = Audited(lay(*CHAIN).format("88.20", "91.73"))
    assert wrong.roots == [88.2]
    assert "once too often" in wrong.check(88.2).hypothesis
    assert wrong.check(91.73).caused_by


def test_a_row_of_rates_applies_only_to_the_rows_that_follow_it():
    rows = (
        "Particulars | FY 2021-22 | FY 2022-23 | FY 2023-24",
        "Inflation (%) | | 5.00 | 4.00",
        "A&G expenses | 40.00 | 42.00 | 43.68",
        "Terminal benefits | 12.00 | 19.00 | 15.50",
    )
    audited = Audited(table(*rows))
    assert {check.figure.value for check in audited.checks} == audited.passed == {42, 43.68}


def test_amounts_that_do_not_follow_the_rate_are_no_chain():
    rows = ("Head | Claimed | Inflation | Approved", "Staff | 90.00 | 5.00% | 81.00")
    assert Audited(table(*rows, "Repairs | 30.00 | 5.00% | 28.50")).figures == ()


_CELLS = (
    "|||WPI|CPI|Growth|Average|Weight|Escalation rate|Efficiency factor|CPI:WPI 70:30|Steel index"
    "|2018-19|2019-20|2019|Apr-18|Apr|May|Jun|Jul|117.0|297.5|4.28%|30%|70%|0|-1.5|1O.2|8.65|30"
    "|MCLR|Days|Spread|Interest on loan (%)|15.06.2024|15.07.2024|RoE grossed up (%)|Tax rate"
)
_ROWS = st.lists(st.lists(st.sampled_from(_CELLS.split("|")), min_size=5, max_size=5), min_size=2)


@given(_ROWS, st.sampled_from(["generic", "retail"]))
def test_any_jumble_of_cells_is_read_without_a_crash(rows, kind):
    audited = Audited(table(*("|".join(row) for row in rows)), kind)
    assert len({check.figure.id for check in audited.checks}) == len(audited.checks)
