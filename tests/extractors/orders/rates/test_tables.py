from datetime import date

import pytest

from calc.formulas.expr import Key
from calc.records.case import IndexRule
from calc.records.rulebook import Norm
from extractors.layout.model import Cell, Layout, Table
from tests.extractors.orders.rates.support import Audited, table, turned

MONTHLY = (
    "From | To | SBI 1-year MCLR (%)",
    "15.05.2024 | 14.06.2024 | 8.65",
    "15.06.2024 | 14.07.2024 | 8.75",
    "15.07.2024 | 14.08.2024 | {third}",
    "15.08.2024 | 14.09.2024 | 8.95",
    "Average | | {mean}",
)
WEIGHTED = (
    "Period | Days | Base Rate of SBI",
    "1 April 2015 to 9 April 2015 | 9 | 10.00%",
    "10 April 2015 to 7 June 2015 | {days} | 9.85%",
    "8 June 2015 to 4 October 2015 | 119 | 9.70%",
    "5 October 2015 to 31 March 2016 | 179 | 9.30%",
    "Weighted average | 366 | {mean}%",
)
RULES = (
    "Term loans carry interest at 200 basis points above the average MCLR.\n\n{table}\n\n"
    "Accordingly, the interest rate on the loan works out to {loan}%.\n\n"
    "Interest on working capital is the same average plus 325 basis points, that is {wc}%."
)


def generic(third="8.85", mean="8.80", loan="10.80", wc="12.05", more=""):
    history = table(*MONTHLY).format(third=third, mean=mean)
    return Audited(RULES.format(table=history, loan=loan, wc=wc) + more, "generic")


def value(audited, quantity):
    return audited.judgement.value(Key("", quantity))


@pytest.mark.parametrize("lay", [table, turned])
def test_a_history_is_read_either_way_round(lay):
    audited = Audited(lay(*MONTHLY).format(third="8.85", mean="8.80"))
    assert audited.passed == {8.65, 8.75, 8.85, 8.95, 8.8}


def test_a_generic_order_defines_its_rates():
    audited = generic()
    assert not audited.valued("discrepancy", "unchecked")
    assert value(audited, "loan_rate") == pytest.approx(0.108)
    assert value(audited, "working_capital_spread") == pytest.approx(0.0325)
    rule = audited.sheet.nodes[Key("", "benchmark_rate")].rule
    assert rule == IndexRule("monthly_mean", {"series": "sbi/mclr/1y", "months": 4})


def test_a_wrong_quotation_is_one_root_however_far_it_is_carried():
    audited = generic(third="9.25", mean="8.90", loan="10.90", wc="12.15")
    assert audited.roots == [9.25]
    assert audited.valued("discrepancy") == {9.25, 8.9, 10.9, 12.15}


def test_a_wrong_mean_is_one_root():
    assert generic(mean="8.90", loan="10.90", wc="12.15").roots == [8.9]


def test_a_wrong_spread_is_named():
    audited = generic(loan="11.30")
    assert audited.roots == [11.3]
    assert "250 basis points" in audited.check(11.3).hypothesis


@pytest.mark.parametrize(
    "wording",
    [
        "The normative rate of interest on debt shall be the average MCLR plus two hundred basis "
        "points. This is {}%.",
        "Debt is priced 200 bps over the benchmark, giving an interest rate of {}%.",
        "Term loans: average MCLR + 2.00% = {}% p.a.",
        "A spread of 2% is added for long-term loans, so the cost of debt is {}%.",
        "The Commission allows a mark-up of 200 basis points on this average for the term loan. "
        "The interest rate on the loan is thus {}%.",
        "Interest on loan is {}%, which is 200 basis points more than the average MCLR.",
        "The rate of interest on the loan, at 2 percentage points above the MCLR, is {}%.",
        "The loan carries interest at {}% (average MCLR plus 200 basis points).",
        "The spread over the MCLR is 200 basis points for loans and 325 basis points for working "
        "capital. The loan interest rate is therefore {}%.",
        "Interest on loan shall be two (2) per cent above the mean rate shown. It comes to {}%.",
        "With the spread of 200 basis points specified in Regulation 14, the normative interest "
        "on loan is {}%.",
        "The Regulations add 200 basis points for debt. Interest on debt is taken at {}%.",
    ],
)
def test_wordings_of_a_generic_order_s_loan_rate(wording):
    history = table(*MONTHLY).format(third="8.85", mean="8.80")
    assert 10.8 in Audited(history + wording.format("10.80"), "generic").passed
    assert Audited(history + wording.format("11.30"), "generic").roots == [11.3]


