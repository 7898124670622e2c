"""The series are invented: the WPI grows by 4.28, 4.10, 3.94, 3.79 and 3.65% from FY 2018-19."""

import pytest

from calc.formulas.expr import Key
from calc.records.rulebook import Norm
from tests.extractors.orders.rates.support import Audited, table

WEIGHTS = {
    "wpi_weight": Norm(0.3, "%", "Regulation 5"),
    "cpi_weight": Norm(0.7, "%", "Regulation 5"),
}


def test_a_slip_is_found_in_a_table_that_changes_base():
    rows = ("Year | CPI-IW", "2018-19 | 299.50", "2019-20 | 309.50", "2021-22 | 116.25")
    assert Audited(table(*rows)).roots == [299.5]


def test_a_year_in_which_both_indices_differ_may_be_an_estimate():
    rows = ("Year | WPI | CPI-IW", "2017-18 | 112.20 | 285.50", "2018-19 | 117.00 | 297.50")
    assert Audited(table(*rows, "2019-20 | 122.85 | 309.50")).roots == [122.85]
    assert Audited(table(*rows, "2019-20 | 122.85 | 312.38")).roots == []


@pytest.mark.parametrize(("rate", "verdict"), [(4.05, "agrees"), (4.55, "unchecked")])
def test_the_rulebook_fills_in_a_tables_weights_but_cannot_accuse(rate, verdict):
    rows = ("Year | WPI growth | CPI growth | Escalation", f"2019-20 | 4.10% | 4.03% | {rate}%")
    assert Audited(table(*rows), norms=WEIGHTS).check(rate).verdict == verdict


@pytest.mark.parametrize(("net", "roots"), [("3.18", []), ("3.68", [3.68])])
def test_a_net_rate_is_checked_where_the_gross_one_is_not_printed(net, roots):
    rows = table(
        "Year | WPI inflation | CPI inflation",
        "FY 2018-19 | 4.28% | 4.20%",
        "FY 2019-20 | 4.10% | 4.03%",
        "Average of two years | 4.19% | 4.12%",
        "Weight | 0.8 | 0.2",
        "Efficiency factor | | 1.00%",
        f"Escalation factor allowed | | {net}%",
    )
    audited = Audited(f"O&M expenses are escalated as follows.\n{rows}", "generic")
    assert audited.roots == roots
    assert audited.sheet.nodes[Key("", "om_escalation")].rule.terms["years"] == 2


@pytest.mark.parametrize(("mean", "verdict"), [("3.943", "explained"), ("4.430", "discrepancy")])
def test_a_mean_may_be_of_the_last_three_years(mean, verdict):
    years = ("2018-19 | 4.28%", "2019-20 | 4.10%", "2020-21 | 3.94%", "2021-22 | 3.79%")
    audited = Audited(table("Year | WPI inflation", *years, f"Average | {mean}%"))
    assert audited.check(float(mean)).verdict == verdict
