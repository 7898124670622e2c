from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.records.rulebook import Norm
from calc.records.series import IndexValue
from tests.extractors.orders.rates.support import RATES, Audited

# {b} is the one-year MCLR of 1 April 2024, and {r} is that plus 3.5 points.
SUMS = [
    "Interest is allowed at {r}% (one-year SBI MCLR as on 01.04.2024 of {b}% plus 350 bps).",
    "The SBI MCLR as on 1st April, 2024 was {b}%, and adding 350 basis points gives {r}%.",
    "SBI's 1Y MCLR on April 1, 2024 stood at {b}%. With a margin of 350 basis points, the rate "
    "of interest works out to {r}%.",
    "We take 350 basis points above the one year MCLR of {b}% prevailing on 1.4.2024, i.e. {r}%.",
    "The rate of {r}% is made up of the SBI MCLR of {b}% as on 01-04-2024 and a spread of 3.50%.",
    "Rate of interest = SBI 1 year MCLR as on 01.04.2024 ({b}%) + 3.50% = {r}%",
    "The Commission has considered interest @ {r}% p.a., being SBI MCLR as on 1 April 2024 i.e. "
    "{b}% plus 350 basis points.",
    "The Marginal Cost of Funds based Lending Rate (MCLR) of the State Bank of India for a tenor "
    "of one year, as on 1st April of FY 2024-25, is {b} per cent, so that with three hundred and "
    "fifty basis points added to the MCLR the rate is {r} per cent.",
    "Interest on working capital is {r}% [{b}% (SBI MCLR w.e.f. 15.03.2024) + 350 BPS].",
    "As the MCLR (1 Yr) notified by SBI on 01/04/2024 is {b}%, the interest rate comes to {r}% "
    "after adding a mark-up of 3.5%.",
    "The one-year MCLR applicable on the first day of April, 2024 is {b}%. The rate allowed is "
    "therefore {r}% ({b}% + 3.50%).",
    "SBI MCLR as on 01.04.2024 plus 350 basis points, i.e., {r}% ({b}% + 3.5%), is approved.",
    "The rate of interest considered is {r}%, which is the SBI one-year MCLR of {b}% as on "
    "1.4.2024 plus 350 basis points.",
    "The Commission has considered the SBI MCLR as on 1st April 2024 ({b}%) plus 350 basis "
    "points, and has accordingly considered the rate of interest as {r}%.",
    "Carrying cost is allowed at {r}% (MCLR as on 01.04.2024 @ {b}% + 350 basis points).",
    "The interest rate has been taken as {r}% based on SBI MCLR of {b}% as on 01.04.2024 plus "
    "350 basis points.",
]


@pytest.mark.parametrize("wording", SUMS)
def test_a_right_sum_passes(wording):
    audited = Audited(wording.format(b="8.65", r="12.15"))
    assert audited.passed >= {8.65, 12.15}
    assert not audited.valued("discrepancy", "unchecked")


@pytest.mark.parametrize("wording", SUMS)
def test_a_misquoted_benchmark_is_the_one_root(wording):
    audited = Audited(wording.format(b="8.45", r="11.95"))
    assert audited.roots == [8.45]
    assert audited.check(11.95).caused_by == audited.check(8.45).figure.id


@pytest.mark.parametrize("wording", SUMS)
def test_a_wrong_sum_is_the_one_root(wording):
    assert Audited(wording.format(b="8.65", r="12.65")).roots == [12.65]


def test_several_sums_in_one_sentence_keep_their_own_dates():
    audited = Audited(
        "Interest is 10.50% (MCLR as on 1.4.2022 of 7.00% plus 350 bps) for FY 2022-23, 12.10% "
        "(MCLR as on 1.4.2023 of 8.50% plus 350 bps) for FY 2023-24 and 11.90% (MCLR as on "
        "1.4.2024 of 8.65% plus 325 bps) for FY 2024-25."
    )
    assert audited.roots == [12.1]
    assert audited.check(12.1).figure.period == "FY 2023-24"
    assert audited.passed == {7.0, 10.5, 8.5, 8.65, 11.9}