@pytest.mark.parametrize(
    "text",
    [
        "The SBI one-year MCLR is taken as 8.80%.",
        "The benchmark rate is 8.80%.",
        "The average of the SBI one-year MCLR between 15.05.2024 and 14.09.2024 is 8.80%.",
        "From May 2024 to August 2024 the one-year MCLR of SBI averaged 8.80%.",
    ],
)
def test_a_generic_order_may_give_its_benchmark_in_a_sentence(text):
    audited = Audited(f"{text}\n\nInterest on loan, at 2% over the MCLR, is 11.30%.", "generic")
    assert audited.roots == [11.3]


def test_a_generic_order_may_build_its_rates_in_a_table():
    rows = (
        "Particulars | Term loan | Working capital",
        "Average SBI MCLR (%) | 8.80 | 8.80",
        "Spread (basis points) | 200 | 325",
        "Interest rate (%) | 10.80 | 12.55",
    )
    audited = Audited(table(*rows), "generic")
    assert audited.roots == [12.55]
    assert value(audited, "loan_rate") == pytest.approx(0.108)


def test_a_spread_applied_against_the_stated_one_is_the_root():
    audited = generic(loan="11.30", more="\n\nThe loan bears interest at 11.30% (8.80% + 250 bps).")
    assert audited.roots == [250]


@pytest.mark.parametrize(
    "text",
    [
        "Developers suggested that the interest on loan should be 12.50%.",
        "The earlier Regulations allowed interest on loans at the MCLR plus 300 basis points.",
        "Late payment surcharge is the MCLR plus 500 basis points, i.e. 13.80%.",
        "Banks charge interest on loans of about 11.50%.",
        "The SBI MCLR as on 01.04.2023 was 8.50%.",
    ],
)
def test_other_rates_in_a_generic_order_accuse_nobody(text):
    audited = generic(more=f"\n\n{text}")
    assert audited.roots == []
    assert value(audited, "loan_rate") == pytest.approx(0.108)


def test_the_rulebook_fills_in_a_spread_but_cannot_accuse():
    text = table(*MONTHLY).format(third="8.85", mean="8.80")
    text += "Accordingly, the interest rate on the loan works out to {}%."
    norms = {"loan_spread": Norm(0.02, "bps", "Regulation 9")}
    assert 10.8 in Audited(text.format("10.80"), "generic", norms=norms).passed
    assert Audited(text.format("11.30"), "generic", norms=norms).valued("unchecked") == {11.3}


def test_the_last_six_months_are_found_from_the_order_s_date():
    text = "The average SBI one-year MCLR of the last six months is 8.75%."
    audited = Audited(text, "generic", issued=date(2024, 9, 10))
    assert "August 2024" in audited.check(8.75).explanation


def test_days_weight_the_mean():
    audited = Audited(table(*WEIGHTED).format(days=59, mean="9.54"), "generic")
    assert audited.check(9.54).recomputed == pytest.approx(9.536, abs=1e-3)
    assert audited.sheet.nodes[Key("", "benchmark_rate")].rule.kind == "day_weighted"


def test_miscounted_days_are_the_root():
    assert Audited(table(*WEIGHTED).format(days=89, mean="9.56")).roots == [89]


def test_a_plain_mean_called_weighted_is_wrong():
    audited = Audited(table(*WEIGHTED).format(days=59, mean="9.71"))
    assert "plain mean" in audited.check(9.71).hypothesis


def test_months_may_quote_the_rate_at_their_start():
    rows = ("Month | MCLR", "Jun-24 | 8.65", "Jul-24 | 8.75", "Aug-24 | 8.85", "Sep-24 | 8.95")
    assert Audited(table(*rows)).passed == {8.65, 8.75, 8.85, 8.95}


def test_each_tenor_has_its_own_column():
    rows = ("Effective | 6M | 1Y", "15.06.2024 | 8.50 | 8.75", "15.07.2024 | 8.60 | 8.85")
    audited = Audited("SBI's MCLR was:" + table(*rows, "15.08.2024 | 8.80 | 8.95"))
    assert audited.roots == [8.8]


def test_a_loan_portfolio_is_not_a_history():
    rows = ("Drawn on | Rate (%)", "15.06.2024 | 9.75", "20.07.2024 | 10.10", "02.09.2024 | 9.40")
    assert Audited("These loans are linked to the MCLR:" + table(*rows)).roots == []


BUILT_UP = (
    "Particulars | FY 2022-23 | FY 2023-24 | FY 2024-25",
    "SBI 1-year MCLR as on 1st April (%) | 7.00 | {b} | 8.65",
    "Add: spread (%) | 1.50 | 1.50 | 1.50",
    "Rate of interest (%) | 8.50 | {r} | 10.15",
)


@pytest.mark.parametrize("lay", [table, turned])
@pytest.mark.parametrize(
    ("benchmark", "rate", "roots"),
    [("8.50", "10.00", []), ("8.30", "9.80", [8.3]), ("8.50", "10.25", [10.25])],
)
def test_a_rate_built_up_line_by_line(lay, benchmark, rate, roots):
    audited = Audited(lay(*BUILT_UP).format(b=benchmark, r=rate))
    assert audited.roots == roots
    assert audited.passed >= {7.0, 8.65, 10.15}


def test_an_amount_of_interest_is_not_a_rate():
    rows = (
        "Particulars | Rs crore",
        "Working capital | 80.00",
        "SBI MCLR as on 01.04.2024 | 8.65%",
        "Interest on working capital at MCLR + 3.5% | 9.72",
    )
    assert Audited(table(*rows)).roots == []


def test_a_table_must_apply_the_rates_that_the_text_works_out():
    text = (
        "Interest on working capital is 10.50% (MCLR as on 1.4.2022 of 7.00% plus 350 bps) for FY "
        "2022-23 and 12.00% (MCLR as on 1.4.2023 of 8.50% plus 350 bps) for FY 2023-24 to "
        "FY 2024-25."
    )
    rows = ("Item | 2022-23 | 2023-24 | 2024-25", "Working capital | 410.20 | 415.80 | 420.10")
    assert Audited(text + table(*rows, "Rate of interest (%) | 10.50 | 12.00 | 12.50")).roots == [
        12.5
    ]
    assert Audited(text + table(*rows, "Rate of interest (%) | 9.10 | 9.40 | 9.30")).roots == []


@pytest.mark.parametrize("repeats_heading", [True, False])
def test_a_history_goes_on_overleaf(repeats_heading):
    rows = [row.format(third="8.85", mean="8.80").split("|") for row in MONTHLY]
    parts = rows[:4], rows[:1] * repeats_heading + rows[4:]
    tables = (
        Table(page, tuple(tuple(Cell(text.strip()) for text in row) for row in part))
        for page, part in enumerate(parts, 1)
    )
    assert Audited(Layout(tuple(tables))).passed == {8.65, 8.75, 8.85, 8.95, 8.8}


def test_a_claimed_rate_beside_the_approved_one_is_not_accused():
    rows = (
        "Particulars | Approved earlier | Now",
        "Rate of interest (SBI MCLR as on 01.04.2024 plus 350 bps) | 10.50% | 12.15%",
    )
    audited = Audited(table(*rows))
    assert audited.roots == []
    assert 12.15 in audited.passed


@pytest.mark.parametrize("lay", [table, turned])
def test_grossed_up_return_on_equity(lay):
    rows = (
        "Particulars | 2022-23 | 2023-24",
        "Average equity | 12.40 | 14.90",
        "Base rate of return on equity | 15.50% | 15.50%",
        "Effective tax rate | 17.472% | 25.168%",
        "Pre-tax rate of return on equity | 18.782% | 18.782%",
        "Return on equity | 2.33 | 2.80",
    )
    audited = Audited(lay(*rows))
    assert [(c.figure.period, c.verdict) for c in audited.checks] == [
        ("FY 2022-23", "agrees"),
        ("FY 2023-24", "discrepancy"),
    ]


def test_a_rate_is_not_held_to_one_row_of_a_history_whose_dates_were_not_read():
    history = table("Period|SBI one-year MCLR (%)", "First|8.65", "Second|8.75", "Third|8.85")
    text = "The interest rate on term loans is the above SBI one-year MCLR plus 2.00%, i.e. 10.75%."
    audited = Audited(history + text, "generic")
    assert audited.roots == []
    assert audited.check(10.75).verdict == "unchecked"


@pytest.mark.parametrize(("days", "verdict"), [(31, "agrees"), (41, "unchecked")])
def test_days_that_run_until_the_next_row_s_date_cannot_accuse(days, verdict):
    rows = (f"15.05.2024 | 8.65 | {days}", "15.06.2024 | 8.75 | 30", "15.07.2024 | 8.85 | 17")
    audited = Audited(table("Effective from | SBI MCLR (%) | Days", *rows))
    assert audited.check(days).verdict == verdict