def test_a_rate_is_checked_where_the_benchmark_is_dated_but_not_printed():
    wording = (
        "Interest is allowed at {}% (SBI one-year MCLR as on 01.04.2024 plus 150 basis points)."
    )
    assert Audited(wording.format("10.15")).passed == {10.15}
    assert Audited(wording.format("10.55")).roots == [10.55]


def test_a_stale_quotation_names_the_likely_slip():
    audited = Audited("The SBI one-year MCLR as on 01.04.2024 is 8.50%.")
    assert "a year before" in audited.check(8.5).hypothesis


INNOCENT = [
    "The licensee pays 9.40% on its loans, as against the SBI MCLR plus 150 basis points.",
    "Interest is the MCLR as on 01.04.2024 plus 350 basis points, subject to a ceiling of 14%.",
    "The rate is the MCLR as on 01.04.2024 plus 150 bps or the actual rate of 9.10%, whichever "
    "is lower.",
    "The Canara Bank MCLR as on 01.04.2024 is 8.90%.",
    "The loan is linked to the MCLR and its interest rate as on 01.04.2024 is 9.35%.",
    "The rate linked to the SBI MCLR as on 01.04.2024 is 12.15%.",
    "Return on equity is allowed at the base rate of 15.50% as on 01.04.2015.",
    "The SBI MCLR rose from 8.50% on 01.04.2023 to 8.65% on 01.04.2024.",
    "The SBI MCLR as on 01.04.2023 and as on 01.04.2024 was 8.50% and 8.65% respectively.",
    "The SBI MCLR was 8.50% as on 01.04.2023 and 8.65% as on 01.04.2024.",
    "By the order dated 12.05.2022 the Commission had taken the SBI MCLR of 7.00%.",
    "In its letter of 5 June 2024 the licensee put the SBI MCLR at 8.50%.",
    "The petition was filed on 30.11.2024 and takes the SBI MCLR of 8.65%.",
    "The SBI six-month MCLR as on 01.04.2024 is 8.40%.",
    "The SBI MCLR for FY 2023-24 is taken as 8.50%.",
    "The weighted average SBI MCLR for FY 2023-24 is 8.58%.",
    "For FY 2024-25 the Commission has considered the latest SBI MCLR of 8.55%.",
    "The SBI MCLR as on 01.04.2025 is assumed to be 8.90%.",
    "Interest is the MCLR of 8.65% plus 150 basis points, and spares are 15% of O&M expenses.",
    "Interest is the MCLR of 8.65% plus 150 basis points and the distribution loss is 12.50%.",
    "Late payment surcharge is the MCLR of 8.65% plus 5%, rising by 0.5% a month up to 16.65%.",
    "The rate is the MCLR of 8.65% plus 250 basis points plus 100 basis points, i.e. 12.15%.",
    "The rate is the MCLR of 8.65% plus 350 basis points less a rebate of 1%, i.e. 11.15%.",
    "The rate is 11.15% (MCLR of 8.65% plus 350 basis points less 100 basis points).",
    "Interest is the MCLR of 8.65% plus 350 basis points, i.e. 1.01% a month.",
    "The rate is 12.20% (MCLR of 8.65% plus 350 basis points, rounded off).",
    "The MCLR as on 01.04.2024 is 50 basis points above the 8.15% paid by the licensee.",
    "The claim was for 12.65% but the Commission allows the MCLR of 8.65% plus 350 basis points.",
    "The energy charge has a base rate of Rs 3.10 a unit plus 5% escalation, i.e. 7.5% of revenue.",
    "The Commission had approved 11.25% (MCLR plus 350 basis points); the MCLR as on 01.04.2024 "
    "is 8.65%.",
]


@pytest.mark.parametrize("text", INNOCENT)
def test_nobody_is_accused_of(text):
    assert Audited(text).roots == []


def test_a_mean_outside_all_the_rates_of_its_window_is_wrong():
    assert Audited("The weighted average SBI MCLR for FY 2023-24 is 8.95%.").roots == [8.95]


def test_a_mean_over_stated_dates_is_worked_out_and_judged():
    wording = "The weighted average SBI base rate from 01.04.2015 to 31.03.2016 is {}%."
    assert Audited(wording.format("9.54")).check(9.54).recomputed == pytest.approx(9.536, abs=1e-3)
    assert Audited(wording.format("9.74")).roots == [9.74]


def test_base_rate_may_mean_the_mclr():
    audited = Audited("The base rate as on 01.04.2024 is 8.65%.")
    assert audited.passed == {8.65}
    assert "MCLR" in audited.check(8.65).explanation


def test_a_base_rate_that_may_mean_a_series_we_lack_is_unchecked():
    assert Audited("The base rate as on 01.04.2024 is 9.15%.").valued("unchecked") == {9.15}


def test_a_base_rate_that_the_order_defines_is_held_to_that():
    text = "Base Rate means the one-year MCLR of SBI.\n\nThe Base Rate as on 01.04.2024 is 8.45%."
    assert Audited(text).roots == [8.45]


def test_a_rulebook_says_what_base_rate_means():
    norms = {"base_rate_means": Norm("sbi/eblr", "", "Regulation 3")}
    eblr = [IndexValue("sbi/eblr", date(2024, 3, 15), 9.15)]
    audited = Audited("The base rate as on 01.04.2024 is 9.25%.", values=RATES + eblr, norms=norms)
    assert audited.roots == [9.25]


def test_before_the_mclr_began_base_rate_has_one_meaning():
    assert Audited("The SBI base rate as on 01.04.2015 was 9.85%.").roots == [9.85]


def test_a_gap_in_our_history_is_named_and_the_sum_is_still_checked():
    audited = Audited("Interest is 12.25% (SBI MCLR as on 1.4.2019 of 8.55% plus 350 bps).")
    assert "2019-04-01" in audited.check(8.55).reason
    assert audited.roots == [12.25]


def test_an_earlier_vintage_explains_a_quotation():
    revised = [*RATES, IndexValue("sbi/mclr/1y", date(2024, 3, 15), 8.7)]
    audited = Audited("The SBI one-year MCLR as on 01.04.2024 is 8.65%.", values=revised)
    assert audited.check(8.65).verdict == "explained"


@pytest.mark.parametrize(
    "wording",
    [
        "Return on equity of 15.50% is grossed up with the MAT rate of 17.472% to give {}%.",
        "The pre-tax RoE is {}% [15.5%/(1-17.472%)].",
        "At an effective tax rate of 17.472% and a base rate of 15.50%, grossed-up RoE is {}%.",
    ],
)
def test_grossed_up_return_on_equity(wording):
    assert Audited(wording.format("18.782")).passed == {18.782}
    wrong = Audited(wording.format("18.208"))
    assert wrong.roots == [18.208]
    assert "adding the tax" in wrong.check(18.208).hypothesis


def test_a_benchmark_that_is_named_in_full_after_its_value():
    text = "We adopt {}%, being SBI's 1-year Marginal Cost of Lending Rate as on 1.4.2024."
    assert Audited(text.format("8.65")).passed == {8.65}
    assert Audited(text.format("8.35")).roots == [8.35]


def test_the_next_benchmark_in_a_list_of_sums_is_no_result():
    text = "SBI 1-year MCLR of 8.50% as on 1.4.2023 + 350 bps, SBI MCLR of 8.65% as on 1.4.2024 +"
    audited = Audited(text)
    assert (audited.roots, audited.passed) == ([], {8.50, 8.65})


_PIECES = (
    "MCLR|base rate|plus|+|350 bps|two per cent above|8.65%|12.15%|(|)|as on 1.4.2024|i.e.|average"
    "|FY 2023-24|from 1.4.2023 to 31.3.2024|interest on loan|working capital|.|RoE grossed up|MAT"
)


@given(st.lists(st.sampled_from(_PIECES.split("|")), max_size=25), st.booleans())
def test_any_jumble_of_words_is_read_without_a_crash(words, generic):
    audited = Audited("Note " + " ".join(words), "generic" if generic else "retail")
    assert len({check.figure.id for check in audited.checks}) == len(audited.checks)
